"""A table's closed rows as evidence about its curve, whatever they measure.

Each row stands in the column of its first age on one fixed axis, so a table's arithmetic is the
same in any batch.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.learned.curve import AGES, fitted_basis, hazard_of
from closetable.methods.learned.steady_growth import TINY, population
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, Mask

_HIGHEST_HAZARD = 8.0  # over a group: beyond it q is too near 1 to say anything
_HIGHEST_RATIO = 1e6  # of a rate to the curve; one further off says no more


class Misfit(NamedTuple):
    """Tables x AGES, zero outside the window; the first two are on the scale of ln hazard."""

    residual: Floats
    deviance: Floats  # the squared residual, in a form that suits a handful of deaths
    deaths: Floats  # expected; only their shares, for a table that is not `Rows.counted`
    unit: Floats  # by table: what `deaths` were divided by to be shares


@dataclass(frozen=True, eq=False)
class Rows:
    data: Observations
    window: Mask  # on the table's own axis

    @cached_property
    def _on_axis(self) -> Mask:
        return fittable(self.data)

    def placed(self, values: Floats) -> Floats:
        columns = self.data.tables.ages[self._on_axis] - AGES[0]
        result = np.zeros((len(values), len(AGES)))
        result[:, columns] = np.where(self.window, values, 0.0)[:, self._on_axis]
        return result

    @cached_property
    def used(self) -> Mask:
        return self.placed(np.ones(self.window.shape)) > 0

    @cached_property
    def counted(self) -> Mask:
        """The tables whose counts tell their sampling error: lives, or amounts in like units."""
        tables = self.data.tables
        return (~tables.by_amounts | (self.data.count_unit != 1)) & (tables.counts is not None)

    @cached_property
    def widths(self) -> Ints:
        tables, widths = self.data.tables, np.ones_like(AGES)
        widths[tables.ages[self._on_axis] - AGES[0]] = tables.widths[self._on_axis]
        return widths

    @cached_property
    def gradient(self) -> Floats:
        """AGES x knots: how a row's ln hazard moves. A group's ages count alike here."""
        return self.summed(fitted_basis().T).T / self.widths[:, None]

    @cached_property
    def central(self) -> bool:
        tables = self.data.tables
        return tables.counts.kind == "central" if tables.counts else tables.central

    @cached_property
    def exposure(self) -> Floats | None:
        counts = self.data.tables.counts
        return self.placed(counts.exposure) if counts else None

    @cached_property
    def observed(self) -> Floats:
        """m if `central`, else q."""
        tables = self.data.tables
        counts = tables.counts
        return self.placed(counts.deaths / counts.exposure if counts else tables.rates)

    def summed(self, values: Floats) -> Floats:
        """Over the ages of each row."""
        total = values.copy()
        for year in range(1, self.widths.max()):
            longer = np.flatnonzero(self.widths > year)
            total[:, longer] += values[:, longer + year]
        return total

    def misfit(self, values: Floats) -> Misfit:
        hazard = hazard_of(values)
        if self.central:
            rate = self._central_rate(hazard)
            elasticity = information = np.ones_like(rate)
        else:
            total = np.minimum(self.summed(hazard), _HIGHEST_HAZARD)
            rate = lifetable.q_of_hazard(total)
            elasticity = total * (1 - rate) / rate
            information = elasticity**2 / (1 - rate)
        if self.exposure is None:
            deaths = self.summed(population(hazard) * hazard)
        else:
            deaths = self.exposure * rate * information
        deaths = np.where(self.used, deaths, 0.0)
        unit = np.where(self.counted | ~self.used.any(axis=1), 1.0, deaths.sum(axis=1))
        ratio = np.where(self.used, self.observed / rate, 1.0).clip(0, _HIGHEST_RATIO)
        deviance = 2 * (ratio * np.log(ratio + TINY) - ratio + 1)
        return Misfit(
            (ratio - 1) / elasticity, deviance / elasticity**2, deaths / unit[:, None], unit
        )

    def _central_rate(self, hazard: Floats) -> Floats:
        rate = lifetable.m_of_hazard(hazard, self.data.assumption)
        if not self.data.tables.grouped:
            return rate
        weight = population(hazard, growth=0.0)  # as when groups are split, and in chi-square
        return self.summed(weight * rate) / self.summed(weight)


def fittable(data: Observations) -> Mask:
    """The rows of the table's own axis that lie within the learned ages."""
    return (data.tables.ages >= AGES[0]) & (data.tables.last_ages <= AGES[-1])
