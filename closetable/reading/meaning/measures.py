"""Which of a table's columns to build on."""

from typing import NamedTuple

import numpy as np

from closetable.reading.meaning.arithmetic import OLD_AGE, rounding_unit
from closetable.reading.meaning.scales import find_scale, per_one
from closetable.reading.meaning.stack import Stack
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Floats, round_significant, row_median, shifted
from closetable.tables.notices import Notices

QUOTIENT_DIGITS = 13  # so that a rate that was exact before a division is so again
_MUCH_FINER = 10
_FINE_ENOUGH = 1e-5  # a q with five decimals is kept
_MADE_FROM_Q = 1e-12  # an l(x) that agrees so well is the product of these q, and no finer
_DISAGREEMENT = 0.02  # of q, beyond rounding


class Measures(NamedTuple):
    """The rates are per 1."""

    measure: np.ndarray  # q, m, l or deaths; empty if there is none
    q: Floats
    m: Floats
    per: Floats
    implied: Floats  # q from l(x), where the file has it


def q_from_survivors(stack: Stack) -> Floats:
    if "l" not in stack.values:
        return stack.role("l")
    lx = np.where(np.isinf(stack.role("l")), np.nan, stack.role("l"))
    # The next row of this table, which need not be the next age of the whole file.
    columns = np.where(stack.listed, np.arange(len(stack.ages)), len(stack.ages) - 1)
    following = np.minimum.accumulate(columns[:, ::-1], axis=1)[:, ::-1]
    later = shifted(np.take_along_axis(lx, following, axis=1), 1)
    dying = lx - later
    if "deaths" in stack.values:  # d(x) gives the last rate, unless they are counted deaths
        deaths = stack.role("deaths")
        counted = row_median(np.abs(deaths / dying - 1), dying > 0) > _DISAGREEMENT
        dying = np.where(np.isnan(later) & ~counted[:, None], deaths, dying)
    return round_significant(np.where(lx > 0, dying / lx, np.nan), QUOTIENT_DIGITS)


def choose_measures(stack: Stack, overrides: Overrides, notices: Notices) -> Measures:
    implied = q_from_survivors(stack)
    counted = stack.has("deaths") & stack.has_exposure
    preference = [
        ("deaths", counted & stack.vague),  # exact, where the rate beside them might be q or m
        ("q", stack.has("q")),
        ("m", stack.has("m")),
        ("deaths", counted),
        ("l", stack.has("l")),
        ("deaths", stack.has("deaths")),
    ]
    allowed = [each for each in preference if overrides.measure in (None, each[0])]
    measure = np.select([rows for _, rows in allowed], [name for name, _ in allowed], "")
    measure = measure.astype("U6")

    per_q, per_m = (
        np.full(len(stack), overrides.per)
        if overrides.per
        else find_scale(stack, role, implied, measure == role, notices)
        for role in ("q", "m")
    )
    q, m = per_one(stack.role("q"), per_q), per_one(stack.role("m"), per_m)
    if not overrides.measure and stack.has_any(("l", "m"))[measure == "q"].any():
        measure = _most_precise(stack, measure, q, m, implied, notices)
    per = np.select([measure == "q", measure == "m"], [per_q, per_m], 1.0)
    if (measure == "l").any():
        q = np.where((measure == "l")[:, None], implied, q)
    return Measures(measure, q, m, per, implied)


def _most_precise(
    stack: Stack, measure: np.ndarray, q: Floats, m: Floats, implied: Floats, notices: Notices
) -> np.ndarray:
    """Leave q for l or m only where that is much finer at old ages, and agrees with it."""
    old = (stack.ages >= OLD_AGE) & (q > 0) & (q < 1)
    q_unit = rounding_unit(q)
    l_error = rounding_unit(stack.role("l"))[:, None] / stack.role("l")
    allowed = 2 * (l_error + q_unit[:, None]) + _DISAGREEMENT * q
    disagrees = old & (np.abs(implied - q) > allowed) & (implied < 1)
    notices.warn(
        (measure == "q") & disagrees.any(axis=1),
        "columns-disagree",
        lambda row: (
            f"q and l(x) disagree at age {stack.ages[disagrees[row]][0]}; q is used. "
            "--measure l takes the other."
        ),
    )
    coarse = (measure == "q") & (q_unit > _FINE_ENOUGH)
    if not coarse.any():
        return measure
    finer_l = ~disagrees.any(axis=1) & (row_median(l_error, old) * _MUCH_FINER < q_unit)
    finer_l &= (np.abs(implied - q) > _MADE_FROM_Q).any(axis=1)
    m_agrees = row_median(np.abs(m / (1 + m / 2) - q), old) <= q_unit
    finer_m = m_agrees & (rounding_unit(m) * _MUCH_FINER < q_unit)
    return np.select([~coarse, finer_m, finer_l], [measure, "m", "l"], "q")
