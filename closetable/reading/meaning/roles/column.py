"""A series with its role, and what its labels propose."""

from dataclasses import dataclass

from closetable.reading.labels.meanings import ASIDE_ROLES, Meaning, meaning_of
from closetable.reading.labels.sexes import sexes_of_letters
from closetable.reading.layout.strips import Strip
from closetable.reading.overrides import Overrides
from closetable.tables.notices import Notice

# A "rate" may be q or m; so may a "table rate", but its title says that it is a life table's.
VAGUE_ROLES = ("table rate", "rate")
RATE_ROLES = ("table rate", "q", "rate", "m")
SOURCE_ROLES = (*RATE_ROLES, "l", "deaths")  # those from which a table can be made, best first
EXPOSURE_ROLES = ("exposure", "initial")
COUNT_ROLES = ("deaths", *EXPOSURE_ROLES)
_LONGEST_OPTION = 40  # characters that a user may be asked to type
_NAMING_LETTERS = frozenset("BCGIJOUVYZ")  # no symbol of the trade
NOUNS = {
    "q": "q(x)",
    "m": "m(x)",
    "l": "l(x)",
    "deaths": "deaths",
    "exposure": "central exposure",
    "initial": "initial exposure",
    "lives": "lives",
    "a": "a(x)",
    "e": "e(x)",
    "p": "p(x)",
    "L": "L(x)",
    "T": "T(x)",
    "width": "widths of the age groups",
    "margin": "a margin of error",
    "bound": "a limit of an interval",
    "note": "a note",
    "derived": "a function of the rates",
    "expected": "expected deaths",
    **dict.fromkeys(VAGUE_ROLES, "death rates"),
}


@dataclass(eq=False, repr=False)
class Column:
    """Each test of the numbers may change its role, unless that is firm."""

    series: Strip
    position: int  # its row in the section's Shapes
    proposed: str | None  # by its labels
    role: str | None
    firm: bool  # given by --column, or declared by the format
    letter: str
    per: float | None
    grouped: bool
    sex: str | None
    year: str | None
    amounts: bool
    complement_of: float | None = None  # it is p(x) at this scale, and is read as q(x)
    explanation: str = ""  # why it need not be read
    obstacle: str = ""  # why it is not read
    notice: Notice | None = None

    @property
    def labels(self) -> tuple[str, ...]:
        return (*self.series.row_labels, *self.series.headings)

    @property
    def is_open(self) -> bool:
        """Nothing has been settled about it."""
        return self.role is None and not (self.explanation or self.obstacle)

    @property
    def population(self) -> tuple[str | None, str | None]:
        """A column headed "total" belongs with those that name no sex."""
        return None if self.sex == "total" else self.sex, self.year

    @property
    def name(self) -> str:
        return self.series.name or str(self.series.index + 1)

    def option(self, role: str) -> tuple[str, str]:
        """What gives it that role: by its own label, unless that would name others too."""
        section, index = self.series.section, self.series.index
        label = next(iter(self.series.row_labels), section.heading(index))
        twins = section.heading_names[label.casefold()] > 1
        is_fit = label and label.isprintable() and not twins and len(label) <= _LONGEST_OPTION
        return "--column", f"{role}={label if is_fit or self.series.row_labels else index + 1}"

    def could_join(self, other: "Column") -> bool:
        pairs = (self.sex, other.sex), (self.year, other.year)
        return all(None in pair or pair[0] == pair[1] for pair in pairs)


def guess_notice(message: str, is_sure: bool = True) -> Notice:
    """For a role that the numbers gave."""
    if is_sure:
        return Notice("note", "by-arithmetic", message)
    return Notice("warning", "roles-guessed", message)


def proposed_columns(series: list[Strip], overrides: Overrides) -> list[Column]:
    section = series[0].section
    rows = list(zip(*(each.headings for each in series), strict=True))
    letters = [sexes_of_letters(meaning_of(text).sex_letter for text in row) for row in rows]
    lettered = [not _NAMING_LETTERS.isdisjoint(row) for row in rows]
    columns = []
    for position, each in enumerate(series):
        above = list(map(_in_company, each.headings, letters, lettered))
        meanings = [*map(meaning_of, each.row_labels), *above]
        own = section.own_headings(each.index)
        proposed = _role_of_headings(above, own)
        if each.row_labels and proposed not in ASIDE_ROLES:
            beside = (one.role for one in meanings[: len(each.row_labels)])
            proposed = next((role for role in beside if role not in (None, "note")), None)
        firm = _firm_role(each, overrides)
        sexes = sorted((one for one in meanings if one.sex), key=lambda one: one.bare_total)
        columns.append(
            Column(
                each,
                position,
                firm or proposed,
                firm or proposed,
                firm=bool(firm),
                letter=next((one.letter for one in meanings if one.letter), ""),
                per=next((one.per for one in meanings if one.per), None),
                grouped=any(one.grouped for one in meanings),
                sex=sexes[0].sex if sexes else None,
                year=next((one.year for one in above if one.year), None),
                amounts=any(one.amounts for one in meanings),
            )
        )
    return columns


def told_role(series: Strip, overrides: Overrides) -> str | None:
    by_label = (overrides.columns.get(label.casefold()) for label in series.row_labels)
    return next(filter(None, by_label), None) or series.section.told_role(series.index, overrides)


def _firm_role(series: Strip, overrides: Overrides) -> str | None:
    return told_role(series, overrides) or series.section.declared_role(series.index)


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
