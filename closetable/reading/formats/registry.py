"""Tell an input's format from its content, and open it as grids."""

import os
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from closetable.errors import ClosetableError, UsageError
from closetable.reading.cell_range import CellRange
from closetable.reading.formats.grid import Grid
from closetable.reading.formats.source import Source, name_of_path, source_of_path, source_of_stream
from closetable.tables.provenance import InputFile

if TYPE_CHECKING:
    import pandas as pd

Input: TypeAlias = "str | os.PathLike[str] | IO[Any] | pd.DataFrame | pd.Series[Any]"


class Format(NamedTuple):
    module: str  # in this package, with a function grids(source); imported when it is first met
    recognises: Callable[[Source], bool]
    has_sheets: bool = False
    has_cells: bool = False  # in rows and columns, so that --range can name them

    def grids(self, source: Source) -> list[Grid]:
        return list(import_module(f"{__package__}.{self.module}").grids(source))


def _signed(*signatures: bytes) -> Callable[[Source], bool]:
    return lambda source: source.signature.startswith(signatures)


def _opens_with(pattern: str) -> Callable[[Source], bool]:
    return lambda source: bool(re.match(pattern, source.opening))


_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SOA_FIRST_CELL = "table name:"
_BLANK_ROWS_PASSED = 200
_PC_AXIS_KEYWORD = r"[A-Z][-A-Z0-9]+(\[[\w-]+\])?"
_TWO_PC_AXIS_KEYWORDS = (
    rf'{_PC_AXIS_KEYWORD} *=\s*(("[^"]*"[\s,]*)++|[\w-]+ *);\s*{_PC_AXIS_KEYWORD} *[=(]'
)
FORMATS = (  # the first that recognises a file opens it
    Format("workbook", _signed(_ZIP, _COMPOUND_FILE), has_sheets=True, has_cells=True),
    Format("xtbml", _opens_with(r"(?i)<(\?xml|xtbml|!doctype)")),
    Format("json_records", _opens_with(r"\[\s*\{")),
    Format("json_stat", _opens_with(r'\{\s*"')),
    Format("pc_axis", _opens_with(_TWO_PC_AXIS_KEYWORDS)),
    Format("eurostat", _opens_with(r"(\w+,)+\w+\\\w+\t"), has_cells=True),
    Format("text", _opens_with(""), has_cells=True),
)


class Opened(NamedTuple):
    name: str
    grids: list[Grid]
    checksum: InputFile | None


def open_input(
    given: Input,
    sheet: str | None = None,
    encoding: str | None = None,
    cell_range: CellRange | None = None,
) -> Opened:
    """From a path ("-" is standard input), an open file, a DataFrame or a Series."""
    pandas = sys.modules.get("pandas")  # whoever holds a frame has imported it
    if pandas and isinstance(given, pandas.DataFrame | pandas.Series):
        from closetable.reading.formats.dataframe import frame_grid  # it imports pandas

        grid = frame_grid(given)
        _require_no_sheet(grid.file, sheet)
        _require_no_range(grid.file, cell_range)
        return Opened(grid.file, [grid], None)
    name = _name_of(given)
    try:
        if isinstance(given, str | os.PathLike):
            source = source_of_path(os.fsdecode(given), encoding)
        else:
            source = source_of_stream(name, cast(IO[Any], given), encoding)
        return _open(replace(source, sheet=sheet, cell_range=cell_range))
    except OSError as error:
        reason = error.strerror or error
        raise ClosetableError(f"{name}: cannot read it ({reason}). Check the path.") from None


def _name_of(given: object) -> str:
    if isinstance(given, str | os.PathLike):
        return name_of_path(os.fsdecode(given))
    if not hasattr(given, "read"):
        raise UsageError(
            f"A {type(given).__name__} cannot be read. Give a path, an open file, a DataFrame or "
            "a Series."
        )
    name = getattr(given, "name", None)
    return name_of_path(name) if name and isinstance(name, str) else "stream"


def _open(source: Source) -> Opened:
    found = next(each for each in FORMATS if each.recognises(source))
    if not found.has_sheets:
        _require_no_sheet(source.name, source.sheet)
    if not found.has_cells:
        _require_no_range(source.name, source.cell_range)
    grids = found.grids(source)
    if source.cell_range and not any(grid.codes.any() or grid.set_aside for grid in grids):
        where = f"sheet '{grids[0].sheet}'" if found.has_sheets else "the file"
        raise ClosetableError(
            f"{source.name}: {source.cell_range} holds nothing in {where}. Without --range, "
            "`closetable inspect` shows where the numbers are."
        )
    if found.has_cells:
        grids = [each for grid in grids for each in _by_its_layout(grid)]
    return Opened(source.name, grids, {"name": source.name, "sha256": source.sha256()})


def _by_its_layout(grid: Grid) -> list[Grid]:
    """The Society of Actuaries' export declares its tables, in a sheet as in a text file."""
    rows, columns = grid.codes[:_BLANK_ROWS_PASSED].nonzero()
    if not len(rows) or grid.text(rows[0], columns[0]).casefold() != _SOA_FIRST_CELL:
        return [grid]
    from closetable.reading.formats.soa_export import export_grids  # slow to import

    return export_grids(grid, int(columns[0]))


def _require_no_sheet(name: str, sheet: str | None) -> None:
    if sheet is not None:
        raise ClosetableError(f"{name}: it is not a workbook, so it has no sheets. Drop --sheet.")


def _require_no_range(name: str, cell_range: CellRange | None) -> None:
    if cell_range:
        raise ClosetableError(
            f"{name}: only a sheet or a text table has cells such as A5. Drop --range; --select "
            "chooses among tables."
        )
