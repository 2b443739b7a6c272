"""The figure of `compare`: the laws' tails beside the data, over the learned band."""

from __future__ import annotations

from typing import TYPE_CHECKING

from closetable.commands.compare.schema import ComparedTable, LearnedBand
from closetable.report.plots.style import DOTS, floats, series_style, shade_window

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_LEADERS = 5
_BAND_FILL, _BAND_LINE = "#f6e7b4", "#a8892c"


def tails(canvas: Canvas, table: ComparedTable) -> None:
    assert table["observed"]
    canvas.set_size_inches(8, 4.6)
    axes = canvas.subplots()
    shade_window(axes, table["fit_ages"], table["input"]["age_groups"])
    if hidden := table["holdout_ages"]:
        axes.axvspan(
            hidden[0] - 0.5,
            hidden[-1] + 0.5,
            facecolor="none",
            edgecolor="#c4c4c4",
            hatch="///",
            linewidth=0,
            label="held out",
        )
    if table["learned"] and table["learned"]["band"]:
        _learned_band(axes, table["learned"]["band"], table["from"] - 1)
    fitted = [law for law in table["laws"] if "curve" in law]
    for place, law in enumerate(fitted):
        ages, q = floats(law["curve"]["age"]), floats(law["curve"]["qx"])
        own = ages >= table["from"] - 1
        if place < _LEADERS:
            axes.plot(
                ages[own],
                q[own],
                **series_style(place),
                linewidth=1.9,
                zorder=3,
                label=f"{place + 1}. {law['law']}" + (f" ({law['fault']})" if law["fault"] else ""),
            )
        else:
            axes.plot(
                ages[own],
                q[own],
                color="#b5b5b5",
                linewidth=0.8,
                label="other laws" if place == _LEADERS else None,
            )
    axes.plot(
        table["observed"]["age"],
        floats(table["observed"]["qx"]),
        **DOTS,
        markersize=4,
        zorder=4,
        label="input",
    )
    axes.set(xlabel="age", ylabel="probability of death q(x)", ylim=(0, 1.02))
    axes.legend(loc="upper left", frameon=True, edgecolor="none", framealpha=0.9)


def _learned_band(axes: Axes, band: LearnedBand, first_age: int) -> None:
    own = floats(band["age"]) >= first_age
    ages, q, low, high = (floats(band[name])[own] for name in ("age", "qx", "qx_low", "qx_high"))
    label = f"learned, with its {band['level']:.0%} band"
    axes.fill_between(ages, low, high, color=_BAND_FILL, linewidth=0, zorder=1, label=label)
    axes.plot(ages, q, color=_BAND_LINE, linewidth=0.8, zorder=1)
