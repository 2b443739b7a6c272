"""The survey of an ods file, after OpenDocument 1.3. All its sheets are loaded together."""

import re
import zipfile

from closetable.reading.formats.workbook_survey import (
    UNCOMPUTED,
    WorkbookSize,
    WorkbookSurvey,
    repacked,
)

CONTENT = "content.xml"
_ATTRIBUTES = rb'((?:[^<>"]++|"[^"]*+")*+)'
_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])" + _ATTRIBUTES + rb">")
_REPEATS = re.compile(rb'\stable:number-\w+-repeated="(\d{1,18})"')
_SPACES = re.compile(rb'text:c="(\d{1,18})"')
_STATED_TEXT = re.compile(rb'office:string-value="([^"]*)"')
_ERROR = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
# A program that computes a formula also writes a paragraph with the result as it is shown.
_CELL_WITHOUT_PARAGRAPH = re.compile(
    rb"<table:table-cell(?=[^<]*table:formula=)"
    + _ATTRIBUTES
    + rb"(?:(?<=/)>|>\s*</table:table-cell>)"
)
_RESULT = re.compile(rb'office:(?:\w+-value=|value="(?!0(\.0*)?"|"))')


def survey_ods(archive: zipfile.ZipFile, content: bytes, size: WorkbookSize) -> WorkbookSurvey:
    xml = archive.read(CONTENT)
    marked = _CELL_WITHOUT_PARAGRAPH.sub(_marked, xml) if b"table:formula=" in xml else xml
    _measure(marked, size)
    mended = _ERROR.sub(b"", marked)
    return WorkbookSurvey(
        content if mended == xml else repacked(archive, {CONTENT: mended}), marked != xml
    )


def _marked(cell: re.Match[bytes]) -> bytes:
    if _RESULT.search(cell[1]):
        return cell[0]
    repeats = _REPEATS.search(cell[1])
    return b'<table:table-cell%s office:value-type="string" office:string-value="%s"/>' % (
        repeats[0] if repeats else b"",
        UNCOMPUTED.encode(),
    )


def _measure(xml: bytes, size: WorkbookSize) -> None:
    """Rows, cells and spaces may each be marked as repeated any number of times."""
    row = column = width = extent = rows_alike = 0
    for tag in _TAG.finditer(xml):
        kind, attributes = tag.groups()
        repeats = _REPEATS.search(attributes)
        count = int(repeats[1]) if repeats else 1
        if not kind:
            row = width = extent = 0
        elif kind == b"-row":
            row, column, rows_alike = row + count, 0, count
        else:
            column += count
            if b"value-type" in attributes:
                width = max(width, column)
                if row * width > extent:
                    size.add(cells=row * width - extent)
                    extent = row * width
                if b'"string"' in attributes:
                    size.add(characters=_text_length(xml, tag) * count * rows_alike)


def _text_length(xml: bytes, cell: re.Match[bytes]) -> int:
    stated = _STATED_TEXT.search(cell[2])
    end = cell.end() if cell[2].endswith(b"/") else xml.find(b"</table:", cell.end())
    spaces = sum(map(int, _SPACES.findall(xml, cell.end(), end)))
    return max(len(stated[1]) if stated else 0, end - cell.end() + spaces)
