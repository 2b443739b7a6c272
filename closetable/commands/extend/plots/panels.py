"""The smaller figures of a closed table: its residuals, and its survivors and deaths."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from closetable.commands.extend.schema import ClosedTable, FitEntry
from closetable.report.plots.style import BLUE, GREY, INK, floats, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas


def residuals(canvas: Canvas, fit: FitEntry) -> None:
    canvas.set_size_inches(8, 2.4)
    draw_residuals(canvas.subplots(), fit)


def survivors(canvas: Canvas, table: ClosedTable) -> None:
    canvas.set_size_inches(8, 2.8)
    left, right = canvas.subplots(1, 2)
    draw_survivors(left, right, table)


def draw_residuals(axes: Axes, fit: FitEntry) -> None:
    by_age = fit["by_age"]
    values: Any
    if fit["basis"] == "per 1000":
        values, label = (
            100 * (floats(by_age["observed"]) / floats(by_age["expected"]) - 1),
            "input over fitted, %",
        )
    else:
        values, label = floats(by_age["z"]), "deviation z"
        for limit in (-2, 2):
            axes.axhline(limit, color=GREY, linestyle="--", linewidth=0.8)
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.vlines(by_age["age"], 0, values, color=BLUE, linewidth=1)
    axes.plot(by_age["age"], values, "o", color=BLUE, markersize=3.5)
    whole_ticks(axes, "auto")
    axes.set(xlabel="age", ylabel=label)


def draw_survivors(left: Axes, right: Axes, table: ClosedTable) -> None:
    columns = table["table"]
    assert columns
    for axes, column, label in ((left, "lx", "survivors l(x)"), (right, "dx", "deaths d(x)")):
        ages, values = floats(columns["age"]), floats(columns[column])
        join = table["join"]["from"]
        axes.plot(ages[ages < join], values[ages < join], color=INK, linewidth=1.2, label="kept")
        axes.plot(
            ages[ages >= join - 1],
            values[ages >= join - 1],
            color=BLUE,
            linewidth=2.4,
            label="extended",
        )
        axes.set(xlabel="age", ylabel=label)
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.7g}")
    left.legend(loc="best")
