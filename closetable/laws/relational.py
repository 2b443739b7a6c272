"""Laws that give a table as a function of a reference table.

Each is made for an array of reference hazards (references x ages from 0). Its last coordinate is
the row of that array which a table follows.
"""

import numpy as np

from closetable.laws.law import (
    LEVEL,
    Coordinate,
    Hold,
    Law,
    Parameter,
    Sample,
    Start,
    logged,
    plain,
)
from closetable.tables.arrays import Floats
from closetable.tables.columnwise import sum_columns

REFERENCE_ROW = "reference"
_ROW = Coordinate(REFERENCE_ROW, kind="setting")


def _at(references: Floats, row: Floats, x: Floats) -> Floats:
    ages = np.rint(x).astype(int).clip(0, references.shape[1] - 1)
    return references[np.nan_to_num(row).astype(int), ages]


def _row_parameter(coordinate: int) -> Parameter:
    hold = Hold(coordinate, lambda value, theta, centre: value)
    return Parameter(REFERENCE_ROW, "", lambda theta, _: theta[coordinate], (hold,), internal=True)


def _logit_of_hazard(hazard: Floats) -> Floats:
    return np.log(np.expm1(hazard))


def ratio_law(references: Floats) -> Law:
    def starts(sample: Sample) -> list[Start]:
        row = sample.held[REFERENCE_ROW]
        gap = np.log(sample.hazard / _at(references, row, sample.x))
        return [((sum_columns(sample.weight * gap) / sum_columns(sample.weight))[:, None], row)]

    return Law(
        name="ratio",
        formula="mu(x) = theta mu_ref(x)",
        source="common actuarial practice, with no one source",
        tail="the reference's",
        limit_of_q="1 where the reference has 1",
        coordinates=(Coordinate("theta", *LEVEL), _ROW),
        parameters=(
            logged("theta", "the force as a multiple of the reference's", 0, (1e-3, 1e3)),
            _row_parameter(1),
        ),
        curve=lambda theta, x, _: np.exp(theta[0]) * _at(references, theta[1], x),
        starts=starts,
    )


def brass_law(references: Floats) -> Law:
    def curve(theta: Floats, x: Floats, centre: Floats) -> Floats:
        logit = theta[0] + theta[1] * _logit_of_hazard(_at(references, theta[2], x))
        return np.logaddexp(0, logit)

    def starts(sample: Sample) -> list[Start]:
        row = sample.held[REFERENCE_ROW]
        logits = map(_logit_of_hazard, (_at(references, row, sample.x), sample.hazard))
        return [(*sample.line(*logits), row), (0.0, 1.0, row)]

    return Law(
        name="brass",
        formula="logit q(x) = alpha + beta logit q_ref(x)",
        source="Brass (1971), on one-year q as the US NCHS applies it",
        tail="the reference's",
        limit_of_q="1 where the reference has 1",
        coordinates=(Coordinate("alpha", *LEVEL), Coordinate("beta", 0.01, 10), _ROW),
        parameters=(
            plain("alpha", "the shift in the logit of q", 0, (-50.0, 50.0)),
            plain("beta", "the slope against the reference's logit", 1, (0.01, 10.0)),
            _row_parameter(2),
        ),
        curve=curve,
        starts=starts,
    )
