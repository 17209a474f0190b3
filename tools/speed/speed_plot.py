# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw docs/images/speed.png from the first table of docs/performance.md.

Run it as: ./gr-fastpolar python tools/speed/speed_plot.py
"""

from pathlib import Path

from gnuradio.fastpolar.support.pictures import Figure, save_picture

DOCS = Path(__file__).resolve().parents[2] / "docs"
AHEAD, BEHIND = "#2a6fb0", "#d1492e"


def first_table() -> list[dict[str, str]]:
    paragraphs = (DOCS / "performance.md").read_text().split("\n\n")
    lines = next(text for text in paragraphs if text.startswith("|")).splitlines()
    titles, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return [dict(zip(titles, row, strict=True)) for row in rows]


def main() -> None:
    rows = first_table()
    titles = [title for title in rows[0] if title.startswith("Times")]
    figure = Figure(figsize=(10, 1 + 0.24 * len(rows)), layout="constrained")
    panels = figure.subplots(1, len(titles), sharey=True)
    for axes, title in zip(panels, titles, strict=True):
        texts = [row[title] for row in rows]
        ratios = [float(text.replace(",", "")) for text in texts]
        colours = [AHEAD if ratio >= 1 else BEHIND for ratio in ratios]
        axes.barh(range(len(rows)), [ratio - 1 for ratio in ratios], 0.7, 1, color=colours)
        for place, (ratio, text) in enumerate(zip(ratios, texts, strict=True)):
            label, colour = (text, "black") if ratio >= 1 else (f"{text}, slower", BEHIND)
            axes.text(1.08 * max(ratio, 1), place, label, va="center", fontsize=8, color=colour)
        axes.axvline(1, color="black", linewidth=0.8)
        axes.set(xscale="log", xlim=(0.5, max(ratios) ** 1.2), title=title)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_yticks(
        range(len(rows)), [row["Mode"].replace("`", "") for row in rows], fontsize=8
    )
    panels[0].set_ylim(len(rows) - 0.4, -0.6)
    figure.supxlabel(
        "Speed ratios on one Zen 5 core. AVX-512 and batches of floats, unless stated.",
        fontsize=9,
    )
    save_picture(figure, DOCS / "images" / "speed.png")


if __name__ == "__main__":
    main()
