# SPDX-License-Identifier: GPL-3.0-or-later
"""Says in words what an `rx` report holds, and whether it is a failure."""

import os
from typing import Any

from .air_formats import mode_name

_RANGES_SHOWN = 10


def summary(report: dict[str, Any]) -> str:
    expected, file = report["expected"], report["file"]
    rows = {"Received": f"{report['received']}" + (f" of {expected}" if expected else "")}
    if expected:
        rows["Lost"] = f"{report['lost']} ({report['fer']:.2%})"
    if missing := report["missing_packets"]:
        rows["Lost packets"] = _ranges(missing)
    rows |= {"Wrong": report["wrong"], "CRC failures": report["crc_failures"]}
    rows |= {key.title(): report[key] for key in ("duplicates", "unrelated") if report[key]}
    if report["combined"]:
        rows["Combined"] = f"{report['combined']} of those received took more than one copy"
    if modes := report["modes"]:
        rows["Mode"] = ", ".join(mode_name(mode["modulation"], mode["code_rate"]) for mode in modes)
    if snr := report["snr_db"]:
        rows["Es/N0"] = f"{snr['mean']:.1f} dB, from {snr['min']:.1f} to {snr['max']:.1f}"
    if offset := report["frequency_offset_hz"]:
        rows["Frequency"] = f"{round(offset['mean']):+d} Hz off"
    if error := report["frequency_offset_ppm"]:
        cure = (report["settings"]["ppm"] or 0) - error["mean"]
        rows["Frequency"] += f", {error['mean']:+.1f} ppm"
        rows["Frequency"] += f"; --ppm {cure:.1f} corrects it" * (1 <= abs(error["mean"]) < 1000)
    if file:
        rows["File"] = f"{file['bytes']} bytes, {'complete' if file['complete'] else 'incomplete'}"
    if (dump := report["dump"]) is not None:
        rows["Dump"] = _dump(dump)
    if report["hint"]:
        rows["Hint"] = report["hint"]
    lines = [*rows.items(), *(("Note", note) for note in report["notes"])]
    return "\n".join(f"{name + ':':<15}{value}" for name, value in lines)


def complaints(report: dict[str, Any], max_fer: float | None, wants_output: bool) -> list[str]:
    """Return one line for each reason to fail."""
    if not report["received"]:
        return [f"nothing arrived: {report['hint']}"] * (wants_output or max_fer is not None)
    found, file = [], report["file"]
    if max_fer is not None and report["fer"] > max_fer:
        found.append(
            f"lost {report['lost']} of {report['expected']} packets, a rate of "
            f"{report['fer']:.3g}, which is above --max-fer {max_fer:g}"
        )
    if wants_output and file and not file["complete"]:
        if missing := file["missing_bytes"]:
            found.append(
                f"the file lacks bytes {_ranges(missing)}; {report['output']} has zeros there"
            )
        else:
            found.append(f"the file does not match its checksum; it is in {report['output']}")
    return found


def _dump(paths: list[str]) -> str:
    pictures = [path for path in paths if path.endswith(".png")]
    if not pictures:
        return "nothing, since no signal came"
    if os.path.basename(pictures[0]).startswith("input"):
        return f"no burst was detected; {pictures[0]} shows the input"
    return f"{len(pictures)} burst{'s' * (len(pictures) > 1)}, from {pictures[0]} on"


def _ranges(ranges: list[list[int]]) -> str:
    """List the first few, and sum up the rest. The report has them all."""
    shown, rest = ranges[:_RANGES_SHOWN], ranges[_RANGES_SHOWN:]
    text = ", ".join(f"{first}" if first == last else f"{first}-{last}" for first, last in shown)
    more = sum(last - first + 1 for first, last in rest)
    return f"{text}, and {more} more up to {rest[-1][1]}" if rest else text
