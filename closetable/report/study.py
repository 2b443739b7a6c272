"""What every analysis of a batch hands back."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

Entry = dict[str, Any]
Column = Floats | Ints | list[str]


class Study(NamedTuple):
    tables: Tables
    notices: Notices
    owner: Ints  # the table of each output row
    columns: dict[str, Column]
    describe: Callable[[int, bool], Entry]  # a table's part of the report, with or without detail


def one_row_each(
    tables: Tables, notices: Notices, columns: dict[str, Any], more: Callable[[int, bool], Entry]
) -> Study:
    """A study whose figures are both its output row and the core of its report."""
    rows = np.flatnonzero(notices.ok & tables.chosen)

    def describe(row: int, detailed: bool) -> Entry:
        figures = {name: np.asarray(values[row]).item() for name, values in columns.items()}
        return figures | more(row, detailed)

    output = {
        name: [values[row] for row in rows] if isinstance(values, list) else values[rows]
        for name, values in columns.items()
    }
    return Study(tables, notices, rows, output, describe)
