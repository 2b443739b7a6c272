"""Close a file's account. A series that no table uses and nothing explains is not read."""

from collections.abc import Mapping

from closetable.reading.layout.account import Part, with_neighbours_joined
from closetable.reading.meaning.blocks import Block
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.roles.bystanders import STUB
from closetable.reading.meaning.roles.column import (
    COUNT_ROLES,
    EXPOSURE_ROLES,
    NOUNS,
    VAGUE_ROLES,
    Column,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import Option, as_typed

_ALWAYS_USED = ("a", "e", "width", *EXPOSURE_ROLES)


def close_account(contents: Contents, measures: Mapping[Block, set[str]]) -> list[Part]:
    """`measures` has what the tables of each block were built on, for blocks that gave any."""
    fates: dict[Column, Part] = {}
    for block, _ in contents.blocks:
        for role, column in block.columns.items() if block in measures else ():
            if column not in fates or fates[column].state != "used":
                fates[column] = _fate_in_table(role, column, block, measures[block])
    several_sheets = len(contents.grids) > 1
    parts = [
        fates.get(column) or _fate_outside(column, shapes, several_sheets)
        for column, shapes in contents.columns.items()
    ]
    return [*with_neighbours_joined(parts), *contents.parts]


def _fate_in_table(role: str, column: Column, block: Block, measures: set[str]) -> Part:
    series, noun = column.series, NOUNS["p" if column.complement_of else role]
    exposed = "l" not in block.columns and not block.columns.keys().isdisjoint(EXPOSURE_ROLES)
    is_rate = role in VAGUE_ROLES and not measures.isdisjoint(("q", "m"))
    if role in measures or role in _ALWAYS_USED or is_rate or (role == "deaths" and exposed):
        return Part("used", series.area, series.name, noun)
    return Part("explained", series.area, series.name, f"{noun}, which the table already gives")


def _fate_outside(column: Column, shapes: Shapes, several_sheets: bool) -> Part:
    series, role = column.series, column.role
    if column.explanation or (role in ("e", "a", "width") and not column.obstacle):
        reason = column.explanation or f"{NOUNS[role or '']}, with no rates to go with"
        return Part("explained", series.area, series.name, reason)
    options = options_for(column, shapes)
    reason = column.obstacle or (
        f"{NOUNS[role]} of no table that was read" if role else _describe(column, shapes)
    )
    sheet = series.section.grid.sheet
    on_sheet = [("--sheet", sheet)] if several_sheets and sheet else []
    remedy = f"To read it, give {as_typed([*on_sheet, options[0]])}" if options else ""
    remedy += " (m= for central rates)." if len(options) > 1 else "." * len(options)
    if not on_sheet:
        remedy += f" To leave it out, give {as_typed([column.option('ignore')])}."
    return Part("not read", series.area, series.name, reason, remedy.strip())


def _describe(column: Column, shapes: Shapes) -> str:
    if shapes.rate_like[column.position]:
        return "it climbs like death rates, but nothing says what it is"
    return "nothing says what it is, and it does not follow from the rates"


def options_for(column: Column, shapes: Shapes) -> list[Option]:
    """The roles that its numbers could have."""
    row, role = column.position, column.role
    if role in ("q", "m", "l", "expected"):
        return [column.option("deaths" if role == "expected" else role)]
    if role in COUNT_ROLES:
        return []  # it has that role already, and lacks its other half
    if column.obstacle == STUB:
        return []
    if shapes.rate_like[row] or not shapes.telling[row]:
        return [column.option("q"), column.option("m")]
    could_survive = (shapes.from_radix[row] or shapes.survivor_like[row]) and shapes.first[row] >= 1
    return [column.option("l")] if could_survive else []
