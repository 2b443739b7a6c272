"""Figures of a table against its reference."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from closetable.commands.extend.schema import ClosedTable
from closetable.report.blocks import percent
from closetable.report.plots.style import BLUE, DOTS, GREEN, INK, floats, percent_ticks
from closetable.tables.lifetable import hazard_of_q

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

WIDEST = 2.5  # times the overall ratio; a thin band's limits must not flatten the others


def experience(canvas: Canvas, table: ClosedTable) -> None:
    canvas.set_size_inches(8, 3)
    axes = canvas.subplots()
    draw_experience(axes, table)
    canvas.legend(loc="outside lower center", ncols=4)


def draw_experience(axes: Axes, table: ClosedTable) -> None:
    reference, columns = table["reference"], table["table"]
    assert reference and reference["curve"] and reference["actual_to_expected"] and columns
    found = reference["actual_to_expected"]
    bands, overall = found["bands"], found["overall"]
    first, last, ratio, low, high = (
        floats([band[name] for band in bands])
        for name in ("first_age", "last_age", "ratio", "low", "high")
    )
    middle, level = (first + last) / 2, percent(found["level"])
    axes.axhline(1, color=GREEN, linestyle="-.", linewidth=1.2)
    axes.axhspan(
        overall["low"], overall["high"], color=INK, alpha=0.1, linewidth=0, label="A/E of all ages"
    )
    axes.axhline(overall["ratio"], color=INK, linewidth=0.7)
    axes.vlines(middle, low, high, color=INK, linewidth=1, label=f"A/E by band, {level} limits")
    axes.plot(middle, ratio, **DOTS, markersize=4.5, zorder=4)

    ages = floats(reference["curve"]["age"])
    over = hazard_of_q(floats(columns["qx"])) / hazard_of_q(floats(reference["curve"]["qx"]))
    in_tail = np.isin(columns["source"], ("fitted", "blended")) & np.isfinite(over) & (over > 0)
    if in_tail.any():
        axes.plot(ages[in_tail], over[in_tail], color=BLUE, linewidth=1.6, label="tail")
    top = max(min(high.max(), WIDEST * overall["ratio"]), overall["high"], *over[in_tail], 1)
    bottom = min(low.min(), *over[in_tail], 1)
    margin = 0.06 * (top - bottom)
    axes.set(xlabel="age", ylabel="of the reference", ylim=(max(bottom - margin, 0), top + margin))
    percent_ticks(axes)
    axes.set_title(f"A/E {overall['ratio']:.1%} ({overall['low']:.1%} to {overall['high']:.1%})")
