"""The figure of a pool: each part's life expectancy and its limits, beside the pool's."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from closetable.commands.extend.schema import PoolEntry
from closetable.report.blocks import key_text, printable
from closetable.report.plots.style import BLUE, INK, ORANGE, floats, short, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

NAMED = 45  # parts; more do not fit along the axis


def pools(canvas: Canvas, found: list[PoolEntry]) -> None:
    canvas.set_size_inches(8.5, (3.8 if len(found) == 1 else 2.9) * len(found) + 0.6)
    panels = canvas.subplots(len(found), squeeze=False)[:, 0]
    for axes, pool in zip(panels, found, strict=True):
        _draw(axes, pool)
    canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _draw(axes: Axes, pool: PoolEntry) -> None:
    parts = sorted(pool["parts"], key=lambda part: part["e"])
    rank, is_few = np.arange(1, len(parts) + 1), len(parts) <= NAMED
    axes.axhline(pool["e"], color=ORANGE, linewidth=1.4, label="the pool", zorder=3)
    if pool["level"] and pool["e_low"] and pool["e_high"]:
        limits = f"{pool['level']:.0%} limits"
        band = pool["e_low"], pool["e_high"]
        axes.axhspan(*band, color=ORANGE, alpha=0.18, linewidth=0, label=f"the pool's {limits}")
        low, high = (
            floats([each["e_low"] for each in parts]),
            floats([each["e_high"] for each in parts]),
        )
        width = 1.4 if is_few else 0.7
        axes.vlines(rank, low, high, BLUE, linewidth=width, alpha=0.6, label=f"a part's {limits}")
    e, size = [each["e"] for each in parts], 4 if is_few else 2
    axes.plot(rank, e, "o", color=INK, markersize=size, label="a part", zorder=4)
    if is_few:
        names = [short(each["name"], 18) for each in parts]
        axes.set_xticks(rank, names, rotation=60, ha="right", rotation_mode="anchor", fontsize=8)
    else:
        whole_ticks(axes, 10)
        ends = " to ".join(short(parts[at]["name"], 24) for at in (0, -1))
        axes.set_xlabel(f"{printable(pool['by'])}, ranked from {ends}")
    axes.set_xlim(0.3 - len(parts) / 100, 0.7 + 1.01 * len(parts))
    axes.grid(axis="x", visible=False)
    axes.set_ylabel(f"e({pool['age']}), years")
    axes.set_title(short(key_text(pool["key"]), 70))
