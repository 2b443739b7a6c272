"""What a heading, a caption or a sheet's name says about the numbers under it."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from closetable.reading.labels import vocabulary
from closetable.reading.labels.per import is_per_population, stated_per
from closetable.reading.labels.sexes import stated_sex, without_sex
from closetable.reading.labels.words import folded, is_one_of, mentions, spaced, unescaped

ASIDE_ROLES = ("margin", "bound", "note", "derived")
_LABELS_KEPT = 200_000  # as many as a sheet may have columns, since each is asked for again
_LONGEST_READ = 400  # characters of a label
_HEADING_WORDS = 8  # a label with more is a sentence
_ANNUITIES_DUE = ("äx", "äy", "ä_", "ä(")
_SYMBOL = re.compile(
    r"""
    (?<![^\W\d_]) (?P<span>[nN]|\d+)? [_ ]?        # the n of nqx, at the start of a word
    (?<![^\W\d_nN]) (?P<letter>[A-Za-z])
    (?: _?[xX] | _y | (?<=[ql])y                   # qx, q_x, and q_y for women
      | \s?[(\[] \s?[xX] (?:\s?[-,;][^)\]]*)? \s?[)\]]  # q(x), Q(x, x+1), q[x-t]
    ) (?![^\W\d_])
    """,
    re.VERBOSE,
)
_BARE_SYMBOL = re.compile(r"(?P<span>)(?P<letter>[A-Za-z])(?: [xX])?")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_UNIT = re.compile(r"\(.*?\d.*?\)|[%‰]|\s(per|x)\s?\d.*|^[\d,]+\s?")
_PERIOD = re.compile(
    r"(?<![\d.])(?:1[5-9]|2[0-2])\d\d"  # 2012
    r"(?:\s?(?:[-–/_]|to|à|bis)\s?(?:\d{4}|\d\d))?(?!\d)"  # /14, to 2014
)


class Meaning(NamedTuple):
    role: str | None = None
    letter: str = ""  # of a symbol such as q(x)
    symbol: bool = False  # the label is a symbol and little else
    several_roles: bool = False
    per: float | None = None
    grouped: bool = False  # nqx, 5qx
    sex: str | None = None
    bare_total: bool = False  # "total" may be a sum over anything, not only the sexes
    sex_letter: str | None = None  # M or F, which only its neighbours can confirm
    year: str | None = None
    amounts: bool = False
    rest: str = ""  # what remains for naming a table


@lru_cache(maxsize=_LABELS_KEPT)
def meaning_of(label: str) -> Meaning:
    label = " ".join(unicodedata.normalize("NFKC", label[:_LONGEST_READ]).split())
    meaning = _meaning_as_written(label)
    if (apart := _CAMEL_HUMP.sub(" ", label)) != label:
        parted = _meaning_as_written(apart)  # as DeathsMale must be, and McKinley must not
        if (parted.role and not meaning.role) or (parted.sex and not meaning.sex):
            return parted._replace(role=meaning.role or parted.role)
    return meaning


def _meaning_as_written(label: str) -> Meaning:
    words = spaced(label)
    period = _PERIOD.search(label)
    stated = stated_sex(words)
    sex = stated or _sex_of_whole_label(label)
    if period and _is_inside_name(period):
        period, rest = None, label
    else:
        rest = without_sex(label.replace(period[0], " ") if period else label, sex)

    symbol = _SYMBOL.search(label) or _BARE_SYMBOL.fullmatch(_UNIT.sub("", rest).strip())
    letter = symbol["letter"] if symbol else ""
    by_symbol = vocabulary.SYMBOL_ROLES.get(letter, vocabulary.SYMBOL_ROLES.get(letter.lower()))
    by_words = _roles_in_words(label, words)
    symbol_wins = not by_words or (by_symbol in ("q", "m") and by_words[0] not in ASIDE_ROLES)
    role = by_symbol if symbol_wins else by_words[0]

    letters = [word for word in words.split() if word in vocabulary.SEX_LETTERS or words == " k "]
    if symbol and "(" in symbol[0] and letter.lower() in letters:
        letters.remove(letter.lower())  # the m of m(x)
    if rest and not (role or sex or period or letters):  # a name alone keeps its punctuation
        rest = unescaped(label).removeprefix("- ").strip(" ,:;")
    return Meaning(
        role=role,
        letter=letter,
        symbol=bool(by_symbol) and not by_words,
        several_roles={"deaths", "exposure"} <= set(by_words) and role not in ("q", "m", "rate"),
        per=stated_per(label),
        grouped=bool(symbol and symbol["span"] in ("n", "N", "5", "10")),
        sex=sex,
        bare_total=sex == "total" and not stated,
        sex_letter=letters[-1] if letters else None,
        year=period[0] if period else None,
        amounts=mentions(words, vocabulary.AMOUNT_WORDS) or bool(set(label) & set("$£€")),
        rest=rest,
    )


def _is_inside_name(period: re.Match[str]) -> bool:
    """As in AT-2000M and RP_2014_Male_Retired, but not in USA_2014_male_qx."""
    before = re.search(r"[A-Z]{2,}(?=[-_]?$)", period.string[: period.start()])
    after = period.string[period.end() :].partition(" ")[0]

    def names(text: str) -> bool:
        words = _plain_words(spaced(text))
        return any(not (_names_measure(word) or stated_sex(f" {word} ")) for word in words)

    has_suffix = after[:1].isalpha() or not is_one_of(spaced(after), "m, f, w, t, q, l, total")
    return bool(before and names(before[0]) and names(after) and has_suffix)


def _roles_in_words(label: str, words: str) -> list[str]:
    roles = [role for role, each in vocabulary.ROLE_WORDS.items() if mentions(words, each)]
    if len(words.split()) > _HEADING_WORDS:  # a sentence may well contain "note" further on
        opening = f" {' '.join(words.split()[:2])} "
        roles = [
            role
            for role in roles
            if role not in ASIDE_ROLES or mentions(opening, vocabulary.ROLE_WORDS[role])
        ] or roles
    if _is_bound(words):
        return ["bound", *roles]
    if is_one_of(words, vocabulary.ANNUITY_WORDS) or label.startswith(_ANNUITIES_DUE):
        return ["derived"]
    if set(roles) <= {"rate", "deaths", "exposure", "L"} and is_per_population(label):
        return ["m"]
    return roles


def _is_bound(words: str) -> bool:
    """As qx_low or "upper limit", and not "low income", which names a table."""
    known = (vocabulary.BOUND_WORDS, vocabulary.BOUND_FILLER_WORDS, *vocabulary.SEX_WORDS.values())
    return mentions(words, vocabulary.BOUND_WORDS) and all(
        len(word) == 1 or any(mentions(f" {word} ", each) for each in known)
        for word in _plain_words(words)
    )


def words_apart(label: str) -> str:
    """As `spaced` gives them, with AgeStart in two."""
    return spaced(_CAMEL_HUMP.sub(" ", label))


def names_age(label: str) -> bool:
    words = words_apart(label)
    if words == " x ":
        return True
    if len(words.split()) > _HEADING_WORDS or not mentions(words, vocabulary.AGE_WORDS):
        return False
    role = meaning_of(label).role
    opens_with_age = mentions(f" {words.split()[0]} ", vocabulary.AGE_WORDS)
    age_at_death = role == "deaths" and opens_with_age and " specific " not in words
    return role in (None, *ASIDE_ROLES) or age_at_death


def is_footnote(text: str) -> bool:
    opening, colon, _ = text.partition(":")
    return bool(colon) and is_one_of(spaced(opening), vocabulary.FOOTNOTE_WORDS)


def is_total(label: str) -> bool:
    return is_one_of(spaced(label), vocabulary.TOTAL_WORDS)


def is_period(label: str) -> bool:
    return bool(_PERIOD.fullmatch(label))


@lru_cache(maxsize=4096)
def key_kind(label: str) -> str | None:
    """'sex', 'year' or 'other' for the usual headings of key columns."""
    words = spaced(label)
    for kind in ("sex", "year"):
        if is_one_of(words, vocabulary.KEY_WORDS[kind]):
            return kind
    return "other" if any(mentions(words, each) for each in vocabulary.KEY_WORDS.values()) else None


def sex_of_value(value: str, letters: dict[str, str] = vocabulary.SEX_LETTERS) -> str | None:
    """The sex that a key's whole value stands for."""
    meaning = meaning_of(value)
    return letters.get(folded(value).strip()) or (
        None if meaning.rest.strip(".*") or meaning.year else meaning.sex
    )


def _sex_of_whole_label(label: str) -> str | None:
    """Apart from the measure; a label in brackets after the measure is whole too."""
    measure, bracket, others = label.partition("(")
    is_bracketed = bracket and _names_measure(spaced(measure).strip())
    for text in (label, others.partition(")")[0]) if is_bracketed else (label,):
        alone = " ".join(word for word in _plain_words(spaced(text)) if not _names_measure(word))
        if is_one_of(alone, vocabulary.LONE_MALE_WORDS):
            return "male"
        if is_total(alone):
            return "total"
    return None


def _plain_words(words: str) -> list[str]:
    return [word for word in words.split() if not word.isdigit() and not _SYMBOL.fullmatch(word)]


@lru_cache(maxsize=4096)
def _names_measure(word: str) -> bool:
    return any(mentions(f" {word} ", entries) for entries in vocabulary.ROLE_WORDS.values())
