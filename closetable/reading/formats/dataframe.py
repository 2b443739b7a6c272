"""A pandas DataFrame or Series, with what its index and types declare."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from closetable.errors import ClosetableError
from closetable.reading.formats.grid import Declaration, Grid, GridBuilder, numbered
from closetable.reading.formats.pandas_cells import cells_of_values, labels_of, may_mean_exact_ages
from closetable.reading.formats.pandas_columns import FrameColumn, frame_columns
from closetable.tables.notices import Notice


def frame_grid(data: "pd.DataFrame | pd.Series[Any]") -> Grid:
    file = "Series" if isinstance(data, pd.Series) else "DataFrame"
    frame = pd.DataFrame(
        data.rename("") if isinstance(data, pd.Series) and data.name is None else data
    )
    if frame.empty:
        raise ClosetableError(f"{file}: it is empty. Give a table of ages and rates.")
    columns = frame_columns(frame)
    depth, height = max(len(each.headings) for each in columns), len(columns[0].values)
    headings = [("",) * (depth - len(each.headings)) + each.headings for each in columns]
    has_age = any(each.is_age for each in columns)

    builder = GridBuilder(file, depth + height)
    builder.add_rows([labels_of(list(row), not has_age) for row in zip(*headings, strict=True)])
    cells = (cells_of_values(c.values, builder.book, c.is_age or not has_age) for c in columns)
    builder.add_columns(cells, (height, len(columns)))

    def locate(top: int, bottom: int, left: int, right: int) -> str:
        """Rows count from 0, as for iloc."""
        first, last = (max(row - depth, 0) % len(frame) for row in (top, bottom))
        heading = " ".join(filter(None, map(str, headings[left])))
        named = f"column '{heading}'" if heading and left == right else ""
        return f"{numbered('row', first, last)}, {named or numbered('column', left + 1, right + 1)}"

    roles = {number: each.role for number, each in enumerate(columns) if each.role}
    return replace(
        builder.grid(),
        notices=tuple(_guesses([each for each in columns if each.is_age or not has_age])),
        declared=Declaration(roles) if depth == 1 and roles else None,
        locate=locate,
    )


def _guesses(possible_ages: list[FrameColumn]) -> Iterator[Notice]:
    if any(each.role == "age" for each in possible_ages):
        yield Notice("note", "ages-from-index", "The unnamed index is read as the ages.")
    if any(may_mean_exact_ages(each.values) for each in possible_ages):
        message = (
            "An interval such as (60, 65] is read as the ages 61-65. If it means 60-64, close the "
            "intervals on the left, as pd.cut(..., right=False) does."
        )
        yield Notice("warning", "interval-ages", message)
