"""A figure of each table, drawn as a line over the years for each population."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from closetable.report.plots.style import (
    MARKERS,
    floats,
    series_style,
    short,
    whole_ticks,
)
from closetable.report.schema import Table
from closetable.report.sections import table_label
from closetable.tables.arrays import Floats
from closetable.tables.periods import place_in_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_MOST_SERIES, _MOST_NAMED = 6, 24
Lines = dict[str, tuple[Floats, list[Table]]]  # by label: the places along the axis, and the tables


def lay_out_lines(tables: list[Table], all_axes: list[Axes]) -> Lines[Table]:
    """By year where the keys give one, else table by table."""
    periods = [place_in_series(table["key"]) for table in tables]
    places = [(others, period and period.middle) for others, period in periods]
    if any(year is None for _, year in places):
        tables = tables[:_MOST_NAMED]
        for axes in all_axes:
            axes.set_xticks(
                range(len(tables)),
                [short(table_label(table), 18) for table in tables],
                rotation=30 if len(tables) > 1 else 0,
                ha="right" if len(tables) > 1 else "center",
            )
            axes.set_xlim(-0.5, len(tables) - 0.5)
        return {"": (np.arange(len(tables), dtype=float), tables)}
    grouped = defaultdict(list)
    for (others, year), table in zip(places, tables, strict=True):
        grouped[", ".join(value for _, value in others)].append((year, table))
    for axes in all_axes:
        whole_ticks(axes, 6)
    series = {}
    for label, points in list(grouped.items())[:_MOST_SERIES]:
        points.sort(key=lambda point: point[0] or 0)
        series[label] = floats([year for year, _ in points]), [table for _, table in points]
    return series


def draw_lines(axes: Axes, series: Lines[Table], value_of: Callable[[Table], float]) -> None:
    for index, (label, (x, tables)) in enumerate(series.items()):
        style: dict[str, Any] = series_style(index) | {
            "marker": MARKERS[index] if len(x) <= 40 else ""
        }
        if x[0] == 0:  # tables with no order in time
            style["linestyle"] = ""
        axes.plot(
            x,
            floats([value_of(table) for table in tables]),
            **style,
            markersize=4,
            linewidth=1.3,
            label=short(label),
        )


def name_lines(canvas: Canvas, axes: Axes, series: Lines[Table]) -> None:
    if any(series):
        canvas.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
