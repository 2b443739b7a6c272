"""What one file holds: its columns with their roles, and the blocks that they form."""

from collections.abc import Sequence
from typing import NamedTuple

from closetable.reading.formats.grid import Grid
from closetable.reading.layout.account import Area, Part
from closetable.reading.layout.row_keys import find_row_keys
from closetable.reading.layout.sections import Section
from closetable.reading.layout.sheets import lay_out
from closetable.reading.meaning.blocks import TableBlock, find_blocks
from closetable.reading.meaning.naming import block_keys
from closetable.reading.meaning.roles.column import Column
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView
from closetable.reading.meaning.roles.families import with_roles_of_next_panel
from closetable.reading.meaning.roles.measure_key import measure_strips
from closetable.reading.meaning.roles.resolver import decided, resolve
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import Overrides
from closetable.tables.batch import Key
from closetable.tables.notices import counted


class Contents(NamedTuple):
    file: str
    grids: Sequence[Grid]
    sections: list[Section]
    parts: list[Part]  # the numbers outside the columns
    views: Sequence[SectionView] = ()
    blocks: Sequence[tuple[TableBlock, Key]] = ()
    file_key: str | None = None  # its name as a key, where there are several files

    @property
    def columns(self) -> dict[Column, Shapes]:
        """All of them, whatever became of them."""
        return {column: each.shapes for each in self.views for column in each.columns}

    def given(self, evidence: Sequence[RoleEvidence]) -> "Contents":
        """With its blocks formed anew from the columns that remain."""
        views = [decided(each, evidence) for each in self.views] if evidence else self.views
        found = [find_blocks(each) for each in views]
        if misfits := [each for _, own in found for each in own]:
            return self._replace(views=views).given(misfits)
        blocks = [block for own, _ in found for block in own]
        keyed = list(zip(blocks, block_keys(blocks), strict=True))
        return self._replace(views=views, blocks=keyed)


def find_contents(file: str, grids: Sequence[Grid], overrides: Overrides) -> Contents:
    contents, views = Contents(file, grids, [], []), []
    for grid in grids:
        layout = lay_out(grid, overrides)
        contents.sections.extend(layout.sections)
        contents.parts.extend(layout.parts)
        own = [one for each in layout.sections if (one := _view(each, contents.parts, overrides))]
        for index in reversed(range(len(own) - 1)):
            own[index] = with_roles_of_next_panel(own[index], own[index + 1])
        views += own
    return contents._replace(views=views).given([])


def _view(section: Section, parts: list[Part], overrides: Overrides) -> SectionView | None:
    """Its columns with their roles. Its other numbers are added to the parts."""
    keys = find_row_keys(section, overrides)
    parts += keys.parts
    strips = measure_strips(section, keys, overrides)
    if not strips:
        return None
    if len(sums := strips[0].arrangement.sums):
        area = Area(section.grid, sums[0], sums[0], section.ages.index, strips[-1].index)
        reason = f"the first of {counted(len(sums), 'sum')} of narrower age groups"
        parts.append(Part("explained", area, "", reason))
    # A key that has one value speaks of the whole section, as a caption does.
    facts = [value for key in keys.columns if len(key.values) == 1 for value in key.values.values()]
    return resolve(strips, (*section.context, *facts), overrides)
