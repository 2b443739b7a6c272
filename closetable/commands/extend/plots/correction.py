"""The reported rates of age groups, which a corrected curve has replaced."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from closetable.commands.extend.schema import CorrectionEntry
from closetable.report.plots.style import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OPEN_GROUP_YEARS = 10  # the width that it is drawn with


def draw_reported(axes: Axes, found: CorrectionEntry, grouped: bool) -> None:
    """Single ages are already drawn as dots."""
    for is_open in (False, True) if grouped else (True,):
        groups = [each for each in found["groups"] if (each["last_age"] is None) == is_open]
        if groups := [each for each in groups if each["reported"] > 0]:
            axes.hlines(
                [-np.expm1(-each["reported"]) for each in groups],
                [each["first_age"] for each in groups],
                [each["last_age"] or each["first_age"] + OPEN_GROUP_YEARS for each in groups],
                color=INK,
                linestyle="dashed" if is_open else "solid",
                linewidth=1.4,
                zorder=4,
                label="reported, open group" if is_open else "reported",
            )
