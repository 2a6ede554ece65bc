"""Rules of what the unit must remember, or forget, from one event to the next."""

from tests.virtual.rules import rule


def is_held(y, point="V2", way="S-"):
    return y.ask(f"{point} {way}") is not None


@rule("passing_loop", "throw-in-cancel-delay", "approach-holds-first-only")
def approach_locking_holds_every_point(y):
    assert is_held(y.set("S-1K").move("+TS").do("S-1K RC", wait=8))


@rule("passing_loop", "approach-edge-only")
def a_train_that_stood_there_before_is_approaching(y):
    assert is_held(y.move("+TS").set("S-1K").do("S-1K RC", wait=8))


@rule("passing_loop", "dn-in-cancel-delay")
def dn_does_not_undo_a_cancel(y):
    y.set("S-1K").move("+TS").do("S-1K RC").ask("S DN")
    assert y.wait(3).state("S") == "stop"


@rule("passing_loop", "stored-throw")
def a_refused_throw_is_forgotten(y):
    assert is_held(y.move("+V2K"))
    assert y.move("-V2K").wait(5).state("V2") == "plus"


@rule("passing_loop", "stored-route")
def a_refused_route_is_forgotten(y):
    assert y.set("S-1K").ask("L-1K SET")
    assert y.do("S-1K RC", wait=15).state("L") == "stop"


@rule("passing_loop", "wrong-lie-accepted")
def a_point_that_did_not_move_gives_no_route(y):
    assert y.fault("V2 stuck").set("S-2K").state("S") == "stop"


@rule("passing_loop", "conflict-after-entry")
def an_entered_route_still_excludes_its_rival(y):
    assert y.set("S-1K").move("+SK").ask("L-1K SET")


@rule("passing_loop", "cancel-lost-while-setting")
def a_route_cancelled_while_it_sets_never_clears(y):
    assert y.do("S-2K SET").do("S-2K RC", wait=10).state("S") == "stop"


@rule("passing_loop", "green-at-power-up")
def signals_start_at_stop(y):
    assert y.wait(1).state("S") == "stop"


@rule("passing_loop", "stuj-ignored")
def stuj_gives_stop(y):
    assert y.set("S-1K").do("S STUJ").state("S") == "stop"


@rule("passing_loop", "nuz-one-route-short")
def nuz_takes_its_whole_time(y):
    assert is_held(y.set("S-1K").do("S-1K NUZ", wait=178))


@rule("passing_loop", "nuz-neighbour")
def nuz_leaves_other_routes_alone(y):
    assert is_held(y.set("S1-LK2", "S-1K").do("S-1K NUZ", wait=200), "V1")


@rule("passing_loop", "shunt-loss-mid-route")
def a_loss_of_shunt_releases_nothing(y):
    assert is_held(y.set("S-1K").move("+SK +V2K -SK -V2K"))


@rule("junction", "zuz-opens-under-route")
def zuz_leaves_a_route_its_crossing(y):
    y.do("P1 UZ").set("S1-B1T").move("+V7K").ask("P1 ZUZ")
    assert y.wait(5).state("P1") == "closed"


@rule("passing_loop", "restart-drops-locking")
def locking_outlasts_a_loss_of_inputs(y):
    assert is_held(y.set("S-1K").lose("V2").lose())
