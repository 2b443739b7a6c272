"""What must be seen in a workbook before calamine loads it.

Calamine holds each sheet as a full rectangle and copies a shared text into every cell that uses
it, so a small file can ask for gigabytes. It also blanks cells such as #DIV/0!, and cannot tell
a formula's result from the placeholder of one that was never computed.
"""

import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from closetable.reading.formats.limits import (
    MAX_WORKBOOK_BYTES,
    MAX_WORKBOOK_CELLS,
    MAX_WORKBOOK_CHARACTERS,
    require_within,
)

# The text that stands for an uncomputed formula. That of an array formula goes on with its range.
UNCOMPUTED = "\ue000uncomputed"


class CellCorrection(NamedTuple):
    row: int
    column: int
    text: str


class WorkbookSurvey(NamedTuple):
    content: bytes  # for calamine to load
    has_uncomputed: bool
    corrections: Mapping[
        str, Sequence[CellCorrection]
    ] = {}  # by sheet, if the content is not mended


class WorkbookSize:
    """Adds up the sheets, and refuses as soon as they are too much."""

    def __init__(self, file: str) -> None:
        self.file, self.cells, self.characters = file, 0, 0

    def add(self, cells: int = 0, characters: int = 0) -> None:
        self.cells += cells
        self.characters += characters
        unit = "cells in its sheets, each counted from A1 to its last value"
        require_within(self.file, self.cells, MAX_WORKBOOK_CELLS, unit)
        require_within(
            self.file, self.characters, MAX_WORKBOOK_CHARACTERS, "characters in its cells"
        )


def open_archive(file: str, content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    require_within(file, unpacked, MAX_WORKBOOK_BYTES, "bytes once unpacked")
    return archive


def repacked(archive: zipfile.ZipFile, mended: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            copy.writestr(member, mended.get(member) or archive.read(member))
    return packed.getvalue()
