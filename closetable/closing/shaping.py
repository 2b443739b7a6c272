"""Shape a method's tail as the options ask, and close the table with it."""

from dataclasses import replace

import numpy as np

from closetable.closing.endings.grade import MAX_AGE_OF_LIMIT_LAWS
from closetable.closing.endings.registry import ENDINGS
from closetable.closing.join.assembly import Assembly, law_rates
from closetable.closing.join.single_ages import led_into_tail, single_ages
from closetable.closing.join.smoothing import smooth
from closetable.closing.open_group.matching import as_tabulated, match_open_group
from closetable.closing.order import Order, keeps_order
from closetable.closing.own_end import own_hazard
from closetable.closing.references.converge import converged
from closetable.closing.result import Closed
from closetable.closing.tabulate import tabulate
from closetable.closing.years import base_year
from closetable.fit.observations import Observations
from closetable.methods.method import Plan, Tail
from closetable.options.closing import Options
from closetable.tables import lifetable
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Mask
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

SPARE_AGES = 2  # grading looks at the ages on both sides of its start


def close_with_tail(
    data: Observations,
    plan: Plan,
    tail: Tail | None,
    options: Options,
    notices: Notices,
    own_end: Mask | np.bool_ = np.False_,
) -> Closed:
    """`own_end` marks the tables that keep their rates up to their own q = 1."""
    tables = data.tables
    join = np.where(own_end, tables.end_age, plan.join)
    grid = np.arange(tables.ages[0], _oldest_age_needed(tables, options) + 1)
    single = single_ages(tail.evened.data if tail and tail.evened else data, grid)
    data_q = smooth(data, single, grid, options, notices) if options.smooth else single.q
    fitted = hazard = tail.hazard(grid) if tail else None
    if hazard is not None and own_end.any():
        hazard = own_hazard(hazard, data_q, grid, join, np.asarray(own_end))
    if options.converge is not None:
        start = lifetable.hazard_of_q(data_q) if hazard is None else hazard
        hazard = converged(start, tables, grid, plan, options, notices)
    order = Order.of(data, grid, join, notices.ok, options) if keeps_order(options) else None
    if order and hazard is not None:
        hazard = order.kept_by(hazard, np.isfinite(hazard), notices)
    unended = Assembly.unended(data, options, grid, join, data_q)

    match = None
    if options.match_open_group:
        match, hazard = match_open_group(data, unended, hazard, notices)
        unended = replace(unended, own_open_ex=match.target)
    assembly = unended.ended(data, hazard, notices)
    if options.base_year is not None:
        assembly = base_year.carried(assembly, data, plan, fitted, hazard, notices)
        hazard = None if hazard is None else hazard[base_year.base_rows(tables)]
    if tables.grouped and hazard is not None and not options.smooth:
        law_q = assembly.own_law_rates(law_rates(hazard, options.cap))
        always = tail is not None and tail.has_smooth_join
        led = led_into_tail(data, data_q, grid, assembly.join, law_q, always)
        assembly = replace(assembly, data_q=led)
    closed = tabulate(data, plan, tail, hazard, assembly, single.given, order, notices)
    return replace(closed, match=match and as_tabulated(match, closed), own_end=own_end)


def _oldest_age_needed(tables: Tables, options: Options) -> int:
    if ENDINGS[options.ending].needs_every_age:
        return OLDEST_AGE
    if options.match_open_group:  # a tail that is run faster reaches further
        return OLDEST_AGE + SPARE_AGES
    beyond_data = int(tables.ages[-1] + tables.widths[-1])
    return max(options.max_age or MAX_AGE_OF_LIMIT_LAWS, beyond_data) + SPARE_AGES
