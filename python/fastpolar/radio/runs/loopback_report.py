# SPDX-License-Identifier: GPL-3.0-or-later
"""A `loopback` report as a table and as a picture. docs/radios.md defines it."""

from typing import Any

FORMAT, VERSION = "gr-fastpolar loopback report", 1

_HEADING = ("Gain, dB", "Es/N0, dB", "Received", "Loss", "95% interval", "CRC failures", "Wrong")


def table(report: dict[str, Any]) -> str:
    rows = [_HEADING] + [
        (
            f"{step['tx_gain']:g}",
            f"{step['snr_db']['mean']:.2f}" if step["snr_db"] else "-",
            f"{step['received']} of {step['sent']}",
            f"{step['fer']:.3g}",
            f"{step['fer_low']:.2g} to {step['fer_high']:.2g}",
            str(step["crc_failures"]),
            str(step["wrong"]),
        )
        for step in report["steps"]
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join(map(str.rjust, row, widths)) for row in rows]
    lines += [f"Hint: {report['hint']}"] * bool(report["hint"])
    return "\n".join(lines + [f"Note: {note}" for note in report["notes"]])


def draw(report: dict[str, Any], path: str) -> None:
    from ...support.pictures import (  # Matplotlib is optional, and slow to load.
        Figure,
        save_picture,
    )

    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes, settings = figure.subplots(), report["settings"]
    curve = [(point["esn0_db"], point["fer"]) for point in report["simulated"] if point["fer"]]
    x, y = [x for x, _ in curve], [y for _, y in curve]
    axes.plot(x, y, color="0.4", label="Simulated, with perfect sync")
    found = [step for step in report["steps"] if step["snr_db"]]
    # With nothing lost, only an upper limit is known.
    for lost, height, style in (
        (True, "fer", {"marker": "o", "label": "Measured, with 95% intervals"}),
        (
            False,
            "fer_high",
            {"marker": "v", "fillstyle": "none", "label": "None lost: upper limit"},
        ),
    ):
        if steps := [step for step in found if bool(step["lost"]) == lost]:
            x, y = [step["snr_db"]["mean"] for step in steps], [step[height] for step in steps]
            axes.plot(x, y, linestyle="", color="C0", **style)
            if lost:
                axes.vlines(x, *([step[end] for step in steps] for end in ("fer_low", "fer_high")))
            for step, place in zip(steps, zip(x, y, strict=True), strict=True):
                label = f"{step['tx_gain']:g}"
                axes.annotate(label, place, (6, 4), textcoords="offset points", fontsize=8)
    lowest = 0.1 / settings["packets"]
    axes.set(yscale="log", ylim=(lowest, 1.6), ylabel="Packet loss")
    axes.set_xlabel("Measured Es/N0, dB. Points are marked with the transmit gain")
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", color="0.95")
    axes.legend(loc="lower left", fontsize=8)
    ends = dict.fromkeys(settings[end] for end in ("tx_device", "rx_device"))
    where = " to ".join(name.split(",")[0] for name in ends if name) or "a simulated channel"
    axes.set_title(f"{settings['code']}\n{where}", fontsize=9)
    save_picture(figure, path)
