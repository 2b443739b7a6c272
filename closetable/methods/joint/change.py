"""How a population's curve changes over the years, as training/change.py has learned it.

At k years from any year, ln hazard is that year's trend + k drift + k^2 bend + a shock of its own.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from closetable.methods.learned.prior import SEXES
from closetable.tables.arrays import Floats, Ints

FILE = Path(__file__).with_name("change.json")
REACH = 15  # in years: further off, a parabola no longer describes the trend


class Change(NamedTuple):
    """Arrays by sex, in the order of SEXES; all are in ln hazard at the knots."""

    drift: Floats  # the usual one, per year
    departures: Floats  # knots x ways in which a trend differs from the usual, by one deviation
    powers: Ints  # of k, for each of those ways; the same for every sex
    shock: Floats  # a covariance


@cache
def shipped_change() -> Change:
    return change_from(json.loads(FILE.read_text(encoding="utf-8")))


def change_from(document: dict[str, Any]) -> Change:
    drift, drifts, bends, shocks = (
        np.array([document[sex][name] for sex in SEXES])
        for name in ("usual drift", "drifts", "bends", "shocks")
    )
    return Change(
        drift,
        np.concatenate([drifts, bends], axis=1).swapaxes(1, 2),
        np.repeat([1, 2], [drifts.shape[1], bends.shape[1]]),
        shocks.swapaxes(1, 2) @ shocks,
    )
