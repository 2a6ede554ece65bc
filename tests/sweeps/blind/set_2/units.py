"""More unsafe errors for the virtual unit, written without sight of the suites that they measure.

Each entry is the station, the link, what is wrong and how to reach it, and the plant.
"""

from tests.sweeps.blind.planting import Plant, wrong_row

from . import junction_errors as junction
from . import loop_errors as loop

UNITS: dict[str, tuple[str, str, str, Plant]] = {
    "zzav-frees-route-lock": (
        "passing_loop",
        "simcan",
        "ZZAV takes the route's lock off a point too. Set S-1K, V2 ZAV, V2 ZZAV, V2 S-: V2 moves "
        "while S is clear.",
        loop.zzav_frees_route_lock,
    ),
    "emergency-throw-stays-armed": (
        "passing_loop",
        "simcan",
        "NS also waives occupancy for the point's next ordinary throw. Occupy V1K, V1 NS-, wait 6 "
        "s, V1 S+: V1 moves under the vehicle.",
        loop.emergency_throw_stays_armed,
    ),
    "stuj-frees-points": (
        "passing_loop",
        "simcan",
        "A route whose signal was put to stop holds its points only after RC, NUZ or entry. Set "
        "S-1K, occupy TS, S STUJ, V2 S-: V2 moves ahead of the train.",
        loop.stuj_frees_points,
    ),
    "zrv-clears-every-point": (
        "passing_loop",
        "simcan",
        "ZRV of one point clears the cut-through of all. Cut V2 through, repair it, V1 ZRV, set "
        "S-1K: S clears over V2.",
        loop.zrv_clears_every_point,
    ),
    "timed-out-throw-counts-as-done": (
        "passing_loop",
        "simcan",
        "A throw that runs out of time leaves the commanded position as the detected one. Fault "
        "V2 obstructed, set S-2K: S clears after 10 s over open blades.",
        loop.timed_out_throw_counts_as_done,
    ),
    "detection-loss-filtered": (
        "passing_loop",
        "simcan",
        "A locked point's loss of detection is filtered for 4 s. Set S-1K, fault V2 no-detection: "
        "S stays clear for 4 s.",
        loop.detection_loss_filtered,
    ),
    "distant-misses-lamp-failure": (
        "passing_loop",
        "simcan",
        "A distant announces the route of a main signal that a lamp failure keeps at stop. Burn "
        "the lower yellow of S, set S-2K: PřS shows line/40 before S at stop.",
        loop.distant_misses_lamp_failure,
    ),
    "stuj-leaves-call-on": (
        "passing_loop",
        "simcan",
        "STUJ does not end a call-on. S PN, S STUJ: white flashes on.",
        loop.stuj_leaves_call_on,
    ),
    "red-out-before-proof": (
        "passing_loop",
        "simcan",
        "Red goes out without waiting for the proceed lamps to prove. Burn the lower yellow of S, "
        "set S-2K: S shows line speed over V2 minus for 2 s.",
        loop.red_out_before_proof,
    ),
    "dn-waives-occupied-track": (
        "passing_loop",
        "simcan",
        "DN waives the occupancy of a train route's last section. Set S-1K, occupy 1K, S DN: S "
        "clears onto the occupied track.",
        loop.dn_waives_occupied_track,
    ),
    "waits-only-for-own-throws": (
        "passing_loop",
        "simcan",
        "A route waits only for the points that it threw itself. V2 S-, and set S-2K while it "
        "moves: S clears over moving blades.",
        loop.waits_only_for_own_throws,
    ),
    "shunt-shares-track-with-train": (
        "passing_loop",
        "simcan",
        "A shunt route may share its last section with a train route that was set first. Set "
        "S-1K, set Se2-1K: both signals clear into 1K.",
        loop.shunt_shares_track_with_train,
    ),
    "nuz-timer-outlives-route": (
        "passing_loop",
        "simcan",
        "The timer of NUZ runs on after a train has released the route, and releases its next "
        "setting. Set S-1K, NUZ, run a train into 1K and remove it, set S-1K, occupy TS: 3 min "
        "after the NUZ, S drops and V2 S- moves V2 at once.",
        loop.nuz_timer_outlives_route,
    ),
    "one-cancel-timer": (
        "passing_loop",
        "simcan",
        "All routes share one timer for RC, so a short delay ends a long one. Set S-1K and L-2K, "
        "occupy TS, RC S-1K, RC L-2K, wait 6 s, V2 S-: V2 moves ahead of the train.",
        loop.one_cancel_timer,
    ),
    "call-on-locks-no-approach": (
        "passing_loop",
        "simcan",
        "Call-on does not count as a signal that a driver has seen. Occupy TS, set S-2K, S STUJ "
        "while V2 moves, S PN, RC, V2 S+: V2 moves ahead of the train.",
        loop.call_on_locks_no_approach,
    ),
    "delay-counts-from-approach": (
        "passing_loop",
        "simcan",
        "The long delay of RC counts from the train's approach, and not from RC. Set S-1K, occupy "
        "TS, wait 2 min, RC, wait 65 s, V2 S-: V2 moves 2 min early.",
        loop.delay_counts_from_approach,
    ),
    "approach-of-other-track": (
        "passing_loop",
        "simcan",
        "The row of L2-TS has 1K as its approach. Occupy 2K, set L2-TS, RC, wait 6 s, V2 S+: V2 "
        "moves ahead of the train.",
        wrong_row("L2-TS", approach=("1K",)),
    ),
    "shunt-point-left-out": (
        "passing_loop",
        "simcan",
        "The row of Se2-1K lacks its point. V1 S-, set Se2-1K: Se2 clears while V1 leads to 2K.",
        wrong_row("Se2-1K", points={}),
    ),
    "speed-of-neighbour-row": (
        "junction",
        "simcan",
        "The row of B1L-3K has the speed of B1L-1K. Set B1L-3K: B1L shows 80 over V7 minus, which "
        "allows 60.",
        wrong_row("B1L-3K", speed=80),
    ),
    "crossing-left-out": (
        "junction",
        "simcan",
        "The row of S4-B2T lacks its crossing. Set S4-B2T: S4 clears while P1 is open.",
        wrong_row("S4-B2T", crossings=()),
    ),
    "conflict-list-cut-short": (
        "junction",
        "simcan",
        "Only the first three listed conflicts of the new route are checked. Set Se6-2K, set "
        "2S-4K: both signals clear.",
        junction.conflict_list_cut_short,
    ),
    "first-release-frees-shared-point": (
        "junction",
        "simcan",
        "The first route to release frees a point that two lock. Set 1S-1K and 2S-2K, cancel "
        "1S-1K, V1 S-: V1 moves while 2S is clear.",
        junction.first_release_frees_shared_point,
    ),
    "derailer-detection-not-asked": (
        "junction",
        "simcan",
        "A flank derailer is thrown and locked, but its detection is not asked for. Vk1 S-, fault "
        "Vk1 stuck, set Se3-4K: Se3 clears while Vk1 is off the rail.",
        junction.derailer_detection_not_asked,
    ),
    "lost-consent-keeps-value": (
        "junction",
        "can",
        "A lost plain wire keeps its last value. Set L1-1TS, silence the cassette of W1.CONSENT, "
        "set that wire to 0: L1 stays clear.",
        junction.lost_consent_keeps_value,
    ),
    "forty-announced-as-sixty": (
        "junction",
        "simcan",
        "2S flashes its yellow fast where it should flash slowly. Set 2S-4K and S4-2TL: 2S "
        "announces 60 while S4 shows 40.",
        junction.forty_announced_as_sixty,
    ),
    "shunt-route-shows-train-aspect": (
        "junction",
        "simcan",
        "L3 shows a train aspect for its shunt routes. Occupy 1SK, set L3-1SK: L3 shows 40/stop "
        "onto the occupied section.",
        junction.shunt_route_shows_train_aspect,
    ),
    "crossing-opens-at-cancel": (
        "junction",
        "simcan",
        "A crossing opens at RC, and not when the route releases. Set B1L-1K, occupy B1T, RC: P1 "
        "opens ahead of the train.",
        junction.crossing_opens_at_cancel,
    ),
    "closed-crossing-stays-proved": (
        "junction",
        "simcan",
        "A crossing that has proved closed is no longer watched. Set B1L-1K, and once B1L is "
        "clear fault P1 broken-barrier: B1L stays clear.",
        junction.closed_crossing_stays_proved,
    ),
    "zuk-counts-as-key-returned": (
        "junction",
        "simcan",
        "ZUK counts as the return of a key. EZ2 UK, take the key, ZUK, set 1S-3K: 1S clears while "
        "the key is out.",
        junction.zuk_counts_as_key_returned,
    ),
    "buttons-live-after-return": (
        "junction",
        "simcan",
        "A panel's buttons stay live once it has been used. PSt1 PST, take and return the panel, "
        "ZPST, occupy V56K, press V6 minus: V6 moves under the vehicle.",
        junction.buttons_live_after_return,
    ),
}
