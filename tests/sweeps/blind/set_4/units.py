"""A fourth set of unsafe errors, written without sight of the suites that they measure.

Each entry is the station, the link, what is wrong and how to reach it, and the plant.
"""

from tests.sweeps.blind.planting import Plant, wrong_row

from . import junction_errors as junction
from . import loop_errors as loop

UNITS: dict[str, tuple[str, str, str, Plant]] = {
    "throw-command-clears-cut-through": (
        "passing_loop",
        "simcan",
        "An accepted throw command also acts as ZRV. Cut V2 through, repair it, V2 S+, set S-1K: "
        "S clears with no ZRV.",
        loop.throw_command_clears_cut_through,
    ),
    "zav-lapses": (
        "passing_loop",
        "simcan",
        "ZAV of a point ends by itself after 2 min. V1 ZAV, wait 125 s, V1 S-: V1 moves with no "
        "ZZAV.",
        loop.zav_lapses,
    ),
    "nuz-sends-points-home": (
        "passing_loop",
        "simcan",
        "When NUZ runs out, the route's points go back to plus with no check of occupancy. Set "
        "S-2K, occupy SK and V2K, NUZ, wait 3 min: V2 moves under the train.",
        loop.nuz_sends_points_home,
    ),
    "clear-check-of-parallel-track": (
        "passing_loop",
        "simcan",
        "L-2K locks 2K, but asks whether 1K is clear. Occupy 2K, set L-2K: L clears onto the "
        "occupied track.",
        loop.clear_check_of_parallel_track,
    ),
    "refused-route-undoes-locks": (
        "passing_loop",
        "simcan",
        "A refused route unlocks its points, though another route holds them. Set S-1K, ask for "
        "S-2K, V2 S-: V2 moves while S is clear.",
        loop.refused_route_undoes_locks,
    ),
    "opposing-pair-not-excluded": (
        "passing_loop",
        "simcan",
        "The exclusions of S-2K lack L-2K, though those of L-2K are whole. Set L-2K, then S-2K: "
        "both signals clear into 2K.",
        loop.opposing_pair_not_excluded,
    ),
    "shunt-waits-for-no-throw": (
        "passing_loop",
        "simcan",
        "A shunt route goes by the commanded position of its points. Set Se1-2K: Se1 clears while "
        "V2 still moves.",
        loop.shunt_waits_for_no_throw,
    ),
    "middle-not-supervised": (
        "passing_loop",
        "simcan",
        "A clear train route watches only its first and last sections. Set S-1K, and once S is "
        "clear occupy V2K: S stays clear.",
        loop.middle_not_supervised,
    ),
    "dn-forgets-entry": (
        "passing_loop",
        "simcan",
        "DN is taken after a train has entered, if the route reads clear. Set S-1K, occupy SK, "
        "let SK lose its shunt, S DN: S clears behind the train.",
        loop.dn_forgets_entry,
    ),
    "dn-defeats-replacement": (
        "passing_loop",
        "simcan",
        "A signal cleared by DN is not put to stop by its train. Set S-1K, S STUJ, S DN, occupy "
        "SK: S stays clear.",
        loop.dn_defeats_replacement,
    ),
    "restart-gives-dn": (
        "passing_loop",
        "can",
        "When lost inputs come back, each waiting route clears again, even after STUJ. Set S-1K, "
        "S STUJ, silence and repair the cassette of SK.J: S clears with no DN.",
        loop.restart_gives_dn,
    ),
    "approach-sampled-at-cancel": (
        "passing_loop",
        "simcan",
        "The approach is no longer watched once RC is given. Set S-1K, RC, occupy TS within 5 s, "
        "wait 6 s, V2 S-: V2 moves ahead of the train.",
        loop.approach_sampled_at_cancel,
    ),
    "shunt-nuz-takes-cancel-delay": (
        "passing_loop",
        "simcan",
        "NUZ of a shunt route takes the 1 min of its RC. Occupy SK, set Se1-1K, NUZ, wait 65 s, "
        "V2 S-: V2 moves 2 min early.",
        loop.shunt_nuz_takes_cancel_delay,
    ),
    "nuz-delays-occupied-only": (
        "passing_loop",
        "simcan",
        "NUZ of an occupied route frees its clear sections at once. Set S-1K, occupy SK, NUZ, V2 "
        "S-: V2 moves ahead of the train.",
        loop.nuz_delays_occupied_only,
    ),
    "unused-route-times-out": (
        "passing_loop",
        "simcan",
        "A route whose signal is at stop lapses 150 s after SET, with no approach locking. Set "
        "S-1K, wait 150 s, occupy TS, S STUJ, V2 S-: V2 moves ahead of the train.",
        loop.unused_route_times_out,
    ),
    "passage-flags-not-reset": (
        "passing_loop",
        "simcan",
        "A route keeps the passage of its last train, and so releases as the next one enters. Run "
        "a train over S-1K and remove it, set S-1K, occupy SK, V2 S-: V2 moves ahead of the "
        "train.",
        loop.passage_flags_not_reset,
    ),
    "distant-held-by-train": (
        "passing_loop",
        "simcan",
        "A distant does not fall back while the section beyond it is occupied. Set S-1K, occupy "
        "TS, S STUJ: PřS stays green before S at stop.",
        loop.distant_held_by_train,
    ),
    "step-up-drops-lower-yellow": (
        "passing_loop",
        "simcan",
        "When a clear signal comes to announce more, only its upper lamp is lit again. Set S-2K, "
        "and once S is clear set S2-LK2: S shows line speed over V2 minus.",
        loop.step_up_drops_lower_yellow,
    ),
    "standing-wagons-count-as-arrival": (
        "junction",
        "simcan",
        "Wagons on a shunt route's last section count as its arrival. Occupy 1K and 1SK, set "
        "Se1-1K, move wholly into V2K, V3 S-: V3 moves ahead of the consist.",
        junction.standing_wagons_count_as_arrival,
    ),
    "overlap-point-left-out": (
        "junction",
        "simcan",
        "The row of 2L-2K lacks the point of its overlap. Set 2L-2K, V4 S-: V4 moves in the "
        "overlap while 2L is clear.",
        wrong_row("2L-2K", overlap_points={}),
    ),
    "diamond-section-left-out": (
        "junction",
        "simcan",
        "The row of S4-B2T lacks X1K. Occupy X1K, set S4-B2T: S4 clears onto the vehicle on the "
        "diamond.",
        wrong_row("S4-B2T", sections=("4bK", "V8K", "V9K", "B2K", "B2T")),
    ),
    "consent-asked-only-at-set": (
        "junction",
        "simcan",
        "A line's consent is asked for at SET, and never again. Set L1-1TS, set W1.CONSENT to 0: "
        "L1 stays clear.",
        junction.consent_asked_only_at_set,
    ),
    "throw-asks-wrong-section": (
        "junction",
        "simcan",
        "A throw of V6 is barred by Vk1K, and not by V56K. Occupy V56K, V6 S-: V6 moves under the "
        "vehicle.",
        junction.throw_asks_wrong_section,
    ),
    "reset-under-route": (
        "junction",
        "simcan",
        "RESET is barred by a route only until its train enters. Set S1-B1T, run the train as far "
        "as B1T with its tail in B1K, B1T RESET: RES rises under the train.",
        junction.reset_under_route,
    ),
    "rising-barriers-count-as-closed": (
        "junction",
        "simcan",
        "A crossing that is called again before it has opened counts as closed at once. Set "
        "B1L-1K, RC, and set it again while the barriers of P1 rise: B1L clears before they are "
        "down.",
        junction.rising_barriers_count_as_closed,
    ),
    "closure-times-out": (
        "junction",
        "simcan",
        "A route keeps a crossing closed for 2 min at most. Set S1-B1T, occupy V7K once S1 is "
        "clear, wait 2 min: P1 opens ahead of the train.",
        junction.closure_times_out,
    ),
    "crossing-opens-behind-head": (
        "junction",
        "simcan",
        "A crossing opens when the head of the train reaches the next section. Set B1L-1K, occupy "
        "B1K and then V10K: P1 opens under the train.",
        junction.crossing_opens_behind_head,
    ),
    "key-judged-by-contact-alone": (
        "junction",
        "simcan",
        "A route asks only for D of a key lock, and not whether it is being released. Fault EZ2 "
        "stuck, EZ2 UK, set 1S-3K: 1S clears while P is 1.",
        junction.key_judged_by_contact_alone,
    ),
    "panel-ignores-zav": (
        "junction",
        "simcan",
        "Local control does not ask about a point's ZAV. V6 ZAV, PSt1 PST, take the panel, press "
        "V6 minus: V6 moves.",
        junction.panel_ignores_zav,
    ),
    "derailer-stays-with-desk": (
        "junction",
        "simcan",
        "Vk1 is not withdrawn from the desk with its panel. PSt1 PST, take the panel, Vk1 S-: Vk1 "
        "moves while staff on the ground hold it.",
        junction.derailer_stays_with_desk,
    ),
}
