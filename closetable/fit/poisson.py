"""Limits for a Poisson count."""

import numpy as np

from closetable.tables.arrays import Floats


def count_limits(count: Floats, level: float) -> tuple[Floats, Floats]:
    """Garwood's, with equal tails."""
    from scipy.special import gammaincinv

    low = np.where(count > 0, gammaincinv(count, (1 - level) / 2), 0.0)
    return low, gammaincinv(count + 1, (1 + level) / 2)


def quick_count_limits(count: Floats, z: float) -> tuple[Floats, Floats]:
    """Byar's approximation, which needs no SciPy: exact but for a few hundredths of a death."""

    def quantile(shape: Floats, deviations: float) -> Floats:
        root = (1 - 1 / (9 * shape) + deviations / (3 * np.sqrt(shape))).clip(0)
        return shape * root * root * root

    return quantile(np.maximum(count, 0.01), -z) * (count > 0), quantile(count + 1, z)
