"""`desk learn`: where a JOP draws each element, and how it is worked."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bench.cli.options import unit_options

if TYPE_CHECKING:
    from bench.commissioning.desk.lesson import Lesson
    from field_sim.layout import Station

_NOT_FOUND = 4


def _given(words: tuple[str, ...], station: "Station") -> dict[str, tuple[int, int]]:
    from bench.base.errors import BenchError, suggest
    from bench.config.desk import OFFICE, parse_pixel

    given, names = {}, (*station.kinds, OFFICE)
    for word in words:
        name, _, place = word.rpartition("=")
        if not name or (pixel := parse_pixel(place)) is None:
            raise BenchError(f"--at {word} is not NAME=X,Y. Write it as in --at office=420,40.")
        if name not in names:
            raise BenchError(f"--at {word}: the station has no {name}. {suggest(name, names)}")
        given[name] = pixel
    return given


@click.command("learn", short_help="Learn a JOP's picture, and write its desk file.")
@click.argument("station")
@click.option(
    "--at",
    "places",
    multiple=True,
    metavar="NAME=X,Y",
    help="The pixel of something that it cannot find; `office` is the station's own symbol.",
)
@unit_options
def command(station: str, places: tuple[str, ...], **options: Any) -> None:
    """Provoke the desk through the field, and write the desk file that the rig names.

    A labelled picture is put beside it, for you to approve. Nobody may use the desk meanwhile.
    Exits 0; 4 if some things were not found; 1 if the picture contradicts the station; 2 on bad
    input; and 3 if it could not finish.
    """
    from bench.base.errors import BenchError
    from bench.base.rig_lock import hold
    from bench.cli.driving import Driving
    from bench.cli.progress import TerminalProgress, say, warn
    from bench.config.station import load_station
    from bench.record.log import new_folder
    from bench.record.reading import Run
    from bench.rigs.pictures import INSTALL
    from bench.run.plan import plan_run
    from bench.run.runner import RunOptions, run_plan
    from bench.run.stopper import Stopper

    source = load_station(station)
    warn(source.warnings)
    given = _given(places, source.station)
    driving = Driving(**options)
    rig = driving.chosen_rig
    if rig.jop is None:
        raise BenchError(
            "there is no picture to learn. Give --rig a file with `operator: {kind: vnc}`, "
            "or add --jop to rehearse on the virtual unit."
        )
    from bench.commissioning.desk.kept import load_kept
    from bench.commissioning.desk.lesson import Lesson
    from bench.commissioning.desk.recogniser import model_file

    if model_file() is None:
        raise BenchError(f"learning needs text recognition, which is not installed. {INSTALL}")
    if not rig.jop.path.parent.is_dir():
        raise BenchError(f"{rig.jop.path} cannot be written: its folder does not exist. Make it.")
    rig.jop.learning = True
    lesson = Lesson(source, rig.jop, load_kept(rig.jop.path, source.station), given)
    plan = plan_run([lesson.scenario()], rig)
    progress, stopper = (
        TerminalProgress(1, rig, show=lambda result: None, tells_steps=True),
        Stopper(),
    )
    with rig.reserved(), stopper.listening():
        folder = new_folder(driving.out)
        with hold(f"run {folder.resolve()}", f"the run in {folder}"), progress.showing():
            run_plan(
                plan, rig, folder, RunOptions(about=driving.about("desk learn")), progress, stopper
            )
    run = Run(folder)
    [result] = run.results()
    for warning in (*run.found, *run.warnings):
        say(f"warning: {warning}", err=True)
    for text in dict.fromkeys(f["message"] for f in result.findings if f["verdict"] == "fail"):
        say(f"warning: while it was learning, {text}.", err=True)
    say(f"It took {result.duration / 60:.1f} min of the unit's time. Record: {run.path}", err=True)
    if lesson.file is None:
        say(f"error: {run.trouble or result.message}", err=True)
        _keep_picture(lesson, folder / "desk.png")
        raise SystemExit(3)
    raise SystemExit(_write(lesson, rig.jop.path, folder))


def _keep_picture(lesson: "Lesson", path: Path) -> None:
    from bench.cli.progress import say
    from bench.operators.jop.labels import png

    if lesson.picture is not None and lesson.picture.size > 3:
        path.write_bytes(png(lesson.picture))
        say(f"The picture as the bench last saw it: {path}", err=True)


def _write(lesson: "Lesson", path: Path, folder: Path) -> int:
    """The run's folder gets a copy first, so that nothing is lost if `path` cannot be written."""
    import shutil

    from bench.cli.progress import say
    from bench.config.desk import desk_text
    from bench.operators.jop.labels import labelled, png
    from bench.record.files import write_whole
    from bench.record.log import cannot_write

    assert lesson.file
    assert lesson.picture is not None
    file, picture = lesson.file, path.with_suffix(".png")
    try:
        write_whole(folder / "desk.yaml", desk_text(file))
        if path.exists():
            shutil.copyfile(path, folder / "desk-before.yaml")
        path = write_whole(path, desk_text(file))
        picture = write_whole(picture, png(labelled(lesson.picture, file)))
    except OSError as error:
        raise cannot_write(path, error) from None
    found = sum(bool(element.at) for element in file.elements.values())
    say(f"Found {found} elements and {len(file.font)} letters. Wrote {path}.")
    for doubt in file.doubts:
        say(f"{doubt[0].upper()}{doubt[1:]}.")
    for each in file.contradictions:
        say(f"{'Accepted' if each.accepted else 'CONTRADICTION'}: {each.text}.")
    if lesson.untried:
        say(f"It did not work when it was tried: {lesson.untried.rstrip('.')}.")
    say(f"Compare {picture} with the approved plan.")
    if any(not each.accepted for each in file.contradictions):
        say(f"If the desk and the I/O table are right, say why in {path}, under `accepted`.")
        return 1
    if lesson.book.missing or lesson.untried:
        say("What was not found never passes a check. Put it right, and run this again.")
        return _NOT_FOUND
    say("Then run `k2002-bench characterise`.")
    return 0
