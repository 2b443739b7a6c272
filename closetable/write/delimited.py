"""CSV, TSV and JSON rows."""

import re
from functools import lru_cache, partial
from itertools import groupby
from typing import IO, Any

import numpy as np
import orjson

from closetable.write.frame import WHOLE_NUMBERS, Frame, Layout

_FORMULA = re.compile(r"[=+\-@\t\r](?![\d.]+$)")
_ROWS_AT_ONCE = 2000  # small enough to stay in the processor's cache


class DelimitedWriter:
    def __init__(self, stream: IO[bytes], layout: Layout, delimiter: str) -> None:
        self.stream, self.layout = stream, layout
        self.delimiter = ";" if layout.decimal_comma and delimiter == "," else delimiter
        self.header: bytes | None = self._line(layout.header) + b"\n"

    def write(self, frame: Frame) -> None:
        if self.header:
            self.stream.write(self.header)
            self.header = None
        names = self.layout.key_names
        keys = np.array(
            [self._line([key.get(name, "") for name in names]) for key in frame.keys], dtype=object
        )
        runs = [
            (numeric, list(run))
            for numeric, run in groupby(frame.columns, partial(_is_float, frame))
        ]
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            owners = frame.owner[rows]
            pieces = [keys[owners].tolist()] if names else []
            for numeric, run in runs:
                columns = [frame.columns[name][rows] for name in run]
                pieces += [self._floats(columns)] if numeric else map(self._labels, columns)
            lines = list(map(self.delimiter.encode().join, zip(*pieces, strict=True)))
            self.stream.write(b"\n".join([*lines, b""]))

    def finish(self, report: dict[str, Any]) -> None:
        self.stream.flush()

    def _line(self, cells: list[str]) -> bytes:
        return self.delimiter.encode().join([_text_cell(cell, self.delimiter) for cell in cells])

    def _floats(self, columns: list[Any]) -> list[bytes]:
        """orjson prints the shortest exact form of a float ten times as fast as Python does."""
        block = np.column_stack(columns)
        text = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
        if not np.isfinite(block).all():
            text = text.replace(b"null", b"")
        separator = self.delimiter.encode()
        if separator != b",":
            text = text.translate(
                bytes.maketrans(b",.", separator + (b"," if self.layout.decimal_comma else b"."))
            )
        return text.split(b"]" + separator + b"[")

    def _labels(self, values: Any) -> list[bytes]:
        if isinstance(values, list):
            encoded = {value: _text_cell(value, self.delimiter) for value in set(values)}
            return list(map(encoded.__getitem__, values))
        whole = np.nan_to_num(values, nan=-1).astype(int)
        texts = [*(b"%d" % number for number in range(whole.max() + 1)), b""]
        return np.array(texts, dtype=object)[whole].tolist()


def _is_float(frame: Frame, name: str) -> bool:
    values = frame.columns[name]
    return not isinstance(values, list) and values.dtype.kind == "f" and name not in WHOLE_NUMBERS


@lru_cache(maxsize=4096)
def _text_cell(text: str, delimiter: str) -> bytes:
    if _FORMULA.match(text):
        text = "'" + text  # a spreadsheet would run it
    if delimiter in text or '"' in text or "\n" in text or "\r" in text:
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="replace")


class JsonWriter:
    """A list with one object a row."""

    def __init__(self, stream: IO[bytes], layout: Layout) -> None:
        self.stream, self.layout, self.separator = stream, layout, b"[\n"

    def write(self, frame: Frame) -> None:
        header = self.layout.header
        for record in frame.records(self.layout):
            self.stream.write(self.separator + orjson.dumps(dict(zip(header, record, strict=True))))
            self.separator = b",\n"

    def finish(self, report: dict[str, Any]) -> None:
        self.stream.write(b"\n]\n")
        self.stream.flush()
