"""A profile and its DBC file, read and checked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from pathlib import Path

from bench.base.errors import InputError, Problem, RigError
from bench.config.yamlfile import Document, read_yaml
from bench.links.cassettes import checksums
from bench.links.cassettes.codec import Codec
from bench.links.cassettes.dbc import read_dbc
from bench.links.cassettes.frames import EXTENDED, ID_BITS, spell
from bench.links.cassettes.layouts import Layout, LayoutError, compile_layout
from bench.links.cassettes.profile_file import ASSUMED as ASSUMED
from bench.links.cassettes.profile_file import Crc, ProfileKeys

ASSUMED_PATH = Path(__file__).with_name("profiles") / "assumed.yaml"


@dataclass(frozen=True)
class Profile:
    path: Path
    keys: ProfileKeys
    codec: Codec
    files: tuple[Path, ...]
    """What it was read from."""

    @property
    def title(self) -> str:
        standing = " (an assumption, not the maker's layout)" if self.keys.assumed else ""
        return self.keys.name + standing

    @property
    def fd(self) -> bool:
        return any(layout.fd for layout in self.codec.layouts.values())


def load_profile(where: str | Path = ASSUMED) -> Profile:
    """The profile in a file, or the bundled one. Raises InputError."""
    return _assumed() if str(where) == ASSUMED else _load(Path(where))


@cache
def _assumed() -> Profile:
    return _load(ASSUMED_PATH)


def _load(path: Path) -> Profile:
    if path.suffix.lower() == ".dbc":
        remedy = "Give the profile (YAML) that names this file under `dbc`."
        raise InputError(Problem(str(path), None, "a DBC file is not a profile", remedy))
    document = read_yaml(path)
    document.check_format()
    keys = document.validate(ProfileKeys, without=["format"])
    dbc = path.parent / keys.dbc.replace("\\", "/")
    if not dbc.is_file():
        remedy = "The path counts from the profile's folder."
        raise InputError(document.problem(("dbc",), f"there is no file {dbc}", remedy))
    database = read_dbc(dbc, {frame.message for _, frame in keys.frames if frame})
    layouts, problems = {}, []
    for role, frame in keys.frames:
        try:
            if frame:
                layouts[role] = compile_layout(role, frame, database)
        except LayoutError as error:
            problems.append(document.problem(("frames", role, error.key), str(error), error.remedy))
    problems += _check_rules(document, keys, layouts)
    if problems:
        raise InputError(*problems)
    codec = Codec(keys, layouts, _checksums(document, keys, layouts))
    if problem := _check_identifiers(document, codec):
        raise InputError(problem)
    script = path.parent / (keys.checksum.plug_in or "").rpartition(":")[0]
    return Profile(path, keys, codec, (path, dbc, *([script] if script.is_file() else [])))


def _check_rules(
    document: Document, keys: ProfileKeys, layouts: Mapping[str, Layout]
) -> Iterator[Problem]:
    timing, slots, counter = keys.timing, keys.addressing, keys.counter
    if timing.timeout < 3 * timing.cycle - 1e-9:
        text = "the timeout is shorter than three cycles, so one late frame would drop outputs"
        yield document.problem(("timing", "timeout"), text, "Lengthen it, or shorten `cycle`.")
    if timing.restart <= timing.timeout:
        yield document.problem(("timing", "restart"), "a restart must outlast the timeout")
    if timing.send_inputs == "on-request" and not keys.frames.enable:
        text = "inputs are sent on request, but no frame asks for them"
        yield document.problem(("timing", "send_inputs"), text, "Add `enable` under `frames`.")
    if slots.last_slot < slots.first_slot:
        yield document.problem(("addressing", "last_slot"), "last_slot is below first_slot")
    for role, layout in layouts.items():
        if layout.slot.width and slots.last_slot >> layout.slot.width:
            text = (
                f"slot {slots.last_slot} does not fit the {layout.slot.width} bits of this signal"
            )
            yield document.problem(("frames", role, "slot"), text, "Lower `last_slot`.")
        if layout.counter.width:
            top = (1 << layout.counter.width) - 1
            last = top if counter.last is None else counter.last
            if not counter.first < last <= top or counter.step % (last - counter.first + 1) == 0:
                text = f"the counter of the {role} frame cannot count as `counter` says"
                yield document.problem(("counter",), text, f"It holds 0 to {top}.")
        if layout.checksum.width:
            crc = keys.checksum.crc
            if (crc is None) == (keys.checksum.plug_in is None):
                text = f"the {role} frame has a checksum, so `checksum` needs `crc` or `plug_in`"
                yield document.problem(("checksum",), text, "Give just one of the two.")
            elif crc and max(crc.poly, crc.init, crc.xor_out) >> layout.checksum.width:
                text = f"the CRC is wider than the {layout.checksum.width} bits in the {role} frame"
                yield document.problem(("checksum", "crc"), text, "Leave out the top bit of poly.")


def _checksums(
    document: Document, keys: ProfileKeys, layouts: Mapping[str, Layout]
) -> dict[str, checksums.Checksum]:
    coded = {role: layout for role, layout in layouts.items() if layout.checksum.width}
    if keys.checksum.crc:
        return {role: _crc(keys.checksum.crc, layout) for role, layout in coded.items()}
    if not keys.checksum.plug_in:
        return {}
    try:
        function = checksums.plug_in(keys.checksum.plug_in, document.path.parent)
        codec = Codec(keys, layouts, dict.fromkeys(coded, function))
        for role in coded:
            codec.encode(0, role, codec.slots.start, 0, False, None)
    except (ValueError, RigError) as error:
        raise InputError(document.problem(("checksum", "plug_in"), str(error))) from None
    return dict.fromkeys(coded, function)


def _crc(keys: Crc, layout: Layout) -> checksums.Checksum:
    compute = checksums.crc(
        layout.checksum.width, keys.poly, keys.init, keys.reflect_in, keys.reflect_out, keys.xor_out
    )
    if keys.with_id == "no":
        return lambda identifier, data, bus: compute(data)
    size = 4 if layout.identifier & EXTENDED else 2
    if keys.with_id == "big-endian":
        return lambda identifier, data, bus: compute(identifier.to_bytes(size, "big") + data)
    return lambda identifier, data, bus: compute(identifier.to_bytes(size, "little") + data)


def _check_identifiers(document: Document, codec: Codec) -> Problem | None:
    """Every frame must have a legal identifier, and be told from every other on its bus."""
    for (_, identifier), senders in codec.senders.items():
        for role, slot in senders:
            extended = codec.layouts[role].identifier & EXTENDED
            if not 0 <= identifier - extended <= (ID_BITS if extended else 0x7FF):
                text = f"the identifier of slot {slot}'s {role} frame does not fit a CAN frame"
                remedy = "Check `last_slot`, `id_step` and the inverse `id_offset`."
                return document.problem(("addressing",), text, remedy)
        for (role, slot), (other_role, other_slot) in combinations(senders, 2):
            a, b = codec.layouts[role], codec.layouts[other_role]
            differ = (a.base | a.slot.put(slot)) ^ (b.base | b.slot.put(other_slot))
            if not differ & (a.fixed_mask | a.slot.mask) & (b.fixed_mask | b.slot.mask):
                text = (
                    f"slot {slot}'s {role} frame and slot {other_slot}'s {other_role} frame "
                    f"both have the identifier {spell(identifier)}"
                )
                remedy = "Check `last_slot` and `id_step`, or tell them apart by `slot` or `fixed`."
                return document.problem(("addressing",), text, remedy)
    return None
