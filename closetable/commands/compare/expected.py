"""The error that a tail is expected to have, given the table and the learned prior.

The learned posterior says what e(x) is likely to be, and how far out that may be. A tail's
expected error at x is the posterior mean of |its e(x) / the true e(x) - 1|. That is averaged over
the ages from the join, each weighted by those alive, so that errors which cross do not cancel.
"""

from functools import cached_property
from statistics import NormalDist

import numpy as np
from scipy.special import erf

from closetable.closing.endings.ending import DEFAULT_MAX_AGE
from closetable.closing.result import Closed
from closetable.methods.method import Extended, Plan
from closetable.tables.arrays import Floats, row_sum, shifted
from closetable.tables.lifetable import expectation, q_of_hazard, sum_onward, survivors

BAND_LEVEL = 0.9
_MID_YEAR = 0.5  # when the dying die; on both sides of a ratio, a finer rule changes nothing


class Yardstick:
    """`learned` is the table as closed by --law learned, and `plan` the one that the laws share."""

    def __init__(self, learned: Closed, plan: Plan) -> None:
        assert learned.tail
        self.learned, self.tail = learned, learned.tail
        last = learned.options.max_age or DEFAULT_MAX_AGE
        first = int(plan.join.min(where=learned.notices.ok, initial=last).clip(learned.grid[0]))
        self._ages = np.arange(first, max(first, last) + 1)
        self._grid = learned.grid[learned.grid <= max(first, last, DEFAULT_MAX_AGE)]
        self._scored = (self._ages >= plan.join[:, None]) & (self._ages <= last)
        self._scored &= learned.notices.ok[:, None]
        self._hazard = self.tail.hazard(self._ages)
        self._q = np.where(self._scored, q_of_hazard(self._hazard), 0.0)
        self._ex = self._expectation(self._q)
        alive = survivors(self._q)
        self._weights = alive / row_sum(alive, self._scored)[:, None]

    def expected_error(self, closed: Closed) -> Floats:
        """Of the tail before the ending; NaN where learned has failed, or no age is left."""
        ratio = self._expectation(closed.law_q[:, self._ages - closed.grid[0]]) / self._ex
        gap, spread = ratio - 1, ratio * self._spread * np.sqrt(2)
        # The mean of a folded normal distribution.
        error = gap * erf(gap / spread) + spread * np.exp(-((gap / spread) ** 2)) / np.sqrt(np.pi)
        mean = row_sum(self._weights * error, self._scored)
        return np.where(self._scored.any(axis=1), mean, np.nan)

    @cached_property
    def band(self) -> dict[str, Floats]:
        """The learned curve and its limits, on the grid of `learned` up to 120 at least."""
        hazard, spread = self.tail.hazard(self._grid), np.linalg.norm(self._factors, axis=1)
        factor = np.exp(NormalDist().inv_cdf((1 + BAND_LEVEL) / 2) * spread)
        sides = {"qx": hazard, "qx_low": hazard / factor, "qx_high": hazard * factor}
        return {name: q_of_hazard(each) for name, each in sides.items()}

    def _expectation(self, q: Floats) -> Floats:
        return expectation(q, np.array(_MID_YEAR), self._scored)

    @cached_property
    def _factors(self) -> Floats:
        """The doubt about the curve; the chance of single years is no fault of a law."""
        own, grid = self.learned, self._grid
        assert own.goodness
        input_q, dx = own.input_q[:, : len(grid)], own.life.dx[:, : len(grid)]
        last = own.assembly.span.last
        outcome = Extended(grid, BAND_LEVEL, own.plan, own.goodness, input_q, dx, last)
        return self.tail.doubt(outcome).shared

    @cached_property
    def _spread(self) -> Floats:
        """The standard deviation of the true e(x), relative to it, to first order."""
        factors = self._factors[:, :, self._ages - self._grid[0]]
        surviving = np.where(self._scored, 1 - self._q, 0.0)
        at_stake = _MID_YEAR + np.nan_to_num(shifted(self._ex, 1))
        lost = sum_onward(
            (surviving * self._hazard * at_stake)[:, None] * factors, surviving[:, None]
        )
        return np.sqrt(sum(each**2 for each in lost.swapaxes(0, 1))) / self._ex
