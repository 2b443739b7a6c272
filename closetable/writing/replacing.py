"""Give a file new content, and leave its owner, rights and other names as they were."""

import errno
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_BYTES_AT_ONCE = 1 << 20


class Replacement:
    """The content is written beside the target, which it replaces in one step.

    Where a new file cannot stand for the old one, the finished content is copied into that.
    """

    def __init__(self, path: Path) -> None:
        self.target = Path(os.path.realpath(path))  # a symbolic link stays one
        # Not made from the target's name, which may already be as long as a name can be.
        self.temporary = self.target.with_name(f".closetable-{os.urandom(8).hex()}.tmp")
        self.in_place = False
        self.size_before: int | None = None  # while room is reserved at the target's end
        if self.target.exists() and not os.access(self.target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    def inherit(self) -> None:
        """Before any content is written, so that a private file is private throughout."""
        if not self.target.exists():
            return
        old, new = self.target.stat(), self.temporary.stat()
        is_mounted = old.st_dev != new.st_dev
        self.in_place = old.st_nlink > 1 or is_mounted
        try:
            if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
                os.chown(self.temporary, old.st_uid, old.st_gid)
            _copy_attributes(self.target, self.temporary)
            self.temporary.chmod(old.st_mode)
        except OSError:
            self.in_place = True
            with suppress(OSError):
                self.temporary.chmod(0o600)

    def reserve_room(self) -> None:
        """So that a full disk shows before any old content is lost."""
        if self.in_place:
            with self.target.open("ab", buffering=0) as file:
                self.size_before = file.tell()
                while (missing := self.temporary.stat().st_size - file.tell()) > 0:
                    file.write(bytes(min(missing, _BYTES_AT_ONCE)))

    def release_room(self) -> None:
        if self.size_before is not None:
            os.truncate(self.target, self.size_before)

    def complete(self) -> None:
        if not self.in_place:
            self.temporary.replace(self.target)
            return
        self.size_before = None
        with self.temporary.open("rb") as new, self.target.open("r+b") as old:
            while piece := new.read(_BYTES_AT_ONCE):
                old.write(piece)
            old.truncate()
        self.temporary.unlink()


def _copy_attributes(source: Path, copy: Path) -> None:
    """Access control lists are among them."""
    try:
        names = os.listxattr(source)
    except (AttributeError, OSError):  # this system or this disk has none
        return
    for name in names:
        os.setxattr(copy, name, os.getxattr(source, name))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C and `kill` take effect afterwards."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
