"""Exact limits for a Poisson count."""

import numpy as np

from closetable.tables.arrays import Floats


def count_limits(count: Floats, level: float) -> tuple[Floats, Floats]:
    """Garwood's, with equal tails."""
    from scipy.special import gammaincinv

    low = np.where(count > 0, gammaincinv(count, (1 - level) / 2), 0.0)
    return low, gammaincinv(count + 1, (1 + level) / 2)
