"""What one file holds: its series with their roles, and the blocks that they form."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from closetable.reading.formats.grid import Grid
from closetable.reading.layout.account import Area, Part, quoted
from closetable.reading.layout.row_keys import find_row_keys
from closetable.reading.layout.sections import Section
from closetable.reading.layout.sheets import lay_out
from closetable.reading.layout.strips import find_strips
from closetable.reading.meaning.blocks import Block, find_blocks
from closetable.reading.meaning.naming import block_keys
from closetable.reading.meaning.roles.column import Column
from closetable.reading.meaning.roles.measure_key import find_measure_key
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.meaning.roles.verdict import Verdict, decide_roles, share_with_young_panels
from closetable.reading.overrides import Overrides
from closetable.tables.batch import Key
from closetable.tables.notices import counted


class Contents(NamedTuple):
    file: str
    grids: Sequence[Grid]
    sections: list[Section]
    columns: dict[Column, Shapes]  # every series, whatever became of it
    blocks: list[tuple[Block, Key]]
    parts: list[Part]  # the numbers outside the series
    file_key: str | None = None  # its name as a key, where there are several files


def find_contents(file: str, grids: Sequence[Grid], overrides: Overrides) -> Contents:
    contents = Contents(file, grids, [], {}, [], [])
    blocks: list[Block] = []
    for grid in grids:
        layout = lay_out(grid, overrides)
        contents.sections.extend(layout.sections)
        contents.parts.extend(layout.parts)
        judged = [
            own for each in layout.sections if (own := _judge(each, contents.parts, overrides))
        ]
        share_with_young_panels(judged)
        for columns, shapes in judged:
            contents.columns.update(dict.fromkeys(columns, shapes))
            blocks += find_blocks(columns, shapes, overrides)
    contents.blocks.extend(zip(blocks, block_keys(blocks), strict=True))
    return contents


def _judge(section: Section, parts: list[Part], overrides: Overrides) -> Verdict | None:
    """Its series with their roles. Its other numbers are added to the parts."""
    keys = find_row_keys(section, overrides)
    for index in keys.codes:
        if np.isfinite(section.grid.numbers[section.rows[0], index]):
            name, reason = quoted(section.heading(index)), "a code, or a fact about each table"
            parts.append(Part("explained", section.area(index), name, reason))
    series = find_strips(section, keys, find_measure_key(section, keys, overrides))
    if not series:
        return None
    if len(sums := series[0].arrangement.sums):
        area = Area(section.grid, sums[0], sums[0], section.ages.index, series[-1].index)
        reason = f"the first of {counted(len(sums), 'sum')} of narrower age groups"
        parts.append(Part("explained", area, "", reason))
    return decide_roles(series, overrides)
