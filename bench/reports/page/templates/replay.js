"use strict";
// A scenario's record, unpacked and played forward. moment.py goes by the same rules.

const DATA = JSON.parse(document.getElementById("data").textContent);
const CONTROL = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

const printable = (text) =>
  String(text ?? "").replace(CONTROL, (c) => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0"));

// The page's own words, and recorded ones, in the reader's language. See wording.py.
const lookUp = (table, text) => (Object.hasOwn(table, text) ? table[text] : text);
const _ = (text, values = {}) => lookUp(DATA.words, text).replace(/\{(\w+)\}/g, (all, name) => values[name]);
let recorded = {};
const told = (text) => lookUp(recorded, text);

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
  const [first, end, figures, texts] = JSON.parse(lines[0])[index];
  const events = lines.slice(first + 1, end + 1).flatMap((line) => {
    try {
      const event = JSON.parse(line);
      return [typeof event === "number" ? JSON.parse(lines[event + 1]) : event];
    } catch {
      return []; // torn by a kill
    }
  });
  return { events: events.filter((event) => typeof event?.t === "number"), figures, texts };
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
    const alarms = Object.entries(this.alarms ?? {}).map(([unit, kinds]) => [unit, kinds.map(told).join(", ")]);
    return [
      [_("Field"), field.filter(([, state]) => state && !DATA.rest.includes(state)).map((pair) => pair.map(told)), _("all at rest")],
      [_("Screen"), screen.filter(([, text]) => text), screen.length ? _("all at rest") : _("not observed")],
      [_("Alarms"), alarms, this.alarms ? told("none") : _("not observed")],
    ];
  }
}

function shown(items, leavingOut = []) {
  return Object.entries(items)
    .filter(([, value]) => value && !leavingOut.includes(value))
    .map(([item, value]) => told(value === true ? item : value))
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
const word = (by) => by && _("on the word of {by}", { by });
const listed = (answers) => answers.map(told).join(", ");
const relays = (e) => `${told(e.kind)}: ${pairs(e.values, (value) => "= " + value)}`;

// How the log words each kind of event. A kind that is not here is listed with all its keys.
const WORDING = {
  inputs: relays,
  outputs: relays,
  field: (e) => `${told("field")}: ${told(e.unit)} ${e.facet === "state" ? "" : told(e.facet) + " "}${told(e.value || "none")}`,
  screen: (e) =>
    `${told("screen")}: ` +
    joined(
      Object.keys(e.units ?? {}).length > 12 ? _("{n} units", { n: Object.keys(e.units).length }) : pairs(e.units, shown),
      "alarms" in e && _("alarms: {list}", { list: e.alarms ? pairs(e.alarms, (kinds) => kinds.map(told)) || told("none") : _("not listed") }),
    ),
  normal: (e) => joined(e.verified ? _("the unit is at normal") : _("normal is not verified"), told(e.note), word(e.by)),
  step: (e) => _("step {n}: {text}", { n: e.index + 1, text: e.text }),
  result: (e) => joined(_("step {n}: {text}", { n: e.index + 1, text: told(e.verdict) }), told(e.seen)),
  command: (e) => _("operator: {unit} {command}", e),
  reply: (e) => joined(told(e.ok ? "accepted" : "refused"), told(e.reason), word(e.by)),
  answer: (e) => joined(told(e.question), listed(e.answers), word(e.by)),
  correction: (e) =>
    joined(
      _("answer changed: {question}", { question: told(e.question) }),
      _("first {answers}", { answers: listed(e.first) }),
      e.then.length > 0 && _("then {answers}", { answers: listed(e.then) }),
      word(e.by),
    ),
  finding: (e) => `${told(e.verdict)}, ${e.rule}: ${told(e.message)}`,
  hazard: (e) => `${_("hazard")}: ${told(e.message ?? e.text)}`,
  mishap: (e) => `${_("mishap")}, ${told(e.what)}: ${told(e.text)}`,
  radio: (e) => joined(`${told(e.direction)} ${e.train}: ${e.message} ${e.name}`, told(e.fate), told(e.reason), e.text),
  verdict: (e) => joined(_("verdict: {verdict}", { verdict: told(e.verdict) }), told(e.message)),
};

function wording(event) {
  if (Object.hasOwn(WORDING, event.kind)) return WORDING[event.kind](event);
  const { kind, t, earliest, ...rest } = event;
  return `${kind}: ${pairs(rest)}`;
}
