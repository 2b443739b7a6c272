"""Figures of closed tables' rates, alone or with their other panels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from closetable.commands.extend.plots.correction import draw_reported
from closetable.commands.extend.plots.experience import draw_experience
from closetable.commands.extend.plots.panels import draw_residuals, draw_survivors
from closetable.commands.extend.questions import actual_to_expected, has_tail
from closetable.commands.extend.schema import ClosedTable
from closetable.report.blocks import percent
from closetable.report.plots.style import (
    BLUE,
    DOTS,
    GREEN,
    INK,
    ORANGE,
    floats,
    log_ticks,
    shade_window,
    short,
)
from closetable.report.sections import table_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

FEWEST_YEARS_SHOWN, MOST_YEARS_SHOWN = 25, 40  # before the join; more would dwarf the tail


def closed(canvas: Canvas, table: ClosedTable) -> None:
    # A generation carries the fit of one year, whose residuals are not those of its own rates.
    fit = None if "cohort" in table else table["fit"]
    layout = [["rates"] * 3, ["residuals", "lx", "dx"]] if fit else [["rates"] * 2, ["lx", "dx"]]
    heights = [2.2, 1.0]
    if actual_to_expected(table):
        layout.insert(1, ["experience"] * len(layout[0]))
        heights.insert(1, 1.2)
    canvas.set_size_inches(8.5, 2.125 * sum(heights))
    axes = canvas.subplot_mosaic(layout, height_ratios=heights)  # type: ignore[arg-type]
    _draw_rates(axes["rates"], table)
    if "experience" in axes:
        draw_experience(axes["experience"], table)
        axes["experience"].legend(
            loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0
        )
    if fit:
        draw_residuals(axes["residuals"], fit)
    draw_survivors(axes["lx"], axes["dx"], table)


def rates(canvas: Canvas, table: ClosedTable) -> None:
    canvas.set_size_inches(8, 4.2)
    _draw_rates(canvas.subplots(), table)


def many_rates(canvas: Canvas, tables: Sequence[ClosedTable]) -> None:
    columns = 2 if len(tables) in (2, 4) else 3
    rows = -(-len(tables) // columns)
    canvas.set_size_inches(8.5, (3.2 if columns == 2 else 2.1) * rows + 0.7)
    first = None
    for position, table in enumerate(tables, 1):
        axes = canvas.add_subplot(rows, columns, position, sharey=first)
        first = first or axes
        _draw_rates(axes, table, small=True)
        axes.set_title(short(table_label(table)), fontsize=9)
    assert first is not None
    _shared_legend(canvas)
    canvas.supylabel("probability of death q(x), by age", fontsize=9.5)


def many_experiences(canvas: Canvas, tables: list[ClosedTable]) -> None:
    canvas.set_size_inches(8.5, 2.5 * len(tables) + 0.9)
    for (left, right), table in zip(canvas.subplots(len(tables), 2), tables, strict=True):
        _draw_rates(left, table, small=True)
        left.set(title=short(table_label(table)), ylabel="q(x)", xlabel="age")
        draw_experience(right, table)
    _shared_legend(canvas)


def _shared_legend(canvas: Canvas) -> None:
    marks = {
        label: mark
        for axes in canvas.axes
        for mark, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    canvas.legend(
        marks.values(), marks, loc="outside lower center", ncols=6 if len(marks) == 6 else 5
    )


def _draw_rates(axes: Axes, table: ClosedTable, small: bool = False) -> None:
    columns, join = table["table"], table["join"]["from"]
    assert columns
    ages = floats(columns["age"])
    wanted = min([join - FEWEST_YEARS_SHOWN, *(age - 8 for age in table["fit_ages"][:1])])
    shown = ages >= min(max(wanted, join - MOST_YEARS_SHOWN), ages[-1] - 1)
    ages, q, given = ages[shown], floats(columns["qx"])[shown], floats(columns["qx_input"])[shown]
    if table["input"]["age_groups"]:
        given = np.where(ages < join, q, np.nan)
    elif table["input"]["last_row"] != "rate":
        given[ages >= table["input"]["last_age"]] = np.nan
    shade_window(axes, table["fit_ages"], table["input"]["age_groups"])
    if band := table["interval"]:
        low, high = (floats(columns[f"qx_{side}"])[shown] for side in ("low", "high"))
        axes.fill_between(
            ages,
            low,
            high,
            color=BLUE,
            alpha=0.22,
            linewidth=0,
            label=f"{percent(band['level'])} limits",
        )
    label = "input, split into years" if table["input"]["age_groups"] else "input"
    axes.plot(
        ages,
        np.where(given > 0, given, np.nan),
        **DOTS,
        markersize=2.5 if small else 4,
        zorder=4,
        label=label,
    )
    axes.plot(
        ages,
        np.where(q > 0, q, np.nan),
        color=BLUE,
        linewidth=1.3 if small else 1.9,
        zorder=3,
        label="corrected table" if "correction" in table else "closed table",
    )
    if "correction" in table:
        draw_reported(axes, table["correction"], table["input"]["age_groups"])
    if table["reference"] and (curve := table["reference"]["curve"]):
        standard = floats(curve["qx"])[shown]
        standard = np.where(standard > 0, standard, np.nan)
        axes.plot(ages, standard, color=GREEN, linestyle="-.", linewidth=1.2, label="reference")
    if has_tail(table):
        axes.axvline(
            join,
            color=ORANGE,
            linestyle="--",
            linewidth=1.1,
            label="join" if small else f"tail from {join}",
        )
    if (start := table["ending"]["grade_from"]) is not None:
        axes.axvline(
            start,
            color=INK,
            linestyle=":",
            linewidth=1.1,
            label="grading" if small else f"graded from {start}",
        )
    axes.set(yscale="log", xlim=(ages[0] - 2, ages[-1] + 2))
    log_ticks(axes, room=9 if small else 18)
    if not small:
        axes.set(xlabel="age", ylabel="probability of death q(x)")
        axes.legend(loc="upper left", frameon=True, edgecolor="none", framealpha=0.9)
