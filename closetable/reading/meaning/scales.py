"""The unit of a table's rates: per 1, per 1,000, per 100,000."""

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.meaning import arithmetic
from closetable.reading.meaning.raw_tables import PER_M, PER_Q, RawTables
from closetable.reading.meaning.roles.families import family_of
from closetable.reading.meaning.roles.role import Role
from closetable.tables.arrays import Floats, Ints, Mask, round_significant, row_median, rows_alike
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices

_LARGEST_UNSCALED = {Role.Q: 1, Role.M: 2}  # a typical rate at old ages
_NEAR_SURVIVORS = {Role.Q: 0.05, Role.M: 0.2}  # the rate against the q of its l(x)
_CLEAR_LEAD = 0.2  # in that share, over the next best scale
_NO_TENFOLD_FROM = 80  # from this age on, no population has ten times the rates of another
_DIGITS_KEPT = 14


def find_scale(raw: RawTables, role: Role, implied: Floats, used: Mask, notices: Notices) -> Floats:
    """From l(x), whose q is `implied`; else from the label; else from the size of the rates."""
    values, stated = raw.role(role), raw.per[:, PER_Q if role == Role.Q else PER_M]
    if role not in raw.values or (np.isnan(stated).all() and not (values > 1).any()):
        return np.ones(len(raw))
    cells = np.isfinite(values) & (raw.ends != OPEN)
    old = cells & (raw.ages >= arithmetic.OLD_AGE) & (raw.ages <= arithmetic.ADULT_AGES[1])
    typical = row_median(values, np.where(old.any(axis=1)[:, None], old, cells))
    large = typical > _LARGEST_UNSCALED[role]
    if not large.any() and np.isnan(stated).all():
        return np.ones(len(raw))

    is_group = (raw.ends > raw.ages + 1) & (role == Role.Q)
    widths = np.where(is_group, raw.ends - raw.ages + 1, 1)

    def share(per: Floats | float, rows: Ints | slice = slice(None)) -> Floats:
        rate = values[rows] / np.reshape(per, (-1, 1))
        hazard = rate if role == Role.M else hazard_of_q(rate) / widths[rows]
        middle = raw.ages + (widths[rows] - 1) / 2
        return np.nan_to_num(arithmetic.plausible_share(hazard, middle, cells[rows]))

    best = np.full(len(raw), np.nan)
    for scales in (arithmetic.USUAL_SCALES, (*arithmetic.USUAL_SCALES, *arithmetic.RARE_SCALES)):
        shares = np.array([share(per) for per in scales])
        second, first = np.sort(shares, axis=0)[-2:]
        clear = np.isnan(best) & (first >= arithmetic.HUMAN_SHARE) & (second <= first - _CLEAR_LEAD)
        best[clear] = np.array(scales)[shares.argmax(axis=0)[clear]]
        if not (large & np.isnan(best)).any():
            break
    # The far years of a projection have the scale of the near ones.
    family = raw.numbered(lambda block: family_of(block.source))
    for rows in rows_alike(family, large & (np.bincount(family)[family] > 1)):
        usual = row_median(best[None, rows], large[None, rows])[0]
        could_be = np.isnan(best[rows]) | (share(usual, rows) > 0)
        best[rows[could_be]] = usual
    # A title's "per 100,000" may speak of the survivors only.
    stated = np.where(~large & (shares[0] > share(stated)), 1.0, stated)
    by_survivors = arithmetic.scale_against(values, implied, _NEAR_SURVIVORS[role])
    known = np.where(np.isnan(by_survivors), stated, by_survivors)
    guessed = np.isnan(known) & large & np.isfinite(best)

    def message(row: int) -> str:
        return f"The rates are read as per {best[row]:,.0f}, by their size. If not, give --per."

    is_sure = ((values > 0) & (raw.ages >= _NO_TENFOLD_FROM)).any(axis=1)
    notices.note(used & guessed & is_sure, "scale-guessed", message)
    notices.warn(used & guessed & ~is_sure, "scale-guessed", message)
    return np.where(np.isnan(known), np.where(guessed, best, 1.0), known)


def per_one(values: Floats, per: Floats) -> Floats:
    if (per == 1).all():
        return values
    scaled = round_significant(values / per[:, None], _DIGITS_KEPT)
    return np.where((per[:, None] == 1) | np.isinf(values), values, scaled)
