"""Learn how curves change over the years, for --law joint.

    python -m training.change DATA_FOLDER [--without POPULATION,...] [--output FILE]

A parabola in time is fitted to each run of years of the larger populations. Nothing is random.
"""

from typing import Any

import numpy as np

from closetable.methods.joint.change import FILE, REACH
from closetable.methods.learned.curve import KNOTS
from closetable.methods.learned.prior import SEXES
from closetable.tables.arrays import Floats
from training.families import curves, evidence_of, learn
from training.hmd import World
from training.train import CREDIT, FIRST_RECENT_YEAR, run, trusted

LARGE_ENOUGH = 20_000  # deaths a year from age 60; in fewer, chance passes for a shock
DRIFTS, BENDS = 4, 2  # the principal ways that are kept; more gain nothing in the back-test
_DECIMALS = 6

ABOUT = [
    "How curves change over the years, for closetable's --law joint; written by "
    "training/change.py. See docs/joint.md.",
    CREDIT,
    "Each row is in ln hazard at the knots. 'drifts' (a year), 'bends' (a year squared) and "
    "'shocks' are principal components, each of one standard deviation.",
]


def train(world: World) -> dict[str, Any]:
    world = trusted(world).with_totals()
    world = world.where(world.year >= FIRST_RECENT_YEAR)
    world = world.where(world.deaths[:, 60:].sum(axis=1) >= LARGE_ENOUGH)
    runs = {sex: _runs_of_curves(world.where(world.sex == sex)) for sex in SEXES[:-1]}
    runs[SEXES[-1]] = np.concatenate(list(runs.values()))
    return {
        "about": ABOUT,
        "populations": " ".join(sorted(set(world.population))),
        "knots": KNOTS.tolist(),
    } | {sex: _change(own) for sex, own in runs.items()}


def _runs_of_curves(world: World) -> Floats:
    """Runs x years x knots: every stretch of unbroken years that is as long as the reach."""
    evidence = evidence_of(world)
    fitted = curves(learn(evidence, np.ones(len(world))), evidence).mean
    rows = np.arange(len(world) - REACH)[:, None] + np.arange(REACH + 1)
    first, last = rows[:, 0], rows[:, -1]
    unbroken = world.year[last] - world.year[first] == REACH
    return fitted[rows[unbroken & (world.population[first] == world.population[last])]]


def _change(runs: Floats) -> dict[str, Any]:
    design = np.vander(np.arange(-REACH, 1), 3, increasing=True)
    terms = np.linalg.pinv(design) @ runs
    drift, bend, shocks = terms[:, 1], terms[:, 2], (runs - design @ terms).reshape(-1, len(KNOTS))
    shock = shocks.T @ shocks / (len(runs) * (len(design) - design.shape[1]))
    # Part of the spread of the fitted terms is only the shocks'.
    _, of_drift, of_bend = np.linalg.inv(design.T @ design).diagonal()
    return {
        "usual drift": _rounded(drift.mean(axis=0)),
        "drifts": _components(np.cov(drift.T) - of_drift * shock, DRIFTS),
        "bends": _components(bend.T @ bend / len(bend) - of_bend * shock, BENDS),
        "shocks": _components(shock, len(KNOTS)),
    }


def _components(covariance: Floats, count: int) -> Any:
    variances, directions = np.linalg.eigh(covariance)
    largest = (directions * np.sqrt(variances.clip(0))).T[::-1][:count]
    return _rounded(largest * np.where(largest.sum(axis=1, keepdims=True) < 0, -1, 1))


def _rounded(values: Floats) -> Any:
    return (values.round(_DECIMALS) + 0.0).tolist()  # adding zero turns -0.0 into 0.0


if __name__ == "__main__":
    run("Learn how curves change over the years, for --law joint.", train, FILE)
