"""Learn what good and bad records look like, for --overstated-ages and its warning.

    python -m training.misreporting DATA_FOLDER [--without POPULATION,...] [--output FILE]

Trusted populations are varied and spoilt at random, with a fixed seed. The results are sorted by
how far e(80) is out, and each class is described by a mixture of normal distributions.
"""

from typing import Any, NamedTuple

import numpy as np

from closetable.methods.learned.belief import shares
from closetable.methods.misreporting.records import CURVE, FILE, GROUPS, SEX, SEX_VALUES
from closetable.tables.arrays import Floats
from closetable.tables.lifetable import partial_expectation, q_of_hazard
from training.families import curves, evidence_of, learn
from training.hmd import World
from training.spoiling import AGES, People, spoilt, varied
from training.train import ABOUT, FIRST_RECENT_YEAR, run, trusted

FIRST_YEAR, EVERY_YEARS = 1920, 3  # neighbouring years are nearly copies
EARLY_WEIGHT = 0.3  # of a year before FIRST_RECENT_YEAR
FEWEST_DEATHS = 2000  # from age 60; in fewer, the numbers by age are mostly chance
ROUNDS = 15
FLOORS = (0.004, 0.01, 0.3, 0.004)  # least deviations, of rates, exposures, sex and curve
SPREAD_PER = 10_000


class Class(NamedTuple):
    gains: tuple[float, float] | None  # the range of the error in ln e(80); None for true ages
    schemes: bool
    kinds: int
    weight: float  # among the tables that a user asks to have corrected


CLASSES = (
    Class(None, False, 6, 0.04),
    Class(None, True, 3, 0.004),
    Class((-0.1, 0.04), False, 4, 0.12),
    Class((0.04, 0.09), False, 4, 0.2),
    Class((0.09, 0.16), False, 5, 0.24),
    Class((0.16, 0.27), False, 5, 0.25),
    Class((0.27, 0.5), False, 4, 0.14),
    Class((0.02, 0.3), True, 2, 0.006),
)
RECORDS_A_KIND = 4000


class Sample(NamedTuple):
    variables: Floats
    gain: Floats
    errors: Floats  # in each group's ln rate


class Nations(NamedTuple):
    sex: Floats
    weight: Floats
    curve: Floats
    root: Floats  # of the curve's covariance
    exposure: Floats


def nations_of(world: World) -> Nations:
    world = trusted(world)
    world = world.where((world.year >= FIRST_YEAR) & (world.year % EVERY_YEARS == 0)).with_totals()
    world = world.where(world.deaths[:, 60:].sum(axis=1) >= FEWEST_DEATHS)
    evidence = evidence_of(world)
    weight = np.where(world.year >= FIRST_RECENT_YEAR, 1.0, EARLY_WEIGHT)
    fitted = curves(learn(evidence, weight), evidence)
    exposure = np.pad(world.exposure[:, AGES[0] : -1], ((0, 0), (0, AGES[-1] - 109)))
    sex = np.array([SEX_VALUES[each] for each in world.sex.tolist()])
    root = np.linalg.cholesky(fitted.covariance)
    return Nations(sex, weight / weight.sum(), fitted.mean, root, exposure)


def sample(nations: Nations, wanted: Class, random: np.random.Generator) -> Sample:
    parts: list[Sample] = []
    low, high = wanted.gains or (-np.inf, np.inf)
    while sum(len(part.gain) for part in parts) < wanted.kinds * RECORDS_A_KIND:
        drawn = _drawn(nations, wanted, random)
        parts.append(Sample(*(each[(drawn.gain >= low) & (drawn.gain < high)] for each in drawn)))
    return Sample(*map(np.concatenate, zip(*parts, strict=True)))


def _drawn(nations: Nations, wanted: Class, random: np.random.Generator) -> Sample:
    rows = random.choice(len(nations.sex), RECORDS_A_KIND, p=nations.weight)
    doubt = nations.root[rows] @ random.standard_normal((len(rows), nations.curve.shape[1], 1))
    curve = nations.curve[rows] + doubt[..., 0]
    true = varied(curve, nations.exposure[rows], wanted.schemes, random)
    reported = spoilt(true, random) if wanted.gains else true
    (rates, exposures), (true_rates, _) = _in_groups(reported), _in_groups(true)
    exposures -= exposures[:, :5].mean(axis=1, keepdims=True)
    return Sample(
        np.column_stack([rates, exposures, nations.sex[rows], true.curve]),
        np.log(_expectancy_at_80(reported) / _expectancy_at_80(true)),
        rates - true_rates,
    )


def _in_groups(people: People) -> tuple[Floats, Floats]:
    deaths, exposure = (np.add.reduceat(each, GROUPS - AGES[0], axis=1) for each in people[:2])
    return np.log(deaths / exposure), np.log(exposure)


def _expectancy_at_80(people: People) -> Floats:
    return partial_expectation(q_of_hazard((people.deaths / people.exposure)[:, AGES >= 80]))


def kinds_in(records: Sample, count: int, weight: float) -> list[dict[str, Any]]:
    """By expectation-maximisation, from classes by the level of mortality."""
    values = records.variables
    floor = np.diag(np.repeat(FLOORS, (len(GROUPS), len(GROUPS), 1, CURVE.stop - SEX - 1)) ** 2)
    rank = values[:, 2:6].mean(axis=1).argsort().argsort()
    belongs = np.eye(count)[rank * count // len(rank)]
    for _ in range(ROUNDS):
        weights = (belongs / belongs.sum(axis=0)).T
        means, roots, logs = weights @ values, [], []
        for mean, own, share in zip(means, weights, belongs.mean(axis=0), strict=True):
            apart = values - mean
            roots.append(np.linalg.cholesky((apart.T * own) @ apart + floor))
            misfit = ((apart @ np.linalg.inv(roots[-1]).T) ** 2).sum(axis=1)
            logs.append(np.log(share) - np.log(roots[-1].diagonal()).sum() - misfit / 2)
        belongs = shares(np.column_stack(logs))
    return [
        {
            "weight": round(float(weight * share), 5),
            "gain": round(float(own @ records.gain), 3),
            "harm": np.sqrt(own @ records.errors**2).round(3).tolist(),
            "mean": mean.round(4).tolist(),
            "spread": np.rint(root[np.tril_indices_from(root)] * SPREAD_PER).astype(int).tolist(),
        }
        for share, own, mean, root in zip(belongs.mean(axis=0), weights, means, roots, strict=True)
    ]


def train(nations: Nations) -> dict[str, Any]:
    random = np.random.default_rng(0)
    kinds = [
        kind
        for each in CLASSES
        for kind in kinds_in(sample(nations, each, random), each.kinds, each.weight)
    ]
    about = [
        "Good and bad records, for closetable's --overstated-ages; see docs/misreporting.md. "
        "Written by training/misreporting.py from simulated misreporting of real populations.",
        ABOUT[1],
        "records.py names the variables. 'spread' is the Cholesky factor of their covariance, "
        "row after row.",
    ]
    return {"about": about, "spread per": SPREAD_PER, "kinds": kinds}


if __name__ == "__main__":
    run("Learn the numbers behind --overstated-ages.", lambda world: train(nations_of(world)), FILE)
