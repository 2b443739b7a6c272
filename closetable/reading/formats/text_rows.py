"""The lines of a text file that hold some of its rows, as a spreadsheet would number them."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from closetable.reading.cell_range import TO_THE_END

_QUOTED_CELL = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*+("?)')


def lines_of_rows(passages: Iterable[str], rows: slice) -> slice:
    """A quoted cell may run over several lines, which are then one row."""
    first = TO_THE_END
    for row, line in enumerate(_first_lines(passages)):
        if row == rows.start:
            first = line
            if rows.stop == TO_THE_END:
                break
        elif row == rows.stop:
            return slice(first, line)
    return slice(first, TO_THE_END)


def _first_lines(passages: Iterable[str]) -> Iterator[int]:
    in_quotes = False
    for number, line in enumerate(chain.from_iterable(map(io.StringIO, passages))):
        if not in_quotes:
            yield number
        if '"' in line:
            in_quotes = "" in _QUOTED_CELL.findall(f'"{line}' if in_quotes else line)


def only_lines(passages: Iterable[str], wanted: slice) -> Iterator[str]:
    before = 0
    for passage in passages:
        if before >= wanted.stop:
            return
        lines = io.StringIO(passage).readlines()
        if kept := lines[max(wanted.start - before, 0) : wanted.stop - before]:
            yield "".join(kept)
        before += len(lines)
