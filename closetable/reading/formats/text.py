"""Delimited and space-aligned text."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.cell_range import TO_THE_END, CellRange
from closetable.reading.formats.aligned import aligned_rows
from closetable.reading.formats.decimal_marks import ROWS_SAMPLED
from closetable.reading.formats.dialect import SPACES, dialect_of, split_line
from closetable.reading.formats.grid import BLANK, Grid, GridBuilder, grid_of_rows
from closetable.reading.formats.limits import MAX_LINE_CHARACTERS, MAX_LINES, require_within
from closetable.reading.formats.plain_lines import split_plain_lines
from closetable.reading.formats.source import PIECE_BYTES, Source
from closetable.reading.formats.text_rows import lines_of_rows, only_lines

_SAMPLE_WIDTH = 2000
_LARGE = 2_000_000  # bytes; too many to search for a table that is not near the top
_ALIGNED_ROWS_AT_ONCE = 2000


def grids(source: Source) -> list[Grid]:
    return [text_grid(source)]


def text_grid(source: Source, tidy: Callable[[str], str] = str) -> Grid:
    """`tidy` may rewrite whole lines before they are split."""
    try:
        if source.cell_range:
            return _grid_of_range(source, source.cell_range, tidy)
        return _text_grid(source, lambda: map(tidy, _passages(source)), _count_lines(source))
    except csv.Error:
        raise ClosetableError(
            f"{source.name}: a cell runs on for pages; look for a quotation mark that is never "
            "closed."
        ) from None


def _grid_of_range(source: Source, cell_range: CellRange, tidy: Callable[[str], str]) -> Grid:
    """The columns to its left stay, as blanks, so that the others keep their numbers."""
    line_count, columns = _count_lines(source), cell_range.columns
    lines = lines_of_rows(_passages(source), cell_range.rows)
    if lines.start == TO_THE_END:
        return grid_of_rows(source.name, None, [])
    height = min(lines.stop, line_count) - lines.start
    grid = _text_grid(source, lambda: map(tidy, only_lines(_passages(source), lines)), height)
    codes, numbers = grid.codes[:, : columns.stop], grid.numbers[:, : columns.stop]
    codes[:, : columns.start], numbers[:, : columns.start] = BLANK, np.nan
    return replace(grid, codes=codes, numbers=numbers, lines=grid.lines + lines.start)


def _text_grid(source: Source, read_passages: Callable[[], Iterator[str]], line_count: int) -> Grid:
    lines = chain.from_iterable(map(io.StringIO, read_passages()))
    sample = [line[:_SAMPLE_WIDTH] for line in islice(lines, ROWS_SAMPLED)]
    if any("\0" in line for line in sample):
        raise ClosetableError(
            f"{source.name}: it is not text or a workbook. Save the table as CSV or xlsx."
        )
    dialect = dialect_of(sample, source.cell_range.columns if source.cell_range else slice(None))
    if source.size > _LARGE and not (dialect.has_figures or source.cell_range):
        raise ClosetableError(
            f"{source.name}: no table begins in its first {ROWS_SAMPLED} lines. Remove the text "
            "above it, or give --range."
        )
    builder, passages = GridBuilder(source.name, line_count, dialect.decimal), read_passages()
    if dialect.has_row_names:
        headings, _, rest = next(passages).partition("\n")
        builder.add_rows([["", *split_line(headings, dialect.delimiter)]])
        passages = chain([rest], passages)
    if dialect.delimiter == SPACES:
        rows = aligned_rows(chain.from_iterable(map(io.StringIO, passages)))
        while some_rows := list(islice(rows, _ALIGNED_ROWS_AT_ONCE)):
            builder.add_rows(some_rows)
    else:
        _add_delimited(builder, passages, dialect.delimiter)
    return replace(builder.grid(), notices=(*dialect.notices, *source.encoding.notices))


def _count_lines(source: Source) -> int:
    """Near enough to make room for them."""
    count = 0
    for piece in source.pieces():
        count += max(
            int(np.count_nonzero(np.frombuffer(piece, np.uint8) == end)) for end in b"\n\r"
        )
        require_within(source.name, count, MAX_LINES, "lines")
    return count + 1


def _passages(source: Source) -> Iterator[str]:
    """Whole lines, many at a time."""
    with source.text() as text:
        while passage := text.read(PIECE_BYTES):
            rest_of_line = text.readline(MAX_LINE_CHARACTERS + 1)
            require_within(
                source.name, len(rest_of_line), MAX_LINE_CHARACTERS, "characters in a line"
            )
            yield passage + rest_of_line


def _add_delimited(builder: GridBuilder, passages: Iterator[str], delimiter: str) -> None:
    line = builder.height + 1
    for passage in passages:
        if plain := split_plain_lines(passage, delimiter):
            shape = plain.shape
            builder.add_columns(plain.columns(builder.book), shape, line + np.arange(shape[0]))
            line += shape[0]
        else:
            rows, offsets = _parsed(passage, passages, delimiter)
            builder.add_rows(rows, line + np.array(offsets[:-1], dtype=int))
            line += offsets[-1]


def _parsed(
    passage: str, later: Iterator[str], delimiter: str
) -> tuple[list[list[str]], list[int]]:
    """The rows, and the number of lines before each and after the last.

    A quoted cell that runs past the end of the passage draws in the next one.
    """
    lines = io.StringIO(passage).readlines()

    def feed() -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            yield line
            if number == len(lines):
                lines.extend(io.StringIO(next(later, "")))

    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True)
    rows, offsets = [], [0]
    while reader.line_num < len(lines):
        rows.append(next(reader))
        offsets.append(reader.line_num)
    return rows, offsets
