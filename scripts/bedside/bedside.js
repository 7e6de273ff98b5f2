// Draws each tick that the server sends. The sweep runs a tick behind, so that it moves smoothly.
"use strict";

const SWEEP_S = 8, GAP_S = 0.25, TICK_S = 0.5, TONE_HZ = 500;
const COLOURS = { ecg: "#57e389", ppg: "#4fd8f0", abp: "#ff7b72", res: "#ffd23c" };
const LEAST_SWING = { mV: 1, mmHg: 30, "": 4000 }; // so that noise does not fill a row
const MODE_WORDS = { safe: "no rate", "1oo1": "one channel", "1oo2": "either alarms", "2oo2": "both agree" };

const byId = (id) => document.getElementById(id);
const say = (id, text) => (byId(id).textContent = text);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const press = (button, sensor = "") => fetch(`press?${new URLSearchParams({ button, sensor })}`, { method: "POST" });
let about, ticks = [], heardAt = performance.now(), ended = false, audio = null, tones = 0, soundFrom = 0;

function showAlarms(alarms) {
  const text = JSON.stringify(alarms); // an unchanged list keeps flashing in time
  if (byId("alarms").dataset.shown === text) return;
  byId("alarms").dataset.shown = text;
  byId("alarms").replaceChildren(...alarms.map((x) => make("div", { className: x.priority }, make("b", {}, x.name), ` ${x.text}`)));
}

function showSensors(sensors) {
  for (const [name, state] of Object.entries(sensors)) {
    if ([...document.querySelectorAll("select")].some((x) => x.name === name)) continue;
    const options = Object.entries({ working: "working", ...about.faults }).map(([kind, word]) => new Option(word, kind, false, kind === state));
    const select = make("select", { name, onchange: () => press(select.value, name) }, ...options);
    byId("paused").before(make("label", {}, `${name} is `, select));
  }
}

function showNumbers(tick) {
  for (const [id, bpm] of Object.entries(tick.rates)) say(id, bpm?.toFixed(0) ?? "---");
  for (const x of ["a", "b"]) {
    say(`title-${x}`, [x.toUpperCase(), tick.channels?.[x]].filter(Boolean).join(": "));
    say(`evidence-${x}`, tick.evidence[x].replaceAll(" ", ", ").replaceAll("_", " "));
  }
  const [cause, remedy] = tick.advice;
  say("r", tick.r?.toFixed(2) ?? "---");
  say("mode", tick.mode), say("mode-words", MODE_WORDS[tick.mode]);
  say("code", tick.code), say("advice", remedy === "none" ? cause : `${cause}; ${remedy}`);
  say("time", new Date(1000 * tick.time_s).toISOString().slice(11, 19));
  say("paused", tick.paused ? "The sound is paused." : "");
  byId("vitals").replaceChildren(...Object.entries(tick.vitals).map(([title, value]) =>
    make("p", {}, make("small", {}, title), make("b", {}, value.toFixed(title === "°C" ? 1 : 0)))));
}

// The tone is on in the frames in which the hardware's is.
function sound(frames) {
  if (!audio) return;
  soundFrom = Math.abs(soundFrom + TICK_S - audio.currentTime - 0.1) < 0.1 ? soundFrom + TICK_S : audio.currentTime + 0.1;
  let tone;
  frames.forEach((frame, i) => {
    if (frames[i - 1] !== frame - 1) {
      tone = new OscillatorNode(audio, { type: "triangle", frequency: TONE_HZ });
      tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
      tone.start(soundFrom + frame / about.frame_hz);
      document.body.dataset.tones = ++tones;
    }
    if (frames[i + 1] !== frame + 1) tone.stop(soundFrom + (frame + 1) / about.frame_hz);
  });
}

function drawWave(pen, row, now, top, width, height) {
  const { name, port, unit } = ticks.at(-1).waves[row], points = [], beats = [];
  const visible = (time) => time <= now && time > now - SWEEP_S + GAP_S, x = (time) => (time % SWEEP_S) / SWEEP_S * width;
  for (const { time_s, waves } of ticks) {
    const start = time_s - TICK_S;
    waves[row]?.values.forEach((value, i) => points.push([start + i / about.frame_hz, value]));
    waves[row]?.beats.forEach(([after, kind]) => beats.push([start + after, kind]));
  }
  const values = points.filter(([time, value]) => value !== null && time > now - SWEEP_S).map(([, value]) => value);
  const low = Math.min(...values), high = Math.max(...values), scale = (height - 44) / Math.max(high - low, LEAST_SWING[unit]);
  pen.strokeStyle = pen.fillStyle = COLOURS[port.slice(0, 3)];
  pen.beginPath();
  let last = -Infinity;
  for (const [time, value] of points) {
    if (value === null || !visible(time)) continue;
    const joined = time - last < 1.5 / about.frame_hz && x(time) > x(last);
    pen[joined ? "lineTo" : "moveTo"](x(time), top + 16 + height / 2 - (value - (low + high) / 2) * scale);
    last = time;
  }
  pen.stroke();
  const span = unit === "mmHg" ? `${low.toFixed(0)} to ${high.toFixed(0)}` : (high - low).toFixed(1);
  pen.textAlign = "left";
  pen.fillText(`${name}   ${values.length ? unit && `${span} ${unit}` : "no signal"}`, 0, top + 14);
  pen.textAlign = "center";
  for (const [time, kind] of beats.filter(([time]) => time >= 0 && visible(time))) {
    pen.fillStyle = kind === 2 ? "#ff5147" : "#dfe6ec";
    pen.fillText("•NV"[kind], x(time), top + 32);
  }
}

function draw() {
  requestAnimationFrame(draw);
  const canvas = byId("waves"), { clientWidth: width, clientHeight: height } = canvas, last = ticks.at(-1);
  if (!last) return;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d"), now = last.time_s - TICK_S + Math.min((performance.now() - heardAt) / 1000, TICK_S);
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { lineWidth: 1.6, lineJoin: "round", font: "14px system-ui", fillStyle: "#94a2b0" });
  if (!last.waves.length) pen.fillText("This version of the telemetry has no waves.", 0, 20);
  last.waves.forEach((_, row) => drawWave(pen, row, now, row * height / last.waves.length, width, height / last.waves.length));
}

// No number outlives its source: a frozen one would look like a well patient.
function goStale(alarm) {
  document.body.className = "stale";
  for (const id of ["vote", "a", "b", "r"]) say(id, "---");
  byId("vitals").replaceChildren();
  showAlarms([alarm]);
}

new EventSource("events").onmessage = ({ data }) => {
  const message = JSON.parse(data);
  heardAt = performance.now();
  if (message.about) {
    [about, ticks, ended] = [message.about, [], false];
    say("name", about.name), say("source", about.source), say("limits", about.limits);
    document.title = `${about.name} · vitalvote`;
    for (const button of document.querySelectorAll("[data-button]"))
      Object.assign(button, { hidden: !about.faults, onclick: () => press(button.dataset.button) });
  } else if ((ended = !!message.ended)) {
    goStale({ name: "ended", priority: "low", text: "the recording is over" });
  } else {
    ticks = [...ticks.filter((x) => x.time_s < message.time_s && x.time_s > message.time_s - SWEEP_S - 1), message];
    document.body.className = "";
    showNumbers(message), showAlarms(message.alarms), showSensors(message.sensors ?? {}), sound(message.sound);
  }
};

setInterval(() => {
  if (ended || performance.now() - heardAt < 1000 * (about?.silence_s ?? 2)) return;
  goStale({ name: "no data", priority: "high", text: "nothing is coming from the monitor" });
  sound(Array.from({ length: 25 }, (_, frame) => frame));
}, 1000);

byId("sound").onclick = () => {
  audio = audio ? (audio.close(), null) : new AudioContext();
  byId("sound").setAttribute("aria-pressed", !!audio);
  say("sound", `Turn sound ${audio ? "off" : "on"}`);
};
draw();
