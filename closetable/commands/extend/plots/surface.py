"""The figure of a series of years: q over time, and a map of its yearly improvement."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from closetable.commands.extend.questions import of_cohorts, rates_over_time
from closetable.commands.extend.schema import SurfaceEntry
from closetable.report.blocks import key_text
from closetable.report.plots.style import BLUE, GREEN, INK, floats, short, whole_ticks
from closetable.tables.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import QuadMesh
    from matplotlib.colors import Colormap, Normalize
    from matplotlib.figure import Figure as Canvas

_SCALE_ENDS = (0.5, 1, 2, 4, 8, 16, 32)  # in per cent a year
_SHARE_WITHIN_SCALE = 0.95
_LINE_COLOURS = (GREEN, BLUE, INK)
_FEW_YEARS = 15  # so few get a marker each
# The palest shades are left out, so that the sign of any change shows, and only none is white.
_SHADES = np.concatenate([np.linspace(0, 0.39, 127), [0.5], np.linspace(0.59, 1, 127)])


def surfaces(canvas: Canvas, found: list[SurfaceEntry]) -> None:
    canvas.set_size_inches(8.5, (3.3 if len(found) == 1 else 2.5) * len(found) + 0.7)
    grid = canvas.subplots(len(found), 2, squeeze=False, width_ratios=(1, 1.5))
    falls = [improvement(surface) for surface in found]
    end = _scale_end(falls)
    colours, norm = _colour_scale(end)
    for (left, right), surface, fall in zip(grid, found, falls, strict=True):
        _draw_rates(left, surface)
        mesh = _draw_map(right, surface, fall, colours, norm)
        name = short(key_text(surface["key"]))
        left.set_title(name or "closed q")
        right.set_title("yearly improvement")
        for axes in (left, right):
            whole_ticks(axes, 5)
    for axes in grid[-1]:
        axes.set_xlabel("year of birth" if of_cohorts(found[0]) else "year")
    ticks = end * np.array([-1, -1 / 2, -1 / 8, 0, 1 / 8, 1 / 2, 1])
    bar = canvas.colorbar(
        mesh, ax=grid[:, 1], extend="both", ticks=ticks, format="{x:g}%", aspect=14 * len(found) + 8
    )
    bar.set_label("q rises ← · → q falls")
    grid[0, 1].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)


def improvement(surface: SurfaceEntry) -> Floats:
    """The fall in q from each period to the next, in per cent a year: steps x ages."""
    q = np.array(surface["qx"], dtype=float)
    q = np.where((q > 0) & (q < 1), q, np.nan)
    return 100 * (1 - (q[1:] / q[:-1]) ** (1 / np.diff(surface["years"]))[:, None])


def _colour_scale(end: float) -> tuple[Colormap, Normalize]:
    """On a root scale a slight rise in the tail shows beside a brisk fall at younger ages."""
    from matplotlib import colormaps
    from matplotlib.colors import FuncNorm, ListedColormap

    norm = FuncNorm((lambda x: np.sign(x) * np.abs(x) ** 0.5, lambda x: x * np.abs(x)), -end, end)
    return ListedColormap(colormaps["RdBu"](_SHADES)).with_extremes(bad="#e4e4e4"), norm


def _scale_end(falls: list[Floats]) -> float:
    sizes = np.abs(np.concatenate([fall[np.isfinite(fall)] for fall in falls]))
    usual = np.quantile(sizes, _SHARE_WITHIN_SCALE) if len(sizes) else 0
    return next((end for end in _SCALE_ENDS if end >= usual), _SCALE_ENDS[-1])


def _draw_rates(axes: Axes, surface: SurfaceEntry) -> None:
    years = floats(surface["years"])
    marker = "o" if len(years) <= _FEW_YEARS else ""
    for (age, q), colour in zip(rates_over_time(surface).items(), _LINE_COLOURS, strict=False):
        q = np.where(q < 1, q, np.nan)
        axes.plot(years, q, color=colour, linewidth=1.2, marker=marker, markersize=3)
        for last in np.flatnonzero(q < 1)[-1:]:
            beside: dict[str, Any] = {"xytext": (5, 0), "textcoords": "offset points"}
            axes.annotate(f"q({age})", (years[last], q[last]), color=colour, va="center", **beside)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])


def _draw_map(
    axes: Axes, surface: SurfaceEntry, fall: Floats, colours: Colormap, norm: Normalize
) -> QuadMesh:
    years, ages = floats(surface["years"]), floats(surface["age"])
    edges = np.append(ages, ages[-1] + 1)
    mesh = axes.pcolormesh(years, edges, fall.T, cmap=colours, norm=norm, rasterized=True)
    axes.step(years, surface["join"], color=INK, linewidth=1.2, label="join")
    if np.isfinite(assumed := floats(surface["assumed_from_age"])).any():
        axes.plot(years, assumed, color=INK, linestyle="--", linewidth=1, label="assumed")
    top = ages[np.isfinite(fall).any(axis=0)].max(initial=ages[0]) + 1
    axes.set(ylabel="age", ylim=(edges[0], top))
    axes.grid(False)
    return mesh
