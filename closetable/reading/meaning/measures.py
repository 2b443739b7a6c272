"""Which of a table's columns to build on."""

from typing import NamedTuple

import numpy as np

from closetable.reading.meaning.arithmetic import OLD_AGE, rounding_unit
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.reading.meaning.scales import find_scale, per_one
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Floats, Mask, round_significant, row_median, shifted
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
    unlike_survivors: Mask  # the cells at which q is not that


def q_from_survivors(raw: RawTables) -> Floats:
    if Role.SURVIVORS not in raw.values:
        return raw.role(Role.SURVIVORS)
    lx = np.where(np.isinf(raw.role(Role.SURVIVORS)), np.nan, raw.role(Role.SURVIVORS))
    # The next row of this table, which need not be the next age of the whole file.
    columns = np.where(raw.listed, np.arange(len(raw.ages)), len(raw.ages) - 1)
    following = np.minimum.accumulate(columns[:, ::-1], axis=1)[:, ::-1]
    later = shifted(np.take_along_axis(lx, following, axis=1), 1)
    dying = lx - later
    if Role.DEATHS in raw.values:  # d(x) gives the last rate, unless they are counted deaths
        deaths = raw.role(Role.DEATHS)
        counted = row_median(np.abs(deaths / dying - 1), dying > 0) > _DISAGREEMENT
        dying = np.where(np.isnan(later) & ~counted[:, None], deaths, dying)
    return round_significant(np.where(lx > 0, dying / lx, np.nan), QUOTIENT_DIGITS)


def choose_measures(raw: RawTables, overrides: Overrides, notices: Notices) -> Measures:
    implied = q_from_survivors(raw)
    counted = raw.has(Role.DEATHS) & raw.has_exposure
    preference = [
        ("deaths", counted & raw.vague),  # exact, where the rate beside them might be q or m
        ("q", raw.has(Role.Q)),
        ("m", raw.has(Role.M)),
        ("deaths", counted),
        ("l", raw.has(Role.SURVIVORS)),
        ("deaths", raw.has(Role.DEATHS)),
    ]
    allowed = [each for each in preference if overrides.measure in (None, each[0])]
    measure = np.select([rows for _, rows in allowed], [name for name, _ in allowed], "")
    measure = measure.astype("U6")

    per_q, per_m = (
        np.full(len(raw), overrides.per)
        if overrides.per
        else find_scale(raw, role, implied, measure == role, notices)
        for role in (Role.Q, Role.M)
    )
    q, m = per_one(raw.role(Role.Q), per_q), per_one(raw.role(Role.M), per_m)
    unlike = np.zeros(q.shape, dtype=bool)
    if not overrides.measure and raw.has_any((Role.SURVIVORS, Role.M))[measure == "q"].any():
        measure, unlike = _most_precise(raw, measure, q, m, implied)
    per = np.select([measure == "q", measure == "m"], [per_q, per_m], 1.0)
    if (measure == "l").any():
        q = np.where((measure == "l")[:, None], implied, q)
    return Measures(measure, q, m, per, implied, unlike)


def _most_precise(
    raw: RawTables, measure: np.ndarray, q: Floats, m: Floats, implied: Floats
) -> tuple[np.ndarray, Mask]:
    """Leave q for l or m only where that is much finer at old ages, and agrees with it."""
    old = (raw.ages >= OLD_AGE) & (q > 0) & (q < 1)
    q_unit = rounding_unit(q)
    l_error = rounding_unit(raw.role(Role.SURVIVORS))[:, None] / raw.role(Role.SURVIVORS)
    allowed = 2 * (l_error + q_unit[:, None]) + _DISAGREEMENT * q
    disagrees = old & (np.abs(implied - q) > allowed) & (implied < 1)
    coarse = (measure == "q") & (q_unit > _FINE_ENOUGH)
    if not coarse.any():
        return measure, disagrees
    finer_l = ~disagrees.any(axis=1) & (row_median(l_error, old) * _MUCH_FINER < q_unit)
    finer_l &= (np.abs(implied - q) > _MADE_FROM_Q).any(axis=1)
    m_agrees = row_median(np.abs(m / (1 + m / 2) - q), old) <= q_unit
    finer_m = m_agrees & (rounding_unit(m) * _MUCH_FINER < q_unit)
    return np.select([~coarse, finer_m, finer_l], [measure, "m", "l"], "q"), disagrees
