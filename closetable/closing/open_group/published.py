"""Keep a published table's own life expectancies at the ages that are kept.

With q kept and e matched in the open group, they can still differ, because offices have their own
rules for the years that the dying live in an age group. That is a(x), so a(x) is what gives way.
"""

import numpy as np

from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

LARGEST_SHIFT = 0.4  # of a(x), in years; more would mean that something else is at odds
INSIDE_ROUNDING = 0.49  # of the last digit's unit
FINEST_DECIMALS = 6
QUOTED_AGES = (0, 65)
WORTH_A_NOTE = 0.005


def published_ax(
    tables: Tables, grid: Ints, q: Floats, ax: Floats, rows: Mask, kept: Mask, notices: Notices
) -> Floats:
    """`kept` marks the ages whose a(x) may move."""
    if tables.ex is None:
        return ax
    before, ax, tolerance = ax, ax.copy(), INSIDE_ROUNDING * last_unit(tables.ex)
    # A young row has too few deaths to make up for rounding, so later passes take wide bands.
    first_pass = tables.ages.tolist() if tables.grouped else (1, *QUOTED_AGES)
    for ages in (first_pass, QUOTED_AGES[:1], QUOTED_AGES):
        movable = kept & ((grid > 0) | (ages is first_pass))
        stated = {
            age - grid[0]: tables.ex[:, at] for at, age in enumerate(tables.ages) if age in ages
        }
        _shift_bands(ax, q, rows, movable, stated, tolerance)
    shift = np.where(rows, np.abs(ax - before), 0.0).max(axis=1)
    notices.note(
        shift > WORTH_A_NOTE,
        "ax-as-published",
        lambda row: (
            f"a(x) is moved by up to {shift[row]:.2f} at the kept ages, so that e(x) there is the "
            "file's own. No q is changed."
        ),
    )
    return ax


def _shift_bands(
    ax: Floats, q: Floats, rows: Mask, kept: Mask, stated: dict[int, Floats], tolerance: Floats
) -> None:
    """From the top down, a(x) moves in each band just enough for its first e(x) to round right.

    `stated` has that e(x) by the column in which the band starts.
    """
    ex = dying = np.zeros(len(q))
    stop = q.shape[1]
    for column in range(stop - 1, -1, -1):
        qx = np.where(rows[:, column], q[:, column], 1.0)
        ex = np.where(rows[:, column], 1 - qx + ax[:, column] * qx + (1 - qx) * ex, 0.0)
        dying = qx * kept[:, column] + (1 - qx) * dying
        if column in stated:
            gap = stated[column] - ex
            shift = (gap - np.clip(gap, -tolerance, tolerance)) / dying
            band, movable = ax[:, column:stop], kept[:, column:stop]
            moved = band + shift[:, None]
            can = (np.abs(shift) <= LARGEST_SHIFT) & ((moved > 0) & (moved < 1) | ~movable).all(1)
            can &= tolerance < LARGEST_SHIFT * dying  # else rounding alone could call for it
            np.copyto(band, moved, where=can[:, None] & movable)
            ex = ex + np.where(can, shift * dying, 0.0)
            dying, stop = np.zeros_like(dying), column


def last_unit(ex: Floats) -> Floats:
    """Of the last digit that each table gives."""
    unit = np.full(len(ex), 10.0**-FINEST_DECIMALS)
    for decimals in range(FINEST_DECIMALS - 1, -1, -1):
        is_rounded = ~(np.abs(ex - ex.round(decimals)) > 1e-9).any(axis=1)
        unit = np.where(is_rounded, 10.0**-decimals, unit)
    return unit
