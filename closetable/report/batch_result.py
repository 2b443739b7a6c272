"""What a command makes of a batch of tables, and what it asks of the report."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from closetable.report.schema import OwnFields
from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

OutputColumn = Floats | Ints | list[str]
Describe = Callable[[int, bool], OwnFields]  # a table's part of the report, with or without detail


class BatchResult(NamedTuple):
    tables: Tables
    notices: Notices
    owner: Ints  # the table of each output row
    columns: dict[str, OutputColumn]
    describe: Describe


class Appendix(Protocol):
    """A part of a detailed report that draws on every batch."""

    def add(self, result: BatchResult) -> None: ...

    def build(self) -> OwnFields: ...


class ReportPlan(NamedTuple):
    """What a command asks of the report's builder."""

    samples_evenly: bool = False  # where not all tables are described; else the first ones are
    appendix: Callable[[], Appendix] | None = None


def one_row_each(
    tables: Tables, notices: Notices, columns: dict[str, Any], describe_method: Describe
) -> BatchResult:
    """A result whose figures are both its output row and the core of its report."""
    rows = np.flatnonzero(notices.ok & tables.chosen)

    def describe(row: int, detailed: bool) -> OwnFields:
        figures = {name: np.asarray(values[row]).item() for name, values in columns.items()}
        return {**figures, **describe_method(row, detailed)}

    output = {
        name: [values[row] for row in rows] if isinstance(values, list) else values[rows]
        for name, values in columns.items()
    }
    return BatchResult(tables, notices, rows, output, describe)
