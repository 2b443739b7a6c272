"""The table as it is shown on a terminal: the ages that changed, in columns that fit."""

from collections.abc import Callable, Iterator
from typing import Any

from closetable.report.blocks import (
    COLUMN_STYLES,
    Block,
    Heading,
    Paragraph,
    TextTable,
    key_text,
    number,
)
from closetable.report.builder import evenly_spaced
from closetable.report.schema import Report
from closetable.writing.frame import Frame, Layout

TextColumns = dict[str, list[str]]

_TABLES_SHOWN, _MOST_ACROSS, _AGES_BEFORE = 2, 15, 3
_GAP = 2  # between the columns of a grid
_USUAL = (
    *("age", "qx", "qx_low", "qx_high", "lx", "ex", "ex_low", "ex_high", "source", "qx_input"),
    *("annuity", "annuity_low", "annuity_high"),
)
_FOR_EVERYTHING = "For everything: -o FILE, or --format table."


class ScreenWriter:
    """With `whole`, every row and column asked for; otherwise the default view."""

    def __init__(
        self, show: Callable[[list[Block]], None], width: int, whole: bool, layout: Layout
    ) -> None:
        self.show, self.width, self.whole, self.layout = show, width, whole, layout
        self.count = 0

    def write(self, frame: Frame) -> None:
        if "age" not in frame.columns:
            rows = [
                [_cell(name, value) for name, value in zip(self.layout.header, row, strict=True)]
                for row in frame.records(self.layout)
            ]
            self.show([TextTable(self.layout.header, rows)])
        elif frame.wide:
            self._show_side_by_side(frame)
        else:
            tables = list(frame.by_table())
            if not self.whole:  # the longest, since the first cohorts have only a row or two
                tables.sort(key=lambda pair: -len(pair[1]))
            for key, table in tables:
                self.count += 1
                if self.whole or self.count <= _TABLES_SHOWN:
                    columns = _texts(table, list(table.columns)) if self.whole else _changed(table)
                    self.show([*([Heading(key_text(key))] if key else []), *self._panels(columns)])

    def finish(self, report: Report) -> None:
        if not self.whole and self.count:
            shows_all = self.count <= _TABLES_SHOWN
            some = "" if shows_all else f" of {_TABLES_SHOWN} of {self.count:,} tables"
            self.show([Paragraph(f"The ages that changed{some}. {_FOR_EVERYTHING}")])

    def _show_side_by_side(self, frame: Frame) -> None:
        age, *tables = frame.columns
        if self.whole:
            self.show([*self._panels(_texts(frame, [age, *tables]))])
            return
        for count in range(min(len(tables), _MOST_ACROSS), 0, -1):
            panels = list(self._panels(_texts(frame, [age, *evenly_spaced(tables, count)])))
            if len(panels) == 1:
                break
        note = Paragraph(f"{count} of {len(tables):,} tables. {_FOR_EVERYTHING}")
        self.show([*panels, note] if count < len(tables) else [*panels])

    def _panels(self, columns: TextColumns) -> Iterator[TextTable]:
        """Columns that do not fit go below, beside the ages again."""
        widths = {name: max(map(len, (name, *cells))) + _GAP for name, cells in columns.items()}
        panels: list[list[str]] = [[]]
        room = self.width + _GAP
        for name in columns:
            if widths[name] > room and len(panels[-1]) > 1:
                panels.append([] if name == "age" else ["age"])
                room = self.width + _GAP - widths["age"]
            panels[-1].append(name)
            room -= widths[name]
        for names in panels:
            yield TextTable(
                names, [list(row) for row in zip(*map(columns.__getitem__, names), strict=True)]
            )


def _texts(table: Frame, names: list[str]) -> TextColumns:
    return {
        name: [_cell(table.quantity(name), value) for value in table.cells(name)] for name in names
    }


def _changed(table: Frame) -> TextColumns:
    """The usual columns, from a little before the first rate that is not the input's."""
    has = table.columns.__contains__
    columns = _texts(table, [name for name in _USUAL if has(name)])
    if has("qx_low"):
        del columns["lx"]
    if has("n"):
        columns["age"] = list(map(_age_group, table.cells("age"), table.cells("n")))
    changed = [source not in ("observed", "interpolated") for source in columns["source"]]
    start = max((changed.index(True) if any(changed) else len(changed)) - _AGES_BEFORE, 0)
    return {name: cells[start:] for name, cells in columns.items()}


def _age_group(age: int, width: int) -> str:
    """A width of 0 marks an open group."""
    return f"{age}+" if width == 0 else f"{age}-{age + width - 1}" if width > 1 else str(age)


def _cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    tiny = name in ("lx", "dx", "Lx", "Tx") and value < 0.1
    return number(value, ".2g" if tiny else COLUMN_STYLES.get(name, ".6g"))
