// Draws the report. Each redraw plots a few thousand points, whatever the recording's length.
"use strict";

const COLUMNS = 1200; // across the plot; each keeps its lowest and highest value
const DETAIL_S = 900; // in a longer view, a waveform is its outline
const BEATS_S = 300; // and in one longer than this, only ventricular beats are marked
const COLOURS = { a: "#1769aa", b: "#d9730d", ink: "#1c2733", grey: "#7b8794", red: "#c62f2f" };
const MODE_COLOURS = [COLOURS.red, "#e9b23c", "#8fc3e8", "#4a9d6b"];
// As on a bedside monitor: red, yellow and cyan.
const ALARM_COLOURS = { high: COLOURS.red, medium: "#e9b23c", low: "#2f9fc6", rejected: "#9aa5b1" };
const MODE_WORDS = ["no rate", "one channel", "either alarms", "both agree"];
const KINDS = ["beat", "normal beat", "ventricular beat"];
const TREND_PANELS = [
  { title: "rate, bpm", height: 130, least: 12, lines: [
    ["hr", "voted", COLOURS.ink, 3.5], ["hr_a", "A", "#4da3e8"], ["hr_b", "B", COLOURS.b]] },
  { title: "r", height: 60, range: [-1.15, 1.15], ticks: [-1, 0, 1], always: true,
    lines: [["r", "r", COLOURS.ink]] },
  { title: "status", height: 85, range: [-5, 105], ticks: [0, 50, 100], lines: [
    ["patient_status", "patient", "#4a9d6b"], ["system_status", "system", "#8456b8"],
    ["global_status", "global", COLOURS.grey]] },
  { title: "other vitals", height: 85, least: 10, lines: [
    ["spo2_voted", "SpO2 %", "#12939a"], ["resp", "breaths/min", "#a38a12"],
    ["systolic", "systolic mmHg", COLOURS.red], ["temp", "°C", "#8456b8"]] },
];
const CONFIG = { responsive: true, displayModeBar: false, doubleClick: false, showTips: false };
const FONT = { family: "system-ui, sans-serif", size: 12, color: COLOURS.ink };

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const plot = byId("plot");
let view = [0, data.seconds];
let chosen = null; // the alarm that was clicked
let redraws = 0;

// Plotly reads tags in text, and a name is the user's.
const plain = (text) => text.replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);

async function unpack(text, Kind) {
  const deflated = Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4, bytes = new Uint8Array(planes.length);
  for (let plane = 0; plane < 4; plane++)
    for (let i = 0; i < count; i++) bytes[4 * i + plane] = planes[plane * count + i];
  return new Kind(bytes.buffer);
}

// The samples of the pieces from `first` to `last`, or null if one was left out of the page.
async function samples(wave, first, last) {
  const size = data.pieceSeconds * wave.hz, values = new Float64Array((last - first + 1) * size);
  for (let piece = first; piece <= last; piece++) {
    const element = byId(`${wave.port}-${piece}`);
    if (!element) return null;
    const [step, text] = element.textContent.split(" "), codes = await unpack(text, Uint32Array);
    for (let i = 0, level = 0; i < size; i++) {
      if (codes[i]) level += codes[i] & 1 ? (codes[i] - 1) / 2 : -codes[i] / 2;
      values[(piece - first) * size + i] = codes[i] ? level * step : NaN;
    }
  }
  return values;
}

// The part in view of a series that starts at `start` seconds, thinned so that no peak is lost.
function thinned(lows, highs, start, hz, scale = 1) {
  const first = Math.max(Math.floor((view[0] - start) * hz), 0);
  const end = Math.min(Math.ceil((view[1] - start) * hz) + 1, lows.length);
  const size = Math.max(Math.ceil((end - first) / COLUMNS), 1), x = [], y = [];
  for (let at = first; at < end; at += size) {
    let low = -1, high = -1;
    for (let i = at; i < Math.min(at + size, end); i++) {
      if (Number.isNaN(lows[i])) continue;
      if (low < 0 || lows[i] < lows[low]) low = i;
      if (high < 0 || highs[i] > highs[high]) high = i;
    }
    const points = low < 0 ? [[at, NaN]] : [[low, lows[low]], [high, highs[high]]];
    if (low === high && lows === highs) points.length = 1;
    for (const [i, value] of low > high ? points.reverse() : points) {
      x.push(start + i / hz);
      y.push(Number.isNaN(value) ? null : value / scale);
    }
  }
  return { x, y };
}

function rangeOf(traces, least) {
  const values = traces.flatMap((trace) => trace.y).filter((value) => value !== null);
  if (!values.length) return [0, least];
  const low = Math.min(...values), high = Math.max(...values);
  const reach = Math.max(0.58 * (high - low), least / 2);
  return [(low + high) / 2 - reach, (low + high) / 2 + reach];
}

// An ECG rides on the electrodes' offset, so its axis counts from the median of what is in view.
function withoutOffset(line) {
  const sorted = line.y.filter((value) => value !== null).sort((a, b) => a - b);
  line.y = line.y.map((value) => (value === null ? null : value - sorted[sorted.length >> 1]));
}

async function wavePanel(wave) {
  const span = view[1] - view[0], first = Math.floor(view[0] / data.pieceSeconds);
  const last = Math.floor(Math.min(view[1], data.seconds - 1e-3) / data.pieceSeconds);
  const values = span <= DETAIL_S ? await samples(wave, first, last) : null;
  const start = first * data.pieceSeconds;
  const line = values
    ? thinned(values, values, start, wave.hz, wave.counts)
    : thinned(wave.low, wave.high, 0.5, 1, wave.counts);
  if (wave.unit === "mV") withoutOffset(line);
  const color = COLOURS[wave.channel] ?? COLOURS.grey, range = rangeOf([line], 20 / wave.counts);
  const traces = [{ ...line, name: wave.port, mode: "lines", line: { color, width: 1 }, hoverinfo: "skip" }];
  const marks = [], row = range[1]; // the beats are marked above the wave
  range[1] += 0.06 * (range[1] - range[0]);
  let marked = -Infinity;
  wave.times.forEach((time, i) => {
    if (time < view[0] || time > view[1]) return;
    if (span > BEATS_S && (wave.kinds[i] !== 2 || time < marked + span / 400)) return;
    marks.push({ time, kind: wave.kinds[i] });
    marked = time;
  });
  traces.push({
    name: `${wave.port} beats`, mode: "markers", x: marks.map((m) => m.time), y: marks.map(() => row),
    text: marks.map((m) => `${KINDS[m.kind]} at ${clock(m.time, 2)}`), hoverinfo: "text",
    marker: {
      size: marks.map((m) => (m.kind === 2 ? 9 : span > 60 ? 3 : 6)), opacity: 1, line: { width: 0 },
      symbol: marks.map((m) => (m.kind === 2 ? "triangle-down" : "circle")),
      color: marks.map((m) => (m.kind === 2 ? COLOURS.red : COLOURS.ink)),
    },
  });
  const channel = wave.channel.length === 1 ? `${wave.channel.toUpperCase()}: ` : "";
  const name = wave.name.length > 14 ? `${wave.name.slice(0, 13)}…` : wave.name;
  const title = channel + plain(name) + (wave.unit && `<br>${wave.unit}`);
  const height = span > DETAIL_S ? 42 : channel ? 115 : 80;
  return { title, height, traces, range, ticks: wave.unit ? undefined : [], outline: !values };
}

function trendPanel(panel) {
  const traces = panel.lines.filter(([key]) => data.trends[key]).map(([key, name, color, width]) => {
    const line = thinned(data.trends[key], data.trends[key], 1, 1);
    const text = line.x.map((x, i) => `${name}: ${+line.y[i]?.toFixed(2)} at ${clock(x)}`);
    return { ...line, name, text, hoverinfo: "text", mode: "lines", line: { color, width: width ?? 1.5 } };
  });
  const shown = traces.length || panel.always || panel === TREND_PANELS[0];
  const key = traces.map((t) => `<span style="color:${t.line.color}">━</span> ${t.name}`).join("   ");
  return shown && { range: rangeOf(traces, panel.least ?? 1), ...panel, traces, key: panel.always ? "" : key };
}

// Where many seconds share a column it shows the worst, so that no short fault is hidden.
function modePanel() {
  const first = Math.floor(view[0]), end = Math.min(Math.ceil(view[1]), data.modes.length);
  const size = Math.max(Math.ceil((end - first) / COLUMNS), 1), x = [], z = [];
  for (let at = first; at < end; at += size) {
    x.push(at);
    z.push(Math.min(...data.modes.subarray(at, at + size)));
  }
  const trace = {
    type: "heatmap", name: "mode", x: [...x, end], y: [0, 1], z: [z], zmin: -0.5, zmax: 3.5, showscale: false,
    colorscale: MODE_COLOURS.flatMap((colour, i) => [[i / 4, colour], [(i + 1) / 4, colour]]),
    text: [z.map((mode) => data.modeNames[mode])], hoverinfo: "text",
  };
  const key = data.modeNames.map((name, i) => `<span style="color:${MODE_COLOURS[i]}">■</span> ${name}: ${MODE_WORDS[i]}`);
  return { title: "mode", height: 20, traces: z.length ? [trace] : [], range: [0, 1], ticks: [], key: key.reverse().join("   ") };
}

function alarmPanel() {
  const rows = Object.entries(ALARM_COLOURS);
  const traces = rows.map(([level, color], place) => {
    const row = rows.length - 1 - place;
    const trace = { name: level, x: [], y: [], text: [], customdata: [], hoverinfo: "text", mode: "lines+markers",
      line: { color, width: 7 }, marker: { color, size: 7, symbol: "square" } };
    let drawn = [Infinity, 0];
    data.alarms.forEach(({ spans, alarm: name, shown_as: verdict, priority }, index) => spans.forEach(([start, end]) => {
      if ((verdict === "rejected" ? verdict : priority) !== level || end < view[0] || start > view[1]) return;
      if (start >= drawn[0] && end < drawn[1] + (view[1] - view[0]) / COLUMNS) return; // it would be hidden
      drawn = [start, end];
      for (const x of [start, end, null]) {
        trace.x.push(x), trace.y.push(row), trace.text.push(`${name} ${verdict}`), trace.customdata.push(index);
      }
    }));
    return trace;
  });
  const key = rows.map(([level, colour]) => `<span style="color:${colour}">■</span> ${level}`).join("   ");
  return { title: "alarms", height: 48, traces, range: [-0.7, 3.7], ticks: [], key };
}

// The time of day, if the recording gives its start; or else the time since that.
function clock(elapsed, digits = 0) {
  const time = data.byTheClock ? (data.origin + elapsed) % 86400 : data.origin + elapsed;
  const whole = Math.floor(time + 0.5 / 10 ** digits), two = (n) => String(n).padStart(2, "0");
  const minutes = Math.floor(whole / 60), fraction = digits ? time.toFixed(digits).slice(-digits - 1) : "";
  const before = data.byTheClock || data.origin + data.seconds >= 3600 ? `${Math.floor(minutes / 60)}:${two(minutes % 60)}` : minutes;
  return `${before}:${two(whole % 60)}${fraction}`;
}

function timeAxis() {
  const steps = [0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400, 43200, 86400];
  const step = steps.find((s) => (view[1] - view[0]) / s <= plot.clientWidth / 85) ?? 86400, tickvals = [];
  for (let k = Math.ceil((data.origin + view[0]) / step); k * step <= data.origin + view[1]; k++) tickvals.push(k * step - data.origin);
  const ticktext = tickvals.map((time) => clock(time, step < 1 ? 1 : 0));
  return { range: [...view], side: "top", tickvals, ticktext, showgrid: false, zeroline: false, ticks: "outside",
    showspikes: true, spikemode: "across", spikethickness: 1, spikedash: "solid", spikecolor: "#c5cdd5" };
}

// One time axis serves every panel, so they zoom together.
async function draw() {
  const redraw = ++redraws;
  delete document.body.dataset.drawn;
  const waves = await Promise.all(data.waves.map(wavePanel));
  if (redraw !== redraws) return;
  const [rates, r, ...rest] = TREND_PANELS.map(trendPanel);
  const panels = [...waves, rates, r, modePanel(), alarmPanel(), ...rest].filter(Boolean);
  const above = (panel) => (panel.key ? 26 : 8);
  const height = panels.reduce((sum, panel) => sum + panel.height + above(panel), 0);
  const layout = { height: height + 30, margin: { l: 112, r: 22, t: 24, b: 6 }, font: FONT, showlegend: false,
    hovermode: "closest", xaxis: timeAxis(), annotations: [], shapes: [] };
  const onPaper = { xref: "paper", yref: "paper", showarrow: false };
  let top = height;
  const traces = panels.flatMap((panel, i) => {
    const axis = i ? i + 1 : "", domain = [(top -= above(panel)) - panel.height, top].map((y) => y / height);
    top -= panel.height;
    layout[`yaxis${axis}`] = { domain, range: panel.range, tickvals: panel.ticks, nticks: 4, fixedrange: true,
      zeroline: false, gridcolor: "#e9edf0", tickfont: { size: 10 } };
    layout.annotations.push({ ...onPaper, text: panel.title, x: 0, xshift: -112, xanchor: "left", align: "left",
      y: (domain[0] + domain[1]) / 2, yanchor: "middle" });
    if (panel.key)
      layout.annotations.push({ ...onPaper, text: panel.key, x: 1, xanchor: "right", y: domain[1], yanchor: "bottom" });
    return panel.traces.map((trace) => ({ ...trace, yaxis: `y${axis}` }));
  });
  for (const [x0, x1] of data.alarms[chosen]?.spans ?? []) {
    layout.shapes.push({ type: "rect", x0, x1, y0: 0, y1: 1, yref: "paper", layer: "below",
      fillcolor: "rgba(198, 47, 47, 0.08)", line: { width: 0 } });
  }
  await Plotly.react(plot, traces, layout, CONFIG);
  const lost = view[1] - view[0] <= DETAIL_S && waves.some((wave) => wave.outline);
  byId("note").textContent = lost
    ? "Only the outline is kept here: a page holds 26 hours of waveforms, first those about alarms."
    : "Drag to zoom, and double-click to see all. Click an alarm to see its strip.";
  document.body.dataset.drawn = view.join();
}

function show(from, to) {
  const span = Math.min(Math.max(to - from, 1), data.seconds);
  const start = Math.min(Math.max(from, 0), data.seconds - span) || 0;
  view = [start, start + span];
  return draw();
}

function showAlarm(index) {
  const { start, end } = data.alarms[(chosen = index)], button = byId("alarms").children[index];
  document.querySelector(".chosen")?.classList.remove("chosen");
  button.classList.add("chosen");
  byId("alarms").scrollTop = button.offsetTop - byId("alarms").offsetTop - 150;
  return show(start - 15, Math.min(end, start + 30) + 8);
}

const openAlarm = (index) => Promise.all([showStrip(index), showAlarm(index)]);

function filterAlarms() {
  const words = byId("words").value.toLowerCase().split(/\s+/), kind = byId("kind").value;
  for (const button of byId("alarms").querySelectorAll("button"))
    button.hidden = !(button.matches(kind) && words.every((word) => button.textContent.toLowerCase().includes(word)));
}

function drawAgreement() {
  if (!data.agreement) return (byId("limits").textContent = "The channels never both show a rate.");
  const { x, y, n, bias, reach } = data.agreement;
  byId("limits").textContent = `Bias ${bias.toFixed(2)} bpm; 95% limits ±${reach.toFixed(2)} bpm`;
  const shapes = [bias - reach, bias, bias + reach].map((level, i) => ({ type: "line", xref: "paper", x0: 0, x1: 1,
    y0: level, y1: level, line: { color: COLOURS.red, width: 1, dash: i === 1 ? "solid" : "dash" } }));
  const marker = { color: COLOURS.a, opacity: 0.45, line: { width: 0 }, size: n.map((k) => 4 + Math.log2(k) / 2) };
  const axis = (text) => ({ title: { text, font: FONT, standoff: 6 }, zeroline: false, gridcolor: "#e9edf0" });
  return Plotly.newPlot("agreement", [{ x, y, text: n, mode: "markers", marker, hovertemplate: "%{x}, %{y}: %{text} s<extra></extra>" }],
    { height: 200, margin: { l: 58, r: 5, t: 5, b: 40 }, font: FONT, shapes, xaxis: axis("mean, bpm"), yaxis: axis("A − B, bpm") },
    { ...CONFIG, doubleClick: "reset" });
}

async function start() {
  data.modes = await unpack(data.modes, Float32Array);
  for (const key in data.trends) data.trends[key] = await unpack(data.trends[key], Float32Array);
  for (const wave of data.waves) {
    for (const key of ["low", "high"]) wave[key] = await unpack(wave[key], Float32Array);
    wave.kinds = await unpack(wave.kinds, Uint32Array);
    wave.states &&= await unpack(wave.states, Float32Array);
    let frame = 0;
    wave.times = Float64Array.from(await unpack(wave.beats, Uint32Array), (step) => (frame += step) / data.frameHz);
  }
  await drawAgreement();
  await (data.opening === null ? draw() : showAlarm(data.opening));
  plot.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) show(...plot.layout.xaxis.range);
  });
  plot.on("plotly_doubleclick", () => show(0, data.seconds));
  plot.on("plotly_click", ({ points }) => points[0].customdata !== undefined && openAlarm(points[0].customdata));
  byId("filter").oninput = filterAlarms;
  followCalipers();
  document.addEventListener("click", ({ target }) => {
    const { alarm, span, shift, view: hour, strip: action } = target.closest("button")?.dataset ?? {};
    const middle = (view[0] + view[1]) / 2, width = view[1] - view[0];
    if (alarm) openAlarm(+alarm);
    if (hour) show(...hour.split(",").map(Number)), plot.scrollIntoView({ block: "nearest" });
    if (action === "print") print();
    else if (action === "close") byId("strip").hidden = true;
    else if (action) moveStrip(strip.from + action * (strip.seconds >> 1));
    if (span) show(middle - span / 2, middle + span / 2);
    if (shift) show(view[0] + shift * width, view[1] + shift * width);
  });
}

start();
