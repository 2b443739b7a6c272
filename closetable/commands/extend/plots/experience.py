"""Figures of a table against its reference."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from closetable.report.blocks import percent
from closetable.report.plots.style import BLUE, DOTS, GREEN, INK, floats
from closetable.report.study import Entry
from closetable.tables.lifetable import hazard_of_q

WIDEST = 2.5  # times the overall ratio; a thin band's limits must not flatten the others


def experience(canvas: Figure, table: Entry) -> None:
    canvas.set_size_inches(8, 3)
    axes = canvas.subplots()
    draw_experience(axes, table)
    canvas.legend(loc="outside lower center", ncols=4)


def draw_experience(axes: Axes, table: Entry) -> None:
    reference = table["reference"]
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

    ages, columns = floats(reference["curve"]["age"]), table["table"]
    over = hazard_of_q(floats(columns["qx"])) / hazard_of_q(floats(reference["curve"]["qx"]))
    in_tail = np.isin(columns["source"], ("fitted", "blended")) & np.isfinite(over) & (over > 0)
    if in_tail.any():
        axes.plot(ages[in_tail], over[in_tail], color=BLUE, linewidth=1.6, label="tail")
    top = max(min(high.max(), WIDEST * overall["ratio"]), overall["high"], *over[in_tail], 1)
    bottom = min(low.min(), *over[in_tail], 1)
    margin = 0.06 * (top - bottom)
    axes.set(xlabel="age", ylabel="of the reference", ylim=(max(bottom - margin, 0), top + margin))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_title(f"A/E {overall['ratio']:.1%} ({overall['low']:.1%} to {overall['high']:.1%})")
