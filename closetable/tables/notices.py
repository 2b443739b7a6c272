"""What there is to say about each table of a batch: errors, warnings and notes."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from closetable.tables.arrays import Mask

Level = Literal["error", "warning", "note"]
Which = Mask | np.bool_ | bool
Message = str | Callable[[int], str]


class Notice(NamedTuple):
    level: Level
    code: str
    message: str


class Notices:
    """One list of notices a table. A table that has failed collects no more."""

    def __init__(self, inherited: Iterable[Sequence[Notice]]) -> None:
        self.lists = [list(notices) for notices in inherited]
        self.ok = np.array(
            [not own or all(notice.level != "error" for notice in own) for own in self.lists],
            dtype=bool,
        )

    @classmethod
    def unheard(cls) -> "Notices":
        """For a trial run, whose complaints nobody reads."""
        return cls([[Notice("error", "", "")]])

    def fail(self, rows: Which, code: str, message: Message) -> None:
        self._add("error", rows, code, message)
        self.ok = self.ok & ~np.asarray(rows)

    def warn(self, rows: Which, code: str, message: Message) -> None:
        self._add("warning", rows, code, message)

    def note(self, rows: Which, code: str, message: Message) -> None:
        self._add("note", rows, code, message)

    def go_back(self, rows: Mask, earlier: "Notices") -> None:
        """Forget what has been said of those tables since."""
        for row in np.flatnonzero(rows).tolist():
            self.lists[row] = list(earlier.lists[row])
        self.ok = np.where(rows, earlier.ok, self.ok)

    def raise_to_warnings(self, codes: Container[str]) -> None:
        for own in filter(None, self.lists):
            own[:] = [
                each._replace(level="warning")
                if each.level == "note" and each.code in codes
                else each
                for each in own
            ]

    def drop_where(self, cause: str, codes: Container[str]) -> None:
        """Take back the notices whose advice would mislead a table that has that cause."""
        for own in filter(None, self.lists):
            if any(each.code == cause for each in own):
                own[:] = [each for each in own if each.code not in codes]

    def at_level(self, row: int, level: Level) -> list[Notice]:
        return [notice for notice in self.lists[row] if notice.level == level]

    def error(self, row: int) -> str | None:
        return None if self.ok[row] else self.at_level(row, "error")[0].message

    def _add(self, level: Level, rows: Which, code: str, message: Message) -> None:
        for row in np.flatnonzero(rows & self.ok).tolist():
            text = message if isinstance(message, str) else message(row)
            self.lists[row].append(Notice(level, code, text))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
