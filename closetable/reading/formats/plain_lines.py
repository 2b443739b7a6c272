"""Delimited lines split as arrays of bytes, so that a long file costs no Python call per cell."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

from closetable.reading.formats.cells import (
    LONG_COLUMN,
    PLAIN_NUMBER,
    SAMPLE_CELLS,
    CellBook,
    Cells,
    is_mostly_decimals,
    is_varied,
)
from closetable.tables.arrays import Floats, Ints, Mask

Bytes = NDArray[np.uint8]
_LINE_FEED, _QUOTE = b'\n"'
_NO_FIGURE = 255
_WORD = 8  # bytes that are fetched at once
_FIRST_BYTES = np.array([256**count - 1 for count in range(_WORD + 1)], dtype="<u8")
_MOST_PADDING = 16  # times the text's size, when every cell is padded to the longest


class PlainLines(NamedTuple):
    text: bytes
    starts: Ints  # of every cell, line after line, within its quotation marks
    ends: Ints
    last_cells: Ints  # of every line

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.last_cells), int(np.diff(self.last_cells, prepend=-1).max())

    def columns(self, book: CellBook) -> Iterator[Cells]:
        padded = self.text + bytes(_WORD)
        words = np.ndarray(len(self.text) + 1, "<u8", padded, strides=(1,))  # one at every byte
        lengths, (height, width) = self.ends - self.starts, self.shape
        first_cells = np.concatenate([[0], self.last_cells[:-1] + 1])
        for index in range(width):
            if len(lengths) == height * width:
                cells = _padded_cells(words, self.starts[index::width], lengths[index::width])
            else:
                at = np.minimum(first_cells + index, self.last_cells)
                present = at == first_cells + index
                cells = _padded_cells(words, self.starts[at], lengths[at] * present)
            yield _as_decimals(cells, book) or book.cells_of_codes(_codes(cells, book))


def split_plain_lines(lines: str, delimiter: str) -> PlainLines | None:
    """None where the csv module must do it: few lines, stray quotation marks, or a vast cell."""
    text = (lines if lines.endswith("\n") else lines + "\n").encode(errors="replace")
    characters = np.frombuffer(text, np.uint8)
    is_line_end = characters == _LINE_FEED
    height = np.count_nonzero(is_line_end)
    if height <= LONG_COLUMN or b"\0" in text:
        return None
    is_end = is_line_end | (characters == ord(delimiter))
    if has_quotes := b'"' in text:
        is_quote = characters == _QUOTE
        quoted = np.logical_xor.accumulate(is_quote)
        if (quoted & is_line_end).any() or not _quotes_enclose_cells(is_quote, is_end):
            return None
        is_end &= ~quoted
    ends = np.flatnonzero(is_end)
    starts = np.concatenate([[0], ends[:-1] + 1])
    last_cells = np.flatnonzero(is_line_end[ends])
    if has_quotes:
        margin = is_quote[starts]
        starts, ends = starts + margin, ends - margin
    if (ends - starts).max() * height > _MOST_PADDING * len(text):
        return None
    return PlainLines(text, starts, ends, last_cells)


def _quotes_enclose_cells(is_quote: Mask, is_end: Mask) -> bool:
    """Each opens a cell, closes one, or is one of a pair inside it."""
    quotes, is_edge = np.flatnonzero(is_quote), is_end | is_quote
    return bool(is_edge[quotes[::2] - 1].all() and is_edge[quotes[1::2] + 1].all())


def _padded_cells(words: NDArray[Any], starts: Ints, lengths: Ints) -> NDArray[Any]:
    """One row of words a cell, with zeros after its end."""
    offsets = np.arange(0, max(int(lengths.max()), 1), _WORD)
    kept = np.clip(lengths[:, None] - offsets, 0, _WORD)
    return words[np.minimum(starts[:, None] + offsets, len(words) - 1)] & _FIRST_BYTES[kept]


def _strings(cells: NDArray[Any]) -> NDArray[np.bytes_]:
    return cells.view(f"S{cells.shape[1] * cells.itemsize}")[:, 0]


def _texts(cells: NDArray[Any]) -> list[str]:
    lines = b"\n".join([*_strings(cells).tolist(), b""])
    return lines.decode().replace('""', '"').split("\n")[:-1]


def _codes(cells: NDArray[Any], book: CellBook) -> Ints:
    """A key stays the same for many lines, and is looked up once for them all."""
    is_new = np.concatenate([[True], (cells[1:] != cells[:-1]).any(axis=1)])
    starts = np.flatnonzero(is_new)
    if cells.shape[1] == 1 and len(starts) * 4 > len(cells):  # such as ages: short, and few
        ordered = np.sort(cells[:, 0])
        distinct = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
        return book.codes_of(_texts(distinct[:, None]))[np.searchsorted(distinct, cells[:, 0])]
    return book.codes_of(_texts(cells[starts])).repeat(np.diff(starts, append=len(cells)))


def _as_decimals(cells: NDArray[Any], book: CellBook) -> Cells | None:
    """A column of varied decimals. Its heading and its marks for missing keep their texts."""
    sample = _strings(cells)[:: len(cells) // SAMPLE_CELLS].tolist()
    if not is_varied(sample) or book.decimal.encode() not in b"".join(sample):
        return None
    if (cells[1:] == cells[:-1]).all(axis=1).mean() > 1 / 2:
        return None  # a key, such as the tract 101.10, which must keep its text
    figures = _figures_only(cells.tobytes(), book.decimal).reshape(len(cells), -1)
    is_plain = _anywhere(figures - ord("0") < 10) & ~_anywhere(figures == _NO_FIGURE)
    try:
        plain = _parsed(figures.compress(is_plain, axis=0))
    except ValueError:  # such as 1-4, or 1 234
        return None
    if not (np.isfinite(plain).all() and is_mostly_decimals(plain)):
        return None
    codes = np.full(len(cells), PLAIN_NUMBER, dtype=np.int32)
    codes[~is_plain] = book.codes_of(_texts(cells[~is_plain]))
    column = book.cells_of_codes(codes)
    column.numbers[is_plain] = plain
    return column


def _parsed(figures: Bytes) -> Floats:
    """orjson rounds exactly as float() does, and is three times as fast."""
    spaced = np.full((len(figures), 1 + figures.shape[1]), ord(","), dtype=np.uint8)
    spaced[:, 1:] = np.maximum(figures, ord(" "))
    try:
        numbers = orjson.loads(b"[" + spaced.tobytes()[1:] + b"]")
        return np.fromiter(numbers, float, len(numbers))
    except orjson.JSONDecodeError:  # JSON has no .5 or +1
        return _strings(figures).astype(float)


def _figures_only(text: bytes, decimal: str) -> Bytes:
    """With a point for the decimal mark, and _NO_FIGURE for whatever cannot be part of a number."""
    table = bytearray([_NO_FIGURE] * 256)
    for character in b"\0 0123456789eE+-":
        table[character] = character
    table[ord(decimal)] = ord(".")
    return np.frombuffer(text.translate(table), np.uint8)


def _anywhere(mask: Mask) -> Mask:
    return np.logical_or.reduce(mask.view("<u8") != 0, axis=1)
