"""The actuary's tests of a graduation, on the standardised deviations z.

Fitting pulls the deviations towards zero and makes them alternate, so on a short window the
textbook null distributions reject far too seldom. `p_value` therefore compares each statistic
with normal deviations from which the same parameters have been fitted out. `p_textbook` is the
exact figure for a table that was not fitted to these data.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from closetable.fit.goodness import Goodness
from closetable.fit.patterns import PATTERNS, Pattern
from closetable.tables.arrays import Floats, Ints, Mask

SIMULATIONS = 2000
LEVEL = 0.05
FEWEST_DF = 4


class GraduationTest(NamedTuple):
    name: str
    statistic: float
    p_value: float
    p_textbook: float | None
    reading: str


@dataclass(frozen=True, eq=False)
class Graduations:
    """The tests of a batch. A table with parameters to fit out needs a simulation of its own."""

    goodness: Goodness

    def tests(self, row: int) -> tuple[GraduationTest, ...]:
        """Empty where there are no counts, or too few cells."""
        goodness = self.goodness
        if not (goodness.has_counts and self._testable[row]):
            return ()
        if not goodness.directions:
            return self._with_nothing_fitted_out[row]
        cells = goodness.is_cell[row]
        basis = np.linalg.qr(np.nan_to_num([each[row, cells] for each in goodness.directions]).T)[0]
        noise = _noise(len(basis))
        return self._against(noise - noise @ basis @ basis.T, np.array([row]))[0]

    @cached_property
    def _testable(self) -> Mask:
        goodness = self.goodness
        return ~(goodness.df < FEWEST_DF) & (np.isfinite(goodness.z) | ~goodness.is_cell).all(1)

    @cached_property
    def _with_nothing_fitted_out(self) -> dict[int, tuple[GraduationTest, ...]]:
        """Tables with the same number of cells share one simulation."""
        sizes = self.goodness.is_cell.sum(axis=1)
        found: dict[int, tuple[GraduationTest, ...]] = {}
        for size in set(sizes[self._testable].tolist()):
            rows = np.flatnonzero(self._testable & (sizes == size))
            found.update(zip(rows.tolist(), self._against(_noise(size), rows), strict=True))
        return found

    def _against(self, null: Floats, rows: Ints) -> list[tuple[GraduationTest, ...]]:
        goodness = self.goodness
        z = goodness.z[rows][goodness.is_cell[rows]].reshape(len(rows), -1)
        by_age = np.asfortranarray(null)  # sums over a few ages are much quicker this way round
        patterns = (_pattern_tests(each, z, by_age) for each in PATTERNS)
        chi_square = _chi_square_tests(z, goodness.df[rows])
        return list(zip(chi_square, *patterns, _dispersion_tests(z, null), strict=True))


@cache
def _noise(size: int) -> Floats:
    return np.random.default_rng(size).standard_normal((SIMULATIONS, size))


def _chi_square_tests(z: Floats, df: Floats | Ints) -> list[GraduationTest]:
    from scipy.special import chdtrc

    statistics = (z**2).sum(axis=1)
    passed, failed = "the misfit is within chance", "more misfit than chance allows"
    return [
        GraduationTest("chi-square", statistic, p, p, failed if p < LEVEL else passed)
        for statistic, p in zip(statistics.tolist(), chdtrc(df, statistics).tolist(), strict=True)
    ]


def _pattern_tests(pattern: Pattern, z: Floats, null: Floats) -> list[GraduationTest]:
    above, tied = _above_and_tied(pattern.surprise(null), pattern.surprise(z))
    # Ties count half, which keeps a test on whole numbers near its stated level.
    p_values = ((above + tied / 2 + 1) / (SIMULATIONS + 1)).tolist()
    statistics = pattern.statistic(z).astype(float).tolist()
    exact = pattern.textbook(z).tolist() if pattern.textbook else [None] * len(z)
    return [
        GraduationTest(
            pattern.name, statistic, p, textbook, pattern.failed if p < LEVEL else pattern.passed
        )
        for statistic, p, textbook in zip(statistics, p_values, exact, strict=True)
    ]


def _dispersion_tests(z: Floats, null: Floats) -> list[GraduationTest]:
    """Scatter between neighbouring ages, which a wrong but smooth shape hardly inflates."""
    seen, simulated = ((np.diff(each) ** 2).sum(axis=-1) for each in (z, null))
    above, tied = _above_and_tied(simulated, seen)
    p_values = ((above + tied + 1) / (SIMULATIONS + 1)).tolist()
    return [
        GraduationTest("over-dispersion", factor, p, None, _dispersion_reading(factor, p))
        for factor, p in zip((seen / simulated.mean()).tolist(), p_values, strict=True)
    ]


def _dispersion_reading(factor: float, p: float) -> str:
    if p < LEVEL:
        return f"deaths vary {factor:.1f} times as much as independent lives would"
    return "deaths vary no more than independent lives would"


def _above_and_tied(simulated: Floats, seen: Floats) -> tuple[Ints, Ints]:
    """How many simulations exceed each value that was seen, and how many equal it."""
    ordered = np.sort(simulated[~np.isnan(simulated)])
    at_most = ordered.searchsorted(seen, "right")
    return len(ordered) - at_most, at_most - ordered.searchsorted(seen, "left")
