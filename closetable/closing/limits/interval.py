"""Limits for q(x), e(x) and annuities.

The tail's doubt about ln hazard is a sum of independent normal errors. Its limits go through the
same join and ending as the curve; e(x) and annuities, which mix the ages, take their spread from
seeded draws. The sampling error of the kept rates is added to that.
"""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from closetable.closing.annuity import annuity
from closetable.closing.join.assembly import law_rates
from closetable.closing.limits.linear import doubt_of_tail
from closetable.closing.limits.matched import with_matched_error
from closetable.closing.limits.sampling import Sampling
from closetable.closing.references.converge import first_led_age, share_left
from closetable.closing.result import Closed
from closetable.closing.years.base_year import base_rows
from closetable.methods.method import Doubt
from closetable.tables import lifetable
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Floats, Ints

DRAWS = 64
_TABLES_AT_ONCE = 100
_SPARE_AGES = 30  # the grid may pass the oldest age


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
        "This fit has no standard errors, so the intervals are empty. Try --law learned."
        if closed.tail
        else "Rates alone, with no law, have no known error, so the intervals are empty.",
    )
    low, high = (_rates_at(closed, side * z * spread) for side in (-1, 1))
    if sampling:
        low, high = sampling.widened(low, high, level)
    found = {"qx_low": np.minimum(low, closed.life.qx), "qx_high": np.maximum(high, closed.life.qx)}
    for name, variance in _log_variances(closed, doubt, fitted, sampling).items():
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


def _rates_at(closed: Closed, error: Floats) -> Floats:
    if closed.hazard is None:
        return closed.life.qx
    return closed.assembly.rates(law_rates(closed.hazard * np.exp(error), closed.options.cap)).q


def _log_variances(
    closed: Closed, doubt: Doubt, fitted: Doubt, sampling: Sampling | None
) -> dict[str, Floats]:
    names = ["ex", "annuity"] if closed.annuity is not None else ["ex"]
    variances = {name: np.zeros_like(closed.law_q) for name in names}
    effects = {name: np.zeros_like(doubt.shared) for name in names}
    shared, scatter = _draws(closed.options.seed, doubt.shared.shape[1])
    count = len(closed.tables) if closed.hazard is not None else 0
    for first in range(0, count, _TABLES_AT_ONCE):
        rows = np.arange(first, min(first + _TABLES_AT_ONCE, count))
        error = np.einsum("df,tfa->tda", shared, doubt.shared[rows])
        error += scatter[:, closed.grid] * doubt.scatter[rows, None]
        for name, values in _drawn(closed, rows, error):
            logs = np.log(values).reshape(error.shape)
            variances[name][rows] = logs.var(axis=1)
            if sampling:
                effects[name][rows] = np.einsum("df,tda->tfa", shared, logs) / len(shared)
    if not sampling:
        return variances
    return {
        name: sampling.with_tail(name, variances[name], effects[name], fitted.shared)
        for name in names
    }


def _draws(seed: int, factors: int) -> tuple[Floats, Floats]:
    """In opposite pairs, and with exactly unit variance, so that few are needed."""
    size = max(DRAWS // 2, factors + DRAWS // 8), factors + OLDEST_AGE + _SPARE_AGES
    half = np.random.default_rng(seed).standard_normal(size)
    shared = np.linalg.qr(half[:, :factors])[0] * np.sqrt(len(half))
    scatter = half[:, factors:] - shared @ (shared.T @ half[:, factors:]) / len(half)
    scatter /= np.sqrt((scatter**2).mean(axis=0))
    return np.vstack([shared, -shared]), np.vstack([scatter, -scatter])


def _drawn(closed: Closed, rows: Ints, error: Floats) -> Iterator[tuple[str, Floats]]:
    """e(x) and the annuity under each error (tables x draws x ages) of the tail."""
    assert closed.hazard is not None
    hazard = (closed.hazard[rows, None] * np.exp(error)).reshape(-1, len(closed.grid))
    owner = rows.repeat(error.shape[1])
    assembly = closed.assembly.take(owner)
    rates = assembly.rates(law_rates(hazard, closed.options.cap))
    ax = np.where(assembly.tail_share() == 0, closed.life.ax[owner], assembly.years_lived(rates))
    yield "ex", lifetable.expectation(rates.q, ax, closed.rows[owner])
    if closed.annuity is not None:
        yield "annuity", annuity(assembly, rates, closed.rows[owner])
