
// The filter, and the viewer that opens at a link to #s12 (a scenario) or #s12-3 (its step).

const MOST_ROWS = 3000;
const UNLISTED = ["scenario", "snapshot", "tachogram"];
const DESCRIPTION = "\0";
const dialog = document.getElementById("viewer");
const part = (selector) => dialog.querySelector(selector);
const slider = part("input");
const seconds = (time) => time.toFixed(2).replace(".", DATA.point);
const bracket = (from, to) =>
  seconds(from) === seconds(to) ? `${seconds(to)} s` : _("{low} to {high} s", { low: seconds(from), high: seconds(to) });

// Text goes into the page only through here, and never as markup.
function add(parent, tag, text = "", className = "") {
  const made = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  made.textContent = printable(text);
  if (className) made.setAttribute("class", className);
  return made;
}

function addRow(table, cells, at, className = "") {
  const row = add(table, "tr", "", className);
  for (const cell of cells) add(row, at === "head" ? "th" : "td", cell);
  if (typeof at === "number") row.dataset.at = at;
  return row;
}

class Viewer {
  playing = null;

  constructor(events, figures) {
    this.events = events;
    this.origin = events[0].t;
    this.samples = new Map();
    for (const event of events.filter((e) => e.kind === "tachogram")) {
      if (!this.samples.has(event.train)) this.samples.set(event.train, []);
      this.samples.get(event.train).push(event);
    }
    const [{ station, file, description }] = events;
    const number = DATA.stations.findIndex(([name]) => name === station);
    const drawing = document.querySelector(`#d${number} svg`);
    const [, rails = {}, distants = []] = DATA.stations[number] ?? [];
    this.rails = new Map(Object.entries(rails));
    this.distants = distants;
    part(".board").replaceChildren(...(drawing ? [drawing.cloneNode(true)] : []));
    part(".where").textContent = printable([station, file].filter(Boolean).join(" · "));
    part(".about").textContent = (recorded[DESCRIPTION] ?? description ?? "").trim().split("\n").map(printable).join("\n");
    part(".plots").innerHTML = figures; // drawn and escaped with the rest of the page
    this.listSteps();
    this.listEvents();
    slider.max = events.length - 1;
  }

  listSteps() {
    const steps = (this.events[0].steps ?? []).map((step) => ({ ...step }));
    this.events.forEach((event, at) => {
      if (event.kind === "step") steps[event.index] = { ...event, from: at, at, verdict: "error" };
      if (event.kind === "result") steps[event.index] = { ...steps[event.index], ...event, at };
    });
    this.steps = steps;
    const table = part(".steps");
    table.replaceChildren();
    addRow(table, [_("Step"), _("Line"), "", _("Measured"), ""], "head");
    this.stepRows = steps.slice(0, MOST_ROWS).map((step, index) => {
      const measured = step.measured && bracket(step.measured.earliest, step.measured.latest);
      const cells = [index + 1, step.line || "", "", measured, told(step.verdict ?? "not run")];
      const row = addRow(table, cells, step.at);
      add(row.cells[2], "code", step.text);
      const notes = joined(step.seen && _("seen: {seen}", { seen: told(step.seen) }), told(step.message), word(step.by));
      if (notes) add(row.cells[2], "small", notes);
      row.cells[4].className = step.verdict ?? "note";
      return row;
    });
    if (steps.length > MOST_ROWS) addRow(table, ["", "", _("The rest are in results.json.")]);
  }

  listEvents() {
    const table = part(".log");
    const radio = this.events.some((event) => event.kind === "radio");
    const listed = [...this.events.entries()].filter(
      ([, e]) => !UNLISTED.includes(e.kind) && !(e.kind === "result" && e.verdict === "pass"),
    );
    table.replaceChildren();
    addRow(table, [_("At"), _("Event"), ...(radio ? [_("Radio")] : [])], "head");
    if (listed.length > MOST_ROWS) addRow(table, ["", _("The earlier ones are in events.jsonl.")]);
    this.eventRows = listed.slice(-MOST_ROWS).map(([at, event]) => {
      const [to, text] = [event.t - this.origin, wording(event)];
      const when = bracket(Math.max((event.earliest ?? event.t) - this.origin, 0), to);
      const cells = !radio ? [text] : event.kind === "radio" ? ["", text] : [text, ""];
      const alert = (event.verdict ?? "pass") !== "pass" || ["hazard", "mishap"].includes(event.kind);
      return addRow(table, [when, ...cells], at, alert ? "alert" : event.kind === "step" ? "step" : "");
    });
  }

  // The station just after the event at `at`; while playing, `time` lies on towards the next.
  show(at, time = this.events[at].t) {
    slider.value = at;
    const moment = new Moment(this.events.slice(0, Math.max(at, 1) + 1));
    part("output").value = `${seconds(time - this.origin)} s`;
    slider.setAttribute("aria-valuetext", part("output").value);
    for (const element of dialog.querySelectorAll(".board [data-u]")) {
      element.dataset.f = moment.state(element.dataset.u);
      element.dataset.s = moment.colour(element.dataset.u);
    }
    this.showTrains(moment, time);
    this.showCursor(time - this.origin);
    const words = part(".words");
    words.replaceChildren();
    for (const [heading, items, otherwise] of moment.words(this.distants)) {
      add(words, "dt", heading);
      const line = add(words, "dd", items.length ? "" : otherwise);
      for (const [unit, text] of items) {
        const item = add(line, "span", " " + text);
        item.prepend(add(item, "b", unit));
      }
    }
    mark(this.stepRows, this.steps.findLastIndex((step) => step.from <= at));
    mark(this.eventRows, this.eventRows.findLastIndex((row) => row.dataset.at <= at));
  }

  showTrains(moment, time) {
    const layer = part(".board .trains");
    layer?.replaceChildren();
    for (const [number, samples] of layer ? this.samples : []) {
      const { section, direction, state } = moment.states.get(`train ${number}`) ?? {};
      if (!this.rails.has(section) || state === "gone") continue;
      const [train, facing] = [add(layer, "g"), direction === "down" ? -1 : 1];
      const chainage = chainageAt(samples, time, state === "running" ? facing : 0);
      const [x, y] = placeOn(this.rails.get(section), chainage, moment);
      const [body, label] = [add(train, "path"), add(train, "text", number)];
      train.setAttribute("transform", `translate(${x} ${y})`);
      body.setAttribute("transform", `scale(${facing} 1)`);
      body.setAttribute("d", "M0 0l-7 -7h-20v14h20z");
      label.setAttribute("transform", `translate(${-15 * facing} 4)`);
    }
  }

  showCursor(time) {
    const timing = part(".timing");
    if (!timing) return;
    const [low, high, start, end] = timing.dataset.axis.split(" ").map(Number);
    const cursor = timing.querySelector(".cursor") ?? add(timing, "path", "", "cursor");
    const x = start + ((end - start) * (time - low)) / (high - low);
    cursor.setAttribute("d", x < start || x > end ? "" : `M${x} 18V${timing.viewBox.baseVal.height - 17}`);
  }

  // At its own speed, or faster so that it takes no more than half a minute.
  play() {
    const { events } = this;
    const speed = Math.max(1, (events.at(-1).t - this.origin) / 30);
    let at = slider.value === slider.max ? 0 : Number(slider.value);
    let time = events[at].t;
    part("[name=play]").textContent = _("Pause");
    this.playing = setInterval(() => {
      time = Math.min(time + 0.05 * speed, events.at(-1).t);
      while (at + 1 < events.length && events[at + 1].t <= time) at += 1;
      this.show(at, time);
      if (time === events.at(-1).t) this.pause();
    }, 50);
  }

  pause() {
    clearInterval(this.playing);
    this.playing = null;
    part("[name=play]").textContent = _("Play");
  }

  go(at) {
    this.pause();
    this.show(Math.min(Math.max(at, 0), this.events.length - 1));
  }
}

function mark(rows, index) {
  rows.forEach((row, i) => row.classList.toggle("now", i === index));
  const pane = rows[index]?.closest("div");
  if (pane) pane.scrollTop = rows[index].offsetTop - pane.clientHeight / 2;
}

let viewer = null;

async function openAt(hash) {
  const [, index, step] = /^#s(\d+)(?:-(\d+))?$/.exec(hash) ?? [];
  const row = document.getElementById("s" + index);
  if (!row?.dataset.b) return;
  const { events, figures, texts } = await unpack(row.dataset.b, index);
  recorded = { ...DATA.told, ...texts };
  const verdict = row.dataset.v;
  viewer?.pause();
  part(".v").className = "v " + verdict;
  part(".v").textContent = told(verdict);
  part("#viewer-name").textContent = `${Number(index) + 1}. ${row.children[2].textContent}`;
  for (const name of [".player", ".panes"]) part(name).hidden = !events.length;
  if (!dialog.open) dialog.showModal();
  if (!events.length) {
    viewer = null;
    part(".where").textContent = _("Its record is too long for a replay. It is whole in events.jsonl.");
    part(".about").textContent = "";
    part(".plots").innerHTML = figures;
    return;
  }
  viewer = new Viewer(events, figures);
  const kinds = verdict === "pass" ? [] : ["result", "finding", "verdict"];
  const failures = kinds.map((kind) => events.findIndex((e) => e.kind === kind && e.verdict === verdict));
  const start = verdict === "pass" ? events.findIndex((e) => e.kind === "normal") : events.length;
  viewer.go(viewer.steps[step]?.at ?? failures.find((at) => at >= 0) ?? start);
  slider.focus({ preventScroll: true });
}

// The other steps that checked the same entry of the coverage.
function offer(evidence) {
  const line = part(".more");
  line.hidden = !evidence.length;
  line.textContent = _("Checked by:");
  for (const place of evidence) {
    const [index, step] = place.split("-").map(Number);
    add(line, "a", _("no. {n}, step {step}", { n: index + 1, step: step + 1 })).href = "#s" + place;
  }
}

function filter() {
  const { words, verdict } = document.getElementById("filter").elements;
  const plain = (text) => text.normalize().toLowerCase();
  const wanted = plain(words.value).split(/\s+/).filter(Boolean);
  const rows = document.querySelectorAll("a.row");
  const kept = new Set();
  for (const row of rows) {
    row.searched ??= plain([...row.children].slice(2, 5).map((cell) => cell.textContent).join(" "));
    const fits = [row.dataset.v, ""].includes(verdict.value) && wanted.every((w) => row.searched.includes(w));
    row.hidden = !fits;
    if (fits) kept.add("#" + row.id);
  }
  for (const element of document.querySelectorAll(".card, a.case, :is(.matrix, .hazards) tbody tr")) {
    const links = element.matches("a") ? [element] : [...element.querySelectorAll("a")];
    element.hidden = !links.some((link) => kept.has(link.getAttribute("href")));
  }
  for (const group of document.querySelectorAll(".rows, .cases")) {
    const left = group.querySelectorAll("a:not([hidden])").length;
    group.style.containIntrinsicHeight = `${left * 1.8}rem`;
  }
  // This line is printed too, so that a filtered list never passes for the whole.
  const status = document.getElementById("filtered");
  status.hidden = kept.size === rows.length;
  status.textContent = _("Filtered: {some} of {all} scenarios are shown. The summary and the coverage are of all.", { some: kept.size, all: rows.length });
}

const form = document.getElementById("filter");
form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#s']");
  const row = event.target.closest("tr[data-at]");
  if (row) viewer.go(Number(row.dataset.at));
  const target = /^#(s\d+)/.exec(link?.hash ?? "");
  if (target && document.getElementById(target[1])?.dataset.b) {
    event.preventDefault(); // the reader keeps their place on the page
    history.replaceState(null, "", link.hash);
    if (!dialog.contains(link)) offer(link.dataset.more?.split(" ") ?? []);
    openAt(link.hash);
  }
});
slider.addEventListener("input", () => viewer.go(Number(slider.value)));
part("[name=back]").addEventListener("click", () => viewer.go(Number(slider.value) - 1));
part("[name=on]").addEventListener("click", () => viewer.go(Number(slider.value) + 1));
part("[name=play]").addEventListener("click", () => (viewer.playing ? viewer.pause() : viewer.play()));
part("[name=close]").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => {
  viewer?.pause();
  history.replaceState(null, "", location.href.split("#")[0]);
});
addEventListener("hashchange", () => openAt(location.hash));
openAt(location.hash);
