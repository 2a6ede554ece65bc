"""Sentences that are not marked in their source, such as the field, which cannot import this.

A test holds each to its source.
"""

from bench.base.language import said

# fmt: off
FIELD = (
    said("{0}, at {1} km/h, hit {2} {3}"), said("{0} moved under {1}"), said("is on the rail"),
    said("is in no end position"), said("hit the buffer stop of {0}"), said("passed {0} ({1})"),
    said("trailed {0} from its {1} leg"), said("took {0}, which allows {1} km/h in minus,"),
    said("derailed on {0}, which {1},"), said("{0} {1} at {2} km/h"), said("in {0}"),
    said("side-on at {0}"),
)

BENCH = (
    said("it is left over from before the scenario or the last command"),
    said("`no` with no time means from now on; to wait for it to end, add `within`"),
    said("{0} for {1}"), said(", the rig's default"),
    said("a message comes once, and does not show that its alarm lasts"),
    said("no new message came; an older alarm may still stand"),
    said("the rig has no operator link to read the screen by"),
    said("the link is cut, so the outputs cannot be read"),
    said("the link is cut, so the field missed a command"), said("not timed: {0} gave the command"),
    said("what is shown does not rule it out"), said("nothing is known of {0}"),
    said("the {0} went unread from {1}, longer than the rig's max_gap"),
    said("it came true {0} after the last action"), said("it may have been too late"),
    said("it was so already"), said("{0} was {1} all along, so `after` did not time it"),
    said("too soon"), said("it may have been too soon"), said("it had ended again"),
    said("it was so after {0}, but ended again before this step saw it"), said("too late"),
    said("{0}, {1} s after the last action"), said("it was not so during the action"),
    said("{0} was not observed throughout"), said("{0} into the step"),
    said("from the step's start"), said("that may have been just outside the time"),
    said("cut on purpose"), said("the rig has no operator"),
    said("is taken for a remark, and is not read"),
    said("It is not tested. If it is a condition, put it in a list."),
    said(" Further warnings are not shown."), said("sheet {0} is a remark, as the station says"),
    said("stands beside the cells, and is not read"), said("it is hidden"),
    said("it has no header of this file's table"), said("sheet {0}: not read, as {1}"),
    said("If it holds only remarks, head it `note`, or say so under `tables`."),
    said("To use it, name it under `tables` in station.yaml."),
    said("{0}; it names {1}, so no run can pass"),
    said("Say what it is under `tables` in station.yaml; `k2002-bench check` prints the lines."),
    said(" If it is a table, say what its headings mean, under `columns`."),
    said("the flank point {0} lies in its own section {1}"),
    said("{0}- is off the rail, and protects nothing"), said("Did you mean {0}+?"),
    said("{0} km/h is above the line speed"), said("Empty `speed` for line speed."),
    said("line speed ({0} km/h)"), said("it allows {0}, but {1}- allows {2}"),
    said("Lower its `speed`."), said("{0} is in `{1}`, but is one of its own sections"),
    said("{0} has no detection, so the unit cannot prove it clear"),
    said("it does not lock the derailer {0} in its section {1}"),
    said("Add {0}- to `points`, or {1}+ to `flank`."),
    said("it runs through {0}, but locks none of its points"), said("{0} holds {1}."),
    said("it runs over the level crossing {0} without closing it"), said("Add {0} to `fouling`."),
    said("Add {0} to `crossings`."), said("it lists itself in `conflicts`"),
    said("That entry has no effect."), said("it lists {0} as a conflict, but {1} does not list it"),
    said("The conflict is taken to hold both ways."),
    said("it has the same signal, points and sections as {0}"), said("it does not run over {0}"),
    said("A point that protects goes in `flank`."),
    said("it announces line speed onto {0}, whatever {1} shows at its end"),
    said("Did you mean {0} as `to`?"), said("`approach` lacks {0}, where a train waits at {1}"),
    said("Check the position."), said("It cannot lie otherwise."), said("{0} in `flank` would."),
    said("nothing protects its flank at {0}"),
    said("{0} has no lamps in {1}, so it is always dark"),
    said("Add a row for each of its relays."),
    said("{0}'s {1} lamp is not proved, so the unit cannot see it fail"),
    said("{0}'s {1} lamp is proved, but no output commands it"),
    said("{0} has no {1} in {2}, so {3}"), said("the unit cannot close it"),
    said("its state is not fully proved"), said("its key is not detected"),
    said("the unit cannot release its key"), said("it cannot take control"),
    said("its position is not detected"), said("the unit cannot throw it"),
    said("it is taken to be a hand point, and no `key_lock` holds it"), said("it cannot show stop"),
    said("a route runs past {0}, and none starts there: it is taken as a block signal"),
    said("If it is one, give it `automatic: yes`. If not, end the route there."),
    said("it is a remark, as the station says"), said("this file is not read"),
    said(", as {0} is here too"), said("slowest reply (s)"), said("times inputs were lost"),
    said(
        "the module lost inputs that the bench had set ({0}): it restarted, or something "
        "else writes to it. The bench sets them again."
    ),
    said("sets repeated"), said("screens read"),
)
# fmt: on
