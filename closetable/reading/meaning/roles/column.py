"""A strip of numbers, with what its labels propose and what was decided about it."""

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

from closetable.reading.labels.meanings import ASIDE_ROLES, Meaning, meaning_of
from closetable.reading.labels.sexes import sexes_of_letters
from closetable.reading.labels.words import mentions, spaced
from closetable.reading.layout.strips import Strip
from closetable.reading.meaning.roles.role import Role
from closetable.tables.notices import Notice

_LONGEST_OPTION = 40  # characters that a user may be asked to type
_NAMING_LETTERS = frozenset("BCGIJOUVYZ")  # no symbol of the trade


class Ground(IntEnum):
    """Why a column is taken for what it is, from the surest reason to the weakest."""

    JUDGED = auto()  # it was found to give no table of its own, whatever it was taken for
    TOLD = auto()  # by --column
    BYSTANDER = auto()  # it can be no table, whatever the others are
    OTHER_SUBJECT = auto()  # a label says that it is not mortality
    DECLARED = auto()  # by the format
    MEASURE_OPTION = auto()
    SURVIVORS = auto()  # it follows from an l(x)
    RATES = auto()  # it follows from another rate
    RATIO = auto()  # of deaths to exposure
    HEADING = auto()
    DOUBTED_HEADING = auto()  # the numbers fit neither it nor anything else
    CAPTION = auto()
    SHAPE = auto()
    NONE = auto()


class Verdict(NamedTuple):
    ground: Ground = Ground.NONE
    role: Role | None = None
    explanation: str = ""  # why it need not be read
    obstacle: str = ""  # why it is not read
    notice: Notice | None = None
    complement_of: float | None = None  # it is p(x) at this scale, and is read as q(x)
    sex: str | None = None  # of the life table that it was proved to belong to


@dataclass(frozen=True, eq=False, repr=False)
class Column:
    strip: Strip
    position: int  # its row in the section's Shapes
    proposed: Role | None  # by its labels
    letter: str
    per: float | None
    grouped: bool
    labelled_sex: str | None
    year: str | None
    amounts: bool
    captions: tuple[str, ...]  # of its section, nearest first
    verdict: Verdict = Verdict()

    @property
    def role(self) -> Role | None:
        return self.verdict.role

    @property
    def is_firm(self) -> bool:
        return self.verdict.ground in (Ground.TOLD, Ground.DECLARED)

    @property
    def is_guessed(self) -> bool:
        """Only its numbers speak for its role."""
        by_arithmetic = self.verdict.ground in (Ground.SURVIVORS, Ground.RATES, Ground.RATIO)
        return self.verdict.ground == Ground.SHAPE or (by_arithmetic and not self.proposed)

    @property
    def is_dismissed(self) -> bool:
        """By the judge, or by a label that names another subject."""
        return self.verdict.ground in (Ground.JUDGED, Ground.OTHER_SUBJECT)

    @property
    def is_undecided(self) -> bool:
        return not (self.role or self.verdict.explanation or self.verdict.obstacle)

    @property
    def labels(self) -> tuple[str, ...]:
        return (*self.strip.row_labels, *self.strip.headings)

    @property
    def file_name(self) -> str:
        return _stem(self.strip.section.grid.file)

    def says(self, words: str) -> str | None:
        """The nearest of its labels, its captions and its file's name that has such a word."""
        labels = (*self.labels, *self.captions, self.file_name)
        return next((each for each in labels if _has_word(each, words)), None)

    @property
    def sex(self) -> str | None:
        return self.labelled_sex or self.verdict.sex

    @property
    def population(self) -> tuple[str | None, str | None]:
        """A column headed "total" belongs with those that name no sex."""
        return None if self.sex == "total" else self.sex, self.year

    @property
    def name(self) -> str:
        return self.strip.name or str(self.strip.index + 1)

    def option(self, role: str) -> tuple[str, str]:
        """What gives it that role: by its own label, unless that would name others too."""
        section, index = self.strip.section, self.strip.index
        label = next(iter(self.strip.row_labels), section.heading(index))
        twins = section.heading_names[label.casefold()] > 1
        is_fit = label and label.isprintable() and not twins and len(label) <= _LONGEST_OPTION
        return "--column", f"{role}={label if is_fit or self.strip.row_labels else index + 1}"

    def could_join(self, other: "Column") -> bool:
        pairs = (self.sex, other.sex), (self.year, other.year)
        return all(None in pair or pair[0] == pair[1] for pair in pairs)


@lru_cache(maxsize=64)
def _stem(file: str) -> str:
    return PurePath(file).stem


@lru_cache(maxsize=4096)
def _has_word(label: str, words: str) -> bool:
    return bool(label) and mentions(spaced(label), words)


def proposed_columns(strips: list[Strip], captions: tuple[str, ...] = ()) -> list[Column]:
    section = strips[0].section
    rows = list(zip(*(each.headings for each in strips), strict=True))
    letters = [sexes_of_letters(meaning_of(text).sex_letter for text in row) for row in rows]
    lettered = [not _NAMING_LETTERS.isdisjoint(row) for row in rows]
    columns = []
    for position, each in enumerate(strips):
        above = list(map(_in_company, each.headings, letters, lettered))
        meanings = [*map(meaning_of, each.row_labels), *above]
        proposed = _role_of_headings(above, section.own_headings(each.index))
        if each.row_labels and proposed not in ASIDE_ROLES:
            beside = (one.role for one in meanings[: len(each.row_labels)])
            proposed = next((role for role in beside if role not in (None, Role.NOTE)), None)
        sexes = sorted((one for one in meanings if one.sex), key=lambda one: one.bare_total)
        columns.append(
            Column(
                each,
                position,
                Role(proposed) if proposed else None,
                letter=next((one.letter for one in meanings if one.letter), ""),
                per=next((one.per for one in meanings if one.per), None),
                grouped=any(one.grouped for one in meanings),
                labelled_sex=sexes[0].sex if sexes else None,
                year=next((one.year for one in above if one.year), None),
                amounts=any(one.amounts for one in meanings),
                captions=captions,
            )
        )
    return columns


def _in_company(label: str, letters: dict[str, str], lettered: bool) -> Meaning:
    """Beside an F, an M is a sex and not a death rate; beside a B or a C, it is only a name."""
    meaning = meaning_of(label)
    if lettered and len(label) == 1 and label.isupper():
        meaning = meaning._replace(role=None, letter="", symbol=False)
    if (meaning.sex and not meaning.bare_total) or meaning.sex_letter not in letters:
        return meaning
    if meaning.rest.casefold() == meaning.sex_letter:
        meaning = meaning._replace(role=None, letter="")
    return meaning._replace(sex=letters[meaning.sex_letter or ""], bare_total=False)


def _role_of_headings(meanings: list[Meaning], own: list[str]) -> str | None:
    nearest = next((meaning for meaning in meanings if meaning.role), Meaning())
    has_sex_letter = any(
        meaning.sex and not meaning_of(label).sex
        for meaning, label in zip(meanings, own, strict=False)
    )
    is_letter = any(len(label) == 1 for label in own)
    if nearest.symbol or nearest.role in ASIDE_ROLES or has_sex_letter or is_letter:
        return nearest.role
    split_over_rows = " ".join(reversed(own)).replace("- ", "")
    return meaning_of(split_over_rows).role or nearest.role
