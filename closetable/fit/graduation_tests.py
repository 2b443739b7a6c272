"""The actuary's tests of a graduation, on the standardised deviations z.

Fitting pulls the deviations towards zero and makes them alternate, so on a short window the
textbook null distributions reject far too seldom. `p_value` therefore compares each statistic
with normal deviations from which the same parameters have been fitted out. `p_textbook` is the
exact figure for a table that was not fitted to these data.
"""

from collections.abc import Callable
from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from closetable.fit.goodness import Goodness
from closetable.tables.arrays import Floats

SIMULATIONS = 2000
LEVEL = 0.05
FEWEST_DF = 4


class GraduationTest(NamedTuple):
    name: str
    statistic: float
    p_value: float
    p_textbook: float | None
    reading: str


class Pattern(NamedTuple):
    name: str
    statistic: Callable[[Floats], Floats]
    surprise: Callable[[Floats], Floats]  # larger where the fit looks worse
    passed: str
    failed: str
    textbook: Callable[[Floats], float] | None = None


def signs_p(z: Floats) -> float:
    size, positive = len(z), int((z > 0).sum())
    fewer = min(positive, size - positive)
    return min(1.0, 2 * sum(comb(size, count) for count in range(fewer + 1)) / 2**size)


@cache
def _few_groups_p(size: int) -> Floats:
    """P(G <= t | positive signs), indexed [positive signs, t]."""
    table = np.ones((size + 1, size + 1))
    for up in range(1, size + 1):
        ways = [0] + [comb(up - 1, t - 1) * comb(size - up + 1, t) for t in range(1, size + 1)]
        table[up] = np.cumsum([way / comb(size, up) for way in ways])
    return table


def _positives(z: Floats) -> Floats:
    return (z > 0).sum(axis=-1)


def _groups(z: Floats) -> Floats:
    return (np.diff((z > 0).astype(int), axis=-1, prepend=0) == 1).sum(axis=-1)


def grouping_p(z: Floats) -> Floats:
    return _few_groups_p(z.shape[-1])[_positives(z).astype(int), _groups(z).astype(int)]


def _largest(z: Floats) -> Floats:
    return np.abs(z).max(axis=-1)


def _oldest_third(z: Floats) -> Floats:
    oldest = z[..., -max(z.shape[-1] // 3, 1) :]
    return oldest.sum(axis=-1) / np.sqrt(oldest.shape[-1])


def _serial(z: Floats) -> Floats:
    return (z[..., 1:] * z[..., :-1]).sum(axis=-1) / ((z**2).sum(axis=-1) + 1e-300)


PATTERNS = (
    Pattern(
        "standardised deviations",
        _largest,
        _largest,
        "no single age stands out",
        "at least one age lies too far from the curve",
    ),
    Pattern(
        "signs",
        _positives,
        lambda z: np.abs(_positives(z) - z.shape[-1] / 2),
        "the data fall evenly on both sides of the curve",
        "the data fall mostly on one side of the curve",
        signs_p,
    ),
    Pattern(
        "grouping of signs",
        _groups,
        lambda z: -grouping_p(z),
        "the data cross the curve often enough",
        "long runs on one side: the law has the wrong shape",
        lambda z: float(grouping_p(z)),
    ),
    Pattern(
        "cumulative deviations",
        _oldest_third,
        lambda z: np.abs(_oldest_third(z)),
        "no bias over the oldest third of the window",
        "the curve is biased over the oldest third of the window",
    ),
    Pattern(
        "serial correlation",
        _serial,
        _serial,
        "neighbouring ages deviate independently",
        "neighbouring ages deviate together: the law is too stiff",
    ),
)


@cache
def _noise(size: int) -> Floats:
    return np.random.default_rng(size).standard_normal((SIMULATIONS, size))


def graduation_tests(goodness: Goodness, row: int) -> list[GraduationTest]:
    """Empty where there are no counts, or too few cells."""
    if not goodness.has_counts or goodness.df[row] < FEWEST_DF:
        return []
    cells = goodness.is_cell[row]
    z = goodness.z[row, cells]
    fitted_out = np.nan_to_num([each[row, cells] for each in goodness.directions]).reshape(
        -1, len(z)
    )
    return _test_one(z, float(goodness.df[row]), fitted_out) if np.isfinite(z).all() else []


def _test_one(z: Floats, df: float, fitted_out: Floats) -> list[GraduationTest]:
    from scipy.special import chdtrc

    basis = np.linalg.qr(fitted_out.T)[0]
    null = _noise(len(z)) - _noise(len(z)) @ basis @ basis.T
    chi_square = float((z**2).sum())
    p = float(chdtrc(df, chi_square))
    reading = "more misfit than chance allows" if p < LEVEL else "the misfit is within chance"
    outcomes = [GraduationTest("chi-square", chi_square, p, p, reading)]
    for pattern in PATTERNS:
        seen, simulated = pattern.surprise(z), pattern.surprise(null)
        # Ties count half, which keeps a test on whole numbers near its stated level.
        p = float(
            ((simulated > seen).sum() + (simulated == seen).sum() / 2 + 1) / (SIMULATIONS + 1)
        )
        textbook = pattern.textbook(z) if pattern.textbook else None
        reading = pattern.failed if p < LEVEL else pattern.passed
        outcomes.append(
            GraduationTest(pattern.name, float(pattern.statistic(z)), p, textbook, reading)
        )
    return [*outcomes, _over_dispersion(z, null)]


def _over_dispersion(z: Floats, null: Floats) -> GraduationTest:
    """Scatter between neighbouring ages, which a wrong but smooth shape hardly inflates."""
    seen, simulated = ((np.diff(each) ** 2).sum(axis=-1) for each in (z, null))
    factor = float(seen / simulated.mean())
    p = float(((simulated >= seen).sum() + 1) / (SIMULATIONS + 1))
    reading = (
        f"deaths vary {factor:.1f} times as much as independent lives would"
        if p < LEVEL
        else "deaths vary no more than independent lives would"
    )
    return GraduationTest("over-dispersion", factor, p, None, reading)
