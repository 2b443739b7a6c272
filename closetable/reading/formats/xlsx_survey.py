"""The survey of an xlsx file, after ECMA-376."""

import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

from closetable.reading.cell_range import column_number
from closetable.reading.formats.workbook_survey import (
    UNCOMPUTED,
    WorkbookSize,
    WorkbookSurvey,
    repacked,
)

_PASSAGE_BYTES = 1 << 22
_ROW = re.compile(rb"<(?:\w+:)?row[\s/>]")
# A cell that is only formatted closes its own tag, or is closed at once, and is not loaded.
_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c(?=[\s>])(?:[^>]*?\sr=["']([A-Z]{1,4})(\d{1,9}))?[^>]*+(?<!/)>(?!</)"""
)
_LAST_FILLED_CELL = re.compile(rb"(?s:.*)<(?:\w+:)?c(?=[\s>])[^>]*+(?<!/)>(?!</)")
_LAST_ADDRESS = re.compile(rb"""(?s:.*)\sr=["']([A-Z]{1,4})(\d{1,9})""")
_ROW_NUMBER = re.compile(rb"""[^<]*?\br=["'](\d{1,9})""")
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_USE = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>\s*(\d{1,9})""")
_ERROR = re.compile(rb' t="e"(?=[^<>]*>)')
_HAS_FORMULA = re.compile(rb"[<:]f[\s/>]")
_FORMULA_CELL = re.compile(
    rb"""<(?P<prefix>(?:\w+:)?)c (?P<attributes>(?:\s[^>]*+)?) (?<!/)> \s*
    <(?P=prefix)f (?P<formula>(?:\s[^>]*+)?/?) (?: (?<=/)> | >[^<]*+</[\w:]+> ) \s*
    (?: <(?P=prefix)v\s*/> | <(?P=prefix)v>(?P<result>[^<]*+)</[\w:]+> )? \s*
    </(?P=prefix)c>""",
    re.VERBOSE,
)
_ADDRESS = re.compile(rb'\sr="\w+"')
_ARRAY = re.compile(rb'(?=.*\st="array").*\sref="([A-Z]+\d+:[A-Z]+\d+)"')
_ZERO = re.compile(rb"0(\.0*)?")
_COMPUTED_ON_OPENING = re.compile(rb'fullCalcOnLoad="(1|true)"')
_SAVED_WITHOUT_COMPUTING = re.compile(rb'calcOnSave="(0|false)"')


def survey_xlsx(
    archive: zipfile.ZipFile, content: bytes, size: WorkbookSize, is_wanted: Callable[[str], bool]
) -> WorkbookSurvey:
    book, texts = _part(archive, "workbook.xml"), _part(archive, "sharedstrings.xml")
    starts = [*(text.start() for text in _SHARED_TEXT.finditer(texts)), len(texts)]
    lengths = {b"%d" % number: end - start for number, (start, end) in enumerate(pairwise(starts))}
    members = _sheet_members(archive, book, is_wanted)
    for member in members:
        sheet = archive.read(member)
        size.add(cells=_extent(sheet))
        for passage in _passages(sheet):
            uses = Counter(_SHARED_USE.findall(passage))
            size.add(characters=sum(lengths.get(text, 0) * uses[text] for text in uses))
    mended, has_uncomputed = {}, False
    for member in members:
        sheet = archive.read(member)
        marked = _with_uncomputed_marked(sheet, book) if _HAS_FORMULA.search(sheet) else sheet
        has_uncomputed |= marked != sheet
        if (with_errors := _ERROR.sub(b' t="str"', marked)) != sheet:
            mended[member] = with_errors
    return WorkbookSurvey(repacked(archive, mended) if mended else content, has_uncomputed)


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    members = (each for each in archive.namelist() if each.lower().endswith(f"/{name}"))
    return next(map(archive.read, members), b"")


def _sheet_members(
    archive: zipfile.ZipFile, book: bytes, is_wanted: Callable[[str], bool]
) -> list[str]:
    """Only the sheets that are read are loaded, so --sheet is a way past a vast one."""
    links = ElementTree.fromstring(_part(archive, "workbook.xml.rels") or b"<none/>")
    targets = {link.get("Id"): link.get("Target", "").lower().lstrip("/") for link in links}
    wanted = {
        targets.get(value, "").removeprefix("xl/"): is_wanted(sheet.get("name", ""))
        for sheet in ElementTree.fromstring(book or b"<none/>").iterfind("{*}sheets/*")
        for name, value in sheet.items()
        if name.endswith("}id")
    }
    return [
        member
        for member in archive.namelist()
        if wanted.get(member.lower().removeprefix("xl/"), "worksheets/" in member)
    ]


def _passages(sheet: bytes) -> Iterator[bytes]:
    """Whole rows, many at a time."""
    start = 0
    while start < len(sheet):
        row = _ROW.search(sheet, start + _PASSAGE_BYTES)
        end = row.start() if row else len(sheet)
        yield sheet[start:end]
        start = end


@cache
def _column(letters: bytes) -> int:
    return column_number(letters.decode())


def _extent(sheet: bytes) -> int:
    height = width = 0
    for passage in _passages(sheet):
        addresses = _FILLED_CELL.findall(passage)
        columns, rows = {each[0] for each in addresses}, {each[1] for each in addresses}
        if b"" in columns:
            return _extent_by_counting(sheet)
        height, width = max([height, *map(int, rows)]), max([width, *map(_column, columns)])
    return height * width


def _extent_by_counting(sheet: bytes) -> int:
    """An address is optional: a row or cell without one follows the one before."""
    height = width = row = 0
    for passage in _passages(sheet):
        for xml in _ROW.split(passage)[1:]:
            numbered = _ROW_NUMBER.match(xml)
            row = int(numbered[1]) if numbered else row + 1
            if last := _LAST_FILLED_CELL.match(xml):
                address = _LAST_ADDRESS.match(last[0]) if b"r=" in xml else None
                column = _column(address[1]) if address else 0
                column += len(_CELL.findall(last[0], address.end() if address else 0))
                height = max(height, row, int(address[2]) if address else 0)
                width = max(width, column)
    return height * width


def _with_uncomputed_marked(sheet: bytes, book: bytes) -> bytes:
    """A program that cannot compute stores nothing, or 0 and a request to compute on opening."""
    doubts_zero = bool(_COMPUTED_ON_OPENING.search(book)) or (
        bool(_SAVED_WITHOUT_COMPUTING.search(book))
        and all(_ZERO.fullmatch(cell["result"] or b"0") for cell in _FORMULA_CELL.finditer(sheet))
    )

    def marked(cell: re.Match[bytes]) -> bytes:
        if cell["result"]:
            is_computed = not (doubts_zero and _ZERO.fullmatch(cell["result"]))
        else:
            is_computed = b't="str"' in cell["attributes"]  # its result is an empty text
        if is_computed:
            return cell[0]
        address, array = _ADDRESS.search(cell["attributes"]), _ARRAY.match(cell["formula"])
        return b'<%(prefix)sc%(at)s t="str"><%(prefix)sv>%(text)s</%(prefix)sv></%(prefix)sc>' % {
            b"prefix": cell["prefix"],
            b"at": address[0] if address else b"",
            b"text": UNCOMPUTED.encode() + (array[1] if array else b""),
        }

    return _FORMULA_CELL.sub(marked, sheet)
