"""The oldest ages of a population that follows a curve, and grows at a steady yearly rate.

Each figure comes with its gradient: in the curve's values at the knots, and last in the growth.
"""

import numpy as np

from closetable.methods.learned.curve import AGES, each_times, fitted_basis, years_lived
from closetable.tables.arrays import Floats, Ints

USUAL_GROWTH = 0.03  # of the numbers at old ages, in the training populations
TINY = 1e-300  # keeps a sum of nothing fit for a logarithm or a divisor


def population(hazard: Floats, growth: Floats | float = USUAL_GROWTH) -> Floats:
    """Its exposures at AGES, of which the last stands for all later ones."""
    exposure = years_lived(hazard) * np.exp(-np.multiply.outer(growth, AGES - AGES[0]))
    exposure[:, -1] /= -np.expm1(-hazard[:, -1])
    return exposure + TINY


def log_rate(hazard: Floats, age: Ints, growth: Floats | float) -> tuple[Floats, Floats]:
    """ln of the death rate from `age` on. With no growth that rate is 1/e."""
    within = population(hazard, growth) * (age[:, None] <= AGES)
    exposure, exposure_gradient = _log_total(hazard, within)
    deaths, deaths_gradient = _log_total(hazard, within * hazard, of_deaths=True)
    return deaths - exposure, deaths_gradient - exposure_gradient


def log_size(hazard: Floats, age: Ints, below_from: Ints, growth: Floats) -> tuple[Floats, Floats]:
    """ln of the exposure from `age` on, over that from `below_from` up to it."""
    exposure = population(hazard, growth) * (below_from[:, None] <= AGES)
    within = age[:, None] <= AGES
    above, above_gradient = _log_total(hazard, exposure * within)
    below, below_gradient = _log_total(hazard, exposure * ~within)
    return above - below, above_gradient - below_gradient


def _log_total(hazard: Floats, terms: Floats, of_deaths: bool = False) -> tuple[Floats, Floats]:
    total = terms.sum(axis=1)
    share = terms / total[:, None]
    later = 1 - share.cumsum(axis=1) + share / 2  # what the deaths at an age take away from
    in_curve = each_times(share * of_deaths - hazard * later, fitted_basis())
    return np.log(total), np.column_stack([in_curve, -(share * AGES).sum(axis=1)])
