// An alarm's strip: every signal on ECG paper. The drawing's unit is the millimetre.
"use strict";

const MM_A_SECOND = 25, MM_A_MV = 10, PX_A_MM = 96 / 25.4;
const LABELS_MM = 10, PULSE_MM = 25, MOST_LEAD_MM = 60;
const strip = { alarm: null, from: 0, seconds: 10, rows: [], drawings: 0 };

function svg(tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text ?? "";
  return element;
}

const across = (time) => (time - strip.from) * MM_A_SECOND;
const inStrip = (time) => time >= strip.from && time <= strip.from + strip.seconds;
const secondAt = (values, time) => values[Math.min(Math.max(Math.ceil(time), 1), values.length) - 1];

// A lead has the paper's scale, and as much room as it needs. Any other wave is fitted to its row.
async function stripRow(wave, top) {
  const first = Math.floor(strip.from / data.pieceSeconds), to = Math.min(strip.from + strip.seconds, data.seconds);
  const whole = await samples(wave, first, Math.floor((to - 1e-3) / data.pieceSeconds));
  const skip = (time) => Math.round((time - first * data.pieceSeconds) * wave.hz);
  const values = (whole ?? new Float64Array(0)).slice(skip(strip.from), skip(to)).map((x) => x / wave.counts);
  const sorted = values.filter((x) => !Number.isNaN(x)).sort(), low = sorted[0] ?? 0, high = sorted.at(-1) ?? 0;
  const lead = wave.unit === "mV", scale = lead ? MM_A_MV : (PULSE_MM - 9) / Math.max(high - low, wave.least);
  const needed = 5 * Math.ceil(((high - low) * scale + 9) / 5), height = lead ? Math.min(Math.max(needed, 25), MOST_LEAD_MM) : PULSE_MM;
  const middle = lead && needed > MOST_LEAD_MM ? sorted[sorted.length >> 1] : (low + high) / 2;
  const level = (x) => Math.min(Math.max(top + 3 + height / 2 - (x - middle) * scale, top), top + height);
  const path = Array.from(values, (x, i) => Number.isNaN(x) ? ""
    : `${i && !Number.isNaN(values[i - 1]) ? "L" : "M"}${(i / wave.hz * MM_A_SECOND).toFixed(2)} ${level(x).toFixed(2)}`);
  const state = wave.states && data.stateNames[secondAt(wave.states, data.alarms[strip.alarm].start)];
  const span = wave.unit === "mmHg" && sorted.length ? `${low.toFixed(0)} to ${high.toFixed(0)} mmHg` : "";
  const absent = whole ? (sorted.length ? "" : "no signal") : "not kept in this page";
  const parts = [
    svg("path", { d: path.join(""), class: "wave", "data-port": wave.port }),
    svg("text", { x: 1, y: top + 3.2, class: "name" }, [wave.name, state, span, absent].filter(Boolean).join(" · ")),
  ];
  wave.times.forEach((time, i) => inStrip(time) &&
    parts.push(svg("text", { x: across(time), y: top + 6.4, class: `beat kind${wave.kinds[i]}` }, "·NV"[wave.kinds[i]])));
  return { top, height, scale, unit: wave.unit, parts };
}

function paper(width, height) {
  const lines = (step) => [
    ...Array.from({ length: width / step + 1 }, (_, i) => `M${i * step} 0V${height}`),
    ...Array.from({ length: height / step + 1 }, (_, i) => `M0 ${i * step}H${width}`)].join("");
  return [svg("path", { d: lines(1), class: "fine" }), svg("path", { d: lines(5), class: "bold" })];
}

function referenceLabels() {
  const rhythm = data.labels.findLast(([time, text]) => time < strip.from && text.startsWith("("));
  const shown = [...(rhythm ? [[strip.from + 0.25, rhythm[1]]] : []), ...data.labels.filter(([time]) => inStrip(time))];
  return shown.map(([time, text]) => svg("text", { x: across(time), y: text.length > 1 ? 6.4 : 9.2, class: "label" }, text));
}

async function drawStrip() {
  const drawing = ++strip.drawings, alarm = data.alarms[strip.alarm], rows = [];
  let height = data.labels.length ? LABELS_MM : 5;
  for (const wave of data.waves.filter((w, i) => data.waves.findIndex((x) => x.name === w.name) === i)) {
    rows.push(await stripRow(wave, height));
    height += rows.at(-1).height;
  }
  if (drawing !== strip.drawings) return;
  const width = strip.seconds * MM_A_SECOND, sheet = byId("paper"), times = [];
  for (let time = Math.ceil(strip.from); time < strip.from + strip.seconds; time++)
    times.push(svg("text", { x: across(time) + 0.5, y: 3.2 }, clock(time)));
  sheet.setAttribute("viewBox", `0 0 ${width} ${height}`);
  Object.assign(sheet.style, { width: `${width}mm`, height: `${height}mm` });
  sheet.replaceChildren(...paper(width, height), svg("path", { d: `M${across(alarm.start)} 0V${height}`, class: "onset" }),
    ...times, ...referenceLabels(), ...rows.flatMap((row) => row.parts), svg("path", { id: "calipers" }));
  strip.rows = rows;
  const numbers = TREND_PANELS.flatMap((panel) => panel.lines)
    .map(([key, name]) => [name, data.trends[key] && secondAt(data.trends[key], alarm.start)])
    .filter(([, value]) => Number.isFinite(value));
  byId("numbers").textContent = numbers.map(([name, value]) => `${name} ${+value.toFixed(name === "r" ? 2 : 1)}`).join("; ") || "none";
  byId("measured").textContent = "Drag on the paper to measure.";
  byId("strip").dataset.from = strip.from;
}

// The alarm is raised three quarters of the way across, after what raised it.
function showStrip(index) {
  const [name, times, reason] = byId("alarms").children[index].children;
  byId("strip").hidden = false;
  byId("strip-title").textContent = `${name.textContent}, ${times.textContent}`;
  byId("strip-reason").textContent = reason.textContent;
  strip.alarm = index;
  strip.seconds = Math.min(Math.max(Math.floor((byId("strip").clientWidth - 26) / PX_A_MM / MM_A_SECOND), 4), 10);
  byId("strip").scrollIntoView({ block: "nearest" });
  return moveStrip(Math.round(data.alarms[index].start - 0.75 * strip.seconds));
}

function moveStrip(from) {
  strip.from = Math.max(Math.min(from, Math.ceil(data.seconds) - strip.seconds), 0);
  return drawStrip();
}

function followCalipers() {
  const sheet = byId("paper");
  const point = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(sheet.getScreenCTM().inverse());
  sheet.onpointerdown = (down) => {
    const a = point(down), row = strip.rows.find((x) => a.y >= x.top && a.y < x.top + x.height);
    sheet.setPointerCapture(down.pointerId);
    sheet.onpointerup = () => (sheet.onpointermove = null);
    sheet.onpointermove = (move) => {
      const b = point(move), seconds = Math.abs(b.x - a.x) / MM_A_SECOND;
      const said = [`${(1000 * seconds).toFixed(0)} ms`, seconds >= 0.15 && `${(60 / seconds).toFixed(0)} a minute`,
        row?.unit && `${(Math.abs(b.y - a.y) / row.scale).toFixed(row.unit === "mV" ? 2 : 0)} ${row.unit}`];
      byId("calipers").setAttribute("d", `M${a.x} ${a.y - 4}v8M${a.x} ${a.y}H${b.x}M${b.x} ${Math.min(a.y, b.y) - 4}V${Math.max(a.y, b.y) + 4}`);
      byId("measured").textContent = `Calipers: ${said.filter(Boolean).join(", ")}`;
    };
  };
}
