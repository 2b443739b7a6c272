"""Yue's NM estimates: a bell curve fitted to the deaths around the modal age."""

from collections.abc import Callable

import numpy as np

from closetable.fit.solver import Problem, solve
from closetable.tables.arrays import Floats

Density = Callable[[Floats], Floats]  # of a variable with mean 0 and standard deviation 1
_LOGISTIC_RATE = np.pi / np.sqrt(3)

CURVES: dict[str, Density] = {
    "normal": lambda z: np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi),
    "logistic": lambda z: _LOGISTIC_RATE / (4 * np.cosh(_LOGISTIC_RATE * z / 2) ** 2),
}


def fit_bell(density: Density, middles: Floats, shares: Floats) -> Floats:
    """Rows of (centre, standard deviation), by least squares weighted with the deaths."""
    problem = Problem(
        lambda unknowns, rows: (
            density((middles[rows] - unknowns[:, :1]) / unknowns[:, 1:]) / unknowns[:, 1:]
        ),
        lambda predicted, rows: shares[rows] * (predicted - shares[rows]) ** 2,
        lambda predicted, rows: (shares[rows] * (predicted - shares[rows]), shares[rows]),
        lower=np.array([0.0, 0.1]),
        upper=np.array([200.0, 500.0]),
    )
    peak = shares.max(axis=1)
    start = np.stack([middles.mean(axis=1), density(np.zeros(1)) / peak], axis=1)
    found = solve(problem, start)
    return np.where(found.converged[:, None], found.unknowns, np.nan)


def resampled(shares: Floats, deaths: Floats, draws: int, seed: int) -> Floats:
    """Tables x draws x ages. Every table starts from the seed, whatever else is in the batch."""
    samples = np.zeros((len(shares), draws, shares.shape[1]))
    for row in np.flatnonzero(np.isfinite(shares).all(axis=1) & (deaths >= 1)):
        size = int(deaths[row])
        chances = np.append(shares[row], max(1 - shares[row].sum(), 0))
        samples[row] = (
            np.random.default_rng(seed).multinomial(size, chances / chances.sum(), draws)[:, :-1]
            / size
        )
    return samples
