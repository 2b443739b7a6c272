"""The annuity-due of 1 a year, paid in equal parts, with deaths spread evenly over each year."""

import numpy as np

from closetable.closing.join.assembly import Assembly, Rates
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Mask
from closetable.tables.lifetable import sum_onward


def _by_year(q: Floats, options: Options) -> tuple[Floats, Floats]:
    """What a year's payments are worth at its start, and what 1 at its end is."""
    growth, times = 1 + (options.interest or 0), np.arange(options.payments) / options.payments
    present = growth**-times / options.payments
    return present.sum() - (present @ times) * q, (1 - q) / growth


def annuity(assembly: Assembly, rates: Rates, rows: Mask) -> Floats:
    options, final = assembly.options, np.full_like(rates.q, np.nan)
    if (inside := rates.inside_group) is not None:
        yearly, carried = _by_year(inside, options)
        yearly[:, -1] /= 1 - carried[:, -1]  # the last rate goes on for ever
        final = np.where(assembly.is_last, sum_onward(yearly, carried), np.nan)
    return annuity_until(rates.q, rows, options, final)


def annuity_until(q: Floats, rows: Mask, options: Options, final: Floats) -> Floats:
    """`final` holds the whole value of a last row that is more than one year, and else NaN."""
    yearly, carried = _by_year(q, options)
    yearly = np.where(np.isnan(final), yearly, final)
    return sum_onward(np.where(rows, yearly, 0.0), np.where(rows, carried, 0.0))
