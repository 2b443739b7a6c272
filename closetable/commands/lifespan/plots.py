"""The figures of `lifespan`: one table's deaths, and their compression over time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from closetable.commands.lifespan.schema import LifespanTable
from closetable.report.plots.over_time import draw_lines, lay_out_lines, name_lines
from closetable.report.plots.style import (
    BLUE,
    INK,
    ORANGE,
    floats,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_PANELS: dict[str, Callable[[LifespanTable], float]] = {
    "modal age at death": lambda table: table["mode"],
    "SD(M+), years": lambda table: table["sd_above_mode"],
    "shortest span with half the deaths, years": lambda table: table["half_width"],
    "oldest age": lambda table: table["oldest_age"],
}


def compression(canvas: Canvas, tables: list[LifespanTable]) -> None:
    canvas.set_size_inches(8.5, 5.6)
    panels = list(canvas.subplots(2, 2).flat)
    series = lay_out_lines(tables, panels)
    for axes, (title, value_of) in zip(panels, _PANELS.items(), strict=True):
        draw_lines(axes, series, value_of)
        axes.set_title(title)
    name_lines(canvas, panels[0], series)


def deaths(canvas: Canvas, table: LifespanTable) -> None:
    curve = table["deaths"]
    assert curve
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
        floats(curve["age"]) + 0.5,
        100 * floats(curve["share"]),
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
