"""The account of a file: what became of each part of it that holds numbers."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from closetable.reading.formats.grid import Grid, numbered
from closetable.tables.notices import Notice, counted
from closetable.tables.provenance import InputAccount, PartEntry

State = Literal["used", "explained", "not read"]
_NAMED_IN_WARNING = 3  # `inspect` lists the rest
_LONGEST_NAME = 40  # characters of a heading that a message repeats


class Area(NamedTuple):
    """A rectangle of cells; the bounds are inclusive."""

    grid: Grid
    top: int
    bottom: int
    left: int
    right: int

    def __str__(self) -> str:
        grid, rows, columns = self.grid, (self.top, self.bottom), (self.left, self.right)
        if self.left == self.right:
            return grid.region(*rows, self.left)
        if grid.sheet is not None and not grid.locate:
            first, last = map(grid.place, rows, columns)
            return f"{first}:{last.rpartition(' ')[2]}"
        (top, bottom), (left, right) = (columns, rows) if grid.turned else (rows, columns)
        if grid.locate:
            return grid.locate(top, bottom, left, right)
        lines = numbered("line", grid.lines[top], grid.lines[bottom])
        return f"{lines}, {numbered('column', left + 1, right + 1)}"

    def adjoins(self, left: "Area") -> bool:
        same_rows = self.grid is left.grid and (self.top, self.bottom) == (left.top, left.bottom)
        return same_rows and self.left == left.right + 1


class Part(NamedTuple):
    state: State
    where: Area | str
    name: str  # its heading or label, if it has one
    reason: str
    remedy: str = ""


def quoted(label: str) -> str:
    return f"'{' '.join(label.split())[:_LONGEST_NAME]}'" if label else ""


def with_neighbours_joined(parts: Iterable[Part]) -> list[Part]:
    """Neighbouring columns with one fate become one part, which keeps the first one's remedy."""
    result: list[Part] = []
    first_name = ""
    for part in parts:
        last, area = result[-1] if result else part, part.where
        if (
            isinstance(area, Area)
            and isinstance(last.where, Area)
            and area.adjoins(last.where)
            and (part.state, part.reason) == (last.state, last.reason)
        ):
            name = " to ".join(dict.fromkeys(filter(None, (first_name, part.name))))
            result[-1] = last._replace(where=last.where._replace(right=area.right), name=name)
        else:
            result.append(part)
            first_name = part.name
    return result


def report_entry(file: str, parts: list[Part]) -> InputAccount:
    entries: dict[State, list[PartEntry]] = {"used": [], "explained": [], "not read": []}
    for part in parts:
        entry: PartEntry = {"place": str(part.where), "heading": part.name, "reason": part.reason}
        if part.state == "not read":
            entry["remedy"] = part.remedy
        entries[part.state].append(entry)
    used, explained, not_read = entries.values()
    return {"name": file, "used": used, "explained": explained, "not_read": not_read}


def not_read_warning(parts: list[Part], file: str = "") -> list[Notice]:
    """None, or one for the whole file."""
    unread = [part for part in parts if part.state == "not read"]
    if not unread:
        return []
    opening = f"Not read from {file}: " if file else "Not read: "
    named = unread[:_NAMED_IN_WARNING]
    sentences = [
        _sentence(part)
        if not number or part.reason != named[number - 1].reason
        else f"{part.where}."
        for number, part in enumerate(named)
    ]
    message = opening + " Nor ".join(sentences)
    if rest := unread[_NAMED_IN_WARNING:]:
        message += f" Nor {counted(len(rest), 'more part')}; `closetable inspect` lists them all."
    return [Notice("warning", "not-read", message)]


def _sentence(part: Part) -> str:
    name = f" ({part.name})" if part.name else ""
    return f"{part.where}{name}: {part.reason}. {part.remedy}".strip()
