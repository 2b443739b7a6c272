"""Generous limits on human mortality, from nineteenth-century tables to projected annuitants.

They only settle a unit that a file leaves unstated, or prompt a warning.
"""

import numpy as np

from closetable.tables.arrays import Floats, Mask

PLAUSIBLE_Q_AT_110 = (0.3, 0.9)

_AGES = (0, 10, 40, 60, 70, 80, 85, 90, 95, 100, 110)
_LOWEST = (1e-4, 1e-5, 2e-4, 0.002, 0.006, 0.02, 0.04, 0.08, 0.14, 0.2, 0.3)
_HIGHEST = (0.5, 0.02, 0.03, 0.06, 0.11, 0.22, 0.32, 0.5, 0.8, 1.2, 2.5)


def highest_hazard(age: Floats) -> Floats:
    return np.exp(np.interp(age, _AGES, np.log(_HIGHEST)))


def is_plausible(hazard: Floats, age: Floats, slack: float = 1.0) -> Mask:
    """Whether a yearly hazard at that age lies in the human range."""
    lowest = np.exp(np.interp(age, _AGES, np.log(_LOWEST)))
    return (hazard >= lowest / slack) & (hazard <= highest_hazard(age) * slack)
