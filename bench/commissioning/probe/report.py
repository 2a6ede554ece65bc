"""What the probe found, as a rig's `link:` block and in plain words."""

import json
import re
from collections.abc import Iterable
from dataclasses import replace

from bench.commissioning.probe.evidence import Evidence, input_at
from bench.commissioning.probe.search import Findings
from bench.links.simcan.codec import AXES

UNSETTLED = "unsettled"
"""No rig accepts this value, so a block with an open axis cannot be run by mistake."""


def _trusted(findings: Findings) -> Evidence:
    evidence = findings.evidence
    return replace(evidence, hits={}, silent=set()) if findings.stopped else evidence


def _either(values: Iterable[object]) -> str:
    return " or ".join(map(str, values))


def _open_axes(findings: Findings) -> list[str]:
    return [axis for axis in AXES if len(_trusted(findings).options(axis)) > 1]


def link_block(findings: Findings, host: str, port: int, local_port: int = 0) -> str:
    evidence = _trusted(findings)
    plain = re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9.-]*", host)
    lines = ["link:", "  kind: simcan", f"  host: {host if plain else json.dumps(host)}"]
    lines += [f"  port: {port}", *([f"  local_port: {local_port}"] if local_port else [])]
    lines.append("  dialect:")
    for axis in AXES:
        options = evidence.options(axis)
        if len(options) == 1:
            value = f"{options[0]}"
        elif evidence.all_alike():
            value = f"{options[0]}  # not settled: {_either(options)} act alike on so few inputs"
        else:
            value = f"{UNSETTLED}  # {_either(options)}"
        lines.append(f"    {axis}: {value}")
    return "\n".join(lines)


def messages(findings: Findings) -> list[str]:
    evidence = _trusted(findings)
    outputs = "no answer to FD" if findings.outputs is None else f"{findings.outputs} of outputs"
    lines = [
        f"The module answers in {evidence.encoding}: "
        f"{evidence.bits // 8} octets of inputs, {outputs}."
    ]
    if not findings.alive or findings.outputs is None:
        request = "FD (read the outputs)" if findings.alive else "FF (is it alive)"
        lines.append(f"warning: it does not answer {request}, which a run needs.")
    if findings.stopped:
        lines.append(f"The trials settled nothing: {findings.stopped}.")
    return lines + _touched(findings) + _unsettled(findings)


def exit_code(findings: Findings) -> int:
    """3 if an input may not be as it was found; 4 if sets were allowed and left an axis open."""
    if findings.left is None or findings.left or findings.interrupted:
        return 3
    return 4 if findings.wanted and not _trusted(findings).all_alike() else 0


def _named(findings: Findings, bit: int) -> str:
    """The input at a bit, in each reading of the states that is still possible."""
    dialects = _trusted(findings).dialects()
    ways = {d.states: input_at(d, bit) for d in dialects if d.states != "bytes" or bit % 8 == 7}
    if len(set(ways.values())) == 1:
        return str(ways.popitem()[1])
    return f"({_either(f'{number} if {states}' for states, number in ways.items())})"


def _touched(findings: Findings) -> list[str]:
    if not findings.wrote:
        return ["It only read: no input was set."]
    dialect = _trusted(findings).dialects()[0]
    bits = sorted(findings.touched, key=lambda bit: input_at(dialect, bit))
    names = ", ".join(_named(findings, bit) for bit in bits)
    lines = [f"Inputs touched: {names or 'none was seen to change'}."]
    if findings.left is None:
        lines.append(
            "error: the inputs could not be read at the end, so one may NOT be as it was found. "
            f"Check those above, and input {findings.wanted}, before the unit is used."
        )
    elif findings.left:
        wrong = (f"{_named(findings, bit)} was {was}" for bit, was in sorted(findings.left.items()))
        lines.append(f"error: NOT put back: input {', input '.join(wrong)}. Restore by hand.")
    else:
        lines.append("Every input is back as it was found, confirmed by read-back.")
    return lines


def _unsettled(findings: Findings) -> list[str]:
    axes = _open_axes(findings)
    if not axes:
        return ["Every axis is settled. Put the block above in a rig file, under `format: 1`."]
    head = f"Not settled: {', '.join(axes)}."
    if _trusted(findings).all_alike():
        return [f"{head} This module has too few inputs for that to matter, so the block serves."]
    if not findings.wanted:
        remedy = (
            "Only a set can show them: add --write INPUT, with an input that is safe to change."
        )
    elif axes == ["numbers"]:
        remedy = "Try --write with an input over 16. If your table has none over 9, either serves."
    else:
        remedy = "Try --write with another input, best one over 16."
    return [f"{head} A rig refuses the word `{UNSETTLED}`.", remedy]
