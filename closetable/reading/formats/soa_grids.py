"""The tables of an SOA file as grids, with what the file declares of them."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple
from urllib.parse import parse_qsl

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.formats.grid import (
    Declaration,
    Grid,
    GridBuilder,
    SetAside,
    grid_of_rows,
    numbered,
)
from closetable.reading.formats.soa_file import SoaFile, SoaTable, SoaValue
from closetable.reading.labels.meanings import meaning_of
from closetable.reading.labels.numbers import parse_number
from closetable.tables.batch import KEYS_PREFIX, Key
from closetable.tables.notices import Notice

# Content types. "Other" is what closetable writes, and says nothing either way.
_MORTALITY = re.compile(r"(?i).*mortality|cso ?/ ?cet|group life|life table|other|unknown|")
_SURVIVORS = "life table"
_NO_RATES = re.compile(r"(?i)\bfactors\b")  # in the title of a table filed under mortality
_FEWEST_SURVIVORS, _NEARLY_EXTINCT = 20, 0.01  # no rate of death falls so far for so long
_LARGEST_SCALING = 12
_AGE_LIMITS = re.compile(r"\.\s+(?:Basis|Minimum).*", re.DOTALL)


def soa_grids(file: SoaFile) -> list[Grid]:
    by_age = [table for table in file.tables if table.is_by_age_alone]
    ultimate = max((table.duration for table in by_age), default=math.inf)
    wanted = [
        table
        for table in file.tables
        if table.is_by_age_and_year or (table.is_by_age_alone and not table.duration < ultimate)
    ]
    if not wanted:
        return [_without_rates(file)]
    taken = set(map(id, wanted))
    select = tuple(
        _select_rates(number, table)
        for number, table in enumerate(file.tables, 1)
        if id(table) not in taken
    )
    note = Notice("note", "ultimate-rates", "Select rates are passed over; these are the ultimate.")
    notices = (*_unless_mortality(file), *([note] if select else []))
    parts = [_part(file, table, len(wanted) > 1) for table in _with_age_ranges_joined(wanted)]
    first, *others = (_grid(file, run, notices) for run in _runs_alike(parts))
    return [replace(first, set_aside=select), *others]


def _without_rates(file: SoaFile) -> Grid:
    """A workbook's other sheets may have some."""
    declared = f", and is declared as '{file.content_type}'" if file.content_type else ""
    whole = SetAside(
        "the whole file" if file.sheet is None else f"sheet '{file.sheet}'",
        f"it has no rates by age alone{declared}",
        "Give an aggregate or ultimate table of mortality.",
    )
    return replace(grid_of_rows(file.name, file.sheet, []), set_aside=(whole,))


def _select_rates(number: int, table: SoaTable) -> SetAside:
    axes = " and ".join(axis.name.strip().lower() for axis in table.axes)
    return SetAside(f"table {number}", f"select rates, by {axes}", explained=True)


def _unless_mortality(file: SoaFile) -> list[Notice]:
    if not _MORTALITY.fullmatch(file.content_type):
        declared = f"declares its content as '{file.content_type}'"
    elif _NO_RATES.search(file.title):
        declared = f"is titled '{file.title}'"
    else:
        return []
    message = f"The file {declared}, not as rates of death from all causes, so it is no life table."
    return [Notice("warning", "not-mortality", message)]


def _with_age_ranges_joined(tables: list[SoaTable]) -> list[SoaTable]:
    """An axis has one step, so an abridged table is filed as one part for each width of group."""
    joined: list[SoaTable] = []
    for table in tables:
        if joined and _continues(joined[-1], table):
            joined[-1] = replace(joined[-1], values=joined[-1].values + table.values)
        else:
            joined.append(table)
    return joined


def _continues(earlier: SoaTable, later: SoaTable) -> bool:
    return (
        bool(earlier.values and later.values)
        and (_name(earlier), earlier.scaling) == (_name(later), later.scaling)
        and len(earlier.axes) == len(later.axes) == 1
        and parse_number(later.values[0].place[0]) > parse_number(earlier.values[-1].place[0])
    )


def _name(table: SoaTable) -> str:
    return _AGE_LIMITS.sub("", table.description)


class _Part(NamedTuple):
    """One table as rows."""

    headings: list[str]
    declared: Declaration
    doubts: list[Notice]
    key: Key
    values: list[SoaValue]


def _part(file: SoaFile, table: SoaTable, one_of_several: bool) -> _Part:
    key, doubts = _key(file.title, table, one_of_several)
    per = _scale(file.name, table)
    years = ["year"] if table.is_by_age_and_year else []
    values = _year_by_year(table) if years else table.values
    role = "l" if _are_survivors(file, values, per or 1) else "q"
    roles = dict(enumerate(["age", *["key"] * len(years), role, *["key"] * len(key)]))
    declared = Declaration(roles, None if role == "l" else per)
    return _Part(["age", *years, f"{role}x", *key], declared, doubts, key, values)


def _runs_alike(parts: list[_Part]) -> list[list[_Part]]:
    """Tables that differ only in their keys share a grid, since a file may hold thousands."""
    if len({frozenset(part.key.items()) for part in parts}) < len(parts):
        return [[part] for part in parts]
    runs = groupby(parts, lambda part: (part.headings, part.declared, part.doubts))
    return [list(run) for _, run in runs]


def _grid(file: SoaFile, parts: list[_Part], shared: tuple[Notice, ...]) -> Grid:
    first = parts[0]
    axes = len(first.headings) - len(first.key) - 1
    builder = GridBuilder(file.name, 1 + sum(len(part.values) for part in parts))
    builder.add_rows([first.headings])
    for part in parts:
        rows = [[*each.place[:axes], each.text, *part.key.values()] for each in part.values]
        builder.add_rows(rows, np.array([each.line for each in part.values], dtype=int))
    grid = replace(builder.grid(), notices=(*shared, *first.doubts), declared=first.declared)
    return grid if file.sheet is None else _on_sheet(grid, file.sheet)


def _on_sheet(grid: Grid, sheet: str) -> Grid:
    """Its rows are the sheet's, but its columns are not."""

    def locate(top: int, bottom: int, left: int, right: int) -> str:
        return f"sheet '{sheet}', {numbered('row', grid.lines[top], grid.lines[bottom])}"

    return replace(grid, sheet=sheet, locate=locate)


def _are_survivors(file: SoaFile, values: list[SoaValue], per: float) -> bool:
    """A "life table" holds them, and so do some generation tables, with a radix of 1."""
    if not values or not _MORTALITY.fullmatch(file.content_type):
        return False
    own = [each for each in values if each.text and each.place[1:] == values[0].place[1:]]
    if file.content_type.lower() == _SURVIVORS:
        return any(parse_number(each.text) > per for each in own)
    return (
        len(own) >= _FEWEST_SURVIVORS
        and parse_number(own[-1].text) < _NEARLY_EXTINCT * parse_number(own[0].text)
        and all(later <= earlier for earlier, later in pairwise(parse_number(v.text) for v in own))
    )


def _year_by_year(table: SoaTable) -> list[SoaValue]:
    """Each at its age and year."""
    by_year = defaultdict(list)
    for value in table.values:
        if len(value.place) == 2:
            age, year = value.place[:: -1 if table.axes[0].is_years else 1]
            by_year[year].append(value._replace(place=(age, year)))
    return [value for values in by_year.values() for value in values]


def _scale(file: str, table: SoaTable) -> float | None:
    """The factor is the power of ten by which the rates were multiplied."""
    power = parse_number(table.scaling or "0")
    if power not in range(_LARGEST_SCALING + 1):
        raise ClosetableError(
            f"{file}: the scaling factor '{table.scaling}' is not a power of ten from 0 to "
            f"{_LARGEST_SCALING}. Write 0 for plain rates, or 3 for rates per 1,000."
        )
    return 10.0**power if power else None


def _key(title: str, table: SoaTable, one_of_several: bool) -> tuple[Key, list[Notice]]:
    if table.description.startswith(KEYS_PREFIX):  # closetable's own export
        return dict(parse_qsl(table.description.removeprefix(KEYS_PREFIX))), []
    described, titled = meaning_of(table.description).sex, meaning_of(title).sex
    sex, doubts = described or titled, []
    if {described, titled} == {"female", "male"}:
        message = (
            f"The title says {titled} but the description says {described}, which is taken. "
            "Check the table against its source."
        )
        doubts.append(Notice("warning", "sex-in-doubt", message))
    return ({"sex": sex} if sex else {}) | (
        {"table": _name(table)} if one_of_several else {}
    ), doubts
