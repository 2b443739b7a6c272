"""XTbML, the exchange format of actuarial software."""

import re
from typing import NoReturn
from xml.parsers import expat

from closetable.errors import ClosetableError
from closetable.reading.formats.grid import Grid
from closetable.reading.formats.limits import MAX_DOCUMENT_BYTES, MAX_NESTING, require_within
from closetable.reading.formats.soa_file import Axis, SoaFile, SoaTable, SoaValue
from closetable.reading.formats.soa_grids import soa_grids
from closetable.reading.formats.source import Source


def grids(source: Source) -> list[Grid]:
    reader = _Reader(source.name)
    require_within(source.name, source.size, MAX_DOCUMENT_BYTES, "bytes of XML")
    if declared := re.match(r"""<\?xml[^>]*encoding=["']([\w-]+)""", source.opening):
        source = source.with_code_page(declared[1])
    try:
        reader.parser.Parse(source.whole_text().lstrip("\ufeff \t\n"), True)
    except ClosetableError:
        raise
    except (expat.ExpatError, ValueError) as error:
        raise ClosetableError(
            f"{source.name}: not valid XML ({error}). Give XTbML, CSV or xlsx."
        ) from None
    return soa_grids(reader.file)


class _Reader:
    def __init__(self, name: str) -> None:
        self.file = SoaFile(name)
        self.open_tags: list[dict[str, str]] = []  # their attributes
        self.text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self.text.append

    def _refuse_doctype(self, *_: object) -> NoReturn:
        raise ClosetableError(
            f"{self.file.name}: XML with a DOCTYPE is not read. Remove that declaration."
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open_tags.append(attributes)
        require_within(self.file.name, len(self.open_tags), MAX_NESTING, "levels of XML")
        self.text.clear()
        if tag == "Table":
            self.file.tables.append(SoaTable())
        elif tag == "AxisDef" and self.file.tables:
            self.file.tables[-1].axes.append(Axis(attributes.get("id", "")))

    def _end(self, tag: str) -> None:
        text = "".join(self.text).strip()
        if tag == "TableName":
            self.file.title = text
        elif tag == "ContentType":
            self.file.content_type = text
        elif self.file.tables:
            self._end_in_table(self.file.tables[-1], tag, text)
        self.open_tags.pop()

    def _end_in_table(self, table: SoaTable, tag: str, text: str) -> None:
        if tag == "Y":
            place = tuple(each["t"] for each in self.open_tags if "t" in each) or ("",)
            table.values.append(SoaValue(place, text, self.parser.CurrentLineNumber))
        elif tag == "TableDescription":
            table.description = text
        elif tag == "ScalingFactor":
            table.scaling = text
        elif tag == "MinScaleValue" and table.axes:
            table.axes[-1] = table.axes[-1]._replace(lowest=text)
        elif tag == "MaxScaleValue" and table.axes:
            table.axes[-1] = table.axes[-1]._replace(highest=text)
