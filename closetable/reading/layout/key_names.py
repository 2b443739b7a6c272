"""The names and values of key columns."""

import re
from typing import NamedTuple

import numpy as np

from closetable.reading.labels.meanings import is_period, key_kind, sex_of_value
from closetable.reading.labels.sexes import sexes_of_letters
from closetable.reading.labels.vocabulary import (
    DATABASE_TIME_WORDS,
    KEY_WORDS,
    SEX_LETTERS,
    SPANISH_SEX_LETTERS,
)
from closetable.reading.labels.words import is_one_of, mentions, spaced, unescaped
from closetable.reading.layout.sections import Section
from closetable.tables.arrays import Ints

# A key may not take the name of a column that closetable writes.
_RESERVED = frozenset({"source", "law", "rank", "status", "reason", "window"})
_MOST_SPELLINGS = 12  # of three sexes
_VALUES_TRIED = 20
_FEWEST_ROWS = 3
_NEW_YEARS_DAY = re.compile(r"\d{4}-01-01(?:[ T]00:00:00)?")


class KeyColumn(NamedTuple):
    column: int
    name: str
    codes: Ints  # by row of the section
    values: dict[int, str]  # by code


def named_keys(section: Section, columns: dict[int, Ints]) -> list[KeyColumn]:
    """`columns` gives each key's codes by row."""
    keys = [_as_written(section, index, codes) for index, codes in columns.items()]
    sex = _sex_key(section, keys)
    taken: list[str] = []
    for position, key in enumerate(keys):
        if sex and key.column == sex.column:
            key = sex
        elif "year" not in [*taken, *(each.name for each in keys[position + 1 :])]:
            key = _as_years(key)
        name = key.name or "table"
        while name in taken or name in _RESERVED or (name == "sex" and key is not sex):
            name += "_key"
        taken.append(name)
        keys[position] = _with_one_code_a_value(key._replace(name=name))
    return keys


def _as_written(section: Section, index: int, codes: Ints) -> KeyColumn:
    is_change = np.append(True, codes[1:] != codes[:-1])
    found, firsts = np.unique(codes[is_change], return_index=True)
    grid, present, rows = section.grid, found.tolist(), section.rows[is_change][firsts].tolist()
    texts = [
        grid.texts[code] if code < len(grid.texts) else grid.text(row, index)
        for code, row in zip(present, rows, strict=True)
    ]
    together = "".join(texts)
    if "'" in together or not together.isascii():
        texts = list(map(unescaped, texts))
    heading = " ".join(unescaped(section.heading(index)).split())
    # In geo\TIME_PERIOD, the second word names the columns to the right.
    name = heading.partition("\\")[0] if key_kind(heading) else heading
    kind = key_kind(name)
    name = kind if kind in ("sex", "year") else name
    return KeyColumn(index, name, codes, dict(zip(present, texts, strict=True)))


def _sex_key(section: Section, keys: list[KeyColumn]) -> KeyColumn | None:
    """The column headed as sex; failing that, one whose values leave no doubt."""
    for key in keys:
        if len(key.values) > _MOST_SPELLINGS:
            if key.name == "sex":
                return key
        elif any(map(_opens_with_sex, section.own_headings(key.column))):
            written = {value.casefold() for value in key.values.values()}
            letters = sexes_of_letters(written)
            if {"v", "m"} <= written and mentions(spaced(section.heading(key.column)), "sexo"):
                letters = SPANISH_SEX_LETTERS
            return _as_sexes(key, letters or SEX_LETTERS)
    for key in (each for each in keys if len(each.values) <= _MOST_SPELLINGS):
        written = {value.casefold() for value in key.values.values()}
        letters = sexes_of_letters(written) if {"m", "f"} <= written or not key.name else {}
        sexes = {sex_of_value(value, letters) for value in key.values.values()}
        if None not in sexes and sexes != {"total"} and not key_kind(key.name):
            return _as_sexes(key, letters)
    return None


def _opens_with_sex(heading: str) -> bool:
    """As in "Sex (1 = male, 2 = female)"."""
    first, *rest = spaced(heading).split() or [""]
    return mentions(f" {first} ", KEY_WORDS["sex"]) and (not rest or rest[0].isdigit())


def _as_sexes(key: KeyColumn, letters: dict[str, str]) -> KeyColumn:
    values = {code: sex_of_value(value, letters) or value for code, value in key.values.items()}
    return key._replace(name="sex", values=values)


def _as_years(key: KeyColumn) -> KeyColumn:
    """Years under no heading, or under a database's own word for time; or dates that are years."""
    values = key.values.values()
    if all(map(_NEW_YEARS_DAY.fullmatch, values)):
        return key._replace(name="year", values={c: v[:4] for c, v in key.values.items()})
    is_time = not key.name or is_one_of(spaced(key.name), DATABASE_TIME_WORDS)
    if is_time and all(map(is_period, list(values)[:_VALUES_TRIED])):
        return key._replace(name="year")
    return key


def _with_one_code_a_value(key: KeyColumn) -> KeyColumn:
    """Two spellings of one value, such as M and male, are one table."""
    key = _without_slips(key)
    if len(set(key.values.values())) == len(key.values):
        return key
    first_code = {value: code for code, value in reversed(key.values.items())}
    shared = np.zeros(max(key.values) + 1, dtype=key.codes.dtype)
    shared[list(key.values)] = [first_code[value] for value in key.values.values()]
    values = {code: value for value, code in reversed(first_code.items())}
    return key._replace(codes=shared[key.codes], values=values)


def _without_slips(key: KeyColumn) -> KeyColumn:
    """A spelling in too few rows to be a table gives way to one with the same words."""
    rows = np.bincount(key.codes)
    slips = [code for code in key.values if rows[code] < _FEWEST_ROWS]
    if not slips:
        return key
    usual = {
        spaced(value): value for code, value in key.values.items() if rows[code] >= _FEWEST_ROWS
    }
    mended = {code: usual.get(spaced(key.values[code]), key.values[code]) for code in slips}
    return key._replace(values=key.values | mended)
