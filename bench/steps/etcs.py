"""Driving under ETCS, and what can be expected of it. The model is loaded only when one is used."""

from typing import Any

from bench.base.language import said
from bench.session.facts import Condition
from bench.steps.language import Words, condition
from bench.steps.train_words import metres, train_number
from bench.steps.trains import DRIVING, Order
from field_sim.numerals import parse_small
from field_sim.trains.train import Train, unit_name

_MOST_DRIFT = 20
_VALUES = {
    "mode": ("sb", "sr", "fs", "os", "ls", "tr", "pt", "sh", "un", "sn"),
    "status": ("normal", "indication", "overspeed", "warning", "intervention"),
    "brake": ("none", "service", "emergency"),
    "session": ("closed", "opening", "open", "closing"),
}


def _supervised(words: Words, *, radio: bool) -> Order:
    from bench.config.etcs.station_block import given_data, national_of
    from field_sim.etcs.radio.versions import VERSIONS
    from field_sim.etcs.supervised.orders import Options, assumed_data, supervise
    from field_sim.etcs.supervised.unit import Equipment

    words.usage = (
        "train NUMBER etcs|radio [inattentive] [drift 3%], and by radio [version V] [level L]"
    )
    given: dict[str, Any] = {"radio": radio}
    while True:
        if words.skip("inattentive"):
            given["attentive"] = False
        elif words.skip("drift"):
            given["drift"] = _drift(words)
        elif radio and words.skip("version"):
            given["version"] = words.keyword("a version", VERSIONS)
        elif radio and words.skip("level"):
            given["level"] = words.keyword("a level", ("0", "1", "2", "3"))
        else:
            break
    station = words.station

    def order(now: float, train: Train) -> None:
        data = given_data(station, train.consist) or assumed_data(train.consist)
        supervise(now, train, Equipment(data, national_of(station)), Options(**given))

    return order


def _drift(words: Words) -> float:
    word = words.take("the odometer's drift")
    try:
        percent = parse_small(word.removesuffix("%"))
    except ValueError:
        percent = None
    if percent is None or abs(percent) > _MOST_DRIFT or not (word.endswith("%") or words.skip("%")):
        raise words.error(f"'{word}' is not a drift from -{_MOST_DRIFT}% to {_MOST_DRIFT}%")
    return percent / 100


DRIVING["etcs"] = lambda words: _supervised(words, radio=False)
DRIVING["radio"] = lambda words: _supervised(words, radio=True)


@condition("expect etcs NUMBER mode|status|brake|session|authority [not] VALUE [or ...] | odometry")
def _etcs(words: Words) -> Condition:
    """What a supervised train's on-board unit shows and commands."""
    name = unit_name(train_number(words))
    facet = words.keyword("something to expect of ETCS", (*_VALUES, "authority", "odometry"))
    subject = f"the ETCS {facet} of {name}"
    if facet == "odometry":
        return _odometry(words, name)
    negated = words.skip("not")
    values: list[str] = []
    while not values or words.skip("or"):
        value = _end(words) if facet == "authority" else words.keyword(f"a {facet}", _VALUES[facet])
        values.append(value.upper() if facet == "mode" else value)
    result = Condition(
        (name, facet),
        lambda seen: seen.partition(" ")[0] in values,
        subject,
        " or ".join(values),
        lambda seen: seen or "ended",
        understood=bool,
    )
    return result.negated() if negated else result


def _end(words: Words) -> str:
    """A main signal, `open-line`, `none`, or the chainage of an end that is none of these."""
    mains = [name for name, signal in words.station.signals.items() if signal.kind == "main"]
    first = words.left[0] if words.left else ""
    if first not in mains:
        if first.casefold() in ("none", "open-line"):
            return words.take("").casefold()
        if first.casefold().startswith("km") or (
            first[:1].isdigit() and "m" in "".join(words.left)
        ):
            return f"{metres(words, 'a place'):.0f}m"
    return words.name("a main signal", (*mains, "none", "open-line"))


def _odometry(words: Words, name: str) -> Condition:
    words.usage = "expect etcs NUMBER odometry above|below 10m"
    side = words.keyword("above or below", ("above", "below"))
    limit, sign = metres(words, "a distance"), 1 if side == "above" else -1
    return Condition(
        (name, "odometry"),
        lambda seen: not isinstance(seen, str) and sign * seen > sign * limit,
        said(f"the odometry error of {name}"),
        f"{side} {limit:g} m",
        lambda seen: "ended" if isinstance(seen, str) else f"{seen:g} m",
        understood=lambda seen: not isinstance(seen, str),
    )
