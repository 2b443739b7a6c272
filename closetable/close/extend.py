"""The pipeline: fit a law on a window, join it to the data, end the table."""

from dataclasses import replace

import numpy as np

from closetable import lifetable
from closetable.arrays import Floats, Ints, Mask, first_where
from closetable.close.auto import fit_auto
from closetable.close.checks import check_closed
from closetable.close.closed import Closed
from closetable.close.ending import oldest_age_needed, plan_ending
from closetable.close.interval import interval_band
from closetable.close.join import Assembly, Source, law_rates, lower_sex
from closetable.close.law_fit import fit_law
from closetable.close.options import Options
from closetable.close.single_ages import on_grid, single_ages
from closetable.close.smoothing import smooth
from closetable.close.window import Plan, make_plan
from closetable.fit.observations import Observations
from closetable.fit.tail import Tail
from closetable.notices import Notices, age_list
from closetable.table import Tables

DEFAULT_RADIX = 100_000.0


def observe(tables: Tables, options: Options) -> Observations:

    return Observations(tables, options.ax or ("constant-force" if tables.central else "uniform"))


def extend(tables: Tables, options: Options) -> Closed:
    with np.errstate(all="ignore"):  # NaN and infinity carry meaning in the numeric layers
        data, notices = observe(tables, options), tables.notices()
        plan = make_plan(data, options, options.named_law, notices)
        closed = close(data, plan, fit_tail(data, plan, options, notices), options, notices)
        check_closed(closed)
        if options.interval:
            closed = replace(closed, band=interval_band(closed, options.interval))
        return closed


def fit_tail(data: Observations, plan: Plan, options: Options, notices: Notices) -> Tail | None:
    if law := options.named_law:
        return Tail.of(fit_law(data, plan, law, options, notices))
    return fit_auto(data, plan, options, notices) if options.law == "auto" else None


def close(
    data: Observations, plan: Plan, tail: Tail | None, options: Options, notices: Notices
) -> Closed:
    tables = data.tables
    grid = np.arange(tables.ages[0], oldest_age_needed(tables, options) + 1)
    single = single_ages(data, grid)
    data_q = smooth(data, single, grid, options, notices) if options.smooth else single.q
    law_q = law_rates(tail.hazard(grid) if tail else np.full_like(data_q, np.nan), options.cap)
    ending = plan_ending(tables, law_q, grid, plan.join, options, notices)
    assembly = Assembly(options, data.assumption, grid, data_q, plan.join, ending)
    source = assembly.sources(single.given)
    rows = (grid >= first_where(~np.isnan(data_q), grid)[:, None]) & (grid <= ending.last[:, None])

    q = assembly.rates(law_q)
    if (lower := lower_sex(tables, law_q, assembly, notices.ok)).any():
        law_q = np.where(lower[:, None], np.fmin(law_q, law_q[tables.partner]), law_q)
        movable = lower[:, None] & (grid >= plan.join[:, None]) & (grid < ending.last[:, None])
        q = _keep_under_partner(q, movable & rows[tables.partner], tables, grid, notices)
    gaps = rows & np.isnan(q)
    notices.fail(
        gaps.any(axis=1),
        "no-rate",
        lambda row: (
            f"{options.law} gives no rate at age {age_list(grid[gaps[row]])}. "
            "Start the window earlier with --fit-ages, or join later with --from."
        ),
    )
    rows &= notices.ok[:, None]

    kept = source == Source.observed
    radix = np.where(np.isnan(tables.radix), DEFAULT_RADIX, tables.radix)
    radix = np.full(len(tables), options.radix) if options.radix else radix
    life = lifetable.life_table(q, _ax(data, assembly, q, law_q, kept), rows, radix)
    if tables.central:
        life = life._replace(mx=np.where(kept, on_grid(data, tables.rates, grid), life.mx))
    return Closed(data, plan, tail, assembly, law_q, rows, life, source, notices)


def _keep_under_partner(
    q: Floats, movable: Mask, tables: Tables, grid: Ints, notices: Notices
) -> Floats:
    lowered = movable & (q > q[tables.partner])
    notices.note(
        lowered.any(axis=1),
        "held-under-other-sex",
        lambda row: f"q is held at the other sex's rate at age {age_list(grid[lowered[row]])}.",
    )
    return np.where(lowered, q[tables.partner], q)


def _ax(data: Observations, assembly: Assembly, q: Floats, law_q: Floats, kept: Mask) -> Floats:
    tables, ax = data.tables, assembly.years_lived(q, law_q)
    if assembly.grid[0] == 0:
        ax[:, 0] = lifetable.infant_ax(q[:, 0], tables.sexes)
    if tables.ax is not None:
        own = on_grid(data, tables.ax, assembly.grid)
        ax = np.where(kept & ~np.isnan(own), own, ax)
    if assembly.options.law == "none" and assembly.options.ending == "open":
        own_group = assembly.is_last & (assembly.grid == tables.end_age[:, None])
        ax = np.where(own_group, tables.open_ex[:, None], ax)
    return ax
