"""What was learned from many populations, as `training/` writes it to prior.json."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from closetable.methods.learned.belief import Belief, merged
from closetable.methods.learned.curve import KNOTS
from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Tables

FILE = Path(__file__).with_name("prior.json")
SEXES = ("female", "male", "total", "unknown")

# The last family is for tables unlike any that were learned from: the others' joint spread,
# widened, and smooth departures of these sizes in ln hazard, which shrink at the oldest ages.
UNFAMILIAR_WEIGHT = 0.01
UNFAMILIAR_WIDENING = 2.0
_DEPARTURE_AGES = (50, 80, 103)
_DEPARTURES = {30: (1.2, 0.6, 0.15), 9: (0.12, 0.07, 0.03)}  # by their length in years


class Regression(NamedTuple):
    """Outputs that are linear in a curve's values at the knots, up to normal errors."""

    intercept: Floats
    slopes: Floats  # knots x outputs
    covariance: Floats


class Prior(NamedTuple):
    """Arrays by sex, in the order of SEXES, and then by family of curves or by open age."""

    source: str
    weights: Floats
    families: Belief
    open_ages: Ints
    growth: Regression  # of an open group's population, per year
    size_bias: Floats  # by open age: how ln exposure strays from steady growth
    size_noise: Floats
    other_sex: Regression  # the partner's curve; for females and males only

    @property
    def familiar(self) -> Belief:
        """By sex: what is believed of a table before any of its rates is seen."""
        return merged(self.families, self.weights)


def sex_index(tables: Tables) -> Ints:
    known = [tables.sexes == sex for sex in SEXES[:-1]]
    return np.select(known, list(range(len(known))), len(known))


@cache
def shipped_prior() -> Prior:
    return prior_from(json.loads(FILE.read_text(encoding="utf-8")))


def prior_from(document: dict[str, Any]) -> Prior:
    families = [document[sex]["families"].values() for sex in SEXES]
    weights = np.array([[each["weight"] for each in own] for own in families])
    weights /= weights.sum(axis=1, keepdims=True)
    learned = Belief(
        np.log([[each["hazard"] for each in own] for own in families]),
        np.array([[_covariance(each["spread"]) for each in own] for own in families]),
    )
    unfamiliar = _unfamiliar(merged(learned, weights))
    open_groups = document["open groups"]
    return Prior(
        document["trained on"],
        np.insert(weights * (1 - UNFAMILIAR_WEIGHT), weights.shape[1], UNFAMILIAR_WEIGHT, axis=1),
        Belief(
            np.concatenate([learned.mean, unfamiliar.mean[:, None]], axis=1),
            np.concatenate([learned.covariance, unfamiliar.covariance[:, None]], axis=1),
        ),
        np.array(open_groups["ages"]),
        _regression([document[sex]["growth"] for sex in SEXES]),
        np.array(open_groups["size bias"]),
        np.array(open_groups["size noise"]),
        _regression([document[sex]["other sex"] for sex in SEXES[:2]]),
    )


def _covariance(spread: list[list[float]]) -> Floats:
    """The file holds Cholesky factors, which no rounding can spoil."""
    factor = np.array([row + [0.0] * (len(spread) - len(row)) for row in spread])
    return factor @ factor.T


def _regression(by_sex: list[dict[str, Any]]) -> Regression:
    return Regression(
        np.array([each["intercept"] for each in by_sex]),
        np.array([each["slopes"] for each in by_sex]),
        np.array([_covariance(each["spread"]) for each in by_sex]),
    )


def likeness(length: float) -> Floats:
    """Knots x knots: the correlation of a smooth departure that lasts about so many years."""
    return np.exp(-(((KNOTS[:, None] - KNOTS) / length) ** 2) / 2)


def _unfamiliar(learned: Belief) -> Belief:
    covariance = UNFAMILIAR_WIDENING * learned.covariance
    for length, sizes in _DEPARTURES.items():
        size = np.interp(KNOTS, _DEPARTURE_AGES, sizes)
        covariance += np.outer(size, size) * likeness(length)
    return Belief(learned.mean, covariance)
