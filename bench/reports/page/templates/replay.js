"use strict";
// A scenario's record, unpacked and played forward. moment.py goes by the same rules.

const DATA = JSON.parse(document.getElementById("data").textContent);
const CONTROL = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

const printable = (text) =>
  String(text ?? "").replace(CONTROL, (c) => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0"));

let unpacked = { number: null, lines: [] };

// See packing.py for the layout of a block.
async function unpack(number, index) {
  if (unpacked.number !== number) {
    const text = atob(document.getElementById("b" + number).textContent);
    const bytes = new Blob([Uint8Array.from(text, (c) => c.charCodeAt(0))]);
    const stream = bytes.stream().pipeThrough(new DecompressionStream("deflate"));
    unpacked = { number, lines: (await new Response(stream).text()).split("\n") };
  }
  const { lines } = unpacked;
  const [first, end, figures] = JSON.parse(lines[0])[index];
  const events = lines.slice(first + 1, end + 1).flatMap((line) => {
    try {
      const event = JSON.parse(line);
      return [typeof event === "number" ? JSON.parse(lines[event + 1]) : event];
    } catch {
      return []; // torn by a kill
    }
  });
  return { events: events.filter((event) => typeof event?.t === "number"), figures };
}

class Moment {
  states = new Map();
  screen = new Map();
  alarms = null;

  constructor(events) {
    for (const event of events) this.take(event);
  }

  take(event) {
    if (event.kind === "snapshot") {
      this.states = new Map(Object.entries(event.field));
    } else if (event.kind === "field") {
      this.states.set(event.unit, { ...this.states.get(event.unit), [event.facet]: event.value });
    }
    if (event.kind === "snapshot" || event.kind === "screen") {
      for (const [unit, items] of Object.entries(event.units ?? {})) this.screen.set(unit, items);
      if ("alarms" in event) this.alarms = event.alarms;
    }
  }

  state(unit) {
    return this.states.get(unit)?.state ?? "";
  }

  colour(unit) {
    return this.screen.get(unit)?.colour ?? "";
  }

  // Each heading with all that is not at rest, and what to say if there is nothing.
  words(distants) {
    const resting = (unit) => distants.includes(unit) && this.state(unit) === "line/stop";
    const field = [...this.states.keys()].filter((u) => !resting(u)).map((u) => [u, this.state(u)]);
    const screen = [...this.screen].map(([unit, items]) => [unit, shown(items, DATA.rest)]);
    const alarms = Object.entries(this.alarms ?? {}).map(([unit, kinds]) => [unit, kinds.join(", ")]);
    return [
      ["Field", field.filter(([, state]) => state && !DATA.rest.includes(state)), "all at rest"],
      ["Screen", screen.filter(([, text]) => text), screen.length ? "all at rest" : "not observed"],
      ["Alarms", alarms, this.alarms ? "none" : "not observed"],
    ];
  }
}

function shown(items, leavingOut = []) {
  return Object.entries(items)
    .filter(([, value]) => value && !leavingOut.includes(value))
    .map(([item, value]) => (value === true ? item : value))
    .join(", ");
}

// Between two samples of its tachogram, a train is taken to run evenly; so too after the last.
function chainageAt(samples, time, facing) {
  const next = samples.findIndex((sample) => sample.t > time);
  if (next <= 0) {
    const { chainage, speed, t } = samples.at(next);
    return chainage + (facing * Math.max(time - t, 0) * speed) / 3.6;
  }
  const [a, b] = [samples[next - 1], samples[next]];
  if (a.speed === 0) return a.chainage;
  return a.chainage + ((b.chainage - a.chainage) * (time - a.t)) / (b.t - a.t);
}

// As Diagram.place does.
function placeOn(rails, chainage, moment) {
  const unlikely = ([start, length, point, leg]) =>
    Math.max(start - chainage, chainage - start - length, 0) +
    ((leg === "plus" || leg === "minus") && moment.state(point) !== leg ? 1e-6 : 0);
  const [start, length, , , path] = rails.reduce((a, b) => (unlikely(b) < unlikely(a) ? b : a));
  const share = length ? Math.min(Math.max((chainage - start) / length, 0), 1) : 0.5;
  const x = path[0][0] + share * (path.at(-1)[0] - path[0][0]);
  const to = path.findIndex(([column], i) => i > 0 && x <= column + 1e-6);
  const [[x0, y0], [x1, y1]] = [path[to - 1], path[to]];
  return [x, y0 + ((y1 - y0) * (x - x0)) / (x1 - x0)];
}

const pairs = (values, say = String) =>
  Object.entries(values ?? {}).map(([name, value]) => `${name} ${say(value)}`).join(", ");
const joined = (...parts) => parts.filter((part) => part || part === 0).join("; ");
const word = (by) => by && `on the word of ${by}`;
const relays = (e) => `${e.kind}: ${pairs(e.values, (value) => "= " + value)}`;

// How the log words each kind of event. A kind that is not here is listed with all its keys.
const WORDING = {
  inputs: relays,
  outputs: relays,
  field: (e) => `field: ${e.unit} ${e.facet === "state" ? "" : e.facet + " "}${e.value || "none"}`,
  screen: (e) =>
    "screen: " +
    joined(
      Object.keys(e.units ?? {}).length > 12 ? `${Object.keys(e.units).length} units` : pairs(e.units, shown),
      "alarms" in e && `alarms: ${e.alarms ? pairs(e.alarms) || "none" : "not listed"}`,
    ),
  normal: (e) => joined(e.verified ? "the unit is at normal" : "normal is not verified", e.note, word(e.by)),
  step: (e) => `step ${e.index + 1}: ${e.text}`,
  result: (e) => joined(`step ${e.index + 1}: ${e.verdict}`, e.seen),
  command: (e) => `operator: ${e.unit} ${e.command}`,
  reply: (e) => joined(e.ok ? "accepted" : "refused", e.reason, word(e.by)),
  answer: (e) => joined(e.question, e.answers.join(", "), word(e.by)),
  correction: (e) => joined(`answer changed: ${e.question}`, `first ${e.first.join(", ")}`, e.then.length > 0 && `then ${e.then.join(", ")}`, word(e.by)),
  finding: (e) => `${e.verdict}, ${e.rule}: ${e.message}`,
  hazard: (e) => `hazard: ${e.message ?? e.text}`,
  mishap: (e) => `mishap, ${e.what}: ${e.text}`,
  radio: (e) => joined(`${e.direction} ${e.train}: ${e.message} ${e.name}`, e.fate, e.reason, e.text),
  verdict: (e) => joined(`verdict: ${e.verdict}`, e.message),
};

function wording(event) {
  if (Object.hasOwn(WORDING, event.kind)) return WORDING[event.kind](event);
  const { kind, t, earliest, ...rest } = event;
  return `${kind}: ${pairs(rest)}`;
}
