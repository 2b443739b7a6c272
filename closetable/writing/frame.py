"""Output rows with their keys, and the settings that shape how they are written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from closetable.report.batch_result import BatchResult, OutputColumn
from closetable.report.rendering import Pages
from closetable.report.schema import Report
from closetable.tables.arrays import Ints, round_significant
from closetable.tables.batch import Key

WHOLE_NUMBERS = frozenset({"age", "rank", "df", "first_age", "last_age", "last_reliable_age"})


class Layout(NamedTuple):
    key_names: Sequence[str]
    names: Sequence[str]
    pages: Pages  # for a format that also tells the method
    digits: int | None = None
    decimal_comma: bool = False
    wide: str | None = None  # the one column to write, with the tables across
    telling_keys: Sequence[str] = ()  # those that differ in the input, even if some tables fail

    @property
    def header(self) -> list[str]:
        """A key that shares its name with a column is marked as the key."""
        keys = [f"{name}_key" if name in self.names else name for name in self.key_names]
        return [*keys, *self.names]


@dataclass(frozen=True, eq=False)
class Frame:
    """The output rows of a chunk of tables."""

    keys: Sequence[Key]
    owner: Ints  # the key of each row, in rising order
    columns: dict[str, OutputColumn]
    wide: str | None = None  # what the columns after the ages hold, where each is a table

    @classmethod
    def of(cls, result: BatchResult, layout: Layout) -> "Frame":
        columns: dict[str, OutputColumn] = {}
        for name in layout.names:
            values = result.columns.get(name, np.broadcast_to(np.nan, len(result.owner)))
            if layout.digits and not isinstance(values, list) and values.dtype.kind == "f":
                values = round_significant(values.astype(float), layout.digits)
            columns[name] = values
        return cls([origin.key for origin in result.tables.origins], result.owner, columns)

    def __len__(self) -> int:
        return len(self.owner)

    def quantity(self, name: str) -> str:
        """What a column holds, which decides how it is printed."""
        return self.wide if self.wide and name != "age" else name

    def holds_fractions(self, name: str) -> bool:
        values = self.columns[name]
        is_float = not isinstance(values, list) and values.dtype.kind == "f"
        return is_float and self.quantity(name) not in WHOLE_NUMBERS

    def by_table(self) -> Iterator[tuple[Key, "Frame"]]:
        starts = np.flatnonzero(np.diff(self.owner, prepend=-1)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(self)], strict=False):
            part = {name: values[start:stop] for name, values in self.columns.items()}
            key = self.keys[self.owner[start]]
            yield key, Frame([key], np.zeros(stop - start, dtype=int), part, self.wide)

    def cells(self, name: str) -> list[Any]:
        """Plain Python values; None where there is no finite number."""
        values = self.columns[name]
        if isinstance(values, list):
            return values
        kind = float if self.holds_fractions(name) else int
        pairs = zip(values.tolist(), np.isfinite(values).tolist(), strict=True)
        return [kind(value) if finite else None for value, finite in pairs]

    def records(self, layout: Layout) -> Iterator[list[Any]]:
        keys = [[key.get(name, "") for name in layout.key_names] for key in self.keys]
        for owner, *cells in zip(self.owner.tolist(), *map(self.cells, layout.names), strict=True):
            yield keys[owner] + cells


class TableWriter(Protocol):
    def write(self, frame: Frame) -> None: ...

    def finish(self, report: Report) -> None: ...
