"""A closed batch as the flat columns of the extended table, by single age or in groups."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closetable.closing.join.assembly import RateSource
from closetable.closing.join.single_ages import on_grid
from closetable.closing.result import Closed
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask, round_significant
from closetable.tables.batch import Tables
from closetable.tables.lifetable import LifeTable, hazard_of_q, q_of_hazard

DIGITS = 10
GROUP_WIDTH = 5
OPEN_WIDTH = 0  # in the column n, as `read` marks an open group


class OutputRows(NamedTuple):
    """One entry an output row; `source` holds codes of `RateSource`."""

    table: Ints
    columns: dict[str, NDArray[Any]]


def column_names(options: Options, batches: Sequence[Tables]) -> list[str]:
    names = ["age", *LifeTable._fields, "source", "qx_input"]
    names += ["qx_low", "qx_high", "ex_low", "ex_high"] if options.interval else []
    if options.abridged:
        names.append("n")
    elif any(
        each.counts and each.counts.kind == "cohort" and each.chosen.any() for each in batches
    ):
        names.append("qx_input_se")
    if options.interest is not None:
        names += ["annuity", "annuity_low", "annuity_high"] if options.interval else ["annuity"]
    return names


def output_rows(closed: Closed) -> OutputRows:
    """Computed values are rounded to ten digits; the file's own rates are not touched."""
    shown = closed.rows & closed.tables.chosen[:, None]
    with np.errstate(all="ignore"):
        rows = _in_groups(closed, shown) if closed.options.abridged else _by_age(closed, shown)
    exact, own = rows.columns, "mx" if closed.tables.central else "qx"
    as_given = {"qx_input"} if own == "qx" else set()
    rounded = {
        name: round_significant(values, DIGITS)
        if values.dtype.kind == "f" and name not in as_given
        else values
        for name, values in exact.items()
    }
    if not closed.options.abridged:
        rounded[own] = np.where(exact["source"] == RateSource.observed, exact[own], rounded[own])
    if closed.limits:  # rounding must not leave a kept rate outside its own interval
        rounded["qx_low"] = np.minimum(rounded["qx_low"], rounded["qx"])
        rounded["qx_high"] = np.maximum(rounded["qx_high"], rounded["qx"])
    return OutputRows(rows.table, rounded)


def _by_age(closed: Closed, shown: Mask) -> OutputRows:
    table, column = np.nonzero(shown)
    arrays: dict[str, NDArray[Any]] = {**closed.columns, "source": closed.source}
    if (counts := closed.tables.counts) and counts.kind == "cohort":
        alive = on_grid(closed.data, counts.exposure, closed.grid)
        arrays["qx_input_se"] = np.sqrt(closed.input_q * (1 - closed.input_q) / alive)
    return OutputRows(
        table, {"age": closed.grid[column]} | {k: v[shown] for k, v in arrays.items()}
    )


def _group_starts(closed: Closed) -> Ints:
    """The input's own groups, or 0, 1-4, 5-9 and so on; five-year groups continue them."""
    own = closed.tables.ages if closed.tables.grouped else np.array([0, 1, GROUP_WIDTH])
    return np.append(own, np.arange(own[-1] + GROUP_WIDTH, closed.grid[-1] + 1, GROUP_WIDTH))


def _in_groups(closed: Closed, shown: Mask) -> OutputRows:
    tables = closed.tables
    table, single = _by_age(closed, shown)
    opens = np.isin(single["age"], _group_starts(closed)) | (np.diff(table, prepend=-1) != 0)
    firsts = np.flatnonzero(opens)
    table, columns = table[firsts], {name: values[firsts] for name, values in single.items()}
    if not len(firsts):
        return OutputRows(table, columns | {"n": firsts})

    def total(values: Floats | Ints) -> Floats:
        return np.add.reduceat(values, firsts)

    for name in ("qx", "qx_low", "qx_high", "qx_input"):
        if name in single:
            columns[name] = q_of_hazard(total(hazard_of_q(single[name].astype(float))))
    n, q, lx = np.diff(firsts, append=len(opens)), columns["qx"], columns["lx"]
    dx, lived = lx * q, total(single["Lx"])
    ax = np.where((q > 1e-9) & (dx > 1e-300), (lived - n * (lx - dx)) / dx, n / 2)
    source = np.maximum.reduceat(single["source"], firsts)
    if tables.grouped:
        group = np.searchsorted(tables.ages, columns["age"]).clip(max=len(tables.ages) - 1)
        given = (tables.ages[group] == columns["age"]) & tables.observed[table, group]
        kept = given & (source == RateSource.interpolated)
        source = np.where(kept, RateSource.observed, source)
        own_q = np.where(kept & closed.data.pooled_m, q, closed.data.q[table, group])
        columns["qx_input"] = np.where(given, own_q, columns["qx_input"])
    derived = {"px": 1 - q, "mx": q / (n * (1 - q) + ax * q), "ax": ax, "dx": dx, "Lx": lived}
    if closed.assembly.ending.inside_group:
        n = np.where(np.diff(table, append=-1) != 0, OPEN_WIDTH, n)
    return OutputRows(table, columns | derived | {"source": source, "n": n})
