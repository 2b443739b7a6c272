"""The table as it is shown on a terminal: the ages that changed, in columns that fit."""

from collections.abc import Callable
from typing import Any

from closetable.write.document import Block, Grid, Heading, Paragraph, key_text, number
from closetable.write.frame import Frame, Layout
from closetable.write.pages.extend import COLUMN_STYLES

_TABLES_SHOWN, _AGES_BEFORE = 2, 3
_USUAL = ("age", "qx", "qx_low", "qx_high", "lx", "ex", "ex_low", "ex_high", "source", "qx_input")


class ScreenWriter:
    """With `whole`, every row and column asked for; otherwise the default view."""

    def __init__(self, show: Callable[[list[Block]], None], layout: Layout, whole: bool) -> None:
        self.show, self.layout, self.whole, self.count = show, layout, whole, 0

    def write(self, frame: Frame) -> None:
        if "age" not in frame.columns:
            rows = [
                [_cell(name, value) for name, value in zip(self.layout.header, row, strict=True)]
                for row in frame.records(self.layout)
            ]
            self.show([Grid(self.layout.header, rows)])
            return
        for key, table in frame.by_table():
            self.count += 1
            if self.whole or self.count <= _TABLES_SHOWN:
                self.show([*([Heading(key_text(key))] if key else []), self._grid(table)])

    def finish(self, report: dict[str, Any]) -> None:
        if not self.whole:
            tables = (
                f" of {_TABLES_SHOWN} of {self.count:,} tables"
                if self.count > _TABLES_SHOWN
                else ""
            )
            self.show(
                [
                    Paragraph(
                        f"The ages that changed{tables}. For everything: -o FILE, or --format "
                        "table."
                    )
                ]
            )

    def _grid(self, table: Frame) -> Grid:
        names, start = list(self.layout.names), 0
        if not self.whole:
            names = [
                name for name in _USUAL if name in names and (name != "lx" or "qx_low" not in names)
            ]
            changed = [
                source not in ("observed", "interpolated") for source in table.cells("source")
            ]
            start = max((changed.index(True) if any(changed) else len(changed)) - _AGES_BEFORE, 0)
        columns = [[_cell(name, value) for value in table.cells(name)[start:]] for name in names]
        return Grid(names, [list(row) for row in zip(*columns, strict=True)])


def _cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    tiny = name in ("lx", "dx", "Lx", "Tx") and value < 0.1
    return number(value, ".2g" if tiny else COLUMN_STYLES.get(name, ".6g"))
