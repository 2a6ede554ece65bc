"""What loading a station, a rig or a scenario can put in the record, beside those in `copied`."""

from bench.base.language import said

# fmt: off
COPIED = (
    said("is a title"), said("is no route, and its row is not read"),
    said("is not read, as its row stands above the header"), said("stands under no heading"),
    said("{0} '{1}' is not read"), said("A scenario has `station` and `steps`."),
    said("A signal stands at the end of one track: check `to`."), said("Add {0} to `requires`."),
    said("Add a contact_time."), said("Add an `expect` step."),
    said("Add its last section: {0} {1} SECTION."), said("Add the lamp's rows to the I/O table."),
    said("Add the section, or move the point to `flank` or `overlap`."),
    said("Add the track's layout."), said("Check `from` and `to`."), said("Check `to`."),
    said("Check both against the approved documents."), said("Check its kind in station.yaml."),
    said("Empty that cell to let the {0} work it."), said("Empty the cell."),
    said("End it at {0}, and start another route there."),
    said("Give it `detection: axle-counter` in station.yaml."),
    said("Go back to the original, and save it as CSV UTF-8 or xlsx."),
    said("Add it, or if {0} ends at a buffer stop, remove its `open_line`."),
    said("If {0} is open line, give it `open_line: yes` in station.yaml."),
    said("Move it away, or if it is sure to be a remark, put `{0}` in station.yaml."),
    said("Name one with `for`."), said(" Or {0}; they are coupled, so choose one."),
    said("Remove one."), said("Say what it means in station.yaml, as `{0}`."),
    said(
        "The entry is read as if it had no mark. If that is right, put the footnote's first words"
        " under `remarks` in station.yaml; `k2002-bench check` prints the lines."
    ),
    said("Topology is optional only as a whole."), said("Use no space, comma or semicolon."),
    said("Write `opposite: yes` on one of them."),
    said("Write km/h, or leave it empty for line speed."),
    said("Save the file as UTF-8 (in Excel: CSV UTF-8, or xlsx)."),
    said("the file does not show its code page: a word here is {0}"),
    said("'{0}' in {1}, but '{2}' in {3}"),
    said(
        "{0} and {1} are taken to be coupled plus to minus, as {2} runs over them, with {3} at "
        "home in {4}"
    ),
    said("{0} cannot {1}: it has no output {2}"), said("announce {0} at {1}"),
    said("announce line speed"), said("announce stop"), said("repeat a warning"),
    said("show {0} km/h"), said("show the shunt aspect"), said("{0} ends {1} here, but {2} in {3}"),
    said("{0} has a `normal` value, so it is a plain wire and is not modelled"),
    said("{0} has a reset output, but no axle counter"),
    said("{0} is a {1} signal, which has no {2} lamp"),
    said("{0} is in `points`, but its section {1} is not in `sections`"),
    said("{0} is no longer than cancel_clear, so approach locking is not tested"),
    said("{0} is not among its sections, and is taken as the last"),
    said("{0} more warnings are not shown"),
    said("Name the nearest joint. On the outermost section, "
         "add one with `detection: none` before it."),
    said("{0} needs `from` and `to` to stand on the track"),
    said("{0} on a signal asks for a route, but no end is given"),
    said("{0} stands in the same place as {1}, facing the same way"),
    said("a shunt aspect shows no speed, so it is ignored"), said("it may change what '{0}' means"),
    said("it may name elements or routes"), said("it runs past the signal {0}"),
    said("its running order is taken to be {0}"),
    said("no aspect shows {0} km/h, so {1} is expected"),
    said("no line expects anything, so only the safety monitors can fail this"),
    said("the scenario expects nothing, so only the safety monitors can fail it"),
    said("no step or route can name the wire '{0}'"),
    said("not checked: it is no scenario, rig or station.yaml"),
    said("nothing holds the hand point {0} while the route is set"), said("only {0} is tested"),
    said("the second"), said("in `{0}`, {1}"),
    said("'{0}' can be read in two ways: as {1} to {2}, or as {3} in minus and then {4}"),
    said("the speed '{0}' can be read in two ways"),
    said(
        "the accents seem to be lost: no relay has one, and {0} {1}. Without them Ž (yellow) "
        "cannot be told from Z (green)"
    ),
    said("looks like {0}"), said("stands twice"),
    said("the distant signal {0} announces no main signal"), said("the footnote '{0}'"),
    said("the footnote to '{0}'"),
    said("the header has no column for: speed, so every route is taken to be at line speed"),
    said("the remark '{0}' names an element or a route"), said("the table has no routes"),
    said("guesses marked FILL IN remain ({0}), and the unit is judged by them"),
    said("Check each against the approved documents, and then delete its mark."),
    said("Name its key lock with `key_lock`, or if a motor moves it, add {0}."),
    said("this has no effect"), said("this table {0} the {1} of an earlier one"),
    said("only repeats"), said("repeats, with changes,"), said("this file is not read: {0}"),
    said("it comes after {0} other such tables, and is not looked into"),
    said("the bench cannot open {0} files"), said("cannot read the file: {0}"),
    said("the file is larger than {0} MB"), said("this is not a text file"),
    said("this is not valid {0} text"), said("this is not a readable {0} workbook ({1})"),
    said("the table has more than {0} rows"), said("the table has more than {0} columns"),
    said("the workbook has more than {0} rows"), said("the workbook has more than {0} cells"),
    said('a quote (") opens here and is not closed, or a cell is far too long'),
)
"""A test holds each to its source."""

PIECED = (
    said("'{0}' {1}"), said("table|row"), said("table|column"), said("table|routes"),
    said("table|wires"), said("route"), said("route {0}: {1}"), said("column {0}: {1}"),
    said("input {0}"), said("output {0}"),
    said("Give {0} `{1}` for a fixed plate, or {2} if it is lit."), said("{0} would at {1}"),
    said(
        "Say in station.yaml what its title means, as `{0}`, or put its first words under "
        "`remarks`."
    ),
    said("Say which counts in station.yaml, as `{0}`."), said("Use one of: {0}"),
    said("Correct or add the row for {0}."), said("Write {0} or {1}."),
    said("Or state its code page in station.yaml: `encoding: iso-8859-2`."), said("announced|stop"),
    said("announced|line speed"), said("signal|main"), said("signal|shunt"), said("signal|distant"),
    said("an overrun would trail {0} in its overlap"),
    said("'{0}' can be read in two ways, and is taken as {1}"),
    said("{0}: '{1}' can be read in two ways, and is taken as {2}"),
    said("{0} item {1}: '{2}' can be read in two ways, and is taken as {3}"),
    said("{0} is not read"), said("{0} is not found"),
)
"""What the source puts together from several literals."""
# fmt: on
