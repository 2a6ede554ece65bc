"""Unsafe errors for the virtual unit, written without sight of the suites that they measure.

Each entry is the station, the link, what is wrong and how to reach it, and the plant.
"""

from tests.sweeps.blind.planting import Plant, wrong_row

from . import junction_errors as junction
from . import loop_errors as loop

UNITS: dict[str, tuple[str, str, str, Plant]] = {
    "emergency-throw-skips-locks": (
        "passing_loop",
        "simcan",
        "NS on an occupied point skips every lock, and not only occupancy. "
        "Set S-1K, occupy SK and V2K, V2 NS-: V2 moves under the train.",
        loop.emergency_throw_skips_locks,
    ),
    "route-overrides-zav": (
        "passing_loop",
        "simcan",
        "A route throws a point that is under ZAV. V2 ZAV, set S-2K: V2 moves and S clears.",
        loop.route_overrides_zav,
    ),
    "reversal-under-vehicle": (
        "passing_loop",
        "simcan",
        "Occupancy is not checked when a throw is reversed. "
        "V1 S-, occupy V1K while it moves, V1 S+: V1 turns back under the vehicle.",
        loop.reversal_under_vehicle,
    ),
    "failed-throw-stays-powered": (
        "passing_loop",
        "simcan",
        "The motor stays fed after not-moving. "
        "Fault V1 stuck, V1 S-, wait 15 s, occupy V1K, repair V1: V1 moves under the vehicle.",
        loop.failed_throw_stays_powered,
    ),
    "restart-clears-cut-through": (
        "passing_loop",
        "can",
        "A cut-through is erased when the point's lost inputs come back. "
        "Cut V2 through, repair it, silence and repair its cassette, set S-1K: S clears with no "
        "ZRV.",
        loop.restart_clears_cut_through,
    ),
    "call-on-timer-needs-route": (
        "passing_loop",
        "simcan",
        "The call-on timer runs only for a signal with a route. "
        "S PN with no route: white still flashes after 2 min.",
        loop.call_on_timer_needs_route,
    ),
    "lower-yellow-proved-once": (
        "passing_loop",
        "simcan",
        "L proves its lower yellow only while clearing. "
        "Set L-2K, and once L is clear burn that lamp: L shows line speed over V1 minus.",
        loop.lower_yellow_proved_once,
    ),
    "call-on-announced": (
        "passing_loop",
        "simcan",
        "Call-on is announced as 40, and not as stop. Set S-1K, S1 PN: S shows line/40.",
        loop.call_on_announced,
    ),
    "restriction-not-passed-back": (
        "passing_loop",
        "simcan",
        "A main signal is not told when the next one falls back. "
        "Set S-1K and S1-LK2, S1 STUJ: S stays green.",
        loop.restriction_not_passed_back,
    ),
    "speed-left-from-last-route": (
        "passing_loop",
        "simcan",
        "A signal keeps the higher speed of its previous route. "
        "Set and cancel S-1K, set S-2K: S shows line speed over V2 minus.",
        loop.speed_left_from_last_route,
    ),
    "shunt-held-by-wagons-behind": (
        "passing_loop",
        "simcan",
        "A shunt signal stays white while anything stands behind it. "
        "Occupy SK, set Se1-1K, move over V2K into 1K and leave a wagon in SK: Se1 stays white.",
        loop.shunt_held_by_wagons_behind,
    ),
    "cancelled-route-excludes-nothing": (
        "passing_loop",
        "simcan",
        "A route under RC excludes others only by its points. "
        "Set S-1K, occupy TS, RC, set L-1K: L clears against the approaching train.",
        loop.cancelled_route_excludes_nothing,
    ),
    "exit-takes-shunt-delay": (
        "passing_loop",
        "simcan",
        "S2 has the shunt delay for approach locking. "
        "Occupy 2K, set S2-LK2, RC, wait 65 s, V1 S+: V1 moves 2 min early.",
        loop.exit_takes_shunt_delay,
    ),
    "second-nuz-releases": (
        "passing_loop",
        "simcan",
        "A second NUZ ends the delay of the first. "
        "Set S-1K, occupy TS and SK, NUZ twice, V2 S-: V2 moves ahead of the train.",
        loop.second_nuz_releases,
    ),
    "cancel-at-stop-is-immediate": (
        "passing_loop",
        "simcan",
        "RC takes a signal at stop for one that never cleared. "
        "Set S-1K, occupy TS, S STUJ, RC, V2 S-: V2 moves ahead of the train.",
        loop.cancel_at_stop_is_immediate,
    ),
    "vanished-train-frees-route": (
        "passing_loop",
        "simcan",
        "A first section that clears with none beyond it reached frees the whole route. "
        "Set S-1K, occupy SK, let SK lose its shunt, V2 S-: V2 moves ahead of the train.",
        loop.vanished_train_frees_route,
    ),
    "wrong-next-signal": (
        "passing_loop",
        "simcan",
        "The row of L-2K names L1 as its next signal. "
        "Set L1-TS and L-2K: L announces line speed while L2 is at stop.",
        wrong_row("L-2K", to="L1"),
    ),
    "last-section-left-out": (
        "passing_loop",
        "simcan",
        "The row of L2-TS lacks TS. Occupy TS, set L2-TS: L2 clears onto the occupied line.",
        wrong_row("L2-TS", sections=("V2K", "SK")),
    ),
    "flank-point-left-out": (
        "junction",
        "simcan",
        "The row of S2-B2T lacks its flank point. "
        "Set S2-B2T with V10 in plus: S2 clears while V10 leads onto the diamond.",
        wrong_row("S2-B2T", flank={}),
    ),
    "consent-of-other-line": (
        "junction",
        "simcan",
        "The row of S3-B1T asks for the consent of B2. Set B1.CONSENT to 0, set S3-B1T: S3 clears.",
        wrong_row("S3-B1T", requires={"B2.CONSENT": 1}),
    ),
    "flank-freed-with-first-section": (
        "junction",
        "simcan",
        "Flank points release with the first section. "
        "Set 1L-1K, run the train from 1LK onto X1K, V9 S-: V9 turns towards the train on the "
        "diamond.",
        junction.flank_freed_with_first_section,
    ),
    "overlap-not-supervised": (
        "junction",
        "simcan",
        "The overlap is no longer watched once the signal may clear. "
        "Set 1S-1K, and once 1S is clear occupy V7K: 1S stays clear.",
        junction.overlap_not_supervised,
    ),
    "partner-occupancy-unchecked": (
        "junction",
        "simcan",
        "A throw checks only the section of the point that was named. "
        "Occupy V2K, V1 S-: the coupled V2 moves under the vehicle.",
        junction.partner_occupancy_unchecked,
    ),
    "lost-section-keeps-state": (
        "junction",
        "can",
        "A lost section keeps its last state. "
        "Set 1S-1K, silence the cassette of 1K.J, occupy 1K: 1S stays clear.",
        junction.lost_section_keeps_state,
    ),
    "burnt-bar-takes-other-bar": (
        "junction",
        "simcan",
        "A burnt yellow bar is replaced by the green one. "
        "Burn the yellow bar of 2S, set 2S-3K: 2S shows 80 for a route of 60.",
        junction.burnt_bar_takes_other_bar,
    ),
    "shunt-aspect-announced": (
        "junction",
        "simcan",
        "White on a main signal is announced as 40. "
        "Set 2S-4K and S4-2LK: 2S shows 40/40 towards a signal that a train must not pass.",
        junction.shunt_aspect_announced,
    ),
    "first-train-opens-crossing": (
        "junction",
        "simcan",
        "The first route to let go opens a crossing that two hold. "
        "Set B1L-1K and S2-B2T, then run or cancel B1L-1K: P1 opens for S2-B2T too.",
        junction.first_train_opens_crossing,
    ),
    "barriers-off-top-count-as-down": (
        "junction",
        "simcan",
        "A route takes barriers that have left the top to be down. "
        "Set B1L-1K: B1L clears while the barriers of P1 are still coming down.",
        junction.barriers_off_top_count_as_down,
    ),
    "key-freed-once-entered": (
        "junction",
        "simcan",
        "A key is held only until the route is entered. "
        "Set 1S-3K, occupy 1SK, EZ2 UK: the key is released ahead of the train.",
        junction.key_freed_once_entered,
    ),
    "panel-central-before-return": (
        "junction",
        "simcan",
        "ZPST counts as the return of a panel. "
        "PSt1 PST, take the panel, ZPST, set Se3-4K: Se3 clears while the panel still holds "
        "control.",
        junction.panel_central_before_return,
    ),
}
