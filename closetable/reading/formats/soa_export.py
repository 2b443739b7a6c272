"""The layout in which the Society of Actuaries' repository exports a table, as CSV or a sheet."""

from dataclasses import replace
from itertools import zip_longest

from closetable.reading.formats.grid import Grid
from closetable.reading.formats.soa_file import Axis, SoaFile, SoaTable, SoaValue
from closetable.reading.formats.soa_grids import soa_grids


def export_grids(sheet: Grid, left: int) -> list[Grid]:
    """`left` is the column of its labels."""
    height, width = sheet.codes.shape
    head: dict[str, list[str]] = {}
    parts: list[tuple[dict[str, list[str]], list[tuple[list[str], int]]]] = []
    for row in range(height):
        label, *cells = [*(sheet.text(row, column) for column in range(left, width)), ""]
        name = label.casefold().rpartition("->")[2].removesuffix(":")
        if name.startswith("table #"):
            parts.append(({}, []))
        elif parts and label[:1].isdigit():
            parts[-1][1].append(([label, *cells], int(sheet.lines[row])))
        else:
            (parts[-1][0] if parts else head)[name] = cells
    if not parts:  # some other file that begins with the name of its table
        return [sheet]
    tables = [_table(fields, rows) for fields, rows in parts]
    title, content_type = _first(head, "table name"), _first(head, "content type")
    first, *others = (
        replace(grid, notices=(*sheet.notices, *grid.notices), hidden=sheet.hidden)
        for grid in soa_grids(SoaFile(sheet.file, title, content_type, tables, sheet.sheet))
    )
    return [replace(first, set_aside=(*sheet.set_aside, *first.set_aside)), *others]


def _first(fields: dict[str, list[str]], name: str) -> str:
    return fields.get(name, [""])[0]


def _table(fields: dict[str, list[str]], rows: list[tuple[list[str], int]]) -> SoaTable:
    described = (fields.get(name, []) for name in ("id", "minscalevalue", "maxscalevalue"))
    axes = [Axis(*each) for each in zip_longest(*described, fillvalue="") if each[0]]
    columns = list(filter(None, fields.get("row\\column", []))) or ["1"]
    values = [
        SoaValue((cells[0], column), text, line)
        for cells, line in rows
        for column, text in zip(columns, cells[1:], strict=False)
    ]
    return SoaTable(
        _first(fields, "table description"), _first(fields, "scaling factor"), axes, values
    )
