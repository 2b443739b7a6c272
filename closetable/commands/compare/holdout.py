"""How well a law predicts ages that it was not fitted to."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.closing.pipeline import fit_tail
from closetable.closing.result import Closed
from closetable.commands.compare.window import SharedWindow
from closetable.fit.goodness import Goodness
from closetable.fit.observations import Observations
from closetable.methods.method import Plan
from closetable.methods.registry import METHODS
from closetable.methods.window import DEFAULT_LENGTH, trailing_window
from closetable.options.closing import Options
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, last_few, last_where, row_sum, shifted
from closetable.tables.batch import Counts
from closetable.tables.notices import Notices

SMOOTH_AGES, SMOOTH_LIMIT = 6, 0.004


class Holdout(NamedTuple):
    plan: Plan
    hidden: Mask


def hide_last_ages(
    data: Observations, shared: SharedWindow, options: Options, years: int
) -> Holdout:
    """A default window slides down and keeps its length; a given one is only cut short."""
    tables, plan = data.tables, shared.plan
    hidden = plan.window & (tables.last_ages > plan.top[:, None] - years) & (years > 0)
    window = plan.window & ~hidden
    top = last_where(window, tables.last_ages)
    if not options.fit_ages:
        usable = data.usable(plan.loss) & tables.observed
        covers_window = (shared.covered | ~plan.window).all(axis=1, keepdims=True)
        usable &= shared.covered | ~covers_window
        window = trailing_window(data, usable, top, DEFAULT_LENGTH, 5)
    return Holdout(Plan(window, top, top + 1, plan.loss), hidden)


def holdout_errors(closed: Closed, holdout: Holdout, notices: Notices) -> Floats:
    """Each hidden age's share of the mean absolute relative error; counts weigh by their deaths."""
    data, (plan, hidden) = closed.data, holdout
    if not hidden.any():
        return np.full(hidden.shape, np.nan)
    seen = data
    if not METHODS[closed.options.law].law:  # it may look beyond its window, as at an open group
        seen = _cut_after(data, plan.top)
        plan = plan._replace(
            window=closed.plan.window & seen.tables.observed, loss=closed.plan.loss
        )
    tail = fit_tail(seen, plan, closed.options, notices)
    assert tail is not None
    goodness = Goodness(data, tail, hidden, plan.loss)
    miss = np.abs(goodness.expected - goodness.observed)
    if goodness.has_counts:
        shares = miss / row_sum(goodness.observed, hidden)[:, None]
    else:
        scored = hidden & (goodness.observed > 0)
        shares = np.where(scored, miss / goodness.observed, 0.0) / scored.sum(axis=1, keepdims=True)
    return np.where(
        (notices.ok & hidden.any(axis=1))[:, None], np.where(hidden, shares, 0.0), np.nan
    )


def _cut_after(data: Observations, top: Ints) -> Observations:
    tables, counts = data.tables, data.tables.counts

    def cut(values: Floats) -> Floats:
        return np.where(tables.last_ages <= top[:, None], values, np.nan)

    shorter = replace(
        tables,
        rates=cut(tables.rates),
        counts=counts and Counts(cut(counts.deaths), cut(counts.exposure), counts.kind),
        ex=None,
        survey=None,  # it has seen the hidden ages
        end_age=np.full_like(top, NO_AGE),
        ends_open=np.zeros_like(tables.ends_open),
        open_ex=np.full_like(tables.open_ex, np.nan),
    )
    return replace(data, tables=shorter)


def ends_in_a_formula(data: Observations, plan: Plan) -> Mask:
    """Whether the last ages, of the window or of the input, are smoother than counts can be."""
    tables = data.tables
    if tables.grouped:
        return np.zeros(len(tables), dtype=bool)
    bends = np.log(np.where(data.keepable, data.hazard, np.nan))
    for _ in range(3):
        bends = bends - shifted(bends, -1)

    def smooth(among: Mask) -> Mask:
        last = last_few(among & np.isfinite(bends), SMOOTH_AGES - 3)
        return (last & (np.abs(bends) < SMOOTH_LIMIT)).sum(axis=1) == SMOOTH_AGES - 3

    return smooth(plan.window & (tables.ages <= plan.top[:, None])) | smooth(data.keepable)
