"""What differs from one maker's desk to another's. The defaults follow hJOP."""

from dataclasses import dataclass, field


def _palette(**changes):
    return {
        "black": "000000", "grey": "a0a0a0", "white": "ffffff", "red": "ff0000",
        "green": "00ff00", "blue": "0000ff", "turquoise": "00ffff", "violet": "ff00ff",
        "dark-violet": "800080", "yellow": "ffff00", "teal": "008080", "brown": "808000",
        "platform": "0000ff", "cursor": "800000", "paper": "c0c0c0", "ink": "000000",
        "title": "0000ff", "risky": "ff0000", "bar": "cc5555", "bar-ink": "000000",
        "bar-risky": "ffff00", "alarm": "ff0000", "alarm-paper": "ffffff",
        **changes,
    }  # fmt: skip


def _alarms(*texts):
    kinds = (
        "not-moving", "not-arrived", "detection-lost", "cut-through", "lamp-failure",
        "crossing-failure", "key-lock-failure", "io-lost", "shut-down",
    )  # fmt: skip
    return dict(zip(kinds, texts, strict=True))


@dataclass(frozen=True)
class Style:
    scale: int = 1
    """Cells are 8 by 12 pixels, times this."""
    font: tuple = ("X11/misc/7x13B.pcf.gz", 13, 0, 11)
    """File, size, and the left end of the baseline within a cell."""
    stroke: int = 2
    palette: dict = field(default_factory=_palette)
    margins: tuple = (1, 59, 1, 21)
    """Pixels left of, above, right of and below the grid."""
    window: bool = True
    mirrored: bool = False
    neighbour: bool = False
    distants: bool = False
    labels: bool = False
    platforms: str = "dither"
    trains: bool = True
    way_only: tuple = ("green", "white", "red", "turquoise", "blue")
    """The colours that only the way that the points lie takes."""
    shunt_shape: str = "chevron"
    cursor: str = "cell"
    bars: str = "bottom-left"
    menu_at: tuple = (1, 1)
    """Negative counts from the right."""
    menu_width: int = 20
    menu_frame: str = "single"
    menu_rules: bool = True
    menu_height: int = 0
    """The least number of lines."""
    hint: str = "top"
    warps: bool = True
    """The pointer jumps to the first item of a menu, and back afterwards."""
    acts_on_press: bool = False
    page: str = "window"
    reset_item: str = "RESET"
    reset_is_risky: bool = False
    message_lines: int = 2
    message_place: str = "right"
    message_form: str = "{station} : {text}"
    messages_stop_mouse: bool = True
    refusals: str = "notice"
    alarms: dict = field(
        default_factory=lambda: _alarms(
            "Nepřestavena {}", "Nepřestavena {}", "Ztráta dohledu na výhybce {}", "Rozřez {}",
            "Porucha návěstidla {}", "Porucha přejezdu {}", "Porucha zámku {}",
            "Výpadek komunikace {}", "Výpadek zabezpečovacího zařízení",
        )
    )  # fmt: skip
    lag: float = 0.03
    poll: float = 0.1


STYLES = {
    "hjop": Style(),
    "alder": Style(
        scale=2,
        font=("truetype/dejavu/DejaVuSansMono-Bold.ttf", 20, 2, 19),
        stroke=4,
        palette=_palette(
            grey="aaaaaa", red="ff5555", green="55ff55", blue="5555ff", turquoise="55ffff",
            violet="ff55ff", yellow="ffff55", teal="00aaaa", brown="aa5500", paper="0000aa",
            ink="ffffff", title="ffff55", risky="ff5555", bar="aaaaaa", alarm="ffff55",
            **{"alarm-paper": "aa0000", "bar-risky": "aa0000"},
        ),
        margins=(0, 0, 0, 0),
        window=False,
        distants=True,
        labels=True,
        platforms="",
        trains=False,
        way_only=(),
        shunt_shape="outline",
        cursor="frame",
        bars="top-right",
        menu_width=16,
        menu_frame="double",
        hint="",
        acts_on_press=True,
        page="screen",
        message_lines=4,
        message_place="left",
        message_form="{time} {station} : {text}",
        messages_stop_mouse=False,
        refusals="message",
        alarms=_alarms(
            "Výhybka {} se nerozeběhla", "Výhybka {} nedošla do koncové polohy",
            "Ztráta kontroly polohy {}", "Rozřez výhybky {}", "Porucha světla návěstidla {}",
            "Poruchový stav PZS {}", "Porucha elektromagnetického zámku {}",
            "Ztráta komunikace s prvkem {}", "Bezpečné odstavení stavědla",
        ),
        lag=0.08,
    ),
    "birch": Style(
        font=("X11/misc/6x12.pcf.gz", 12, 1, 10),
        palette=_palette(
            grey="909090", white="f0f0f0", red="e81010", green="10d020", blue="3050f0",
            turquoise="20d8d0", violet="c030e0", yellow="f0e020", brown="8b5a1e",
            platform="404058", paper="000000", ink="d0d0d0", title="f0e020", risky="d0d0d0",
            bar="d0d0d0", alarm="f0e020", **{"alarm-paper": "000000", "bar-risky": "000000"},
        ),
        margins=(13, 7, 11, 9),
        window=False,
        mirrored=True,
        neighbour=True,
        platforms="solid",
        way_only=("green", "white"),
        cursor="arrow",
        bars="bottom-right",
        menu_at=(-19, 2),
        menu_width=18,
        menu_rules=False,
        hint="foot",
        warps=False,
        page="box",
        reset_item="ZSKU",
        reset_is_risky=True,
        message_place="left",
        messages_stop_mouse=False,
        refusals="",
        alarms=_alarms(
            "{} nepřestavena", "{} nepřestavena v limitu", "{} bez dohledu", "{} rozříznuta",
            "{} porucha žárovky", "{} porucha přejezdu", "{} ztráta kontroly klíče",
            "{} nekomunikuje", "SZZ mimo provoz",
        ),
        lag=0.15,
        poll=0.2,
    ),
    "cedar": Style(
        scale=2,
        font=("X11/misc/10x20.pcf.gz", 20, 3, 18),
        stroke=4,
        palette=_palette(
            grey="b4b4b4", red="f02814", green="00c800", blue="1e64ff", turquoise="40e0d0",
            violet="b450dc", teal="146464", brown="964b00", platform="28288c", paper="e6e2d2",
            title="ffffff", risky="b40000", bar="0a246a", alarm="ffffff",
            **{"alarm-paper": "c80000", "bar-ink": "ffffff"},
        ),
        margins=(6, 10, 10, 6),
        window=False,
        distants=True,
        shunt_shape="outline",
        cursor="arrow",
        bars="top-left",
        menu_at=(-15, 3),
        menu_width=14,
        menu_frame="band",
        menu_height=12,
        hint="foot",
        warps=False,
        acts_on_press=True,
        page="box",
        message_lines=4,
        message_place="centre",
        messages_stop_mouse=False,
        refusals="message",
        alarms=_alarms(
            "Nepřestavena {}", "Překročena doba přestavení {}", "Ztráta dohledu {}", "Rozřez {}",
            "Nesvítí návěstidlo {}", "Porucha PZZ {}", "Porucha EMZ {}", "Porucha vstupů {}",
            "Stavědlo odstaveno",
        ),
        lag=0.4,
        poll=0.25,
    ),
}  # fmt: skip
