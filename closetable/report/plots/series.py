"""Figures of the maximum age and of the length of life, over time."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from closetable.report.plots.style import (
    BLUE,
    COLOURS,
    INK,
    MARKERS,
    ORANGE,
    floats,
    series_style,
    short,
)
from closetable.report.sections import name
from closetable.report.study import Entry
from closetable.tables.arrays import Floats
from closetable.tables.periods import place_in_series

_MOST_SERIES, _MOST_NAMED = 6, 24
_HIGHEST_M = 200
_PANELS = {
    "mode": "modal age at death",
    "sd_above_mode": "SD(M+), years",
    "half_width": "shortest span with half the deaths, years",
    "oldest_age": "oldest age",
}
YearSeries = dict[str, tuple[Floats, list[Entry]]]


def _series(tables: list[Entry], all_axes: list[Axes]) -> YearSeries:
    """By year where the keys give one, else table by table."""
    periods = [place_in_series(table["key"]) for table in tables]
    places = [(others, period and period.middle) for others, period in periods]
    if any(year is None for _, year in places):
        tables = tables[:_MOST_NAMED]
        for axes in all_axes:
            axes.set_xticks(
                range(len(tables)),
                [short(name(table), 18) for table in tables],
                rotation=30 * (len(tables) > 1),
                ha="right" if len(tables) > 1 else "center",
            )
            axes.set_xlim(-0.5, len(tables) - 0.5)
        return {"": (np.arange(len(tables), dtype=float), tables)}
    grouped = defaultdict(list)
    for (others, year), table in zip(places, tables, strict=True):
        grouped[", ".join(value for _, value in others)].append((year, table))
    for axes in all_axes:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=(1, 2, 5, 10)))
    series = {}
    for label, points in list(grouped.items())[:_MOST_SERIES]:
        points.sort(key=lambda point: point[0] or 0)
        series[label] = floats([year for year, _ in points]), [table for _, table in points]
    return series


def _plot(axes: Axes, series: YearSeries, figure: str) -> None:
    for index, (label, (x, tables)) in enumerate(series.items()):
        style: dict[str, Any] = series_style(index) | {
            "marker": MARKERS[index] if len(x) <= 40 else ""
        }
        if x[0] == 0:  # tables with no order in time
            style["linestyle"] = ""
        axes.plot(
            x,
            floats([table[figure] for table in tables]),
            **style,
            markersize=4,
            linewidth=1.3,
            label=short(label),
        )


def _legend(canvas: Figure, axes: Axes, series: YearSeries) -> None:
    if any(series):
        canvas.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def limits(canvas: Figure, tables: list[Entry]) -> None:
    canvas.set_size_inches(8.5, 4)
    left, right = canvas.subplots(1, 2)
    series = _series(tables, [left, right])
    _plot(left, series, "M")
    left.set(title="Thomson's process", ylabel="M")
    for index, (x, own) in enumerate(series.values()):
        x = x + index * np.ptp(x) / 70  # side by side, so that the intervals do not hide each other
        best, low, high = (
            floats([table[f"M_direct{side}"] for table in own]) for side in ("", "_low", "_high")
        )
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
    right.set(title=f"Direct fit (arrow: the interval passes {_HIGHEST_M})", ylabel="M")
    _legend(canvas, left, series)


def compression(canvas: Figure, tables: list[Entry]) -> None:
    canvas.set_size_inches(8.5, 5.6)
    panels = list(canvas.subplots(2, 2).flat)
    series = _series(tables, panels)
    for axes, (figure, title) in zip(panels, _PANELS.items(), strict=True):
        _plot(axes, series, figure)
        axes.set_title(title)
    _legend(canvas, panels[0], series)


def deaths(canvas: Figure, table: Entry) -> None:
    canvas.set_size_inches(8, 3.8)
    axes = canvas.subplots()
    axes.axvspan(
        table["half_from"],
        table["half_to"],
        color="#ececec",
        linewidth=0,
        zorder=0,
        label="shortest half",
    )
    axes.plot(
        floats(table["deaths"]["age"]) + 0.5,
        100 * floats(table["deaths"]["share"]),
        color=BLUE,
        label="deaths",
    )
    axes.axvline(table["mode"], color=ORANGE, linestyle="--", label=f"mode, {table['mode']:.1f}")
    axes.axvline(
        table["oldest_age"],
        color=INK,
        linestyle=":",
        label=f"oldest of {table['lives']:,.0f}, {table['oldest_age']:.1f}",
    )
    axes.set(xlabel="age", ylabel="share of deaths, % a year", ylim=(0, None))
    axes.legend(loc="best")
