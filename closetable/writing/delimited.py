"""CSV, TSV and JSON rows."""

import re
from functools import lru_cache
from itertools import groupby
from typing import IO, Any

import numpy as np
import orjson

from closetable.report.blocks import printable
from closetable.report.schema import Report
from closetable.writing.frame import Frame, Layout

_FORMULA = re.compile(r"[=+\-@\t\r](?![\d.]+$)")
# A spreadsheet set for another separator would split such a text, and run the rest.
_FORMULA_WITHIN = re.compile(r"[,;\t]\s*[=+\-@]")
_CELLS_AT_ONCE = 12_000  # few enough to stay in the processor's cache


class DelimitedWriter:
    def __init__(self, stream: IO[bytes], layout: Layout, delimiter: str) -> None:
        self.stream, self.layout = stream, layout
        self.delimiter = ";" if layout.decimal_comma and delimiter == "," else delimiter
        self.separator, self.on_terminal = self.delimiter.encode(), stream.isatty()
        self.header: bytes | None = self._line(layout.header) + b"\n"

    def write(self, frame: Frame) -> None:
        if self.header:
            self.stream.write(self.header)
            self.header = None
        names = self.layout.key_names
        keys = [
            self._line([key.get(name, "") for name in names]) + self.separator for key in frame.keys
        ]
        # A field is a column of ready text, or neighbouring columns of fractions. Each text ends
        # in what follows it, which leaves fewer pieces to join.
        fields: list[Any] = [np.array(keys, dtype=object)[frame.owner].tolist()] if names else []
        last = [*frame.columns][-1]
        for fractions, run in groupby(frame.columns, frame.holds_fractions):
            if fractions:
                fields.append(np.column_stack([frame.columns[name] for name in run]))
                continue
            for name in run:
                end = b"\n" if name == last else self.separator
                fields.append(self._labels(frame.columns[name], end))
        step = max(_CELLS_AT_ONCE // len(frame.columns), 1)
        for start in range(0, len(frame), step):
            self.stream.write(self._lines([field[start : start + step] for field in fields]))

    def finish(self, report: Report) -> None:
        self.stream.flush()

    def _line(self, cells: list[str]) -> bytes:
        return self.separator.join(map(self._cell, cells))

    def _cell(self, text: str) -> bytes:
        return _text_cell(printable(text) if self.on_terminal else text, self.delimiter)

    def _lines(self, fields: list[Any]) -> bytes:
        """One join for all the rows, which is twice as fast as a join for each."""
        pieces = [b""] * (len(fields) * len(fields[0]))
        for place, field in enumerate(fields):
            is_last = place == len(fields) - 1
            texts = field if isinstance(field, list) else self._fractions(field, is_last)
            pieces[place :: len(fields)] = texts
        return b"".join(pieces)

    def _fractions(self, block: Any, ends_line: bool) -> list[bytes]:
        """orjson prints the shortest exact form of a float ten times as fast as Python does."""
        is_lone = ends_line and block.shape[1] == 1
        text = orjson.dumps(block.ravel() if is_lone else block, option=orjson.OPT_SERIALIZE_NUMPY)
        if self.separator != b"," or not np.isfinite(block).all():
            marks = self.separator + (b"," if self.layout.decimal_comma else b".")
            text = text.translate(bytes.maketrans(b",.", marks), delete=b"null")
        if is_lone:
            return (text[1:-1].replace(self.separator, b"\n") + b"\n").splitlines(keepends=True)
        if ends_line:
            between_rows = b"]" + self.separator + b"["
            return (text[2:-2].replace(between_rows, b"\n") + b"\n").splitlines(keepends=True)
        rows = text.replace(b"]", b"").split(b"[")[2:]
        rows[-1] += self.separator
        return rows

    def _labels(self, values: Any, end: bytes) -> list[bytes]:
        if isinstance(values, list):
            encoded = {value: self._cell(value) + end for value in set(values)}
            return list(map(encoded.__getitem__, values))
        whole = np.nan_to_num(values, nan=-1).astype(int)
        texts = [*(b"%d" % number + end for number in range(whole.max() + 1)), end]
        return np.array(texts, dtype=object)[whole].tolist()


@lru_cache(maxsize=4096)
def _text_cell(text: str, delimiter: str) -> bytes:
    if _FORMULA.match(text):
        text = "'" + text  # a spreadsheet would run it
    if any(mark in text for mark in (delimiter, '"', "\n", "\r")) or _FORMULA_WITHIN.search(text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="replace")


class JsonWriter:
    """A list with one object a row."""

    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.stream, self.layout, self.separator = stream, layout, b"[\n"

    def write(self, frame: Frame) -> None:
        header, records = self.layout.header, frame.records(self.layout)
        if self.stream.isatty():
            header, records = _printable_cells(header), map(_printable_cells, records)
        for record in records:
            self.stream.write(self.separator + orjson.dumps(dict(zip(header, record, strict=True))))
            self.separator = b",\n"

    def finish(self, report: Report) -> None:
        self.stream.write(b"\n]\n")
        self.stream.flush()


def _printable_cells(cells: list[Any]) -> list[Any]:
    return [printable(cell) if isinstance(cell, str) else cell for cell in cells]
