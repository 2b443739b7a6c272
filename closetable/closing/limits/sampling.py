"""The sampling error of the rates that are kept, and what it does to e(x) and annuities.

This is Chiang's method: the rows of the input are independent, and each acts on the figures below
it in proportion to its error. An open group that is kept has the error of 1/m.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.closing.result import Closed
from closetable.tables.arrays import Floats, Ints, Mask, shifted
from closetable.tables.lifetable import hazard_of_q, q_of_hazard, sum_onward


@dataclass(frozen=True, eq=False)
class Sampling:
    closed: Closed

    @cached_property
    def _cell(self) -> Ints:
        """The row of the input that each age of the grid lies in."""
        return self.closed.tables.cell_of(self.closed.grid)

    @cached_property
    def _counted(self) -> Mask:
        tables = self.closed.tables
        assert tables.counts
        has_counts = self.closed.data.keepable & (tables.counts.exposure > 0)
        return has_counts[:, self._cell] & (self.closed.grid <= tables.last_ages[-1])

    @cached_property
    def _deaths(self) -> Floats:
        assert self.closed.tables.counts
        return self.closed.tables.counts.deaths[:, self._cell]

    @cached_property
    def _weight(self) -> Floats:
        """The share of each age's rate that is the data's."""
        assembly = self.closed.assembly
        ungraded = assembly.grid < assembly.span.first_graded[:, None]
        ends = assembly.is_last & assembly.ending.closes
        return (1 - assembly.tail_share()) * (self._counted & ungraded & self.closed.rows & ~ends)

    @cached_property
    def spread(self) -> Floats:
        """The standard error of ln hazard. A rate of zero has no effect to scale."""
        return np.where(self._counted & (self._deaths > 0), self._deaths**-0.5, 0.0)

    def widened(
        self, low: Floats, high: Floats, count_limits: Callable[[Floats], tuple[Floats, Floats]]
    ) -> tuple[Floats, Floats]:
        """The limits of q, with the Poisson limits of the kept rates."""
        closed, deaths = self.closed, self._deaths
        hazard = hazard_of_q(closed.assembly.data_q)
        of_one_death = 1 / closed.data.cells("poisson")[1][:, self._cell]
        per_death = np.where(deaths > 0, hazard / deaths, of_one_death)
        moved = (q_of_hazard(hazard + (each - deaths) * per_death) for each in count_limits(deaths))
        low, high = (
            np.where(self._weight > 0, q + self._weight * (limit - closed.assembly.data_q), q)
            for q, limit in zip((low, high), moved, strict=True)
        )
        return low.clip(0), high

    def with_tail(self, name: str, of_tail: Floats, effects: Floats, factors: Floats) -> Floats:
        """The variance of ln e(x) or ln annuity.

        The tail was fitted to some of the kept rates, so their errors go together: as the fitted
        curve's errors there (`factors`) go with the tail's (whose `effects` are given).
        """
        closed, values = self.closed, self.closed.columns[name]
        slope, carried = self._slopes(name)
        of_kept = self._summed_squares(slope * self.spread + self._own_group(name), carried)
        of_kept /= values**2
        fitted = closed.plan.window[:, self._cell] if closed.tail else self._cell >= 0
        shared, acts = np.zeros_like(values), fitted & (slope != 0)
        for factor in range(factors.shape[1]):
            moved = np.where(acts, slope * factors[:, factor], 0.0)
            shared += sum_onward(moved, carried) / values * effects[:, factor]
        # A tail's error cannot cancel the errors of rates that it never saw.
        of_fitted = self._summed_squares(np.where(fitted, slope * self.spread, 0.0), carried)
        least, most = -np.sqrt(of_tail * of_fitted / values**2), np.sqrt(of_tail * of_kept)
        return of_tail + of_kept + 2 * np.clip(shared, least, most)

    def _slopes(self, name: str) -> tuple[Floats, Floats]:
        """How the figure at each age moves with ln hazard there, and with the next age's figure."""
        closed, life = self.closed, self.closed.life
        later = np.nan_to_num(shifted(np.where(closed.rows, closed.columns[name], 0.0), 1))
        if name == "ex":
            discount, lost = 1.0, later + 1 - life.ax
        else:
            discount, payments = 1 / (1 + (closed.options.interest or 0)), closed.options.payments
            lost = discount * later + (payments - 1) / (2 * payments)
        slope = -self._weight * hazard_of_q(life.qx) * life.px * lost
        return np.where(self._weight > 0, slope, 0.0), np.where(
            closed.rows, discount * life.px, 0.0
        )

    def _own_group(self, name: str) -> Floats:
        """The error in an open last row that comes from the data rather than from a tail."""
        closed = self.closed
        if closed.hazard is not None or not closed.assembly.ending.inside_group:
            return np.zeros_like(closed.law_q)
        values, is_own = closed.columns[name], np.isfinite(closed.assembly.last_row_ex)[:, None]
        deaths = np.where(is_own, closed.tables.deaths_from_open_age[:, None], self._deaths)
        # An annuity's first payment is certain, and discounting dulls the rest.
        moved = values if name == "ex" else values * (values - 1).clip(0) / closed.life.ex
        return np.where(closed.assembly.is_last & (deaths > 0), -moved / np.sqrt(deaths), 0.0)

    def _summed_squares(self, errors: Floats, carried: Floats) -> Floats:
        """Errors add up within a row of the input, and their squares add up between the rows."""
        same_row = np.diff(self._cell, append=-1) == 0
        within = sum_onward(errors, carried * same_row)
        of_next_row = np.nan_to_num(shifted(within, 1)) ** 2 * ~same_row
        return within**2 + sum_onward(carried**2 * of_next_row, carried**2)
