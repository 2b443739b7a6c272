"""PC-Axis (.px), after Statistics Sweden's "PX file format", AXIS-VERSION 2013."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.formats.cube import Cube, Dimension, cube_size
from closetable.reading.formats.cube_grid import cube_grid
from closetable.reading.formats.grid import Grid
from closetable.reading.formats.limits import MAX_CELLS, MAX_DOCUMENT_BYTES, require_within
from closetable.reading.formats.pc_axis_keywords import Keywords, split_keywords
from closetable.reading.formats.source import PIECE_BYTES, Source
from closetable.reading.formats.units import Unit
from closetable.tables.arrays import Floats

_CODE_PAGE = re.compile(r'^CODEPAGE\s*=\s*"([^"]+)"', re.MULTILINE)
_DOS_LETTERS, _WINDOWS_LETTERS = re.compile(rb"[\x80-\x9a\xa1-\xa5]"), re.compile(rb"[\xe0-\xff]")
_SEPARATORS = str.maketrans(',;"\x1a', "    ")
_NIL = "-"
_SPACE = re.compile(r"[\s,;]")
_KEY = re.compile(r'\s*"([^"]*)"\s*,?')
_LINE = re.compile(r"[\s;\x1a]*([^\n]*)")  # the next that is not blank
_YEAR_RANGE = re.compile(r'TLIST\(A1?\W+(\d{4})"?\s*-\s*"?(\d{4})')


def grids(source: Source) -> list[Grid]:
    require_within(source.name, source.size, MAX_DOCUMENT_BYTES, "bytes of PC-Axis")
    source = _in_its_code_page(source)
    file, text = source.name, source.whole_text().lstrip("\ufeff")
    keywords, start = split_keywords(file, text)
    dimensions = _dimensions(file, keywords)
    size = cube_size(dimensions)
    require_within(file, size, MAX_CELLS, "cells")
    stub = dimensions[: len(keywords.values("STUB"))]
    if any(keywords.raw("KEYS", each.name) for each in stub):
        values = _keyed_values(file, text[start:], keywords, stub, size)
    else:
        values = _numbers(file, text, start)
        _require_count(file, "its DATA", len(values), size)
    if english := _in_english(keywords, dimensions):
        pairs = zip(_dimensions(file, english), dimensions, strict=True)
        dimensions = [_translated(old, new) for new, old in pairs]
    languages = [english, keywords] if english else [keywords]
    unit = Unit([each.value("UNITS") for each in languages])
    cube = Cube(next(filter(None, map(_heading, languages)), ""), dimensions, values, unit)
    grid = cube_grid(file, cube)
    return [replace(grid, notices=(*source.encoding.notices, *grid.notices))]


def _translated(default: Dimension, english: Dimension) -> Dimension:
    """What a file declares only in its default language holds in the others too."""
    pairs = zip(english.units, default.units, strict=True)
    units = [Unit([*new.names, *old.names]) for new, old in pairs]
    return english._replace(role=default.role, totals=default.totals, units=units)


def _heading(keywords: Keywords) -> str:
    """CONTENTS names the measure alone, but some offices cut it short."""
    contents, title = keywords.value("CONTENTS"), keywords.value("TITLE")
    return title if title.startswith(contents) else contents


def _in_its_code_page(source: Source) -> Source:
    if declared := _CODE_PAGE.search(source.opening):
        return source.with_code_page(declared[1])
    # Without CHARSET="ANSI" it should be DOS text, but many files merely omit the keyword.
    head = next(source.pieces())
    looks_like_dos = len(_DOS_LETTERS.findall(head)) > len(_WINDOWS_LETTERS.findall(head))
    return source.with_code_page("cp850") if looks_like_dos and b'"ANSI"' not in head else source


def _dimensions(file: str, keywords: Keywords) -> list[Dimension]:
    dimensions = [_dimension(keywords, name) for name in keywords.variables]
    without_values = [f'VALUES("{each.name}")' for each in dimensions if not each.labels]
    if without_values or not dimensions:
        lacking = without_values[0] if without_values else "STUB or HEADING"
        raise ClosetableError(f"{file}: the PC-Axis file has no {lacking}. Export it again.")
    return dimensions


def _dimension(keywords: Keywords, name: str) -> Dimension:
    codes = keywords.values("CODES", name)
    labels = keywords.values("VALUES", name) or _periods(keywords.raw("TIMEVAL", name)) or codes
    is_metric, total = keywords.value("CONTVARIABLE") == name, keywords.value("ELIMINATION", name)
    return Dimension(
        name,
        labels,
        codes if len(codes) == len(labels) else labels,
        "metric" if is_metric else "time" if keywords.raw("TIMEVAL", name) else "",
        [Unit([keywords.value("UNITS", label)]) for label in labels],
        frozenset(index for index, label in enumerate(labels) if label == total),
    )


def _periods(timeval: str) -> list[str]:
    """From TLIST(A1),"2019","2020" or TLIST(A1,"2019"-"2020")."""
    if years := _YEAR_RANGE.search(timeval):
        first, last = map(int, years.groups())
        step = 1 if first <= last else -1
        return list(map(str, range(first, last + step, step)))
    return re.findall(r'"([^"]*)"', timeval)


def _in_english(keywords: Keywords, dimensions: list[Dimension]) -> Keywords | None:
    """If the file has every label in English too, whose words are the best known."""
    english = replace(keywords, language="en")
    sizes = [len(english.values("VALUES", name)) for name in english.variables]
    return english if sizes == [len(each.labels) for each in dimensions] else None


def _numbers(file: str, text: str, start: int = 0) -> Floats:
    parts = []
    for passage in _passages(text, start):
        words = passage.translate(_SEPARATORS).split()
        try:
            parts.append(np.array(words, dtype=float))
        except ValueError:
            parts.append(np.array([_number(file, word) for word in words]))
    return np.concatenate([*parts, []])


def _passages(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        gap = _SPACE.search(text, start + PIECE_BYTES)
        end = gap.end() if gap else len(text)
        yield text[start:end]
        start = end


def _number(file: str, word: str) -> float:
    """One to six dots mark a value as missing, and a dash as exactly nothing."""
    try:
        return 0.0 if word == _NIL else float(word) if word.strip(".…:") else math.nan
    except ValueError:
        raise ClosetableError(
            f"{file}: '{word[:40]}' in its DATA is not a number. Write \"..\" for a missing value."
        ) from None


def _keyed_values(
    file: str, data: str, keywords: Keywords, stub: list[Dimension], size: int
) -> Floats:
    """Each row begins with its labels or codes, and may run over several lines.

    A row of zeros is left out.
    """
    positions = [
        {key: index for index, key in enumerate(each.codes if by_code else each.labels)}
        for each in stub
        for by_code in [keywords.value("KEYS", each.name).upper() == "CODES"]
    ]
    values = np.zeros(size).reshape(math.prod(len(each.labels) for each in stub), -1)
    line = _next_line(data, 0)
    while line[1]:
        row, position, opening = 0, line.start(1), line[1][:40]
        for dimension, known in zip(stub, positions, strict=True):
            key = _KEY.match(data, position)
            if not key or key[1].strip() not in known:
                raise ClosetableError(
                    f"{file}: the row '{opening}' of its DATA has no key of '{dimension.name}'. "
                    "Export the table again."
                )
            row, position = row * len(dimension.labels) + known[key[1].strip()], key.end()
        numbers: list[float] = []
        line = _next_line(data, position)
        while line[1] and len(numbers) < values.shape[1]:
            if numbers and _opens_row(line[1], positions[0]):
                break
            numbers += _numbers(file, line[1]).tolist()
            line = _next_line(data, line.end())
        _require_count(file, f"the row '{opening}'", len(numbers), values.shape[1])
        values[row] = numbers
    return values.ravel()


def _next_line(data: str, position: int) -> re.Match[str]:
    return next(_LINE.finditer(data, position))


def _opens_row(line: str, keys: dict[str, int]) -> bool:
    key = _KEY.match(line)
    return bool(key and key[1].strip() in keys)


def _require_count(file: str, part: str, found: int, expected: int) -> None:
    if found != expected:
        raise ClosetableError(
            f"{file}: {part} has {found:,} values where its VALUES call for {expected:,}. "
            "Fetch the file again."
        )
