"""A file's content, from disk or a stream, unpacked if it is gzipped.

A file on disk is read in pieces, as often as need be, so that a large one is never held whole.
"""

import hashlib
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import IO, Any

from closetable.errors import ClosetableError
from closetable.reading.cell_range import CellRange
from closetable.reading.formats.code_pages import Encoding, encoding_of, legacy_codec
from closetable.reading.formats.limits import MAX_BYTES, require_within
from closetable.reading.formats.samples import PREFIX, sample_path

STDIN = "-"
PIECE_BYTES = 1 << 19  # small enough to stay in the processor's cache
_OPENING_CHARACTERS = 2000
_GZIP_SIGNATURE = b"\x1f\x8b"


@dataclass(frozen=True, eq=False)
class Source:
    """An input's bytes, which can be read again and again."""

    name: str
    open_raw: Callable[[], IO[bytes]]
    stated_encoding: str | None = None
    sheet: str | None = None  # the only one wanted
    cell_range: CellRange | None = None  # the only cells wanted

    def sha256(self) -> str:
        digest = hashlib.sha256()
        with self.open_raw() as raw:
            while piece := raw.read(PIECE_BYTES):
                digest.update(piece)
        return digest.hexdigest()

    def pieces(self) -> Iterator[bytes]:
        with self._unpacked() as stream:
            while piece := stream.read(PIECE_BYTES):
                require_within(self.name, stream.tell(), MAX_BYTES, "bytes once unpacked")
                yield piece

    def content(self, limit: int, unit: str) -> bytes:
        require_within(self.name, self.size, limit, unit)
        with self._unpacked() as stream:
            return stream.read()

    @cached_property
    def size(self) -> int:
        with self.open_raw() as raw:
            if raw.read(2) != _GZIP_SIGNATURE:
                return raw.seek(0, io.SEEK_END)
        return sum(map(len, self.pieces()))

    @cached_property
    def encoding(self) -> Encoding:
        return Encoding(self.stated_encoding) if self.stated_encoding else encoding_of(self.pieces)

    def with_code_page(self, declared: str) -> "Source":
        """What a file declares replaces a guess. It is often wrong where the bytes are UTF-8."""
        name = legacy_codec(declared) if self.encoding.is_guess else None
        return replace(self, stated_encoding=name) if name else self

    @contextmanager
    def text(self) -> Iterator[IO[str]]:
        """Every kind of line end reads as a line feed."""
        with self._unpacked() as stream:
            try:
                yield io.TextIOWrapper(stream, self.encoding.name, self.encoding.errors)
            except UnicodeError:  # UTF-16 without its byte-order mark
                raise ClosetableError(
                    f"{self.name}: it is not written in {self.encoding.name}. Drop --encoding."
                ) from None

    def whole_text(self) -> str:
        with self.text() as text:
            return text.read()

    @cached_property
    def signature(self) -> bytes:
        return next(self.pieces(), b"")[:8]

    @cached_property
    def opening(self) -> str:
        """The text from its first visible character, by which a format is known."""
        with self.text() as text:
            while piece := text.read(_OPENING_CHARACTERS):
                if visible := piece.lstrip("\ufeff \t\n"):
                    return visible + text.read(_OPENING_CHARACTERS)
        raise ClosetableError(f"{self.name}: it is empty. Give a table of ages and rates.")

    @contextmanager
    def _unpacked(self) -> Iterator[Any]:
        with self.open_raw() as raw:
            packed = raw.read(2) == _GZIP_SIGNATURE
            raw.seek(0)
            if not packed:
                yield raw
                return
            import gzip

            try:
                yield gzip.GzipFile(fileobj=raw)
            except (gzip.BadGzipFile, EOFError, zlib.error):
                message = f"{self.name}: the gzip file is damaged or cut short. Fetch it again."
                raise ClosetableError(message) from None


def name_of_path(path: str) -> str:
    return "stdin" if path == STDIN else path.encode(errors="replace").decode()


def source_of_path(path: str, encoding: str | None) -> Source:
    name = name_of_path(path)
    if path == STDIN:
        return source_of_stream(name, sys.stdin.buffer, encoding)
    try:
        is_a_name = b"\0" not in os.fsencode(path)
    except UnicodeEncodeError:
        is_a_name = False
    if not is_a_name:
        raise ClosetableError(f"{path!a}: no file can have this name. Check the path.")
    if path.startswith(PREFIX) and not Path(path).exists():
        path = str(sample_path(path))
    if not Path(path).is_file():  # a pipe can be read only once
        with Path(path).open("rb") as stream:
            return source_of_stream(name, stream, encoding)
    require_within(name, Path(path).stat().st_size, MAX_BYTES, "bytes")
    return Source(name, lambda: Path(path).open("rb"), encoding)


def source_of_stream(name: str, stream: IO[Any], encoding: str | None) -> Source:
    content = io.BytesIO()
    while piece := _read_piece(name, stream):
        if isinstance(piece, str):
            piece, encoding = piece.encode(errors="replace"), "utf-8-sig"
        require_within(name, content.tell() + content.write(piece), MAX_BYTES, "bytes")
    return Source(name, partial(io.BytesIO, content.getvalue()), encoding)


def _read_piece(name: str, stream: IO[Any]) -> Any:
    try:
        return stream.read(PIECE_BYTES)
    except ValueError as error:  # closed, or opened as text in the wrong encoding
        message = f"{name}: cannot read it ({error}). Give its path, or open it with mode 'rb'."
        raise ClosetableError(message) from None
