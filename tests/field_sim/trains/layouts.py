"""Small stations as plain data."""

from field_sim.layout import END, Diamond, Point, Profiles, Section, Signal, Station


def sections(lengths, **starts):
    return {name: Section(name, metres, start=starts.get(name)) for name, metres in lengths.items()}


def named(*elements):
    return {element.name: element for element in elements}


def line(*lengths, speed=160, signals=(), profiles=None, **more):
    """Plain sections A, B, C... between two ends."""
    names = "ABCDEFGH"[: len(lengths)]
    return Station(
        "line",
        speed,
        sections(dict(zip(names, lengths, strict=True))),
        tracks=((END, *names, END),),
        signals=named(*signals),
        profiles=profiles or Profiles(),
        **more,
    )


def loop(**fouling):
    """TS SK V2K (1K | 2K) V1K LK, from km 60."""
    lengths = {"TS": 800, "SK": 250, "V2K": 60, "1K": 600, "2K": 600, "V1K": 60, "LK": 800}
    return Station(
        "loop",
        80,
        sections(lengths, TS=60000),
        points=named(
            Point("V2", "V2K", tip="SK", plus="1K", minus="2K", speed=40, fouling=fouling),
            Point("V1", "V1K", tip="LK", plus="1K", minus="2K", speed=40),
        ),
        tracks=((END, "TS", "SK"), ("LK", END)),
    )


def ladder():
    """Two points in the one section W, from A to tracks 1, 2 and 3."""
    return Station(
        "ladder",
        80,
        sections({"A": 300, "W": 120, "1": 400, "2": 400, "3": 400}),
        points=named(
            Point("P", "W", tip="A", plus="1", minus="Q"),
            Point("Q", "W", tip="P", plus="2", minus="3"),
            Point("Vk", "3", kind="derailer", at=30),
        ),
        signals=named(Signal("L2", "main", from_section="2", to_section="W")),
        tracks=((END, "A"),),
    )


def cross():
    """West-east and north-south, over one diamond."""
    return Station(
        "cross",
        80,
        sections({"W": 300, "E": 300, "N": 300, "S": 300, "X": 40}),
        diamonds=named(Diamond("D", "X", a=("W", "E"), b=("N", "S"))),
        tracks=((END, "W"), (END, "N")),
    )
