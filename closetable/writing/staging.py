"""Output files appear whole, and all together, or not at all."""

import io
import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import IO, Any

from closetable.errors import ClosetableError, UsageError
from closetable.writing.replacing import Replacement, uninterrupted

_STDIN, _STDOUT, _STDERR = range(3)
_DESCRIPTOR_FOLDERS = ("/dev/fd/", "/proc/")


def cannot_write(path: Path | str, error: OSError) -> ClosetableError:
    return ClosetableError(
        f"{path}: cannot write it ({error.strerror}). Choose another place, or make room."
    )


class _File(io.FileIO):
    """Names the file that the user asked for when a write fails. A closed pipe is no failure."""

    label: Path | str
    reader_has_gone = False

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            self.reader_has_gone = True
            return len(data)
        except OSError as error:
            raise cannot_write(self.label, error) from None


class Staging:
    def __init__(self, inputs: Iterable[str]) -> None:
        self.inputs = {_identity(_STDIN if path == "-" else path) for path in inputs} - {None}
        self.staged: dict[object, Replacement] = {}  # by the file's identity, if it has one yet
        self.streams: list[io.BufferedWriter[_File]] = []
        self.new_folders: list[Path] = []

    def __enter__(self) -> "Staging":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        for stream in self.streams:
            with suppress(OSError, ClosetableError):
                stream.close()
        for replacement in self.staged.values():
            replacement.temporary.unlink(missing_ok=True)
        for folder in self.new_folders:
            with suppress(OSError):
                folder.rmdir()

    @property
    def reader_has_gone(self) -> bool:
        """As `head` does when it has seen enough."""
        return any(stream.raw.reader_has_gone for stream in self.streams)

    def make_folder(self, folder: Path) -> None:
        self.new_folders += [each for each in (folder, *folder.parents) if not each.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(folder, error) from None

    def open(self, path: Path) -> IO[bytes]:
        self._spare_inputs(path, path)
        try:
            return self._buffered(_open_stream(path) or self._stage(path), path)
        except OSError as error:
            raise cannot_write(path, error) from None

    def open_standard_output(self) -> IO[bytes]:
        try:
            descriptor = sys.stdout.fileno()
        except io.UnsupportedOperation:  # a caller in this process collects it
            return sys.stdout.buffer
        self._spare_inputs(descriptor, "standard output")
        return self._buffered(_File(descriptor, "w", closefd=False), "standard output")

    def commit(self) -> None:
        for stream in self.streams:
            stream.close()
        with uninterrupted():
            for step in (Replacement.reserve_room, Replacement.complete):
                for replacement in self.staged.values():
                    try:
                        step(replacement)
                    except OSError as error:
                        for each in self.staged.values():
                            each.release_room()
                        raise cannot_write(replacement.target, error) from None
        self.staged, self.new_folders = {}, []

    def _spare_inputs(self, place: Path | int, label: Path | str) -> None:
        if _identity(place) in self.inputs:
            raise UsageError(f"{label} is an input, and is never overwritten. Choose another name.")

    def _buffered(self, file: _File, label: Path | str) -> IO[bytes]:
        file.label = label
        self.streams = [each for each in self.streams if not each.closed]
        self.streams.append(io.BufferedWriter(file))
        return self.streams[-1]

    def _stage(self, path: Path) -> _File:
        replacement = Replacement(path)
        identity = _identity(path) or replacement.target
        if identity in self.staged:
            raise UsageError(f"{path} is named for two outputs. Give each its own file.")
        self.staged[identity] = replacement
        try:
            file = _File(replacement.temporary, "x")
        except OSError:
            del self.staged[identity]
            raise
        replacement.inherit()
        return file


def _open_stream(path: Path) -> _File | None:
    """A device, a pipe or a file that the shell has opened for us is added to, never replaced."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    in_full = os.path.realpath(path.parent) + "/"
    named = (
        [int(path.name)]
        if path.name.isdecimal() and in_full.startswith(_DESCRIPTOR_FOLDERS)
        else []
    )
    for descriptor in (*named, _STDOUT, _STDERR):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return _File(descriptor, "w", closefd=False)
    return _File(path, "a") if named or not stat.S_ISREG(status.st_mode) else None


def _identity(place: Path | str | int) -> tuple[int, int] | None:
    """Of a regular file, under whatever name. A terminal may well be both input and output."""
    try:
        status = os.stat(place)  # noqa: PTH116 (may be a file descriptor)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
