"""The unit of a table's rates: per 1, per 1,000, per 100,000."""

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.meaning import arithmetic
from closetable.reading.meaning.stack import PER_M, PER_Q, Stack
from closetable.tables.arrays import Floats, Mask, round_significant, row_median
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices

_LARGEST_UNSCALED = {"q": 1, "m": 2}  # a typical rate at old ages
_NEAR_SURVIVORS = {"q": 0.05, "m": 0.2}  # the rate against the q of its l(x)
_HUMAN_SHARE = 0.7  # of the adult rates, at the scale that is taken
_CLEAR_LEAD = 0.2  # in that share, over the next best scale
_DIGITS_KEPT = 14


def find_scale(stack: Stack, role: str, implied: Floats, used: Mask, notices: Notices) -> Floats:
    """From l(x), whose q is `implied`; else from the label; else from the size of the rates."""
    values, stated = stack.role(role), stack.per[:, PER_Q if role == "q" else PER_M]
    if role not in stack.values or (np.isnan(stated).all() and not (values > 1).any()):
        return np.ones(len(stack))
    cells = np.isfinite(values) & (stack.ends != OPEN)
    old = cells & (stack.ages >= arithmetic.OLD_AGE) & (stack.ages <= arithmetic.ADULT_AGES[1])
    typical = row_median(values, np.where(old.any(axis=1)[:, None], old, cells))
    large = typical > _LARGEST_UNSCALED[role]
    if not large.any() and np.isnan(stated).all():
        return np.ones(len(stack))

    is_group = (stack.ends > stack.ages + 1) & (role == "q")
    widths = np.where(is_group, stack.ends - stack.ages + 1, 1)

    def share(per: Floats | float) -> Floats:
        rate = values / np.reshape(per, (-1, 1))
        hazard = rate if role == "m" else hazard_of_q(rate) / widths
        middle = stack.ages + (widths - 1) / 2
        return np.nan_to_num(arithmetic.plausible_share(hazard, middle, cells))

    best = np.full(len(stack), np.nan)
    for scales in (arithmetic.USUAL_SCALES, (*arithmetic.USUAL_SCALES, *arithmetic.RARE_SCALES)):
        shares = np.array([share(per) for per in scales])
        second, first = np.sort(shares, axis=0)[-2:]
        clear = np.isnan(best) & (first >= _HUMAN_SHARE) & (second <= first - _CLEAR_LEAD)
        best[clear] = np.array(scales)[shares.argmax(axis=0)[clear]]
        if not (large & np.isnan(best)).any():
            break
    # A title's "per 100,000" may speak of the survivors only.
    stated = np.where(~large & (shares[0] > share(stated)), 1.0, stated)
    by_survivors = arithmetic.scale_against(values, implied, _NEAR_SURVIVORS[role])
    known = np.where(np.isnan(by_survivors), stated, by_survivors)
    guessed = np.isnan(known) & large & np.isfinite(best)
    notices.warn(
        used & guessed,
        "scale-guessed",
        lambda row: (
            f"The rates are read as per {best[row]:,.0f}, by their size. If not, give --per."
        ),
    )
    return np.where(np.isnan(known), np.where(guessed, best, 1.0), known)


def per_one(values: Floats, per: Floats) -> Floats:
    if (per == 1).all():
        return values
    scaled = round_significant(values / per[:, None], _DIGITS_KEPT)
    return np.where((per[:, None] == 1) | np.isinf(values), values, scaled)
