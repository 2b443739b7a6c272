"""Chi-square, AIC and BIC of a fitted tail over a window."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from closetable.fit.losses import LOSSES
from closetable.fit.observations import Observations
from closetable.tables.arrays import Floats, Ints, Mask, first_where, row_sum
from closetable.tables.lifetable import q_of_hazard, survivors

LEAST_EXPECTED = 5


class Curve(Protocol):
    """What a fitted tail must give to be tested."""

    @property
    def parameter_count(self) -> int | Floats: ...

    def hazard(self, x: Floats | Ints) -> Floats: ...

    def nudged(self) -> Sequence["Curve"]: ...


@dataclass(frozen=True, eq=False)
class Goodness:
    """A tail against the data, over a window."""

    data: Observations
    tail: Curve
    window: Mask
    loss: str
    assumed_exposure: float | None = None

    @property
    def has_counts(self) -> bool:
        return self.data.tables.counts is not None

    @property
    def has_variance(self) -> bool:
        return self.has_counts or self.assumed_exposure is not None

    @property
    def basis(self) -> str:
        if self.has_counts:
            return "deaths"
        return f"{self.assumed_exposure:g} assumed lives" if self.assumed_exposure else "per 1000"

    @property
    def likelihood(self) -> str:
        if self.has_counts:
            return self.loss if self.loss in ("poisson", "binomial") else self.data.default_loss()
        return "binomial"

    def predicted(self, loss: str) -> Floats:
        data, ages = self.data, self.data.tables.ages.astype(float)
        is_open = data.whole_open_group & self.window
        return data.predict(self.tail.hazard, ages, data.tables.widths, loss, is_open)

    @cached_property
    def fitted_q(self) -> Floats:
        return q_of_hazard(self.predicted("q"))

    @cached_property
    def observed(self) -> Floats:
        """Deaths, or q where there are no counts."""
        if self.has_counts:
            return self.data.cells(self.likelihood)[0]
        return self.data.q * (self.assumed_exposure or 1.0)

    @cached_property
    def expected(self) -> Floats:
        if not self.has_counts:
            return self.fitted_q * (self.assumed_exposure or 1.0)
        rate = self.predicted("poisson") if self.likelihood == "poisson" else self.fitted_q
        return self.data.cells(self.likelihood)[1] * rate

    @cached_property
    def variance(self) -> Floats:
        if not self.has_variance:
            return self.expected / 1000  # Thomson's statistic
        return self.expected * (1 - self.fitted_q if self.likelihood == "binomial" else 1)

    @cached_property
    def expected_of_cohort(self) -> Floats:
        """Deaths that the law alone expects of those alive at the window's first age."""
        ages = self.data.tables.ages
        first = first_where(self.window, ages)[:, None]
        q = np.where(ages >= first, self.fitted_q, 0.0)
        entering = row_sum(self.data.cells("binomial")[1], ages == first)
        return entering[:, None] * survivors(q) * q

    @cached_property
    def cell(self) -> Ints:
        """For each age, the column of the youngest age of its pooled cell."""
        columns = np.arange(self.window.shape[1])
        if not self.has_variance:
            return np.broadcast_to(columns, self.window.shape)
        opens, pending = np.zeros_like(self.window), np.zeros(len(self.window))
        for column in columns[::-1]:
            pending += np.where(self.window[:, column], self.expected[:, column], 0.0)
            opens[:, column] = pending >= LEAST_EXPECTED
            pending[opens[:, column]] = 0
        # Young ages that are left over join the first full cell.
        opens[np.arange(len(opens)), opens.argmax(axis=1)] = False
        opens[np.arange(len(opens)), self.window.argmax(axis=1)] = True
        return np.maximum.accumulate(np.where(opens, columns, 0), axis=1)

    def pooled(self, values: Floats) -> Floats:
        """Each cell's sum, in its youngest column."""
        count, width = self.window.shape
        slots = (np.arange(count)[:, None] * width + self.cell)[self.window]
        sums = np.bincount(slots, values[self.window], count * width)
        return sums.astype(float).reshape(count, width)

    @cached_property
    def is_cell(self) -> Mask:
        return self.window & (self.cell == np.arange(self.window.shape[1]))

    @cached_property
    def z(self) -> Floats:
        deviation = self.pooled(self.observed - self.expected)
        return np.where(self.is_cell, deviation / np.sqrt(self.pooled(self.variance)), np.nan)

    @cached_property
    def directions(self) -> list[Floats]:
        """How z moves with each fitted parameter, up to scale."""
        moved = (replace(self, tail=tail).expected - self.expected for tail in self.tail.nudged())
        return [self.pooled(each) / np.sqrt(self.pooled(self.variance)) for each in moved]

    @cached_property
    def chi_square(self) -> Floats:
        return row_sum(self.z**2, self.is_cell)

    @cached_property
    def df(self) -> Ints | Floats:
        return np.maximum(self.is_cell.sum(axis=1) - self.tail.parameter_count, 0)

    @cached_property
    def p_value(self) -> Floats:
        if not self.has_variance:
            return np.full(len(self.df), np.nan)
        from scipy.special import chdtrc

        return np.where(self.df > 0, chdtrc(np.maximum(self.df, 1e-9), self.chi_square), np.nan)

    @cached_property
    def aic(self) -> Floats:
        return self._misfit + 2 * self._parameter_count

    @cached_property
    def bic(self) -> Floats:
        return self._misfit + np.log(self.window.sum(axis=1)) * self._parameter_count

    @property
    def _parameter_count(self) -> int | Floats:
        return self.tail.parameter_count + (not self.has_counts)  # the errors' variance

    @cached_property
    def _misfit(self) -> Floats:
        """-2 ln likelihood: of the counts, else of normal errors on the scale of the loss."""
        loss = self.likelihood if self.has_counts else self.loss
        loss = "log" if loss == "moments" else loss
        observed, exposure = self.data.cells(loss)
        total = row_sum(LOSSES[loss].value(self.predicted(loss), observed, exposure), self.window)
        if self.has_counts:
            return total - 2 * row_sum(_saturated(loss, observed, exposure), self.window)
        size = self.window.sum(axis=1)
        unequal = row_sum(np.log(self.fitted_q), self.window) if loss == "chi2" else 0.0
        return size * (np.log(2 * np.pi * np.maximum(total, 1e-24) / size) + 1) + unequal


def _saturated(loss: str, deaths: Floats, exposure: Floats) -> Floats:
    """The log-likelihood of a curve that passes through every observation."""
    from scipy.special import gammaln, xlogy

    def poisson(count: Floats) -> Floats:
        return xlogy(count, count) - count - gammaln(count + 1)

    if loss == "poisson":
        return poisson(deaths)
    return poisson(deaths) + poisson(exposure - deaths) - poisson(exposure)
