"""--base-year: carry one year's closed tail to the other years, with the change fading by age."""

from dataclasses import replace

import numpy as np

from closetable.closing.endings.ending import Span
from closetable.closing.join.assembly import Assembly, Carry
from closetable.fit.observations import Observations
from closetable.tables.arrays import Floats, Ints, pick
from closetable.tables.batch import Tables
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices


def base_rows(tables: Tables) -> Ints:
    """The table whose tail each one has: its base year's, else its own."""
    return np.where(tables.base >= 0, tables.base, np.arange(len(tables)))


def forget_own_fits(tables: Tables, notices: Notices) -> None:
    """What went wrong in fitting another year is of no concern; what failed in the base year is."""
    base, before = base_rows(tables), tables.notices()
    errors = [notices.error(row) for row in range(len(tables))]
    for row in np.flatnonzero(base != np.arange(len(tables))).tolist():
        notices.lists[row], notices.ok[row] = before.lists[row], before.ok[row]
    notices.fail(
        ~notices.ok[base], "base-year-failed", lambda row: f"in the base year: {errors[base[row]]}"
    )


def carried(
    assembly: Assembly, data: Observations, fitted: Floats | None, notices: Notices
) -> Assembly:
    """`assembly` closes each year on its own, and `fitted` is each year's own curve."""
    base, grid, options = base_rows(data.tables), assembly.grid, assembly.options
    span = Span(*(each[base] for each in assembly.span))
    last_kept = assembly.join[base] - 1
    fade_to = np.full(len(base), options.fade_to) if options.fade_to else span.last
    notices.fail(
        (fade_to <= last_kept) & bool(options.fade_to),
        "fade-inside-data",
        lambda row: f"--fade-to {fade_to[row]} is not above the last kept age, {last_kept[row]}.",
    )
    change = _change(data, assembly.data_q, fitted, last_kept, grid)
    notices.fail(
        ~np.isfinite(change),
        "no-change",
        lambda row: (
            f"--base-year needs this year's rate at age {last_kept[row]}, above zero. "
            "Join earlier with --from."
        ),
    )
    years = np.maximum(fade_to - last_kept, 1)
    left = np.clip(1 - (grid - last_kept[:, None]) / years[:, None], 0, 1)
    carry = Carry(assembly.data_q[base], np.exp(left * change[:, None]))
    return replace(assembly, join=last_kept + 1, span=span, carry=carry)


def _change(
    data: Observations, data_q: Floats, fitted: Floats | None, age: Ints, grid: Ints
) -> Floats:
    """Of ln hazard at that age, since the base year. Noisy rates give way to the fitted ones."""
    tables, base = data.tables, base_rows(data.tables)

    def since_base(hazard: Floats, columns: Ints) -> Floats:
        return np.log(pick(hazard, columns) / pick(hazard[base], columns))

    observed = since_base(hazard_of_q(data_q), age - grid[0])
    if tables.grouped:  # a single age split from its group would feel the neighbouring groups
        observed = since_base(data.hazard, tables.cell_of(age))
    if fitted is not None:
        smooth = since_base(fitted, age - grid[0])
        noisy = ~tables.steady | (tables.counts is not None)
        observed = np.where(noisy & np.isfinite(smooth), smooth, observed)
    return np.where(base == np.arange(len(base)), 0.0, observed)
