"""JSON with one object a row, as closetable writes it, or that can be laid out so."""

from dataclasses import replace
from itertools import takewhile
from typing import Any

import orjson

from closetable.errors import ClosetableError
from closetable.reading.formats.grid import Declaration, Grid, GridBuilder, numbered
from closetable.reading.formats.json_nesting import flattened, heading_of
from closetable.reading.formats.limits import MAX_DOCUMENT_BYTES, require_within
from closetable.reading.formats.source import Source

_OWN_COLUMNS = frozenset({"age", "qx", "source"})  # by which closetable knows its own tables
_OWN_ROLES = {"age": "age", "qx": "q", "n": "width"}


def parse_json(source: Source) -> Any:
    require_within(source.name, source.size, MAX_DOCUMENT_BYTES, "bytes of JSON")
    try:
        return orjson.loads(source.whole_text().lstrip("\ufeff"))
    except orjson.JSONDecodeError as error:
        raise ClosetableError(
            f"{source.name}: not valid JSON ({error}). Fetch or save it again."
        ) from None


def grids(source: Source) -> list[Grid]:
    return [grid_of_document(source, parse_json(source))]


def grid_of_document(source: Source, document: Any) -> Grid:
    try:
        records, captions, set_aside = flattened(source.name, document)
        names = list({name: None for record in records for name in record})
        builder = GridBuilder(source.name, len(captions) + 1 + len(records))
        builder.add_rows([*([text] for text in captions), list(map(heading_of, names))])
        columns = (builder.book.cells_of([row.get(name) for row in records]) for name in names)
        builder.add_columns(columns, (len(records), len(names)))
    except (TypeError, RecursionError):
        names = []
    if not names:
        raise ClosetableError(
            f"{source.name}: this JSON holds no table by age. Give a list of flat objects, one for "
            "each age, or a JSON-stat dataset with its values."
        )

    def locate(top: int, bottom: int, left: int, right: int) -> str:
        first, last = (max(row - len(captions), 1) for row in (top, bottom))
        place = numbered("object" if records is document else "row", first, last)
        return f"{place}, '{names[left]}'" if heading_of(names[left]) else place

    declared = _declaration(names, records[0]) if records is document else None
    grid = replace(builder.grid(), notices=source.encoding.notices, locate=locate)
    return replace(grid, declared=declared, set_aside=set_aside)


def _declaration(names: list[str], first: dict[str, Any]) -> Declaration | None:
    if not _OWN_COLUMNS.issubset(names):
        return None
    roles = {index: _OWN_ROLES[name] for index, name in enumerate(names) if name in _OWN_ROLES}
    # The keys come first. Those that hold text are sure not to be columns moved by --columns.
    keys = takewhile(lambda name: name != "source" and isinstance(first.get(name), str), names)
    return Declaration({index: "key" for index, _ in enumerate(keys)} | roles)
