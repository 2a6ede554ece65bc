"""What the desk knows and offers, and the commands that it sends to the unit."""

from tests.support.stranger_desk.plans import NEIGHBOUR

HINTS = {
    "S+": "Přestavení výhybky do polohy plus",
    "S-": "Přestavení výhybky do polohy minus",
    "NS+": "Nouzové přestavení do polohy plus",
    "NS-": "Nouzové přestavení do polohy minus",
    "ZRV": "Zrušení registrace rozřezu výhybky",
    "ZAV>": "Zavedení nouzového závěru",
    "ZAV<": "Zrušení nouzového závěru",
    "VC>": "Volba vlakové cesty",
    "PC>": "Volba posunové cesty",
    "VC<": "Zrušení volby vlakové cesty",
    "PC<": "Zrušení volby posunové cesty",
    "STUJ": "Návěstidlo do polohy stůj",
    "DN": "Dodatečná návěst",
    "RC": "Rušení cesty",
    "PN>": "Rozsvícení přivolávací návěsti",
    "PN<": "Zrušení přivolávací návěsti",
    "ZAM>": "Zamknutí návěstidla v poloze stůj",
    "ZAM<": "Odemknutí návěstidla",
    "NUZ>": "Nouzové uvolnění závěru",
    "NUZ<": "Zrušení volby nouzového uvolnění",
    "UK": "Uvolnění klíče",
    "ZUK": "Zrušení uvolnění klíče",
    "UZ": "Uzavření přejezdu",
    "ZUZ": "Zrušení uzavření přejezdu",
    "PST>": "Předání obsluhy pomocného stavědla",
    "PST<": "Převzetí obsluhy pomocného stavědla",
    "RESET": "Reset počítače náprav",
    "ZSKU": "Základní stav kolejového úseku",
    "STIT": "Varovný štítek",
    "VYL": "Výluka",
    "INFO": "Informace o stanici",
}
_COMMANDS = {
    "ZAV>": "ZAV",
    "ZAV<": "ZZAV",
    "PN>": "PN",
    "PN<": "STUJ",
    "PST>": "PST",
    "PST<": "ZPST",
    "ZSKU": "RESET",
}
NOTICE_TIME = 4.0


class Work:
    def __init__(self, unit, plan, style, loop, clock):
        self.unit, self.station, self.plan, self.style = unit, unit.station, plan, style
        self._loop, self._clock = loop, clock
        self._elements = unit._core._elements
        self._screen = self._unshown = None
        self._alarms, self._train_count = [], 0
        self.lost, self.down = set(), False
        self.start, self.via = None, []
        self.marked = {}
        """Sections marked for NUZ, and when each is due once its timer runs."""
        self.held, self.notes, self.trains = set(), {}, {}
        self.messages = []
        self.notice = ("Spojení navázáno" if style.window else "", loop.time() + NOTICE_TIME)

    def poll(self):
        """Whether the picture may have changed."""
        screen = self.unit.screen()
        # A lamp is proved, and a section freed of its route, with no change of the unit's screen.
        unshown = (
            {name for name in self._elements.signals if self._unproved_lamps(name)},
            {name for name, section in self._elements.sections.items() if section.routes},
        )
        if screen is self._screen and unshown == self._unshown:
            return False
        self._screen, self._unshown = screen, unshown
        alarms = [(alarm["unit"], alarm["kind"]) for alarm in screen.get("alarms", ())]
        for name, kind in alarms:
            if (name, kind) not in self._alarms:
                self._tell(self.style.alarms.get(kind, "Porucha {}").format(name))
        self._alarms = alarms
        self.lost = {name for name, element in self._elements.by_name.items() if element.lost}
        self.down = all(self.view(name).get("colour") == "violet" for name in self.station.sections)
        sections = self._elements.sections
        self.marked = {name: due for name, due in self.marked.items() if sections[name].routes}
        for name in self.plan.berths.keys() & sections.keys():
            if not sections[name].last_seen_occupied:
                self.trains.pop(name, None)
        for name in self.plan.berths:
            if self.view(name).get("colour") == "red" and name not in self.trains:
                self._train_count += 1
                self.trains[name] = str(531200 + 37 * self._train_count % 90000)
        return True

    def view(self, name):
        return self._screen["units"].get(name, {})

    def background(self, name):
        if name in self.via:
            return "teal"
        if (name, "VYL") in self.notes:
            return "brown"
        return "teal" if (name, "STIT") in self.notes else "black"

    def dark_or_changing(self, name):
        return name in self._unshown[0] and not self.down

    def _unproved_lamps(self, name):
        signal = self._elements.signals[name]
        dark = any(lamp in signal.resting and signal.lamps[lamp].on for lamp in signal._wrong)
        return dark or not all(lamp.settled for lamp in signal.lamps.values())

    def waiting_marks(self):
        return [name for name, due in self.marked.items() if due is None]

    def title(self, name):
        station = "Jav" if name.startswith(NEIGHBOUR) else self.plan.abbreviation
        name = name.removeprefix(NEIGHBOUR)
        return f"{station} {'DK' if name == 'office' else name}"

    def can_start(self, name, item):
        kind = {"VC": "train", "PC": "shunt"}[item]
        if not any(route.kind == kind for route in self.station.routes_from.get(name, ())):
            return False
        busy = self._elements.signals[name].route or name in self.held or name in self.lost
        return not (busy or self.down)

    def end_route(self, name):
        (signal, kind), via = self.start, self.via
        self.start, self.via = None, []
        end = self.station.section_of(name) or name
        routes = [r for r in self.station.routes_from[signal] if r.sections[-1] == end]
        if any(all(self.station.section_of(v) in r.sections for v in via) for r in routes):
            if self.unit.command(signal, kind, end):
                self._refused(f"Nelze postavit cestu {signal} > {end}")
        else:
            self._refused("Cesta není v závěrové tabulce")

    def menu(self, name):
        """Groups of items."""
        if name == "office":
            marks = ["NUZ>", "NUZ<"] if self.waiting_marks() else []
            return [group for group in (marks, ["INFO"]) if group]
        kind = self.station.kinds.get(name)
        offers = {}
        if kind and not self.down:
            element = self._elements.by_name[name]
            offers = getattr(self, "_" + kind.replace("-", "_"))(element)
        items = [item for item, possible in offers.items() if possible]
        notes = ["STIT", "VYL"] if kind in ("section", "point", "derailer") else ["STIT"]
        return [group for group in (items, notes) if group]

    def _point(self, point):
        offers = {}
        for sign, target in (("+", "plus"), ("-", "minus")):
            movers = point.movers(target)
            free = movers and not any(
                p.locked or p.lost or p.cut_through or p.handed_over for p in movers
            )
            occupied = any(each.section.occupied for each in (*movers, point))
            offers[("NS" if occupied else "S") + sign] = free
        offers["ZRV"] = point.cut_through
        offers["ZAV<" if point.emergency_locked else "ZAV>"] = True
        return offers

    _derailer = _point

    def _section(self, section):
        mark = self.marked.get(section.name, False)
        return {
            "NUZ>": section.routes and mark is False,
            "NUZ<": mark is None,
            "ZAV<" if section.emergency_locked else "ZAV>": self.station.practice.zav_on == "both",
            self.style.reset_item: "RES" in section.outs and not section.routes,
        }

    def _signal(self, signal):
        name = signal.name
        colour, plan = self.view(name).get("colour"), self.station.signals[name]
        if plan.kind == "distant":
            return {"STUJ": colour == "green", "DN": signal.alarms()}
        route, clear = signal.route, colour in ("green", "white")
        usable = route and not route.ending and not route.passage.entered
        calls_on = plan.kind == "main" and "white" in plan.lamps and name not in self.held
        chosen = self.start[1] if self.start and self.start[0] == name else None
        return {
            **{k + "><"[k == chosen]: self.can_start(name, k) for k in ("VC", "PC")},
            "STUJ": colour != "grey" or (route and not route.stopped) or signal.alarms(),
            "DN": usable and route.stopped and name not in self.held,
            "RC": usable,
            "PN>": calls_on and colour == "grey" and not (route and route.ending),
            "PN<": colour == "flashing-white",
            "ZAM<" if name in self.held else "ZAM>": not clear,
        }

    def _crossing(self, crossing):
        return {"ZUZ" if crossing.closed_by_operator else "UZ": True}

    def _key_lock(self, lock):
        return {"ZUK": True} if lock._release.on else {"UK": not lock.routes}

    def _panel(self, panel):
        if panel._offered:
            return {"PST<": True}
        return {"PST>": not any(point.locked for point in panel.points)}

    def is_risky(self, name, item):
        if item == self.style.reset_item:
            return self.style.reset_is_risky
        return item in ("NS+", "NS-", "ZRV", "PN>", "ZAV<") or (name, item) == ("office", "NUZ>")

    def unproved(self, name, item):
        """The lines of a risky command's page: an element, and what is the matter with it."""
        if name == "office":
            return [(self.title(each), "Nouzové uvolnění závěru") for each in self.waiting_marks()]
        lines = []
        section = self._elements.sections.get(self.station.section_of(name))
        if section and section.occupied:
            lines.append((self.title(section.name), "Úsek obsazen"))
        if self.view(name).get("position") == "unknown":
            lines.append((self.title(name), "Není koncová poloha"))
        if item == "PN>" and not self._elements.signals[name].route:
            lines.append((self.title(name), "Není zaveden závěr cesty"))
        return lines

    def do(self, name, item):
        if item == "INFO":
            self.notice = (f"{self.plan.title}: místní provoz", self._loop.time() + NOTICE_TIME)
        elif name == "office":
            due = self._loop.time() + self.station.practice.emergency_release
            for section in self.waiting_marks():
                if item == "NUZ>" and self._send(section, "NUZ"):
                    self.marked[section] = due
                else:
                    del self.marked[section]
        elif item == "NUZ>":
            self.marked[name] = None
        elif item == "NUZ<":
            self.marked.pop(name, None)
        elif item[:2] in ("VC", "PC"):
            self.start, self.via = (name, item[:2]) if item[2] == ">" else None, []
        elif item == "ZAM>":
            self.held.add(name)
            self._send(name, "STUJ")
        elif item == "ZAM<":
            self.held.discard(name)
        else:
            self._send(name, _COMMANDS.get(item, item))

    def _send(self, name, command):
        refused = self.unit.command(name, command)
        if refused:
            self._refused(f"Povel {command} nelze provést - {name}")
        return not refused

    def _refused(self, text):
        if self.style.refusals == "message":
            self._tell(text)
        elif self.style.refusals == "notice":
            self.notice = (text, self._loop.time() + NOTICE_TIME)

    def _tell(self, text):
        form = self.style.message_form
        self.messages.append(
            form.format(time=self._clock(), station=self.plan.abbreviation, text=text)
        )
