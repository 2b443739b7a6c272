"""Okabe and Ito's colours, each with a dash and a marker that tell it apart in grey.

Pages import their figures whether or not a picture is wanted, and matplotlib takes several times
as long to load as a whole run. So the modules of figures import it only inside functions.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from closetable.report.blocks import printable
from closetable.tables.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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


def floats(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=float)


def short(text: str, length: int = 34) -> str:
    text = printable(text)
    text = text if len(text) <= length else text[: length - 1] + "…"
    # Matplotlib hides a legend entry that starts with an underscore.
    return f" {text}" if text.startswith("_") else text


def shade_window(axes: Axes, ages: list[int], in_groups: bool) -> None:
    if ages:
        last_width = ages[-1] - ages[-2] if in_groups and len(ages) > 1 else 1
        edges = ages[0] - 0.5, ages[-1] + last_width - 0.5
        axes.axvspan(*edges, color="#ececec", linewidth=0, zorder=0, label="fitted ages")


def whole_ticks(axes: Axes, most: int | Literal["auto"]) -> None:
    """For years or ages along the x axis."""
    from matplotlib.ticker import MaxNLocator

    axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, steps=(1, 2, 5, 10)))


def log_ticks(axes: Axes, room: int) -> None:
    """At 1, 2 and 5 if there is room for so many labels, and else at the powers of ten."""
    from matplotlib.ticker import LogLocator, NullFormatter

    low, high = axes.get_ylim()
    fits = 3 * np.log10(high / low) <= room
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if fits else (1,)))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())


def percent_ticks(axes: Axes) -> None:
    from matplotlib.ticker import PercentFormatter

    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
