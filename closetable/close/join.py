"""Assemble q at every age from the data, the law and the ending."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from closetable import lifetable
from closetable.arrays import Floats, Ints, Mask, pick
from closetable.close.ending import Ending, grade
from closetable.close.options import Options
from closetable.table import Tables

_HIGHEST_Q = 1 - 1e-9  # a law with no limiting age must not end the table by rounding


class Source(IntEnum):
    observed = 0
    interpolated = 1
    blended = 2
    fitted = 3
    graded = 4


def law_rates(hazard: Floats, cap: float | None) -> Floats:
    q = np.where(np.isinf(hazard), 1.0, np.minimum(lifetable.q_of_hazard(hazard), _HIGHEST_Q))
    return q if cap is None else np.minimum(q, cap)


@dataclass(frozen=True)
class Assembly:
    """Everything but the law's rates, so that simulated ones can go the same way."""

    options: Options
    assumption: str
    grid: Ints
    data_q: Floats
    join: Ints
    ending: Ending

    def take(self, rows: Ints) -> "Assembly":
        return replace(
            self,
            data_q=self.data_q[rows],
            join=self.join[rows],
            ending=Ending(self.ending.last[rows], self.ending.grade_from[rows]),
        )

    def rates(self, law_q: Floats) -> Floats:
        q = np.where(self.grid >= self.join[:, None], law_q, self.data_q)
        if blend := self.options.blend:
            share = (self.grid - self.join[:, None] + blend + 1) / (blend + 1)
            q = np.where((share > 0) & (share < 1), q + share * (law_q - q), q)
        if self.options.ending == "grade":
            q = grade(q, law_q, self.grid, self.join, self.ending, self.options)
        if self.options.ending != "none":
            q[self.is_last] = 1.0
        return q

    @property
    def is_last(self) -> Mask:
        return self.grid == self.ending.last[:, None]

    def years_lived(self, q: Floats, law_q: Floats) -> Floats:
        """a(x) under the table's assumption; in an open group, e = 1/m."""
        ax = lifetable.years_lived_by_the_dying(q, self.assumption)
        if self.options.ending != "open":
            return ax
        unended = np.where(self.grid >= self.join[:, None], law_q, self.data_q)
        hazard = lifetable.hazard_of_q(pick(unended, self.ending.last - self.grid[0]))
        open_ex = np.where(
            np.isinf(hazard), 0.5, 1 / lifetable.m_of_hazard(hazard, self.assumption)
        )
        return np.where(self.is_last, open_ex[:, None], ax)

    def sources(self, given: Mask) -> Ints:
        options, ages, join = self.options, self.grid, self.join[:, None]
        graded = ages >= self.ending.grade_from[:, None] + (options.grade != "cmi")
        if options.ending in ("grade", "force", "natural") or options.law == "none":
            graded |= self.is_last & (options.ending != "none")
        smoothed = (ages > 0) & bool(options.smooth)
        return np.select(
            [graded, ages >= join, ages >= join - options.blend, smoothed, given],
            [Source.graded, Source.fitted, Source.blended, Source.fitted, Source.observed],
            Source.interpolated,
        )


def lower_sex(tables: Tables, law_q: Floats, assembly: Assembly, ok: Mask) -> Mask:
    """The tables that must stay at or under their partner."""
    options, partner = assembly.options, tables.partner
    paired = (partner >= 0) & ok & ok[partner]
    if options.named_law and options.named_law.female_at_most_male:
        return paired & (tables.sexes == "female")
    both_fitted = np.maximum(assembly.join, assembly.join[partner]) - assembly.grid[0]
    level = pick(law_q, both_fitted)
    return paired & options.coherent & (level < level[partner])
