"""Ready-made vehicles and trains. Their figures are typical of their kind, and of no real class."""

from field_sim.trains.vehicles import (
    RESISTANCES,
    ROTATING_MASS,
    Consist,
    Traction,
    Vehicle,
    on_bogies,
)


def _vehicle(
    kind: str,
    resistance: str,
    mass: float,
    length: float,
    top_speed: float,
    axles: tuple[float, ...],
    traction: Traction | None = None,
) -> Vehicle:
    return Vehicle(
        mass, length, top_speed, axles, RESISTANCES[resistance], ROTATING_MASS[kind], traction
    )


VEHICLES = {
    "railcar": _vehicle("unit", "M4", 48, 25, 120, on_bogies(4, 17, 2), Traction(70, 450, 30)),
    "power-car": _vehicle("unit", "R", 55, 26, 160, on_bogies(4, 18, 2.4), Traction(100, 900, 55)),
    "locomotive": _vehicle(
        "locomotive", "S", 86, 19, 160, on_bogies(4.5, 10, 3), Traction(275, 5600, 86)
    ),
    "shunter": _vehicle(
        "locomotive", "S", 64, 14, 80, on_bogies(3.5, 7, 2.4), Traction(180, 650, 64)
    ),
    "coach": _vehicle("coach", "R", 47, 26.4, 160, on_bogies(3.7, 19, 2.5)),
    "loaded-wagon": _vehicle("loaded-wagon", "T4", 80, 14, 100, on_bogies(2.5, 9, 1.8)),
    "empty-wagon": _vehicle("empty-wagon", "U4", 22, 14, 100, on_bogies(2.5, 9, 1.8)),
    "van": _vehicle("loaded-wagon", "T2", 36, 11, 100, (2.5, 8.5)),
    # Mass, length, top speed and axles are from Meisel (2020); the rest is assumed.
    "long-wagon": _vehicle("empty-wagon", "U4", 27.9, 19.521, 80, on_bogies(3.105, 12.6, 2.1)),
}


def _made_of(*groups: tuple[int, str]) -> tuple[Vehicle, ...]:
    return tuple(VEHICLES[name] for count, name in groups for _ in range(count))


TRAINS = {
    "railcar": Consist(_made_of((1, "railcar")), service_brake=1.0, emergency_brake=1.3),
    "regional": Consist(_made_of((1, "power-car"), (1, "coach"), (1, "power-car"))),
    "express": Consist(_made_of((1, "locomotive"), (7, "coach"))),
    "freight": Consist(
        _made_of((1, "locomotive"), (25, "loaded-wagon")), service_brake=0.45, emergency_brake=0.65
    ),
    "shunter": Consist(_made_of((1, "shunter"))),
    "pick-up": Consist(
        _made_of((1, "shunter"), (4, "van")), service_brake=0.6, emergency_brake=0.8
    ),
}
