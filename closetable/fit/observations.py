"""A batch's rates and counts in the terms that a fit needs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable import lifetable
from closetable.arrays import Floats, Ints, Mask
from closetable.table import Tables


@dataclass(frozen=True)
class Observations:
    tables: Tables
    assumption: str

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
        if self.tables.counts and loss in ("poisson", "binomial", "moments"):
            deaths, exposure = self.cells(loss)
            return (exposure > 0) & np.isfinite(deaths)
        return (self.q < 1) & (self.q > 0 if loss == "log" else True)

    def cells(self, loss: str) -> tuple[Floats, Floats]:
        """What the loss compares its prediction with, and the exposure that goes with it."""
        counts = self.tables.counts
        if counts is None or loss in ("log", "q", "chi2"):
            return self.hazard if loss == "log" else self.q, np.ones_like(self.q)
        deaths, exposure, kind = counts
        widths = self.tables.widths
        if loss == "poisson":
            return deaths, exposure if kind == "central" else widths * (exposure - deaths / 2)
        lives = exposure / widths + deaths / 2 if kind == "central" else exposure
        return deaths, np.where(lives > 0, np.maximum(lives, deaths), 0.0)

    def predict(
        self, hazard_at: Callable[[Floats], Floats], x: Floats, widths: Ints, loss: str
    ) -> Floats:
        """A law's value for rows that start at x: a hazard, or for `poisson` a central rate."""
        hazard = np.clip(hazard_at(x), 1e-100, 700)
        if not self.tables.grouped:
            return lifetable.m_of_hazard(hazard, self.assumption) if loss == "poisson" else hazard
        total, years_lived = np.zeros_like(hazard), np.zeros_like(hazard)
        for year in range(int(widths.max())):
            yearly = np.clip(hazard_at(x + year), 1e-100, 140) * (year < widths)
            dying = np.exp(-total) * lifetable.q_of_hazard(yearly)
            rate = lifetable.m_of_hazard(yearly, self.assumption)
            years_lived += np.where(year < widths, dying / rate, 0.0)
            total += yearly
        m = lifetable.q_of_hazard(total) / years_lived
        if loss == "poisson":
            return m
        return np.where(widths > 1, widths * m, total) if self.pooled_m else total
