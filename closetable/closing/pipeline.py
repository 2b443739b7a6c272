"""The pipeline: get a tail from the method, close the table with it, check it, and add limits."""

from dataclasses import replace

import numpy as np

from closetable.closing.checks.all import check_closed
from closetable.closing.choices import suited_to
from closetable.closing.result import Closed
from closetable.closing.shaping import close_with_tail
from closetable.closing.years.base_year import forget_own_fits
from closetable.fit.observations import Observations, observe
from closetable.methods.method import Plan, Tail
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices


def extend(tables: Tables, options: Options) -> Closed:
    with np.errstate(all="ignore"):  # NaN and infinity carry meaning in the numeric layers
        notices = tables.notices()
        options = suited_to(tables, options, notices)
        data = observe(tables, options)
        plan = METHODS[options.law].plan(data, options, notices)
        tail = fit_tail(data, plan, options, notices)
        if tail:
            tail.check(notices)
        if options.base_year is not None:
            forget_own_fits(tables, notices)
        closed = close_with_tail(data, plan, tail, options, notices)
        check_closed(closed)
        if not options.interval:
            return closed
        from closetable.closing.limits.interval import limits

        return replace(closed, limits=limits(closed, options.interval))


def fit_tail(data: Observations, plan: Plan, options: Options, notices: Notices) -> Tail | None:
    fit = METHODS[options.law].fit
    return fit and fit(data, plan, options, notices)
