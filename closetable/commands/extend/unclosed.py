"""Life expectancy before closing: what the file states, or what its rates give as they stand."""

from typing import NamedTuple

import numpy as np

from closetable.closing.join.assembly import RateSource
from closetable.closing.join.single_ages import single_ages
from closetable.closing.result import Closed
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, last_where


class UnclosedExpectancy(NamedTuple):
    ex: Floats  # tables x the grid; NaN where the input has no such age
    basis: list[str]  # "stated", "open group" (e = 1/m), "q = 1" or "cut"
    end_age: Ints  # the age after the last rate


def before_closing(closed: Closed) -> UnclosedExpectancy:
    tables, grid = closed.tables, closed.grid
    # Kept ages are taken from the closed table, so that only what was changed makes a difference.
    kept = closed.source <= RateSource.interpolated
    q = np.where(kept, closed.life.qx, single_ages(closed.data, grid).q)
    ax = np.where(
        kept, closed.life.ax, lifetable.years_lived_by_the_dying(q, closed.data.assumption)
    )
    has_rate = ~np.isnan(q)
    end_age = last_where(has_rate, grid) + 1

    has_last_row = tables.end_age == end_age
    is_open, all_die = has_last_row & np.isfinite(tables.open_ex), has_last_row & ~tables.ends_open
    last_row = (grid == end_age[:, None]) & (is_open | all_die)[:, None]
    q = np.where(last_row, 1.0, q)
    last_ax = lifetable.years_lived_by_the_dying(q, closed.data.assumption)
    ax = np.where(last_row, np.where(is_open[:, None], tables.open_ex[:, None], last_ax), ax)
    rows = has_rate | last_row
    own = np.where(rows, lifetable.expectation(q, ax, rows), np.nan)

    stated, on_grid = np.full_like(own, np.nan), tables.ages <= grid[-1]
    stated[:, tables.ages[on_grid] - grid[0]] = tables.stated_ex[:, on_grid]
    is_stated = np.isfinite(stated).any(axis=1)
    basis = np.select([is_stated, is_open, all_die], ["stated", "open group", "q = 1"], "cut")
    return UnclosedExpectancy(
        np.where(np.reshape(is_stated, (-1, 1)), stated, own), basis.tolist(), end_age
    )
