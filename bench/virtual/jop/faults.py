"""What can be made to go wrong with the desk itself, to test whatever reads it."""

from dataclasses import dataclass

from bench.base.errors import InputError, Problem, printable, suggest
from field_sim.layout import Station

_PLAIN = ("frozen", "covered", "violet", "resized", "wrong-page", "wrong-page=function")
_FORMS = (*_PLAIN, "swap=A/B", "crossed=A/B", "mirrored=POINT")


@dataclass(frozen=True)
class Fault:
    kind: str = ""
    names: tuple[str, ...] = ()

    def drawn_at(self, place: str) -> str:
        """The element that is drawn in the place of this one, and the other way round."""
        if self.kind == "swap" and place in self.names:
            return self.names[1 - self.names.index(place)]
        return place

    def answering_at(self, place: str) -> str:
        crossed = self.kind == "crossed" and place == self.names[0]
        return self.names[1] if crossed else self.drawn_at(place)


def parse_fault(text: str | None, station: Station) -> Fault:
    if text is None or text in _PLAIN:
        return Fault(text or "")
    kind, _, rest = text.partition("=")
    if kind == "mirrored":
        if rest not in station.points:
            raise _bad(text, "names no point", suggest(rest, station.points))
        return Fault(kind, (rest,))
    if kind not in ("swap", "crossed"):
        raise _bad(text, "is unknown", suggest(text, _FORMS))
    kinds = {name: kind for name, kind in station.kinds.items() if kind != "diamond"}
    # A name may have a slash of its own.
    pairs = [(rest[:i], rest[i + 1 :]) for i, character in enumerate(rest) if character == "/"]
    for one, other in pairs:
        if one != other and one in kinds and other in kinds:
            if kind == "swap" and kinds[one] != kinds[other]:
                raise _bad(text, "names two kinds of element", "Name two of one kind.")
            return Fault(kind, (one, other))
    raise _bad(text, "does not name two elements of the station", f"Write {kind}=A/B.")


def _bad(text: str, what: str, remedy: str) -> InputError:
    return InputError(Problem("", None, f"the desk's fault '{printable(text)}' {what}", remedy))
