"""A unit outside this process, as a rig file describes it."""

import contextlib
import dataclasses
import importlib.util
from collections.abc import AsyncIterator, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from bench.base.errors import InputError, Problem, RigError, suggest
from bench.base.rig_lock import hold
from bench.config.rbc import RbcSettings
from bench.config.rig import Limits, TopLevel
from bench.config.station import LoadedStation
from bench.config.yamlfile import Document, read_yaml
from bench.links.base import Link, LinkContext
from bench.links.stepped.settings import SteppedSettings
from bench.operators.base import Desk
from bench.operators.prompt import Person
from bench.operators.vnc_desk import VncDesk, VncSettings
from bench.rigs.base import Ends, Rig
from bench.rigs.kinds import DESKS, LINKS, kinds, load_kind
from bench.rigs.pictures import INSTALL, DeskSource, lacks_extra
from bench.rigs.stepped import SteppedRig
from bench.session.session import Session

_NOBODY = "none"


class _Part(NamedTuple):
    kind: str
    maker: Any
    settings: BaseModel
    files: tuple[Path, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind, **self.settings.model_dump(mode="json")}


class ExternalRig(Rig):
    unit = "external"
    rbc: RbcSettings | None = None

    def __init__(
        self, document: Document, limits: Limits, link: _Part, desk: _Part | None, tester: str
    ) -> None:
        self.limits = limits
        self.link_kind = link.kind
        self.files = (document.path, *link.files)
        if desk and isinstance(desk.settings, VncSettings):
            self.jop = DeskSource(document.path.parent / desk.settings.desk, desk.settings)
            self.files += self.jop.files
        self.asks_a_person = desk is not None and desk.maker is Person
        self.has_desk = desk is not None and not self.asks_a_person
        self._document = document
        self._link = link
        self._desk = desk
        self._tester = tester

    def as_json(self) -> dict[str, Any]:
        operator = self._desk.as_json() if self._desk else {"kind": _NOBODY}
        parts = {"link": self._link.as_json(), "operator": operator}
        if self.rbc:
            parts["rbc"] = self.rbc.model_dump()
        return {**parts, **self.common_json()}

    async def join(self, session: Session, stack: contextlib.AsyncExitStack) -> None:
        if self.rbc:
            from bench.rigs.outside_rbc import OutsideRbc

            rbc = OutsideRbc(session, self.rbc)
            stack.push_async_callback(rbc.close)
            session.partners.append(rbc)

    def misfits(self, source: LoadedStation) -> list[Problem]:
        reasons = self._link.maker.misfits(self._link.settings, source.station)
        of_link = [self._document.problem(("link",), reason) for reason in reasons]
        if source.placeholder_io and not self.marked_virtual:
            message = "its numbers are placeholders, so the wrong inputs of a unit would be set"
            remedy = "Put in the unit's own numbers, and delete each note that says FILL IN."
            of_link.append(Problem(str(source.placeholder_io), None, message, remedy))
        return of_link + super().misfits(source)

    def reserved(self) -> AbstractContextManager[None]:
        address = self._link.maker.address(self._link.settings)
        return hold(address, f"the rig ({address})") if address else contextlib.nullcontext()

    @contextlib.asynccontextmanager
    async def ends(self, source: LoadedStation, context: LinkContext) -> AsyncIterator[Ends]:
        desk = self._desk
        try:
            operator: Any = None
            if desk and self.jop:
                operator = self.jop.operator(desk.maker.viewer(desk.settings), source.station)
            elif desk:
                extra = (self._tester, self.language) if self.asks_a_person else ()
                operator = desk.maker(desk.settings, *extra)
            link = self._link.maker(self._link.settings, context)
        except OSError as error:
            raise RigError(f"the rig cannot be set up: {error}") from None
        yield link, operator


def load_rig(path: Path, tester: str = "") -> Rig:
    """Raises `InputError` with every fault in the file."""
    return read_rig(read_yaml(path), tester)


def read_rig(document: Document, tester: str = "") -> Rig:
    document.check_format()
    problems: list[Problem] = []
    top = link = desk = rbc = None
    try:
        top = document.validate(TopLevel, without=("format", "link", "operator", "rbc"))
    except InputError as error:
        problems.extend(error.problems)
    try:
        link = _part(document, "link", LINKS, (Link,))
    except InputError as error:
        problems.extend(error.problems)
    if link and isinstance(link.settings, SteppedSettings):
        problems.extend(_beside_stepped(document))
    else:
        try:
            desk = _part(document, "operator", DESKS, (Desk, Person, VncDesk))
        except InputError as error:
            problems.extend(error.problems)
        try:
            rbc = _rbc(document)
        except InputError as error:
            problems.extend(error.problems)
    if problems or top is None or link is None:
        raise InputError(*sorted(problems, key=lambda problem: problem.line or 0))
    rig: Rig
    if isinstance(link.settings, SteppedSettings):
        rig = SteppedRig(document.path, top.limits(), link.settings)
    else:
        rig = external = ExternalRig(document, top.limits(), link, desk, tester)
        external.rbc = rbc
    rig.marked_virtual = top.virtual
    return rig


def _beside_stepped(document: Document) -> Iterator[Problem]:
    """Nothing that goes by the wall clock can follow simulated time."""
    if document.data.get("operator") not in (None, _NOBODY, {"kind": _NOBODY}):
        message = "a stepped link carries the commands and the screen itself"
        yield document.problem(("operator",), message, "Leave out `operator`.")
    if "rbc" in document.data:
        message = "an outside RBC goes by the wall clock, and a stepped link by simulated time"
        yield document.problem(("rbc",), message, "Leave out `rbc`, to use the built-in one.")


def _rbc(document: Document) -> RbcSettings | None:
    if "rbc" not in document.data:
        return None
    settings = document.validate(RbcSettings, ("rbc",))
    if importlib.util.find_spec("paho") is None:
        message = "an outside RBC needs the MQTT client, which is not installed"
        remedy = "Install the bench again with its mqtt extra, [mqtt]: see docs/install.md."
        raise InputError(document.problem(("rbc",), message, remedy))
    return settings


def _part(document: Document, key: str, group: str, bases: tuple[type, ...]) -> _Part | None:
    block = document.data.get(key)
    if isinstance(block, str):
        document = dataclasses.replace(document, data={**document.data, key: {"kind": block}})
        block = document.data[key]
    kind = block.get("kind") if isinstance(block, dict) else None
    if group == DESKS and (block is None or kind == _NOBODY):
        return None
    try:
        maker = load_kind(group, kind) if isinstance(kind, str) else None
    except Exception as error:  # another package's module can raise anything
        message = f"the plug-in {kind} cannot be loaded: {type(error).__name__}: {error}"
        raise InputError(document.problem((key, "kind"), message, "Install it again.")) from None
    if maker is None:
        valid = [*kinds(group), *([_NOBODY] if group == DESKS else [])]
        message = (
            f"'{kind}' is no kind of {key}" if kind else f"`{key}:` with its `kind:` is missing"
        )
        raise InputError(document.problem((key, "kind"), message, suggest(str(kind or ""), valid)))
    if not isinstance(maker, type) or not issubclass(maker, bases):
        message = f"the plug-in {kind} is not a subclass of bench.{bases[0].__name__}"
        raise InputError(document.problem((key, "kind"), message, "Tell its author."))
    if maker is VncDesk and lacks_extra():
        message = "a desk over VNC needs packages that are not installed"
        raise InputError(document.problem((key, "kind"), message, INSTALL))
    model = maker.Settings  # type: ignore[attr-defined]
    settings = document.validate(model, (key,), without=("kind",))
    if issubclass(maker, Link):
        return _Part(str(kind), maker, *maker.with_files(settings, document.path.parent))
    return _Part(str(kind), maker, settings)
