"""A truthful person at the virtual unit's desk, who knows only what the prompts say."""

import asyncio
import contextlib
import random
import re

from bench.operators.prompt import Person, PromptSettings
from bench.rigs.simulated import SimulatedRig

PACES = {
    "slow": lambda dice: (dice.uniform(2, 15), 0.0),
    "at-once": lambda dice: (0.0, 0.0),
    "late-enter": lambda dice: (0.0, dice.uniform(2, 15)),
    "slow-and-late": lambda dice: (dice.uniform(1, 8), dice.uniform(1, 7)),
}
"""The seconds until a command is given, and from then until Enter."""

_ITEMS = {
    **dict.fromkeys(("position", "polohu"), "position"),
    **dict.fromkeys(("colour", "barvu"), "colour"),
    **dict.fromkeys(("locking", "závěr"), "locked"),
    **dict.fromkeys(("state", "stav"), "state"),
}
_JOP = {"ZAV>": "ZAV", "ZAV<": "ZZAV", "PN>": "PN", "NUZ>": "NUZ", "PST>": "PST", "PST<": "ZPST"}
_CZECH = {
    **{"grey": "šedá", "red": "cervena", "green": "Zelená", "white": "bila", "blue": "modrá"},
    **{"flashing-white": "kmitava-bila", "turquoise": "tyrkysová", "unknown": "bez-dohledu"},
    **{"locked": "zapevněno", "free": "bez-zaveru", "none": "nic", "yes": "ano", "no": "ne"},
    **{"detection-lost": "ztráta-dohledu", "lamp-failure": "porucha-svetla", "refused": "nejde"},
}


class Scripted(Person):
    """One thing at a time: a prompt is read only when the one before has had its Enter.

    `slips(prompt, truth)` may give lines to type instead of the truth.
    """

    def __init__(self, desk, pace, lang, says_refused, slips):
        self.settings, self.name = PromptSettings(lang=lang), "the tester"
        self.told, self.prompts = [], []
        self._desk, self._pace, self._dice = desk, PACES.get(pace, pace), random.Random(1)
        self._says_refused, self._slips = says_refused, slips
        self._typed, self._new = None, asyncio.Event()
        self._lines = []

    def tell(self, text):
        self.told.append(text)
        if text.startswith(">> ") and not re.match(">> (Watch|Sledujte|The unit's|Podle)", text):
            self.prompts.append(text)

    def _prompt(self, hint):
        self._hint = hint

    async def _line(self):
        self._typed = asyncio.get_running_loop().create_future()
        self._new.set()
        return await self._typed

    async def work(self):
        done = 0
        while True:
            await self._new.wait()
            self._new.clear()
            if self._typed.done():
                continue
            if self._lines:
                line = self._lines.pop(0)
            elif done == len(self.prompts):
                assert re.search("again|znovu|keep|Potvrďte", self.told[-1] + self._hint), self.told
                line = ""
            else:
                done = len(self.prompts)
                line = await self._answer(self.prompts[-1])
            if not self._typed.done():
                self._new.clear()
                self._typed.set_result(f"{line}\n")

    async def _answer(self, prompt):
        before, after = self._pace(self._dice)
        await asyncio.sleep(before)
        line = await self._truth(prompt)
        if self.settings.lang == "cs":
            line = " ".join(_CZECH.get(word, word) for word in line.split())
        await asyncio.sleep(after)
        line, *self._lines = (self._slips and self._slips(prompt, line)) or [line]
        return line

    async def _truth(self, prompt):
        if order := _order(prompt):
            reply = await (self._desk.route if order[2:] else self._desk.command)(*order)
            self._taken = "no" if reply.refused else "yes"
            return "refused" if reply.refused and self._says_refused else ""
        if re.search("take the request|Přijalo JOP", prompt):
            return self._taken
        if re.search("last of this scenario|scénáře vše", prompt):
            return ""
        if re.search("Is it normal|Je v základním", prompt):
            excepted = re.search(r"\((?:except|kromě) (.+?)\)", prompt)
            return await self._bring_to_normal(excepted[1].split(", ") if excepted else ())
        screen = await self._desk.screen()
        units = re.search(r" (?:for|u) (.+)\?", prompt)[1].split(", ")
        if re.search("alarms|poruchy", prompt):
            return " ".join(a["kind"] for a in screen["alarms"] if a["unit"] in units) or "none"
        shown = [screen["units"][unit][_ITEMS[prompt.split()[2]]] for unit in units]
        return " ".join({True: "locked", False: "free"}.get(value, value) for value in shown)

    async def _bring_to_normal(self, may_be_clear):
        """Each route that is freed may let a stored one set."""
        for attempt in range(20):
            units = (await self._desk.screen())["units"]
            odd = [
                name
                for name, shown in units.items()
                if shown.get("colour", "grey")
                not in ("grey", "green" if name in may_be_clear else "")
                or shown.get("locked")
                or shown.get("state", "open") not in ("open", "locked", "central")
            ]
            if not odd:
                return "yes"
            for command in ("STUJ", "RC", "ZZAV", "ZUZ", "ZUK", "ZPST", "ZRV", "RESET"):
                for name in odd:
                    await self._desk.command(name, "NUZ" if attempt % 3 == 1 else command)
            await asyncio.sleep(190 if attempt else 20)
        return "no"


def _order(prompt):
    if found := re.search(r"give (\S+) on ([^,]+?)(?:, to (\S+?))?(?:,|\.$)", prompt):
        return tuple(filter(None, (found[2], found[1], found[3])))
    if found := re.search(r"Postavte (\w+) cestu od (\S+) na (\S+?)(?: přes|\.$)", prompt):
        return found[2], {"vlakovou": "VC", "posunovou": "PC"}[found[1]], found[3]
    if found := re.search(r"[vV] menu \D*?(\S+) zvolte (\S+?)(?:[ ,]|\.$)", prompt):
        return found[1], _JOP.get(found[2], found[2])
    return None


class WithPerson(SimulatedRig):
    def __init__(self, pace="slow", lang="en", says_refused=True, slips=None, **options):
        super().__init__(**options)
        self._manner = (pace, lang, says_refused, slips)

    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        async with super().ends(source, context) as (link, desk):
            self.person = Scripted(desk, *self._manner)
            working = asyncio.create_task(self.person.work())
            working.add_done_callback(
                lambda task: task.cancelled() or context.listener.abort(task.exception())
            )
            try:
                yield link, self.person
            finally:
                working.cancel()
