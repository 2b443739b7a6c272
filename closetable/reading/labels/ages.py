"""Labels of ages and age groups: 80, 0–1, 1 Jahr, <1 year, 100 and over, 110+."""

import re
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from closetable.reading.labels import vocabulary
from closetable.reading.labels.words import folded, is_one_of, mentions, spaced
from closetable.tables.ages import OLDEST_AGE

NOT_AN_AGE, PART_OF_YEAR = -1, -2
NO_END, OPEN = -1, 999
_PREFIXES = (
    vocabulary.AGE_WORDS,
    vocabulary.AGE_FILLER_WORDS,
    vocabulary.OPEN_WORDS,
    vocabulary.UNDER_WORDS,
)
_LABEL = re.compile(r"(\D*)(\d{1,3})(?:\.0+)?(\D*)(?:(\d{1,3})(\D*))?")
# Ditto marks, for the "years" of the row above, and the marks of footnotes.
_MARKS = re.compile(r"(?<=[\d\s])(?:>>|[»«〃„”″\"]|''|,,)|[¹²³⁴-⁹]\)?|(?<=[^-–\s,;]) \(?[1-9]\)$")
_MANGLED_BY_R = re.compile(r"^X(\d+)\.(?=[1-9]|$)")  # X5.9 was 5-9, and X85. was 85+
_LONGEST_LABEL = 40  # characters
_MOST_WORDS = 6  # as in "de 5 a 9 anos cumplidos"
_GROUPS_LIKE_DATES = ((1, 4), (5, 9), (10, 14))


class AgeLabel(NamedTuple):
    start: int
    end: int = NO_END  # the second number of a range as written, or OPEN


@lru_cache(maxsize=4096)
def parse_age(label: str) -> AgeLabel | None:
    """The label may end a phrase, as in "Age at death, 5 to 9 years"."""
    phrase, _, ending = label.rpartition(", ")
    if phrase and mentions(spaced(phrase), vocabulary.AGE_WORDS) and not re.search(r"\d", phrase):
        label = ending
    return group_of_date(label) or _written_age(
        _MANGLED_BY_R.sub(r"\1-", _MARKS.sub(" ", label).strip())
    )


def group_of_date(label: str) -> AgeLabel | None:
    """The age group that a spreadsheet has turned into a date, such as 4-Jan for 1-4."""
    numbers = [int(digits) for digits in re.findall(r"\d{1,4}", label[:_LONGEST_LABEL])]
    if re.fullmatch(r"\d+([-/.])\d+\1\d+(?:[ T]00:00:00)?", label):
        year = max(numbers[:3])
        day_and_month = [number for number in numbers[:3] if number != year]
        readings = [day_and_month, [max(day_and_month, default=0), year % 100]]
    elif len(numbers) == 1 and numbers[0] in chain(*_GROUPS_LIKE_DATES):
        words, months = spaced(label), vocabulary.MONTH_WORDS.items()
        named = (month for month, names in months if mentions(words, names))
        readings = [[month, numbers[0]] for month in named if len(words.split()) == 2]
    else:
        return None
    groups = (group for group in _GROUPS_LIKE_DATES if list(group) in map(sorted, readings))
    return next((AgeLabel(*group) for group in groups), None)


def _written_age(label: str) -> AgeLabel | None:
    match = _LABEL.fullmatch(folded(label).strip()) if len(label) <= _LONGEST_LABEL else None
    if not match or int(match[2]) > OLDEST_AGE:
        return None
    before, first, between, second, after = match.groups("")
    start, words = int(first), spaced(f"{before} {between} {after}")
    if not _could_be_age(before, between, words):
        return None
    if second:
        is_range = between.strip() not in ("", ".", "/", ":") and (between != "," or "[" in before)
        half_open = (
            mentions(words, vocabulary.UNDER_WORDS) or "<" in between or after.strip() in (")", "[")
        )
        end = int(second) - half_open
        return AgeLabel(start, end) if is_range and start <= end <= OLDEST_AGE else None
    if "<" in before or mentions(words, vocabulary.UNDER_WORDS):
        return AgeLabel(0, start - 1) if start else None
    signs = before + between
    if re.search(r"[+>≥]|[-–—~]\s*[wω]?$", signs) or mentions(words, vocabulary.OPEN_WORDS):
        return AgeLabel(start, OPEN)
    return AgeLabel(start)


def is_part_of_year(label: str) -> bool:
    return label[:1].isdigit() and mentions(spaced(label), vocabulary.SHORTER_THAN_YEAR_WORDS)


def is_infancy(label: str) -> bool:
    return is_one_of(spaced(label), vocabulary.INFANT_WORDS)


def is_unknown_age(label: str) -> bool:
    return label in ("998", "999") or mentions(spaced(label), vocabulary.UNKNOWN_AGE_WORDS)


def is_all_ages(label: str) -> bool:
    words = spaced(label)
    is_short = len(label) <= _LONGEST_LABEL and not re.search(r"\d", label)
    return is_short and mentions(words, vocabulary.TOTAL_WORDS)


def _could_be_age(before: str, between: str, words: str) -> bool:
    def known(word: str) -> bool:
        return not word.isascii() or any(mentions(f" {word} ", each) for each in _PREFIXES)

    touching = re.match(r"[a-z]+", between)  # "8o" is a slip, not age 8; Y1T4 is 1-4
    return (
        len(words.split()) <= _MOST_WORDS
        and not before.strip().endswith(("-", "−", ".", ","))
        and all(map(known, spaced(before).split()))
        and (not touching or known(touching[0]) or (touching[0] == "t" and before == "y"))
        and not mentions(words, vocabulary.SHORTER_THAN_YEAR_WORDS)
    )
