"""A batch's rates and counts in the terms that a fit needs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from closetable.fit.counts import count_unit
from closetable.fit.losses import LOSSES
from closetable.options.closing import Options
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Counts, Tables

OPEN_GROUP_YEARS = 60  # enough for all to die, from any age at which tables are left open


@dataclass(frozen=True, eq=False)
class Observations:
    """A batch's data, on the scales that the losses compare."""

    tables: Tables
    assumption: str
    one_year_from: int | None = None  # an open group below this age is fitted as a whole
    count_unit: Floats | float = 1.0  # what the file's counts were divided by

    @property
    def units(self) -> Floats:
        """`count_unit` for each table."""
        return np.broadcast_to(self.count_unit, len(self.tables))

    @cached_property
    def whole_open_group(self) -> Mask:
        tables = self.tables
        young = tables.ends_open & (tables.end_age < (self.one_year_from or 0))
        return young[:, None] & (tables.ages == tables.end_age[:, None])

    @property
    def pooled_m(self) -> bool:
        """True for groups given as m alone, whose q depends on the curve within each group."""
        return self.tables.grouped and self.tables.central and self.tables.ax is None

    @cached_property
    def q(self) -> Floats:
        """The probability of dying in each row of the input; 1 - exp(-n m) where `pooled_m`."""
        tables = self.tables
        if not tables.central:
            return tables.rates
        single = lifetable.hazard_of_m(tables.rates, self.assumption)
        q = lifetable.q_of_hazard(np.where(tables.widths > 1, tables.widths * tables.rates, single))
        if tables.ages[0] == 0 and tables.widths[0] == 1:
            q[:, 0] = lifetable.infant_q(tables.rates[:, 0], tables.sexes)
        if tables.ax is None:
            return q
        return np.where(
            np.isnan(tables.ax), q, lifetable.q_of_m(tables.rates, tables.ax, tables.widths)
        )

    @cached_property
    def hazard(self) -> Floats:
        return lifetable.hazard_of_q(self.q)

    @cached_property
    def keepable(self) -> Mask:
        """Rates that can stand in a life table that goes on beyond them."""
        return self.tables.observed & (self.q < 1)

    def default_loss(self) -> str:
        counts = self.tables.counts
        return "log" if not counts else "poisson" if counts.kind == "central" else "binomial"

    def usable(self, loss: str) -> Mask:
        """The cells that this loss can take, a last open group included."""
        tables, own = self.tables, LOSSES.get(loss, LOSSES["binomial"])
        if tables.counts and own.is_likelihood:
            deaths, exposure = self.cells(loss)
            usable = (exposure > 0) & np.isfinite(deaths)
            has_open_rate = loss == "poisson" and tables.counts.kind == "central"
        else:
            usable = (self.hazard < own.highest_hazard) & ((self.q > 0) | (not own.on_log_scale))
            has_open_rate = tables.central and tables.ax is None
        return usable & (has_open_rate | ~self.whole_open_group)

    def cells(self, loss: str) -> tuple[Floats, Floats]:
        """What the loss compares its prediction with, and the exposure that goes with it."""
        counts = self.tables.counts
        own = LOSSES.get(loss, LOSSES["binomial"])
        if counts is None or not own.is_likelihood:
            return self.hazard if own.on_log_scale else self.q, np.ones_like(self.q)
        deaths, exposure, kind = counts
        widths = self.tables.widths
        if loss == "poisson":
            return deaths, exposure if kind == "central" else widths * (exposure - deaths / 2)
        lives = exposure / widths + deaths / 2 if kind == "central" else exposure
        return deaths, np.where(lives > 0, np.maximum(lives, deaths), 0.0)

    def predict(
        self,
        hazard_at: Callable[[Floats], Floats],
        x: Floats,
        widths: Ints,
        loss: str,
        is_open: Mask | None = None,
    ) -> Floats:
        """A law's value for rows that start at x: a hazard, or for `poisson` a central rate."""
        if self.tables.grouped:
            total, m = self._over_years(hazard_at, x, widths)
            hazard = np.where(widths > 1, widths * m, total) if self.pooled_m else total
            predicted = m if loss == "poisson" else hazard
        else:
            hazard = np.clip(hazard_at(x), 1e-100, 700)
            is_central = loss == "poisson"
            predicted = lifetable.m_of_hazard(hazard, self.assumption) if is_central else hazard
        if is_open is None or not is_open.any():
            return predicted
        first = np.broadcast_to(x, is_open.shape).max(axis=1, where=is_open, initial=0)[:, None]
        m = self._over_years(hazard_at, first, np.array(OPEN_GROUP_YEARS))[1]
        as_read = np.where(widths > 1, widths * m, lifetable.hazard_of_m(m, self.assumption))
        return np.where(is_open, m if loss == "poisson" else as_read, predicted)

    def _over_years(
        self, hazard_at: Callable[[Floats], Floats], x: Floats, widths: Ints
    ) -> tuple[Floats, Floats]:
        """The hazard and the central rate of groups."""
        total = years_lived = np.zeros(())
        for year in range(int(widths.max())):
            yearly = np.where(year < widths, np.clip(hazard_at(x + year), 1e-100, 140), 0.0)
            dying = np.exp(-total) * lifetable.q_of_hazard(yearly)
            rate = lifetable.m_of_hazard(yearly, self.assumption)
            years_lived = years_lived + np.where(year < widths, dying / rate, 0.0)
            total = total + yearly
        return total, lifetable.q_of_hazard(total) / years_lived


def observe(tables: Tables, options: Options) -> Observations:
    """Amounts are counted in units that vary as deaths do, so that every test and error holds."""
    with np.errstate(all="ignore"):
        unit = count_unit(tables)
    if (counts := tables.counts) and (unit != 1).any():
        deaths, exposure = (each / unit[:, None] for each in counts[:2])
        tables = replace(tables, counts=Counts(deaths, exposure, counts.kind))
    assumption = options.ax or ("constant-force" if tables.central else "uniform")
    return Observations(tables, assumption, options.one_year_from, unit)
