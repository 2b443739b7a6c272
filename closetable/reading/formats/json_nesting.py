"""Lay nested JSON out as flat records. The names that lead to a table become its keys."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from closetable.reading.formats.grid import SetAside
from closetable.reading.formats.limits import MAX_CELLS, require_within
from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import key_kind, meaning_of, names_age
from closetable.reading.labels.vocabulary import AGE_WORDS
from closetable.reading.labels.words import is_one_of, spaced

Record = dict[str, Any]
_LEVEL = "\0"  # with a depth, it stands for the names at that depth, which have no heading
_VALUE = f"{_LEVEL}value"  # nor has a number that stands alone
_FEWEST_AGES = 3
_FEWEST_IN_TABLE = 10  # numbers; fewer are facts about the file


class Flattened(NamedTuple):
    records: list[Record]
    captions: list[str]  # what holds for all of them
    set_aside: tuple[SetAside, ...]


class _Table(NamedTuple):
    around: Record  # the names that lead to it, and the plain fields passed on the way
    rows: list[Record]


def heading_of(name: str) -> str:
    return "" if name.startswith(_LEVEL) else name


def flattened(file: str, document: Any) -> Flattened:
    if _is_records(document):
        return Flattened(document, [], ())
    found = list(_tables(document, {}, 0, {}))
    tables = [each for each in found if each.rows and any(map(names_age, each.rows[0]))]
    tables = tables or [each for each in found if _holds_numbers(each)][:1]
    used = set(map(id, tables))
    ageless = [each for each in found if id(each) not in used and _holds_numbers(each)]

    names = {name: None for table in tables for name in table.around}
    require_within(file, len(names) * sum(len(each.rows) for each in tables), MAX_CELLS, "cells")
    values = {name: {table.around.get(name) for table in tables} for name in names}
    shared = {name: own.pop() for name, own in values.items() if len(own) == 1}
    dropped = {name for name, value in shared.items() if not _is_key(name, value)}
    records = [
        keys | row
        for table in tables
        for keys in [{name: table.around.get(name) for name in names if name not in dropped}]
        for row in table.rows
    ]
    said = (f"{heading_of(name)} {shared[name]}".strip() for name in names if name in dropped)
    captions = [text for text in said if not names_age(text) and _says_something(text)]
    return Flattened(records, captions, tuple(map(_without_ages, ageless)))


def _tables(node: Any, around: Record, depth: int, ages: Record) -> Iterator[_Table]:
    """`ages` has the nearest member above that lists ages, under its name."""
    if isinstance(node, list):
        if _is_records(node):
            yield _Table(around, node)
        elif node and all(isinstance(each, dict) and _has_age(each) for each in node):
            yield _Table(around, list(map(_opened, node)))
        elif not any(map(_is_nested, node)):
            columns = _columns(ages | {_VALUE: node}) or {_VALUE: node}
            yield _Table(around, _rows(columns))
        else:
            for member in node:
                yield from _tables(member, around, depth, ages)
    elif isinstance(node, dict):
        if rows := _rows_by_age(node):
            yield _Table(around, rows)
            return
        nested = {name: each for name, each in node.items() if _is_nested(each)}
        around = around | {name: each for name, each in node.items() if name not in nested}
        if columns := _columns(nested):
            yield _Table(around, _rows(columns))
        own_ages = {name: each for name, each in nested.items() if _lists_ages(name, each)}
        for name, member in nested.items():
            if name not in columns and name not in own_ages:
                further = around | {f"{_LEVEL}{depth}": name}
                yield from _tables(member, further, depth + 1, own_ages or ages)


def _lists_ages(name: str, node: Any) -> bool:
    return names_age(name) and isinstance(node, list) and not any(map(_is_nested, node))


def _rows(columns: dict[str, list[Any]]) -> list[Record]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _opened(row: Record) -> Record:
    """Of an object for one age, whose members may part its numbers further, as by sex."""
    flat: Record = {}
    for name, each in row.items():
        inner = _opened(each) if isinstance(each, dict) else {"": each}
        flat |= {f"{name} {own}".strip(): value for own, value in inner.items()}
    return flat


def _rows_by_age(node: Record) -> list[Record]:
    """Of an object whose names are ages, with a number or a flat object for each."""
    if len(node) < _FEWEST_AGES or not all(map(parse_age, list(node)[:_FEWEST_AGES])):
        return []
    rows = [_opened(each) if isinstance(each, dict) else {_VALUE: each} for each in node.values()]
    if not _is_records(rows):
        return []
    if any(map(names_age, rows[0])):  # so the names only number the rows
        return rows
    return [{"age": age} | row for age, row in zip(node, rows, strict=True)]


def _columns(nested: Record) -> dict[str, list[Any]]:
    """Where one member lists the ages, those that go with it, by position or by a row's name."""
    ages = next((each for name, each in nested.items() if names_age(name)), None)
    columns = {}
    for name, each in nested.items() if ages else ():
        if isinstance(each, list) and isinstance(ages, list) and len(each) == len(ages):
            columns[name] = each
        elif isinstance(each, dict) and isinstance(ages, dict) and each.keys() == ages.keys():
            columns[name] = [each[row] for row in ages]
    flat = {name: own for name, own in columns.items() if not any(map(_is_nested, own))}
    return flat if len(flat) > 1 else {}


def _has_age(row: Record) -> bool:
    is_flat = not any(isinstance(each, list) for each in row.values())
    return is_flat and any(
        name.casefold() == "x" or is_one_of(spaced(name), AGE_WORDS)
        for name, each in row.items()
        if not _is_nested(each)
    )


def _is_nested(node: Any) -> bool:
    return isinstance(node, list | dict)


def _is_records(node: Any) -> bool:
    """By its first object, since a long list is all alike, or is refused when it is laid out."""
    is_list = isinstance(node, list) and set(map(type, node)) == {dict}
    return is_list and not any(map(_is_nested, node[0].values()))


def _is_key(name: str, value: Any) -> bool:
    """Of a field that all the tables share."""
    if heading_of(name):
        return key_kind(name) in ("sex", "year")
    return bool(meaning_of(value).sex and not meaning_of(value).rest)


def _says_something(text: str) -> bool:
    meaning = meaning_of(text)
    return bool(meaning.role or meaning.per or meaning.sex)


def _holds_numbers(table: _Table) -> bool:
    numeric = (any(isinstance(cell, int | float) for cell in row.values()) for row in table.rows)
    return sum(numeric) >= _FEWEST_IN_TABLE


def _without_ages(table: _Table) -> SetAside:
    path = "/".join(value for name, value in table.around.items() if not heading_of(name))
    return SetAside(f"member '{path}'", "numbers with no ages", "Give each its 'age'.")
