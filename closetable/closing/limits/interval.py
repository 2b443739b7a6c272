"""Limits for q(x), e(x) and annuities.

The tail's doubt about ln hazard is a sum of independent normal errors. Its limits go through the
same join and ending as the curve; e(x) and annuities, which mix the ages, take their spread from
seeded draws, or to first order. The sampling error of the kept rates is added to that.
"""

from functools import partial
from statistics import NormalDist

import numpy as np

from closetable.closing.limits.drawn import moved_in_draws, rates_under
from closetable.closing.limits.linear import doubt_of_tail
from closetable.closing.limits.matched import with_matched_error
from closetable.closing.limits.sampling import Sampling
from closetable.closing.limits.smooth import moved_to_first_order, smooth_limits_of_q
from closetable.closing.references.converge import first_led_age, share_left
from closetable.closing.result import Closed
from closetable.closing.years.base_year import base_rows
from closetable.fit.poisson import count_limits
from closetable.methods.method import Doubt
from closetable.tables.arrays import Floats


def limits(closed: Closed, level: float) -> dict[str, Floats]:
    z = NormalDist().inv_cdf((1 + level) / 2)
    sampling = Sampling(closed) if closed.tables.counts else None
    fitted = _doubt_of_method(closed, level, sampling)
    doubt = _as_closed(closed, fitted)
    spread = np.sqrt((doubt.shared**2).sum(axis=1) + doubt.scatter**2)
    unknown = (np.isnan(spread) & closed.rows).any(axis=1) | (not closed.tail and not sampling)
    closed.notices.warn(
        unknown,
        "no-interval",
        "This fit has no standard errors, so the limits are empty. Try --law learned."
        if closed.tail
        else "Rates alone, with no law, have no known error, so the limits are empty.",
    )
    if closed.tail and closed.tail.has_smooth_limits:
        low, high = smooth_limits_of_q(closed, doubt, sampling, z)
        moved = moved_to_first_order(closed, doubt)
    else:
        low, high = (rates_under(closed, side * z * spread) for side in (-1, 1))
        if sampling:
            low, high = sampling.widened(low, high, partial(count_limits, level=level))
        moved = moved_in_draws(closed, doubt)
    found = {"qx_low": np.minimum(low, closed.life.qx), "qx_high": np.maximum(high, closed.life.qx)}
    for name, (of_tail, effects) in moved.items():
        variance = (
            sampling.with_tail(name, of_tail, effects, fitted.shared) if sampling else of_tail
        )
        margin, values = np.exp(z * np.sqrt(variance)), closed.columns[name]
        found |= {f"{name}_low": values / margin, f"{name}_high": values * margin}
    return {name: np.where(unknown[:, None], np.nan, each) for name, each in found.items()}


def _doubt_of_method(closed: Closed, level: float, sampling: Sampling | None) -> Doubt:
    if closed.tail and closed.goodness:
        shared, scatter = with_matched_error(closed, doubt_of_tail(closed, level))
        unused = np.reshape(closed.own_end, (-1, 1))
        return Doubt(np.where(unused[:, None], 0.0, shared), np.where(unused, 0.0, scatter))
    nothing = np.zeros_like(closed.law_q)
    # With no method, a tail that is led into the reference starts from the last kept rate.
    start = sampling.spread if sampling and closed.hazard is not None else nothing
    return Doubt(start[:, None], nothing)


def _as_closed(closed: Closed, doubt: Doubt) -> Doubt:
    """The doubt of the tail that was used. A reference counts as exact."""
    options, grid = closed.options, closed.grid
    if options.converge is not None:
        first = first_led_age(closed.plan, options)
        column = (first - 1 - grid[0]).clip(0, len(grid) - 1)
        at_start = doubt.shared[np.arange(len(first)), :, column]
        led = at_start[:, :, None] * share_left(grid, closed.plan, options)[:, None]
        before = grid < first[:, None]
        doubt = Doubt(np.where(before[:, None], doubt.shared, led), doubt.scatter)
    if options.base_year is not None:
        doubt = Doubt(*(each[base_rows(closed.tables)] for each in doubt))
    return doubt
