"""The report on some CAN traffic, as `listen` and `decode` print it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from bench.base.errors import printable
from bench.commissioning.can.fit import Fit
from bench.commissioning.can.logfiles import LogFile
from bench.commissioning.can.socketcan import UNKNOWN_CHANNEL
from bench.commissioning.can.traffic import Stream, Traffic
from bench.links.cassettes.frames import BUS_NAMES, BUSES, DIRECT, REMOTE, spell
from bench.links.cassettes.profile import ASSUMED, Profile, load_profile
from field_sim.layout import Station

Report = dict[str, Any]


def decode_log(path: Path, *, station: Station | None, profile: Path | None, as_json: bool) -> str:
    """The report on a CAN log or capture. With a station, it lists each wire's changes."""
    layout, log = load_profile(profile or ASSUMED), LogFile(path)
    traffic, timed = Traffic(), True
    inverse_only = {i for _, i in layout.codec.senders if (DIRECT, i) not in layout.codec.senders}
    guessed = False

    def frames() -> Iterator[tuple[float, str, int, bytes]]:
        nonlocal timed, guessed
        for index, (time, channel, identifier, data) in enumerate(log):
            timed = timed and time is not None
            if channel == UNKNOWN_CHANNEL:
                guessed = True
                channel = "2" if identifier in inverse_only else "1"
            yield index if time is None else time, channel, identifier, data

    for frame in frames():
        traffic.add(*frame)
    buses = _which_is_which(traffic, layout)
    fit = Fit(layout, station, timed=timed)
    for time, channel, identifier, data in frames():
        if channel in buses:
            fit.add(time, (buses[channel], identifier, data))
    warnings = [str(problem) for problem in log.warnings]
    if log.unread:
        warnings.append(f"warning: {log.unread} more lines are not frames.")
    if guessed and len(traffic.frames) > 1:
        warnings.append("warning: the capture names no bus; the profile's identifiers tell which.")
    if not timed:
        warnings.append("warning: the log has no times; frames are counted instead (candump -L).")
    return render(describe(traffic, fit, buses, warnings, timed=timed), as_json=as_json)


def _which_is_which(traffic: Traffic, profile: Profile) -> dict[str, int]:
    """The log's channels that read best as CAN and as CAN\\; in a tie, in order of name."""
    score = {(channel, bus): 0 for channel in traffic.frames for bus in BUSES}
    for stream in traffic.streams.values():
        for bus in BUSES:
            telegram = profile.codec.decode((bus, stream.identifier, stream.latest))
            if telegram:
                score[stream.channel, bus] += stream.count * (1 if telegram.flaw else 2)
    names = sorted(channel for channel, _ in traffic.frames.most_common(16))
    choices = [{a: 0, b: 1} for a in names for b in names if a != b]
    choices = choices or [{name: bus} for name in names for bus in BUSES] or [{}]
    return max(choices, key=lambda choice: sum(score[place] for place in choice.items()))


def describe(
    traffic: Traffic,
    fit: Fit,
    buses: Mapping[str, int],
    warnings: Sequence[str] = (),
    *,
    timed: bool = True,
) -> Report:
    """Everything that was found, as plain JSON data."""
    start, misfits = traffic.first or 0.0, fit.misfits()
    if traffic.untracked:
        warnings = [*warnings, f"warning: {traffic.untracked} frames' identifiers are not listed."]
    channels = sorted({*buses, *traffic.frames, *traffic.error_frames})
    return {
        "format": 1,
        "seconds": round(traffic.last - start, 6) if timed else None,
        "buses": [
            {
                "channel": channel,
                "as": BUS_NAMES[buses[channel]] if channel in buses else None,
                "frames": traffic.frames[channel],
                "error_frames": traffic.error_frames[channel],
            }
            for channel in channels
        ],
        "identifiers": [_stream(s, timed) for _, s in sorted(traffic.streams.items())],
        "inverse_pairs": [
            {
                "channels": [pair.a.channel, pair.b.channel],
                "ids": [spell(pair.a.identifier), spell(pair.b.identifier)],
                "opposite": _mask(pair.opposite, pair.a),
            }
            for pair in traffic.pairs()
        ],
        "profile": {
            "name": fit.profile.title,
            "assumed": fit.profile.keys.assumed,
            "fits": not misfits,
            "misfits": misfits,
            "frames": fit.frames,
            "understood": fit.fitting,
            "cassettes": fit.cassettes,
        },
        "changes": [c._replace(time=round(c.time - start, 6))._asdict() for c in fit.changes],
        "changes_left_out": fit.changes_left_out,
        "warnings": list(warnings),
    }


def _mask(bits: int, stream: Stream) -> str:
    return bits.to_bytes(max(stream.lengths), "little").hex(" ").upper()


def _stream(stream: Stream, timed: bool) -> Report:
    rate, period = (stream.rate, stream.period) if timed else (None, None)
    return {
        "channel": stream.channel,
        "id": spell(stream.identifier),
        "remote": bool(stream.identifier & REMOTE),
        "frames": stream.count,
        "per_second": rate and round(rate, 2),
        "period": period and round(period, 6),
        "longest_gap": round(stream.longest_gap, 6) if timed else None,
        "lengths": sorted(stream.lengths),
        "latest": stream.latest.hex(" ").upper(),
        "changing": _mask(stream.changing, stream),
    }


def render(report: Report, *, as_json: bool) -> str:
    """The report as JSON or as text, with no line end after it."""
    if as_json:
        return json.dumps(report, indent=2)
    lasted = "" if report["seconds"] is None else f" in {report['seconds']:.1f} s"
    lines = [
        f"{bus['channel']}{' as ' + bus['as'] if bus['as'] else ''}: {bus['frames']} frames{lasted}"
        + (f", and {bus['error_frames']} error frames" if bus["error_frames"] else "")
        for bus in report["buses"]
    ]
    lines += _table(
        ("Bus", "Id", "Frames", "Per s", "Period", "Latest data", "Changing bits"),
        [_stream_row(stream) for stream in report["identifiers"]],
    )
    lines += _table(
        ("Inverse pair", "", "Opposite bits"),
        [
            (*map(" ".join, zip(pair["channels"], pair["ids"], strict=True)), pair["opposite"])
            for pair in report["inverse_pairs"]
        ],
    ) or ["", "No inverse pairs."]
    lines += _table(
        ("Time", "Direction", "Wire", "Value"),
        [(f"{c['time']:.3f}", c["direction"], c["wire"], c["value"]) for c in report["changes"]],
    )
    if report["changes_left_out"]:
        lines.append(f"{report['changes_left_out']} later changes are left out.")
    lines += ["", *_verdict(report["profile"]), *report["warnings"]]
    return "\n".join(printable(line) for line in lines)


def _stream_row(stream: Report) -> tuple[object, ...]:
    return (
        stream["channel"],
        stream["id"],
        stream["frames"],
        f"{stream['per_second']:.1f}" if stream["per_second"] else "-",
        f"{stream['period'] * 1000:.0f} ms" if stream["period"] else "-",
        "remote" if stream["remote"] else stream["latest"],
        stream["changing"].replace("00", ".."),
    )


def _verdict(profile: Report) -> list[str]:
    lines = [f"Profile: {profile['name']}"]
    if profile["cassettes"]:
        lines.append(f"Cassettes: {', '.join(profile['cassettes'])}")
    understood = f"{profile['understood']} of {profile['frames']} frames understood"
    if profile["fits"]:
        return [*lines, f"The profile fits: {understood}."]
    lines.append(f"The profile does not fit: {understood}.")
    return lines + [f"  - {misfit}" for misfit in profile["misfits"]]


def _table(head: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    if not rows:
        return []
    cells = [[str(cell) for cell in row] for row in (head, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)]
