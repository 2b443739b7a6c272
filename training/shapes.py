"""Learn the shapes along which the groups of children and young adults are split.

    python -m training.shapes DATA_FOLDER [--without POPULATION,...] [--output FILE]

Nothing here is random: the same data give the same file.
"""

from typing import Any

import numpy as np

from closetable.closing.join.shapes import AGES, FILE
from closetable.closing.join.smoothing import whittaker
from closetable.methods.learned.prior import SEXES
from closetable.tables.arrays import Floats
from training.hmd import World
from training.train import LAST_YEAR, run

FEWEST_DEATHS = 20  # at every age of a decade's table; with fewer, its shape is largely chance
COMPONENTS = 12  # further ones are the noise of the smaller populations
# Early records favour round ages. This irons that out in adults, and spares the young's bends.
SMOOTHING_WEIGHTS = (20 / (AGES + 1)) ** 4

ABOUT = [
    "How ln hazard at ages 0 to 99 varies among populations, written by training/shapes.py: its "
    "mean, and its principal components, each one standard deviation long.",
    "Learned from deaths and exposures of the Human Mortality Database (www.mortality.org): Max "
    "Planck Institute for Demographic Research, University of California at Berkeley, and French "
    "Institute for Demographic Studies. Licence: CC BY 4.0.",
]


def by_decade(world: World) -> World:
    labels = np.rec.fromarrays([world.population, world.sex, world.year // 10 * 10])
    names, owner = np.unique(labels, return_inverse=True)
    deaths, exposure = np.zeros((2, len(names), world.deaths.shape[1]))
    np.add.at(deaths, owner, world.deaths)
    np.add.at(exposure, owner, world.exposure)
    return World(names["f0"], names["f1"], names["f2"], deaths, exposure)


def train(world: World) -> dict[str, Any]:
    decades = by_decade(world.where(world.year <= LAST_YEAR).with_totals())
    decades = decades.where(decades.deaths[:, AGES].min(axis=1) >= FEWEST_DEATHS)
    m = decades.deaths[:, AGES] / decades.exposure[:, AGES]
    log_rates = np.array([whittaker(own, SMOOTHING_WEIGHTS, 1.0, 3) for own in np.log(m)])
    document: dict[str, Any] = {
        "about": ABOUT,
        "populations": " ".join(sorted(set(decades.population))),
    }
    for sex in SEXES:
        document[sex] = _variation(log_rates[(decades.sex == sex) | (sex == "unknown")])
    return document


def _variation(log_rates: Floats) -> dict[str, Any]:
    mean = log_rates.mean(axis=0)
    _, sizes, directions = np.linalg.svd(log_rates - mean, full_matrices=False)
    components = (directions * sizes[:, None] / np.sqrt(len(log_rates)))[:COMPONENTS]
    components *= np.sign(components[:, :1])  # a direction's sign is the library's choice
    return {"mean": mean.round(3).tolist(), "components": (components.round(3) + 0.0).tolist()}


if __name__ == "__main__":
    run("Learn the shapes for splitting age groups.", train, FILE)
