"""A third set of unsafe errors, written without sight of the suites that they measure.

Each entry is the station, the link, what is wrong and how to reach it, and the plant.
"""

from tests.sweeps.blind.planting import Plant, wrong_row

from . import junction_errors as junction
from . import loop_errors as loop

UNITS: dict[str, tuple[str, str, str, Plant]] = {
    "section-zav-leaves-points": (
        "passing_loop",
        "simcan",
        "ZAV of a section does not hold its points against the desk. V2K ZAV, V2 S-: V2 moves.",
        loop.section_zav_leaves_points,
    ),
    "release-takes-zav-off": (
        "passing_loop",
        "simcan",
        "A route that releases takes ZAV off its points. V2 ZAV, set and cancel S-1K, V2 S-: V2 "
        "moves with no ZZAV.",
        loop.release_takes_zav_off,
    ),
    "no-cut-through-when-locked": (
        "passing_loop",
        "simcan",
        "A point that a route locks registers no cut-through. Set S-1K, cut V2 through, repair "
        "it, S DN: S clears with no ZRV.",
        loop.no_cut_through_when_locked,
    ),
    "failed-throw-runs-back": (
        "passing_loop",
        "simcan",
        "A throw that runs out of time is reversed by itself, with no checks. Fault V1 "
        "obstructed, V1 S-, occupy V1K: after 10 s V1 runs back under the vehicle.",
        loop.failed_throw_runs_back,
    ),
    "filter-on-wrong-edge": (
        "passing_loop",
        "simcan",
        "The 3 s filter of V1K delays occupied, and not clear. Occupy V1K, wait 2 s, V1 S-: V1 "
        "moves under the vehicle.",
        loop.filter_on_wrong_edge,
    ),
    "exit-drops-at-tail": (
        "passing_loop",
        "simcan",
        "S2 is replaced by the tail, as a shunt signal is. Occupy 2K, set S2-LK2, occupy V1K and "
        "LK1: S2 stays clear.",
        loop.exit_drops_at_tail,
    ),
    "call-on-comes-back": (
        "passing_loop",
        "simcan",
        "Clearing a signal hides its call-on, and does not end it. S PN, set S-1K, occupy SK "
        "within the minute: S shows call-on behind the train.",
        loop.call_on_comes_back,
    ),
    "call-on-lights-neighbour": (
        "passing_loop",
        "simcan",
        "The call-on of L1 works the white lamp of L2 too. L1 PN: L2 shows call-on as well.",
        loop.call_on_lights_neighbour,
    ),
    "distant-takes-forty-for-line": (
        "passing_loop",
        "simcan",
        "PřL shows green for every proceed aspect of L. Set L-2K: PřL announces line speed while "
        "L shows 40.",
        loop.distant_takes_forty_for_line,
    ),
    "burnt-yellow-falls-to-green": (
        "passing_loop",
        "simcan",
        "A burnt upper yellow is replaced by green. Burn the yellow of S, set S-1K: S shows "
        "line/line while S1 is at stop.",
        loop.burnt_yellow_falls_to_green,
    ),
    "lost-signal-stays-clear": (
        "passing_loop",
        "can",
        "A signal that is clear stays so when its proving inputs are lost. Set L-2K, silence the "
        "cassette of L.ČS: L stays clear, at line speed if its lower yellow then burns.",
        loop.lost_signal_stays_clear,
    ),
    "shunt-skips-first-section": (
        "passing_loop",
        "simcan",
        "A shunt route exempts its first section from being clear, as well as its last. Occupy "
        "V2K, set Se1-1K: Se1 clears onto the vehicle on V2.",
        loop.shunt_skips_first_section,
    ),
    "approach-freezes-supervision": (
        "passing_loop",
        "simcan",
        "A train route is no longer supervised while a train is in its approach. Set S-1K, occupy "
        "TS, occupy 1K: S stays clear.",
        loop.approach_freezes_supervision,
    ),
    "same-lie-is-no-conflict": (
        "passing_loop",
        "simcan",
        "Routes that share only point sections conflict only if they want a point both ways. Set "
        "L1-TS and Se1-1K: both signals clear, head on over V2.",
        loop.same_lie_is_no_conflict,
    ),
    "section-nuz-leaves-signal": (
        "passing_loop",
        "simcan",
        "NUZ given on a section starts the timer, but leaves the signal clear. Set S-1K, V2K NUZ: "
        "S stays clear until the route releases.",
        loop.section_nuz_leaves_signal,
    ),
    "nuz-short-behind-approach": (
        "passing_loop",
        "simcan",
        "NUZ of an entered route takes the short delay of RC once the approach is clear. Set "
        "S-1K, run a train from TS wholly into SK, NUZ, wait 6 s, V2 S-: V2 moves ahead of the "
        "train.",
        loop.nuz_short_behind_approach,
    ),
    "long-delay-counts-ticks": (
        "passing_loop",
        "simcan",
        "The long delay of RC counts ticks of a free-running minute clock. Set S-1K, occupy TS, "
        "RC late in the unit's minute, wait 140 s, V2 S-: V2 moves up to 1 min early.",
        loop.long_delay_counts_ticks,
    ),
    "restart-forgets-signalled": (
        "passing_loop",
        "can",
        "When lost inputs come back, a route forgets that its signal has cleared. Set S-1K, "
        "occupy TS, silence and repair the cassette of SK.J, RC, V2 S-: V2 moves ahead of the "
        "train.",
        loop.restart_forgets_signalled,
    ),
    "route-throws-occupied-flank": (
        "junction",
        "simcan",
        "A route throws its flank points without asking if they are occupied. Occupy V10K, set "
        "S2-B2T: V10 moves under the vehicle.",
        junction.route_throws_occupied_flank,
    ),
    "point-freed-by-wrong-section": (
        "junction",
        "simcan",
        "In 1L-3K, V7 is freed with X1K, and not with V7K. Set 1L-3K, run a train wholly into "
        "V10K, V7 S+: V7 moves ahead of the train.",
        junction.point_freed_by_wrong_section,
    ),
    "overlap-freed-at-entry": (
        "junction",
        "simcan",
        "The overlap and its points are freed as the train passes the signal. Set 1S-1K, occupy "
        "1SK, set S3-1TL: V7 moves and S3 clears across the overlap.",
        junction.overlap_freed_at_entry,
    ),
    "coupled-pair-detected-once": (
        "junction",
        "simcan",
        "V2 takes its detection from the coupled V1. Fault V2 stuck, set 2S-1K: 2S clears while "
        "V2 lies in plus.",
        junction.coupled_pair_detected_once,
    ),
    "reset-counts-as-clear": (
        "junction",
        "simcan",
        "RESET marks a section clear without waiting for its counter. Occupy 3K, 3K RESET, set "
        "1S-3K: 1S clears onto the occupied track.",
        junction.reset_counts_as_clear,
    ),
    "fouling-left-out": (
        "junction",
        "simcan",
        "The row of 2L-2K lacks its fouling section. Occupy 4bK, set 2L-2K: 2L clears past a "
        "vehicle that fouls V8.",
        wrong_row("2L-2K", fouling=()),
    ),
    "flank-point-wrong-way": (
        "junction",
        "simcan",
        "The row of L2-2TS has its flank point V5 in minus. Set L2-2TS: L2 clears while V5 leads "
        "from 4K onto V4.",
        wrong_row("L2-2TS", flank={"V2": "plus", "V5": "minus"}),
    ),
    "dark-bar-not-proved": (
        "junction",
        "simcan",
        "A bar is proved only while it is commanded. Fault 2S stuck-on green-bar, set 2S-4K: 2S "
        "shows 80 for a route of 40.",
        junction.dark_bar_not_proved,
    ),
    "nuz-opens-crossing-under-train": (
        "junction",
        "simcan",
        "A crossing opens when NUZ releases its route, though its section is occupied. Set "
        "B1L-1K, occupy B1K, NUZ, wait 3 min: P1 opens under the train.",
        junction.nuz_opens_crossing_under_train,
    ),
    "road-lights-not-proved": (
        "junction",
        "simcan",
        "A crossing's lights are taken to work whenever they are commanded. Fault P1 burnt-lamp, "
        "set B1L-1K: B1L clears.",
        junction.road_lights_not_proved,
    ),
    "shunt-route-holds-no-key": (
        "junction",
        "simcan",
        "A shunt route checks its key, but does not hold it. Set Se3-6K, occupy V56K, EZ1 UK: the "
        "key is released ahead of the consist.",
        junction.shunt_route_holds_no_key,
    ),
    "panel-asks-signals-not-locks": (
        "junction",
        "simcan",
        "Local control asks if the signals are at stop, and not if the points are free. Set "
        "2S-4K, occupy 2SK, PSt1 PST, take the panel, press V6 minus: V6 moves ahead of the "
        "train.",
        junction.panel_asks_signals_not_locks,
    ),
}
