"""Okabe and Ito's colours, each with a dash and a marker that tell it apart in grey."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from closetable.report.blocks import printable
from closetable.tables.arrays import Floats

BLUE, ORANGE, GREEN, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#8a8a8a", "#1a1a1a"
COLOURS = (BLUE, ORANGE, GREEN, "#cc79a7", "#e69f00", INK)
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3)))
MARKERS = "os^Dvx"
DOTS: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markerfacecolor": "white",
    "color": INK,
    "markeredgewidth": 0.8,
}


def series_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def floats(values: list[Any]) -> Floats:
    return np.array(values, dtype=float)


def short(text: str, length: int = 34) -> str:
    text = printable(text)
    # Matplotlib hides a legend entry that starts with an underscore.
    return " " * text.startswith("_") + (text if len(text) <= length else text[: length - 1] + "…")


def shade_window(axes: Axes, table: dict[str, Any]) -> None:
    if ages := table["fit_ages"]:
        last_width = ages[-1] - ages[-2] if table["input"]["age_groups"] and len(ages) > 1 else 1
        edges = ages[0] - 0.5, ages[-1] + last_width - 0.5
        axes.axvspan(*edges, color="#ececec", linewidth=0, zorder=0, label="fitted ages")
