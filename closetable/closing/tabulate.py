"""The columns of the life table, once its tail, join and ending are settled."""

import numpy as np

from closetable.closing.annuity import annuity
from closetable.closing.corrected import with_corrected
from closetable.closing.join.assembly import Assembly, Rates, RateSource
from closetable.closing.join.single_ages import on_grid
from closetable.closing.open_group.published import published_ax
from closetable.closing.order import Order
from closetable.closing.result import Closed
from closetable.closing.sexes import lower_sex, under_partner
from closetable.fit.observations import Observations
from closetable.methods.method import Plan, Tail
from closetable.tables import lifetable
from closetable.tables.ages import NO_AGE, age_list
from closetable.tables.arrays import Floats, Mask, first_where
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

DEFAULT_RADIX = 100_000.0


def tabulate(
    data: Observations,
    plan: Plan,
    tail: Tail | None,
    hazard: Floats | None,
    assembly: Assembly,
    given: Mask,
    order: Order | None,
    notices: Notices,
) -> Closed:
    tables, grid, options = data.tables, assembly.grid, assembly.options
    law_q = assembly.law_rates(hazard)
    first = first_where(~np.isnan(assembly.data_q), grid)
    rows = (grid >= first[:, None]) & (grid <= assembly.span.last[:, None])
    rates, own_law_q = _uncrossed_rates(tables, assembly, law_q, rows, notices)
    if order:  # the tails are in order, but their grading may not be
        made = rows & (grid >= assembly.join[:, None]) & (rates.q < 1)
        rates = rates._replace(q=order.kept_by(rates.q, made, Notices.unheard()))
    gaps = rows & np.isnan(rates.q)
    notices.fail(
        gaps.any(axis=1),
        "no-rate",
        lambda row: (
            f"{options.law} gives no rate at age {age_list(grid[gaps[row]])}. "
            "Start the window earlier with --fit-ages, or join later with --from."
        ),
    )
    message = "no row is left: with no law, --from must lie above the first age."
    notices.fail(~rows.any(axis=1), "join-outside-data", message)
    rows &= notices.ok[:, None]

    source = assembly.sources(given, law_q is not None)
    if tail and tail.evened:
        source = with_corrected(source, assembly, tail.evened)
    kept = source == RateSource.observed
    ax = _ax(data, assembly, rates, kept)
    if options.match_open_group:
        movable = (source <= RateSource.interpolated) & (tables.open_age != NO_AGE)[:, None]
        ax = published_ax(tables, grid, rates.q, ax, rows, movable, notices)
    radix = np.where(np.isnan(tables.radix), DEFAULT_RADIX, tables.radix)
    radix = np.full(len(tables), options.radix) if options.radix else radix
    life = lifetable.life_table(rates.q, ax, rows, radix)
    if tables.central:
        life = life._replace(mx=np.where(kept, on_grid(data, tables.rates, grid), life.mx))
    values = None if options.interest is None else annuity(assembly, rates, rows)
    return Closed(
        data, plan, tail, hazard, assembly, own_law_q, rows, life, source, notices, values
    )


def _uncrossed_rates(
    tables: Tables, assembly: Assembly, law_q: Floats | None, rows: Mask, notices: Notices
) -> tuple[Rates, Floats]:
    """The table's rates, and those of its tail alone."""
    rates, grid, partner = assembly.rates(law_q), assembly.grid, tables.partner
    if law_q is None:
        return rates, np.full_like(rates.q, np.nan)
    own = assembly.own_law_rates(law_q)
    lower = lower_sex(tables, law_q, assembly.join - grid[0], assembly.options, notices.ok)[:, None]
    if not lower.any():
        return rates, own
    movable = lower & (grid >= assembly.join[:, None]) & (grid < assembly.span.last[:, None])
    q = under_partner(rates.q, movable & rows[partner], tables, grid, notices)
    inside = rates.inside_group
    if inside is not None:
        inside = np.where(
            lower & (assembly.span.last >= assembly.join[partner])[:, None],
            np.fmin(inside, inside[partner]),
            inside,
        )
    return Rates(q, inside), np.where(lower, np.fmin(own, own[partner]), own)


def _ax(data: Observations, assembly: Assembly, rates: Rates, kept: Mask) -> Floats:
    tables, ax = data.tables, assembly.years_lived(rates)
    if assembly.grid[0] == 0:
        ax[:, 0] = lifetable.infant_ax(rates.q[:, 0], tables.sexes)
    if tables.ax is None:
        return ax
    own = on_grid(data, tables.ax, assembly.grid)
    return np.where(kept & ~np.isnan(own), own, ax)
