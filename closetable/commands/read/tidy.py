"""What `read` returns: the input in a plain layout that reads back as the same tables."""

from collections.abc import Sequence

import numpy as np

from closetable.report.batch_result import BatchResult, OutputColumn
from closetable.tables.batch import Tables
from closetable.tables.lifetable import survivors
from closetable.tables.read_as import NOTHING_MORE, READ_AS, read_as, shown_rows

_NUMBERS = ("age", "n", "qx", "mx", "ax", "lx", "deaths", "exposure", "initial_exposure", "ex")


def tidy_columns(batches: Sequence[Tables]) -> list[str]:
    said = {text for tables in batches for text in np.array(read_as(tables))[tables.chosen]}
    return [*_NUMBERS] if said <= {NOTHING_MORE} else [*_NUMBERS, READ_AS]


def tidy(tables: Tables) -> BatchResult:
    notices, ages = tables.notices(), tables.ages
    is_end = ages == tables.end_age[:, None]
    shown = shown_rows(tables) & (notices.ok & tables.chosen)[:, None]
    owner, column = np.nonzero(shown)
    rates = tables.rates if tables.central else np.where(is_end, 1.0, tables.rates)
    # n = 0 marks the open group.
    widths = np.where(is_end & tables.ends_open[:, None], 0, tables.widths)
    by_age = {
        "n": widths,
        "mx" if tables.central else "qx": rates,
        "ax": tables.ax,
        "ex": tables.ex,
    }
    if not tables.central and np.isfinite(tables.radix).any():
        by_age["lx"] = tables.radix[:, None] * survivors(np.where(shown, np.nan_to_num(rates), 0.0))
    if counts := tables.counts:
        by_age["deaths"] = counts.deaths
        by_age["exposure" if counts.kind == "central" else "initial_exposure"] = counts.exposure
    columns: dict[str, OutputColumn] = {
        "age": ages[column],
        **{name: values[shown] for name, values in by_age.items() if values is not None},
        READ_AS: np.array(read_as(tables), dtype=object)[owner].tolist(),
    }
    return BatchResult(tables, notices, owner, columns, lambda row, detailed: {})
