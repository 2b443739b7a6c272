"""--base-year: carry one year's closed tail to the other years, with the change fading by age."""

from dataclasses import replace

import numpy as np

from closetable.closing.endings.ending import Span
from closetable.closing.join.assembly import Assembly, Carry
from closetable.fit.observations import Observations
from closetable.methods.method import Plan
from closetable.tables.arrays import Floats, Ints, last_where, pick
from closetable.tables.batch import Tables
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices


def base_rows(tables: Tables) -> Ints:
    """The table whose tail each one has: its base year's, else its own."""
    return np.where(tables.base >= 0, tables.base, np.arange(len(tables)))


def forget_own_fits(tables: Tables, notices: Notices) -> None:
    """What went wrong in fitting another year is of no concern; what failed in the base year is."""
    base = base_rows(tables)
    errors = [notices.error(row) for row in range(len(tables))]
    notices.go_back(base != np.arange(len(tables)), tables.notices())
    notices.fail(
        ~notices.ok[base], "base-year-failed", lambda row: f"in the base year: {errors[base[row]]}"
    )


def carried(
    assembly: Assembly,
    data: Observations,
    plan: Plan,
    fitted: Floats | None,
    hazard: Floats | None,
    notices: Notices,
) -> Assembly:
    """`assembly` closes each year on its own, with the tail `hazard` made from `fitted`."""
    base, grid, options = base_rows(data.tables), assembly.grid, assembly.options
    span = Span(*(each[base] for each in assembly.span))
    base_join = assembly.join[base]
    last_kept = _joins(assembly, data, span, notices) - 1
    fade_to = np.full(len(base), options.fade_to) if options.fade_to else span.last
    notices.fail(
        (fade_to < base_join) & bool(options.fade_to),
        "fade-inside-data",
        lambda row: (
            f"--fade-to {fade_to[row]} is not above the last kept age, {base_join[row] - 1}."
        ),
    )
    in_base = assembly.data_q[base]
    if (last_kept >= base_join).any():
        closed_q = assembly.rates(assembly.law_rates(hazard)).q
        in_base = np.where(grid < base_join[:, None], in_base, closed_q[base])
    if fitted is not None:  # a year whose own fit failed has no curve
        fitted = np.where(plan.window.any(axis=1, keepdims=True), fitted, np.nan)
    change = _change(data, assembly.data_q, in_base, fitted, last_kept, grid)
    notices.fail(
        ~np.isfinite(change),
        "no-change",
        lambda row: (
            f"--base-year needs a rate above zero at age {last_kept[row]}, in this year and in "
            "the base year. Join earlier with --from."
        ),
    )
    years = np.maximum(fade_to - last_kept, 1)
    left = np.clip(1 - (grid - last_kept[:, None]) / years[:, None], 0, 1)
    carry = Carry(assembly.data_q[base], base_join, np.exp(left * change[:, None]))
    return replace(assembly, join=last_kept + 1, span=span, carry=carry)


def _joins(assembly: Assembly, data: Observations, span: Span, notices: Notices) -> Ints:
    """The base year's, but for a year whose rates stop before it, or go on beyond that year's."""
    base, own = base_rows(data.tables), assembly.join
    data_end = last_where(data.keepable, data.tables.last_ages) + 1
    longer = (data_end > data_end[base]) & (own > data_end[base])
    wanted = np.minimum(np.where(longer, own, own[base]), data_end)
    room = np.maximum(np.minimum(span.first_graded, span.last), own[base])
    notices.warn(
        wanted > room,
        "longer-than-base-year",
        lambda row: (
            f"The rates at ages {room[row]}-{wanted[row] - 1} are not kept, since the base year's "
            "table ends too soon for them. Choose a base year that has those ages."
        ),
    )
    return np.minimum(wanted, room)


def _change(
    data: Observations, own_q: Floats, base_q: Floats, fitted: Floats | None, age: Ints, grid: Ints
) -> Floats:
    """Of ln hazard at that age, since the base year. Noisy rates give way to the fitted ones."""
    tables, base, column = data.tables, base_rows(data.tables), age - grid[0]

    def log_ratio(own: Floats, in_base: Floats, columns: Ints) -> Floats:
        return np.log(pick(own, columns) / pick(in_base, columns))

    observed = log_ratio(hazard_of_q(own_q), hazard_of_q(base_q), column)
    if tables.grouped:  # a single age split from its group would feel the neighbouring groups
        cell = tables.cell_of(age)
        of_group = log_ratio(data.hazard, data.hazard[base], cell)
        observed = np.where(pick(data.keepable[base], cell), of_group, observed)
    if fitted is not None:
        smooth = log_ratio(fitted, fitted[base], column)
        noisy = ~tables.steady | (tables.counts is not None)
        observed = np.where(noisy & np.isfinite(smooth), smooth, observed)
    return np.where(base == np.arange(len(base)), 0.0, observed)
