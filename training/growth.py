"""How fast open groups grow, and how well their exposure tells it."""

import numpy as np

from closetable.methods.learned.curve import AGES, hazard_of
from closetable.methods.learned.last_row import YEARS_BELOW
from closetable.methods.learned.steady_growth import log_rate, log_size
from closetable.tables.arrays import Floats
from training.hmd import World

OPEN_AGES = (60, 70, 80, 85, 90, 95)
LARGE_ENOUGH = 500  # deaths from age 80; in fewer, the numbers by age are mostly chance
_NEWTON_STEPS = 4


def is_large(world: World) -> np.ndarray:
    return world.deaths[:, 80:].sum(axis=1) >= LARGE_ENOUGH


def growth_rates(world: World, curves: Floats) -> Floats:
    """Tables x OPEN_AGES: the steady growth that gives each group the rate of its real ages."""
    hazard = hazard_of(curves)
    exposure = np.zeros_like(hazard)
    exposure[:, : world.exposure.shape[1] - AGES[0]] = world.exposure[:, AGES[0] :]
    rates = np.zeros((len(world), len(OPEN_AGES)))
    for growth, age in zip(rates.T, OPEN_AGES, strict=True):
        within = exposure * (age <= AGES)
        real = np.log((within * hazard).sum(axis=1) / within.sum(axis=1))
        for _ in range(_NEWTON_STEPS):
            value, gradient = log_rate(hazard, np.full(len(world), age), growth)
            growth += (real - value) / gradient[:, -1]
    return rates


def size_errors(world: World, curves: Floats, rates: Floats) -> Floats:
    """Tables x OPEN_AGES: ln of each group's exposure, over what that growth would give."""
    errors = []
    for growth, age in zip(rates.T, OPEN_AGES, strict=True):
        ages = np.full(len(world), age)
        steady = log_size(hazard_of(curves), ages, ages - YEARS_BELOW, growth)[0]
        below = world.exposure[:, age - YEARS_BELOW : age].sum(axis=1)
        errors.append(np.log(world.exposure[:, age:].sum(axis=1) / below) - steady)
    return np.column_stack(errors)
