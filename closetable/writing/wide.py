"""One column of every table, with the ages down and the tables across."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from closetable.report.batch_result import OutputColumn
from closetable.report.schema import Report
from closetable.tables.batch import Key
from closetable.tables.periods import parse_period, time_key
from closetable.writing.frame import Frame, Layout, TableWriter


class WideColumn(NamedTuple):
    """What is written of one table."""

    key: Key
    ages: Any
    values: OutputColumn


class Spread:
    """Gathers the tables, since the first row needs them all."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.quantity = layout, layout.names[-1]
        self.tables: list[WideColumn] = []

    def add(self, frame: Frame) -> None:
        self.tables += [
            WideColumn(key, table.columns["age"], table.columns[self.quantity])
            for key, table in frame.by_table()
        ]

    def telling_keys(self) -> list[str]:
        """The keys that differ. The last runs across: the year, else the one with most values."""
        keys = [table.key for table in self.tables]
        differ = {*self.layout.telling_keys, *differing(keys, self.layout.key_names)}
        names = [name for name in self.layout.key_names if name in differ]
        if not names:
            return names
        across = time_key(keys[0])
        if across not in names:
            across = max(names, key=lambda name: (name != "sex", len(_values(keys, name))))
        return sorted(names, key=lambda name: name == across)

    def grouped_by(self, names: Sequence[str]) -> list[list[WideColumn]]:
        """In the order in which they came, and each in the order of its years."""
        groups = defaultdict(list)
        for table in self.tables:
            groups[tuple(map(table.key.get, names))].append(table)
        dating = time_key(self.tables[0].key) or ""
        return [
            sorted(group, key=lambda table: parse_period(table.key.get(dating, "")) or ())
            for group in groups.values()
        ]

    def label(self, key: Key, names: Sequence[str]) -> str:
        return " ".join(filter(None, map(key.get, names))) or self.quantity

    def side_by_side(
        self, tables: Sequence[WideColumn], heading_keys: Sequence[str]
    ) -> tuple[Frame, Layout]:
        """A table's cell is blank at an age that only others have."""
        ages = np.flatnonzero(np.bincount(np.concatenate([table.ages for table in tables])))
        is_text = isinstance(tables[0].values, list)
        cells = np.full(
            (len(tables), len(ages)), "" if is_text else np.nan, object if is_text else float
        )
        for own, table in zip(cells, tables, strict=True):
            own[ages.searchsorted(table.ages)] = table.values
        headings = distinct((self.label(table.key, heading_keys) for table in tables), ["age"])
        columns = {"age": ages} | dict(
            zip(headings, cells.tolist() if is_text else cells, strict=True)
        )
        frame = Frame([{}], np.zeros(len(ages), dtype=int), columns, self.quantity)
        return frame, self.layout._replace(key_names=(), names=list(columns))


class WideWriter:
    """Hands all the tables to a writer of rows, as one frame."""

    def __init__(self, writer_for: Callable[[Layout], TableWriter], layout: Layout) -> None:
        self.writer_for, self.spread = writer_for, Spread(layout)

    def write(self, frame: Frame) -> None:
        self.spread.add(frame)

    def finish(self, report: Report) -> None:
        telling = self.spread.telling_keys()
        tables = [table for group in self.spread.grouped_by(telling[:-1]) for table in group]
        frame, layout = self.spread.side_by_side(tables, telling)
        writer = self.writer_for(layout)
        writer.write(frame)
        writer.finish(report)


def differing(keys: Sequence[Key], names: Iterable[str]) -> list[str]:
    return [name for name in names if len(_values(keys, name)) > 1]


def _values(keys: Sequence[Key], name: str) -> set[str]:
    return {key.get(name, "") for key in keys}


def distinct(
    labels: Iterable[str],
    taken: Iterable[str],
    longest: int | None = None,
    compared_as: Callable[[str], str] = str,
) -> list[str]:
    """A label that is taken gets a number, within `longest` characters: "a", "a (2)"."""
    seen, names = set(map(compared_as, taken)), []
    copies: dict[str, int] = defaultdict(lambda: 1)
    for label in labels:
        name = label
        while compared_as(name) in seen:
            copies[label] += 1
            number = f" ({copies[label]})"
            name = label[: longest and longest - len(number)] + number
        seen.add(compared_as(name))
        names.append(name)
    return names
