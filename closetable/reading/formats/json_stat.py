"""JSON-stat: a dataset or a collection of version 2, or a bundle of version 1."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.formats.cube import Cube, Dimension, age_axis, cube_size
from closetable.reading.formats.cube_grid import cube_grid
from closetable.reading.formats.grid import Grid, SetAside, grid_of_rows
from closetable.reading.formats.json_records import grid_of_document, parse_json
from closetable.reading.formats.limits import MAX_CELLS, require_within
from closetable.reading.formats.source import Source
from closetable.reading.formats.units import Unit
from closetable.reading.labels.meanings import key_kind
from closetable.reading.labels.numbers import MISSING, parse_number
from closetable.tables.arrays import Floats
from closetable.tables.notices import Notice

Node = dict[str, Any]
_MARKS_LISTED = 10
_NIL = "-"  # PxWeb writes exactly nothing as null with this status
_LARGEST_POWER = 12


def grids(source: Source) -> list[Grid]:
    file, document = source.name, parse_json(source)
    try:
        datasets = list(_datasets(document, ""))
        filled = [(name, node, _dimensions(node)) for name, node in datasets if "value" in node]
        require_within(file, sum(cube_size(each) for _, _, each in filled), MAX_CELLS, "cells")
        cubes = [(name, _cube(node, dimensions)) for name, node, dimensions in filled]
        notes = _status_notes(datasets)
    except ClosetableError:
        raise
    except (
        LookupError,
        TypeError,
        AttributeError,
        ValueError,
        OverflowError,
        RecursionError,
    ) as error:
        fault = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ClosetableError(f"{file}: not valid JSON-stat ({fault}). Fetch it again.") from None
    if not cubes:
        return [grid_of_document(source, document)]
    by_age = [(name, cube) for name, cube in cubes if age_axis(cube) is not None] or cubes[:1]
    found: list[Grid] = []
    cell_count = 0
    for name, cube in by_age:
        found.append(cube_grid(file, cube, name if len(by_age) > 1 else None))
        cell_count += found[-1].codes.size
        require_within(file, cell_count, MAX_CELLS, "cells")
    found[0] = replace(found[0], notices=(*found[0].notices, *notes))
    links = [_link(name) for name, node in datasets if "value" not in node]
    ageless = [_ageless(name) for name, cube in cubes if age_axis(cube) is None]
    return [*found, replace(grid_of_rows(file, None, []), set_aside=(*links, *ageless))]


def _datasets(node: Node, name: str) -> Iterator[tuple[str, Node]]:
    """Each with its name. One that is only a link has no values."""
    if node.get("class") == "collection":
        for number, item in enumerate(node.get("link", {}).get("item", []), 1):
            yield from _datasets(item, str(item.get("label") or number))
    elif node.get("class") == "dataset" or "dimension" in node:
        yield name, node
    else:
        members = (each for each in node.items() if isinstance(each[1], dict))
        yield from ((key, member) for key, member in members if "dimension" in member)


def _link(name: str) -> SetAside:
    return SetAside(f"dataset '{name}'", "only a link", "Fetch it, and give it as a file.")


def _ageless(name: str) -> SetAside:
    return SetAside(f"dataset '{name}'", "not by age", explained=True)


def _dimensions(dataset: Node) -> list[Dimension]:
    nodes = dataset["dimension"]
    layout = dataset if "size" in dataset else nodes  # version 1 keeps it among the dimensions
    roles = {
        name: role for role, names in (layout.get("role") or {}).items() for name in names or ()
    }
    dimensions = [_dimension(name, nodes[name], roles.get(name, "")) for name in layout["id"]]
    if [len(each.labels) for each in dimensions] != list(map(int, layout["size"])):
        raise ValueError("'size' does not match the categories")
    return dimensions


def _cube(dataset: Node, dimensions: list[Dimension]) -> Cube:
    values = _values(dataset["value"], cube_size(dimensions))
    for at, mark in _statuses(dataset):
        if mark == _NIL:
            values[at] = np.nan_to_num(values[at])
    return Cube(str(dataset.get("label") or ""), dimensions, values)


def _dimension(name: str, node: Node, role: str) -> Dimension:
    category = node["category"]
    labels, index = category.get("label") or {}, category.get("index")
    if isinstance(index, dict):
        codes = sorted(index, key=lambda code: int(index[code]))
    else:
        codes = list(map(str, index or labels))
    # Eurostat's ids (geo, sex) are the better names; the Irish office's are serial numbers.
    is_usual = key_kind(name) or name in ("age", "time", "freq", "unit")
    units = [(category.get("unit") or {}).get(code) or {} for code in codes]
    sums = {
        *(category.get("child") or ()),
        (node.get("extension") or {}).get("eliminationValueCode"),
    }
    return Dimension(
        name if is_usual else str(node.get("label") or name),
        [str(labels.get(code) or code) for code in codes],
        codes,
        "time" if name == "time" else role if role in ("time", "metric") else "",
        list(map(_unit, units)),
        frozenset(position for position, code in enumerate(codes) if code in sums),
    )


def _unit(node: Node) -> Unit:
    power = int(node.get("multiplier") or 0)
    if power > _LARGEST_POWER:  # the factor itself, as some write it
        power = round(math.log10(power))
    return Unit([str(node[name]) for name in ("label", "symbol", "base") if node.get(name)], power)


def _values(given: Any, size: int) -> Floats:
    if not isinstance(given, dict):
        if len(given) != size:
            raise ValueError(f"it has {len(given):,} values for {size:,} cells")
        return _numbers(given)
    positions = np.fromiter(map(int, given), np.int64, len(given))
    if ((positions < 0) | (positions >= size)).any():
        raise ValueError(f"a value lies outside its {size:,} cells")
    values = np.full(size, np.nan)
    values[positions] = _numbers(list(given.values()))
    return values


def _numbers(values: list[Any]) -> Floats:
    if str in set(map(type, values)):
        values = [_number(value) if isinstance(value, str) else value for value in values]
    return np.array(values, dtype=float).reshape(len(values))


def _number(text: str) -> float:
    number = parse_number(text.strip())
    if np.isnan(number) and text.strip(" .").lower() not in MISSING:
        raise ValueError(f"the value '{text}' is not a number")
    return number


def _status_notes(datasets: list[tuple[str, Node]]) -> tuple[Notice, ...]:
    """A status beside a number qualifies it, as provisional or estimated, and does not void it."""
    marks = {mark for _, node in datasets if "value" in node for mark in _marks_on_numbers(node)}
    listed = ", ".join(f"'{mark}'" for mark in sorted(marks)[:_MARKS_LISTED])
    message = f"Values with the status {listed} are used like the others."
    return (Notice("note", "value-status", message),) if marks else ()


def _statuses(dataset: Node) -> Iterator[tuple[int | slice, str]]:
    """Each with the position of its value. A lone one holds for all the values."""
    status = dataset.get("status") or []
    if isinstance(status, str) or (isinstance(status, list) and len(status) == 1):
        yield slice(None), "".join(filter(None, status))
    else:
        marks = status.items() if isinstance(status, dict) else enumerate(status)
        yield from ((int(at), str(mark)) for at, mark in marks if mark)


def _marks_on_numbers(dataset: Node) -> set[str]:
    values = dataset["value"]

    def has_number(at: int | slice) -> bool:
        if isinstance(at, slice):
            return True
        return bool(values.get(str(at)) if isinstance(values, dict) else values[at])

    return {mark for at, mark in _statuses(dataset) if mark and has_number(at)}
