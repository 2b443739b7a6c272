"""The tail's errors, put through the same join and ending as the curve: at its limits, or drawn."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from closetable.closing.annuity import annuity
from closetable.closing.join.assembly import law_rates
from closetable.closing.result import Closed
from closetable.methods.method import Doubt
from closetable.tables import lifetable
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Floats, Ints

DRAWS = 64
_TABLES_AT_ONCE = 100
_SPARE_AGES = 30  # the grid may pass the oldest age


class Moved(NamedTuple):
    """What the tail's doubt does to ln e(x), or to ln annuity."""

    variance: Floats
    effects: Floats  # tables x factors x ages: of each shared error


def rates_under(closed: Closed, error: Floats) -> Floats:
    if closed.hazard is None:
        return closed.life.qx
    return closed.assembly.rates(law_rates(closed.hazard * np.exp(error), closed.options.cap)).q


def moved_in_draws(closed: Closed, doubt: Doubt) -> dict[str, Moved]:
    names = ["ex", "annuity"] if closed.annuity is not None else ["ex"]
    moved = {
        name: Moved(np.zeros_like(closed.law_q), np.zeros_like(doubt.shared)) for name in names
    }
    shared, scatter = _draws(closed.options.seed, doubt.shared.shape[1])
    count = len(closed.tables) if closed.hazard is not None else 0
    for first in range(0, count, _TABLES_AT_ONCE):
        rows = np.arange(first, min(first + _TABLES_AT_ONCE, count))
        error = np.einsum("df,tfa->tda", shared, doubt.shared[rows])
        error += scatter[:, closed.grid] * doubt.scatter[rows, None]
        for name, values in figures_under(closed, rows, error):
            logs = np.log(values).reshape(error.shape)
            moved[name].variance[rows] = logs.var(axis=1)
            if closed.tables.counts:  # only the error of kept counts goes together with them
                moved[name].effects[rows] = np.einsum("df,tda->tfa", shared, logs) / len(shared)
    return moved


def _draws(seed: int, factors: int) -> tuple[Floats, Floats]:
    """In opposite pairs, and with exactly unit variance, so that few are needed."""
    size = max(DRAWS // 2, factors + DRAWS // 8), factors + OLDEST_AGE + _SPARE_AGES
    half = np.random.default_rng(seed).standard_normal(size)
    shared = np.linalg.qr(half[:, :factors])[0] * np.sqrt(len(half))
    scatter = half[:, factors:] - shared @ (shared.T @ half[:, factors:]) / len(half)
    scatter /= np.sqrt((scatter**2).mean(axis=0))
    return np.vstack([shared, -shared]), np.vstack([scatter, -scatter])


def figures_under(closed: Closed, rows: Ints, error: Floats) -> Iterator[tuple[str, Floats]]:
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
