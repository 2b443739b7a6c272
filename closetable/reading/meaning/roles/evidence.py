"""What a rule is shown, and what it returns."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.role import SOURCES
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import Overrides
from closetable.tables.notices import Notice


class SectionView(NamedTuple):
    """The columns of one section."""

    columns: list[Column]
    shapes: Shapes
    overrides: Overrides

    @property
    def captions(self) -> tuple[str, ...]:
        return self.columns[0].captions

    @property
    def candidates(self) -> list[Column]:
        return [each for each in self.columns if each.verdict.ground != Ground.BYSTANDER]

    @property
    def undecided(self) -> list[Column]:
        return [each for each in self.columns if each.is_undecided]

    @property
    def served(self) -> set[tuple[str | None, str | None]]:
        """The populations that have a table."""
        return {each.population for each in self.columns if each.role in SOURCES}


class RoleEvidence(NamedTuple):
    column: Column
    verdict: Verdict
    misfit: float = 0.0  # decides between evidence on the same ground


Rule = Callable[[SectionView], Iterable[RoleEvidence]]


def guess_notice(message: str, is_sure: bool = True) -> Notice:
    """For a role that the numbers gave."""
    if is_sure:
        return Notice("note", "by-arithmetic", message)
    return Notice("warning", "roles-guessed", message)
