"""The pipeline: get a tail from the method, close the table with it, check it, and add limits."""

from dataclasses import replace

import numpy as np

from closetable.closing.checks.all import check_closed
from closetable.closing.choices import suited_to
from closetable.closing.own_end import ends_by_itself, tell_of_own_end
from closetable.closing.result import Closed
from closetable.closing.shaping import close_with_tail
from closetable.closing.years.base_year import base_rows, forget_own_fits
from closetable.fit.observations import Observations, observe
from closetable.methods.method import Plan, Tail
from closetable.methods.misreporting.signs import tell_of_signs
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices


def extend(tables: Tables, options: Options) -> Closed:
    with np.errstate(all="ignore"):  # NaN and infinity carry meaning in the numeric layers
        notices = tables.notices()
        options = suited_to(tables, options, notices)
        data = observe(tables, options)
        before_fit = Notices(notices.lists)
        plan = METHODS[options.law].plan(data, options, notices)
        tail = fit_tail(data, plan, options, notices)
        if tail:
            tail.check(notices)
            plan = tail.replanned(plan)
        own_end = ends_by_itself(data, options) & (tail is not None)
        notices.go_back(own_end, before_fit)
        if options.base_year is not None:
            forget_own_fits(tables, notices)
            own_end &= base_rows(tables) == np.arange(len(tables))
        tell_of_own_end(own_end, tables.end_age, notices)
        closed = close_with_tail(data, plan, tail, options, notices, own_end)
        check_closed(closed)
        if not options.overstated_ages:
            tell_of_signs(data, notices)
        if not options.interval:
            return closed
        from closetable.closing.limits.interval import limits

        return replace(closed, limits=limits(closed, options.interval))


def fit_tail(data: Observations, plan: Plan, options: Options, notices: Notices) -> Tail | None:
    fit = METHODS[options.law].fit
    return fit and fit(data, plan, options, notices)
