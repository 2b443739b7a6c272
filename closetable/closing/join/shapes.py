"""The likeliest course of mortality inside age groups, given the rates of all the groups.

A straight line cannot follow the fall after birth or the rise in the teens. Here ln hazard at
ages 0 to 99 is normal, varying as it does among the populations that `training/shapes.py` learned
from, and is conditioned on each group's rate.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from closetable.methods.learned.belief import Belief, shares
from closetable.methods.learned.curve import each_times
from closetable.methods.learned.prior import SEXES, sex_index
from closetable.tables.arrays import Floats, Ints, Mask, rows_alike
from closetable.tables.batch import Tables

FILE = Path(__file__).with_name("shapes.json")
AGES = np.arange(100)

# A table may also stray smoothly from all that were seen: so far in ln hazard, for so many years.
DEPARTURE, DEPARTURE_YEARS = 0.1, 10
# Rates of few deaths are ragged, and a shape must not follow that. Each table is tried with the
# sampling error of these numbers of lives at each age, weighted by how well they explain it.
LIVES = 10.0 ** np.arange(2, 8)
_PASSES = 3  # a group's ln rate is not linear in its ages' ln rates, but nearly


def log_hazard_inside(tables: Tables, hazard: Floats) -> Floats:
    """Tables x AGES, from each group's summed hazard. One that is 0 or NaN says nothing."""
    member = (tables.ages[:, None] <= AGES) & (tables.last_ages[:, None] >= AGES)
    known = (hazard > 0) & (tables.last_ages <= AGES[-1])
    sex = sex_index(tables)
    found = np.empty((len(tables), len(AGES)))
    for rows in rows_alike(_labels(sex, known), np.ones(len(tables), dtype=bool)):
        own = known[rows[0]]
        prior = shipped_shapes()[SEXES[sex[rows[0]]]]
        found[rows] = _conditioned(prior, member[own] * 1.0, np.log(hazard[np.ix_(rows, own)]))
    return found


def _labels(sex: Ints, known: Mask) -> Ints:
    """Tables of one sex with the same groups known share nearly all the arithmetic."""
    kinds = np.column_stack([sex.astype(np.uint8), np.packbits(known, axis=1)])
    return np.unique(kinds.view(f"V{kinds.shape[1]}")[:, 0], return_inverse=True)[1]


def _conditioned(prior: Belief, member: Floats, log_groups: Floats) -> Floats:
    typical = member @ np.exp(prior.mean)
    weights = member * np.exp(prior.mean) / typical[:, None]
    # On these axes both the groups' variation and their sampling errors are independent.
    scaled = weights * np.sqrt(typical)[:, None]
    variances, axes = np.linalg.eigh(scaled @ prior.covariance @ scaled.T)
    onto_axes, onto_ages = np.sqrt(typical)[:, None] * axes, axes.T @ scaled @ prior.covariance
    precision = 1 / (variances + 1 / LIVES[:, None])

    change: Floats = np.zeros((len(log_groups), len(AGES)))
    for _ in range(_PASSES):
        missed = log_groups - np.log(each_times(np.exp(prior.mean + change), member.T))
        surprise = each_times(missed + each_times(change, weights.T), onto_axes)
        fits = (np.log(precision).sum(axis=1) - each_times(surprise**2, precision.T)) / 2
        change = each_times(surprise * each_times(shares(fits), precision), onto_ages)
    return prior.mean + change


@cache
def shipped_shapes() -> dict[str, Belief]:
    document = json.loads(FILE.read_text(encoding="utf-8"))
    return {sex: _belief(document[sex]) for sex in SEXES}


def _belief(learned: dict[str, Any]) -> Belief:
    components = np.array(learned["components"])
    apart = np.sqrt(3) * np.abs(AGES[:, None] - AGES) / DEPARTURE_YEARS
    matern = DEPARTURE**2 * (1 + apart) * np.exp(-apart)
    return Belief(np.array(learned["mean"]), components.T @ components + matern)
