"""What good and bad records look like, as `training/misreporting.py` writes it to records.json.

Trusted populations were spoilt in many ways. Each kind of record is a normal distribution over
what was then reported, in five-year groups, and over the true curve behind it.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from closetable.methods.learned.curve import KNOTS
from closetable.tables.arrays import Floats, Mask

FILE = Path(__file__).with_name("records.json")
GROUP_WIDTH = 5
GROUPS = np.arange(50, 106, GROUP_WIDTH)  # their first ages; the last is open

# The variables, in their order. All but the sex are logarithms.
RATES = slice(0, len(GROUPS))
EXPOSURES = slice(RATES.stop, 2 * len(GROUPS))
SEX = EXPOSURES.stop
CURVE = slice(SEX + 1, SEX + 1 + len(KNOTS))
SEX_VALUES = {"female": -1.0, "total": 0.0, "male": 1.0}


@dataclass(frozen=True, eq=False)
class Records:
    """Arrays by kind of record."""

    weight: Floats
    gain: Floats  # by how much the misreporting raises e(80), on average
    harm: Floats  # kinds x GROUPS: the root mean square error that it makes in ln rate
    mean: Floats
    covariance: Floats

    @property
    def true(self) -> Mask:
        return self.harm.max(axis=1) == 0

    def among(self, kinds: Mask) -> "Records":
        return Records(*(each[kinds] for each in vars(self).values()))


@cache
def shipped_records() -> Records:
    return records_from(orjson.loads(FILE.read_bytes()))


def records_from(document: dict[str, Any]) -> Records:
    weight, gain, harm, mean, spread = (
        np.array([kind[name] for kind in document["kinds"]])
        for name in ("weight", "gain", "harm", "mean", "spread")
    )
    factor = np.zeros((len(weight), CURVE.stop, CURVE.stop))
    factor[:, np.tri(CURVE.stop, dtype=bool)] = spread / document["spread per"]
    return Records(weight, gain, harm, mean, factor @ factor.swapaxes(1, 2))
