"""Words and letters for the sexes."""

import re
from collections.abc import Iterable

from closetable.reading.labels import vocabulary
from closetable.reading.labels.words import is_one_of, mentions, spaced

_WORDS_FOR_BOTH = 3  # "men and women"
# These two are slow to compile, and only labels that name a sex need them.
_WORD_OR_BOTH_SEXES = (
    r"(?i)(?:les )?\w+ (?:os )?(?:sexes|sexos|geschlechter|geslachten|könen|kjønn|køn)|[^\W\d_]+"
)
_LEFTOVER_AND = r"(?i)\b(and|et|und|e|y|en|och|og)(?=\s*$|\s\s)"


def stated_sex(words: str) -> str | None:
    found = [sex for sex, entries in vocabulary.SEX_WORDS.items() if mentions(words, entries)]
    if found and mentions(words, vocabulary.RELATIVE_WORDS):
        return None
    if found[:2] != ["female", "male"]:
        return found[0] if found else None
    # A title that names both may stand over a table of each.
    return "total" if "total" in found or len(words.split()) <= _WORDS_FOR_BOTH else None


def sexes_of_letters(letters: Iterable[str | None]) -> dict[str, str]:
    """What single letters mean, given which occur together; nothing if no woman is among them."""
    present = set(letters)
    if {"h", "m"} <= present and not present & {"f", "w"}:  # hombres, mujeres
        return {"h": "male", "m": "female", "t": "total"}
    if {"k", "m"} <= present and not present & {"f", "w"}:  # kobiety, kvinnor
        return {"k": "female", "m": "male", "t": "total"}
    return vocabulary.SEX_LETTERS if "f" in present or {"m", "w"} <= present else {}


def without_sex(label: str, sex: str | None) -> str:
    named_otherwise = any(mentions(spaced(label), each) for each in vocabulary.SEX_WORDS.values())

    def drop(match: re.Match[str]) -> str:
        words = spaced(match[0])
        if words == " unisex " and label[match.end() :].startswith("-"):
            return match[0]
        sexual = any(mentions(words, entries) for entries in vocabulary.SEX_WORDS.values())
        sexual |= is_one_of(words, vocabulary.LONE_MALE_WORDS) and not named_otherwise
        sexual |= is_one_of(words, vocabulary.KEY_WORDS["sex"])
        is_sum = is_one_of(words, vocabulary.TOTAL_WORDS)
        # In "male combined table", the word tells this table from the others of its sex.
        return "" if sexual or (is_sum and (sex == "total" or words != " combined ")) else match[0]

    if sex:
        label = re.sub(_WORD_OR_BOTH_SEXES, drop, label)
    if sex == "total":
        label = re.sub(_LEFTOVER_AND, "", label)
    label = re.sub(r"([-_.])[-_. ]*[-_.]", r"\1", label.replace("()", ""))  # what a word left
    return " ".join(label.split()).strip(" -–_,:;/")
