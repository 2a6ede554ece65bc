"""Sentences that only records of earlier releases have."""

from bench.base.language import said

# fmt: off
FORMER = (
    said("{0} announces too much: {1}"),
    said("{0} is commanded to {1}, but its proved lamps show {2}"),
    said("the stop lamp of {0} is commanded out, but its proved lamps are {1}"),
    said("{0} clears for {1}"), said("{0} while {1} is clear for {2}: {3}"),
    said("{0} over track that {1} still locks"), said("{0} is thrown to {1}"),
    said("{0} while {1} locks it"), said("{0} while it is locked by ZAV"),
    said("{0} while {1} is occupied"),
    said(", and the bench does not know whether that is an emergency throw"),
    said("{0} is commanded to open"), said("the key of {0} is released"),
    said("{0} is commanded to clear for a {1} route"), said("none was set"),
    said("the locking table has none from it"), said("{0}, but {1}"),
    said("{0} is commanded to clear for {1}"), said("{0} on {1} was accepted"),
    said("a movement has passed over {0} since the route was asked for"),
    said("{0} is commanded to call on"), said("PN was not given"), said("STUJ was accepted"),
    said("{0} is not detected in {1}"), said("{0} is being thrown out of {1}"),
    said("{0} is occupied"), said("{0} is fouled"), said("its overlap {0} is occupied"),
    said("{0} is not proved closed"), said("{0} is not commanded to close"),
    said("the key of {0} is not locked in"), said("it shows {0}, and the route is for {1}"),
    said("it shows {0}, and the route ends at a stop"), said("it shows {0}, and {1} shows {2}"),
    said("both run over {0}"), said("the locking table lists them as conflicting"),
    said("{0} runs over {1}, the overlap of {2}"),
)
# fmt: on
