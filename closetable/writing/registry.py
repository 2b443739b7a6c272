"""Every format of the output table: the choices of --format.

The rarer writers are imported when they are used, as XlsxWriter alone would slow every start.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import IO, NamedTuple

from closetable.report.blocks import Block
from closetable.report.text import to_text
from closetable.writing.delimited import DelimitedWriter, JsonWriter
from closetable.writing.frame import Layout, TableWriter
from closetable.writing.screen import ScreenWriter

WriterOnStream = Callable[[IO[bytes], Layout], TableWriter]


class TableFormat(NamedTuple):
    extension: str
    writer: WriterOnStream
    has_decimal_comma: bool = False
    is_binary: bool = False
    tells_method: bool = False  # so it needs the report in detail
    only_q_by_age: bool = False


def shaped(writer_for: Callable[[Layout], TableWriter], layout: Layout) -> TableWriter:
    """A writer of rows, which gets the tables side by side if the layout is wide."""
    if not layout.wide:
        return writer_for(layout)
    from closetable.writing.wide import WideWriter

    return WideWriter(writer_for, layout)


def _long_or_wide(writer: WriterOnStream) -> WriterOnStream:
    return lambda stream, layout: shaped(partial(writer, stream), layout)


def _delimited(separator: str) -> WriterOnStream:
    return _long_or_wide(lambda stream, layout: DelimitedWriter(stream, layout, separator))


def _workbook(stream: IO[bytes], layout: Layout) -> TableWriter:
    from closetable.writing.xlsx import WideXlsxWriter, XlsxWriter

    return (WideXlsxWriter if layout.wide else XlsxWriter)(stream, layout)


def _xtbml(stream: IO[bytes], layout: Layout) -> TableWriter:
    from closetable.writing.xtbml import XtbmlWriter

    return XtbmlWriter(stream, layout)


def _aligned(stream: IO[bytes], layout: Layout) -> TableWriter:
    def show(blocks: list[Block]) -> None:
        stream.write(to_text(blocks, sys.maxsize).encode() + b"\n")
        stream.flush()

    return ScreenWriter(show, sys.maxsize, True, layout)


CSV = TableFormat("csv", _delimited(","), has_decimal_comma=True)
ALIGNED = TableFormat("txt", _long_or_wide(_aligned))
TABLE_FORMATS = {
    "csv": CSV,
    "tsv": TableFormat("tsv", _delimited("\t"), has_decimal_comma=True),
    "json": TableFormat("json", _long_or_wide(JsonWriter)),
    "xlsx": TableFormat("xlsx", _workbook, is_binary=True, tells_method=True),
    "xml": TableFormat("xml", _xtbml, only_q_by_age=True),
    "table": ALIGNED,
}
