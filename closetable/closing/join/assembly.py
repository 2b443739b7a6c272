"""Assemble q at every age from the data, the tail and the ending."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from closetable.closing.endings.ending import Ending, Joined, Span
from closetable.closing.endings.registry import ENDINGS
from closetable.fit.observations import Observations
from closetable.options.closing import Options
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, Mask, pick
from closetable.tables.notices import Notices

_HIGHEST_Q = 1 - 1e-9  # a law with no limiting age must not end the table by rounding


class RateSource(IntEnum):
    observed = 0
    interpolated = 1
    blended = 2
    fitted = 3
    graded = 4
    assumed = 5  # for a cohort, past the last year
    corrected = 6  # in place of a rate that misreported ages have spoilt


def law_rates(hazard: Floats, cap: float | None) -> Floats:
    q = np.where(np.isinf(hazard), 1.0, np.minimum(lifetable.q_of_hazard(hazard), _HIGHEST_Q))
    return q if cap is None else np.minimum(q, cap)


class Carry(NamedTuple):
    """How a table takes its tail from its base year."""

    base_q: Floats  # the base year's data
    base_join: Ints
    factor: Floats  # on the hazard of the base year's closed table

    def applied(self, q: Floats, cap: float | None) -> Floats:
        carried = law_rates(lifetable.hazard_of_q(q) * self.factor, None)
        carried = np.where(self.factor == 1, q, carried)
        return carried if cap is None else np.minimum(carried, np.maximum(q, cap))


class Rates(NamedTuple):
    q: Floats
    inside_group: Floats | None  # q at the ages that an open last row covers


@dataclass(frozen=True, eq=False)
class Assembly:
    """Everything but the tail's rates, so that simulated ones can go the same way."""

    options: Options
    assumption: str
    grid: Ints
    data_q: Floats
    join: Ints
    span: Span
    open_age: Ints
    own_open_ex: Floats
    carry: Carry | None = None  # with it, the tail's rates are those of the base year

    @classmethod
    def unended(
        cls, data: Observations, options: Options, grid: Ints, join: Ints, data_q: Floats
    ) -> "Assembly":
        span = Span.ungraded(np.full(len(join), grid[-1]))
        own_group = data.tables.open_age, data.tables.open_ex
        return cls(options, data.assumption, grid, data_q, join, span, *own_group)

    def ended(self, data: Observations, hazard: Floats | None, notices: Notices) -> "Assembly":
        """With the last age, and the grading, that the ending chooses for this tail."""
        joined = join_tail(self.options, self.grid, self.join, self.data_q, self.law_rates(hazard))
        return replace(self, span=self.ending.span(joined, data, notices))

    def law_rates(self, hazard: Floats | None) -> Floats | None:
        return None if hazard is None else law_rates(hazard, self.options.cap)

    @property
    def ending(self) -> Ending:
        return ENDINGS[self.options.ending]

    @property
    def is_last(self) -> Mask:
        return self.grid == self.span.last[:, None]

    @property
    def last_row_ex(self) -> Floats:
        """The file's own e(x) for the last row; NaN where that row is not its open age."""
        return np.where(self.open_age == self.span.last, self.own_open_ex, np.nan)

    def take(self, rows: Ints) -> "Assembly":
        return replace(
            self,
            data_q=self.data_q[rows],
            join=self.join[rows],
            span=Span(*(each[rows] for each in self.span)),
            open_age=self.open_age[rows],
            own_open_ex=self.own_open_ex[rows],
            carry=self.carry and Carry._make(each[rows] for each in self.carry),
        )

    def own_law_rates(self, law_q: Floats) -> Floats:
        return self.carry.applied(law_q, self.options.cap) if self.carry else law_q

    def rates(self, law_q: Floats | None) -> Rates:
        options, grid, carry = self.options, self.grid, self.carry
        join, data_q = (carry.base_join, carry.base_q) if carry else (self.join, self.data_q)
        joined = join_tail(options, grid, join, data_q, law_q)
        q = self.ending.grade(joined, self.span) if self.ending.grade else joined.q.copy()
        if carry:
            own_law_q = None if law_q is None else self.own_law_rates(law_q)
            joined = join_tail(options, grid, self.join, self.data_q, own_law_q)
            replaced = grid >= np.minimum(self.join, self.span.first_graded)[:, None]
            q = np.where(replaced, carry.applied(q, options.cap), joined.q)
        if self.ending.closes:
            q[self.is_last] = 1.0
        inside = self.ending.inside_group
        return Rates(q, inside and inside(joined, self.span, self.last_row_ex, self.assumption))

    def years_lived(self, rates: Rates) -> Floats:
        """a(x) under the table's assumption; in an open group, the whole of e(x)."""
        ax = lifetable.years_lived_by_the_dying(rates.q, self.assumption)
        if rates.inside_group is None:
            return ax
        ex = lifetable.unending_expectation(rates.inside_group, self.assumption)
        return np.where(self.is_last, pick(ex, self.span.last - self.grid[0])[:, None], ax)

    def tail_share(self) -> Floats:
        """0 at the ages that are kept, 1 from the join, and between them where they are blended."""
        return _tail_share(self.grid, self.join, self.options.blend)

    def sources(self, given: Mask, has_tail: bool) -> Ints:
        options, ages, join = self.options, self.grid, self.join[:, None]
        graded = ages >= self.span.first_graded[:, None]
        if self.ending.closes and not (has_tail and self.ending.inside_group):
            graded |= self.is_last
        smoothed = (ages > 0) & bool(options.smooth)
        return np.select(
            [graded, ages >= join, ages >= join - options.blend, smoothed, given],
            [
                RateSource.graded,
                RateSource.fitted,
                RateSource.blended,
                RateSource.fitted,
                RateSource.observed,
            ],
            RateSource.interpolated,
        )


def join_tail(
    options: Options, grid: Ints, join: Ints, data_q: Floats, law_q: Floats | None
) -> Joined:
    q = np.where(grid >= join[:, None], np.nan if law_q is None else law_q, data_q)
    if options.blend and law_q is not None:
        share = _tail_share(grid, join, options.blend)
        q = np.where((share > 0) & (share < 1), q + share * (law_q - q), q)
    return Joined(options, grid, join, q, law_q)


def _tail_share(grid: Ints, join: Ints, blend: int) -> Floats:
    return np.clip((grid - join[:, None] + blend + 1) / (blend + 1), 0, 1)
