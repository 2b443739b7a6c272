"""Output files appear whole, and all together, or not at all."""

import io
import os
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import IO, Any

from closetable.errors import ClosetableError, UsageError
from closetable.table import Key

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def cannot_write(path: Path | str, error: OSError) -> ClosetableError:
    return ClosetableError(
        f"{path}: cannot write it ({error.strerror}). Choose another place, or make room."
    )


class _File(io.FileIO):
    """Names the file that the user asked for when a write fails."""

    target: Path

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise cannot_write(self.target, error) from None


class Staging:
    def __init__(self, inputs: Iterable[str]) -> None:
        self.inputs = {
            identity for path in inputs if (identity := _identity(0 if path == "-" else path))
        }
        self.staged: dict[Path, Path] = {}
        self.streams: list[IO[bytes]] = []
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
        for temporary in self.staged.values():
            temporary.unlink(missing_ok=True)
        for folder in self.new_folders:
            with suppress(OSError):
                folder.rmdir()

    def make_folder(self, folder: Path) -> None:
        self.new_folders += [each for each in (folder, *folder.parents) if not each.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(folder, error) from None

    def open(self, path: Path) -> IO[bytes]:
        try:
            file = self._create(path)
        except OSError as error:
            raise cannot_write(path, error) from None
        file.target = path
        self.streams = [
            *(each for each in self.streams if not each.closed),
            io.BufferedWriter(file),
        ]
        return self.streams[-1]

    def _create(self, path: Path) -> _File:
        if path.exists() and not path.is_file():  # a device or a pipe is written as it is
            return _File(path, "w")
        if _identity(path) in self.inputs:
            raise UsageError(f"{path} is an input, and is never overwritten. Choose another name.")
        target = Path(os.path.realpath(path))
        if target in self.staged:
            raise UsageError(f"{path} is named for two outputs. Give each its own file.")
        self.staged[target] = temporary = target.with_name(
            f".{target.name[:100]}.{os.getpid()}.tmp"
        )
        try:
            file = _File(temporary, "x")
        except OSError:
            del self.staged[target]
            raise
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        return file

    def commit(self) -> None:
        for stream in self.streams:
            stream.close()
        for target, temporary in self.staged.items():
            try:
                temporary.replace(target)
            except OSError as error:
                raise cannot_write(target, error) from None
        self.staged, self.new_folders = {}, []


def _identity(path: Path | str | int) -> tuple[int, int] | None:
    try:
        status = os.stat(path)  # noqa: PTH116 (may be a file descriptor)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


class FileNames:
    """Safe, distinct names from keys, also on file systems that ignore case."""

    def __init__(self) -> None:
        self.taken: dict[str, int] = {}

    def name_for(self, key: Key) -> str:
        words = (
            re.sub(r"[\W_]+", "-", unicodedata.normalize("NFC", value)).strip("-")
            for value in key.values()
        )
        stem = "_".join(filter(None, words)).encode()[:120].decode(errors="ignore") or "table"
        if _RESERVED_ON_WINDOWS.fullmatch(stem):
            stem += "_table"
        count = self.taken[stem.casefold()] = self.taken.get(stem.casefold(), 0) + 1
        return stem if count == 1 else f"{stem}.{count}"  # no stem has a dot of its own
