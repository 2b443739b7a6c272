"""The figure of `max-age`: M over time, by Thomson's process and by a direct fit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from closetable.commands.max_age.schema import MaxAgeTable
from closetable.report.plots.over_time import draw_lines, lay_out_lines, name_lines
from closetable.report.plots.style import (
    COLOURS,
    MARKERS,
    floats,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_HIGHEST_M = 200


def limits(canvas: Canvas, tables: list[MaxAgeTable]) -> None:
    canvas.set_size_inches(8.5, 4)
    left, right = canvas.subplots(1, 2)
    series = lay_out_lines(tables, [left, right])
    draw_lines(left, series, lambda table: table["M"])
    left.set(title="Thomson's process", ylabel="M")
    for index, (x, own) in enumerate(series.values()):
        x = x + index * np.ptp(x) / 70  # side by side, so that the intervals do not hide each other
        best = floats([table["M_direct"] for table in own])
        low = floats([table["M_direct_low"] for table in own])
        high = floats([table["M_direct_high"] for table in own])
        right.vlines(
            x,
            low.clip(max=_HIGHEST_M),
            high.clip(max=_HIGHEST_M),
            color=COLOURS[index],
            linewidth=1,
        )
        right.plot(
            x,
            np.where(best < _HIGHEST_M, best, np.nan),
            MARKERS[index],
            color=COLOURS[index],
            markersize=4,
        )
        beyond = x[high > _HIGHEST_M]
        right.plot(
            beyond,
            np.full(len(beyond), _HIGHEST_M),
            "^",
            color=COLOURS[index],
            markerfacecolor="white",
            markersize=5,
        )
    right.set(title=f"Direct fit (arrow: the upper limit passes {_HIGHEST_M})", ylabel="M")
    name_lines(canvas, left, series)
