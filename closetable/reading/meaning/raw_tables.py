"""The tables of all files on one axis of ages, with each role's numbers as written."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from closetable.reading.formats.limits import MAX_TABLES, require_within
from closetable.reading.labels.ages import NO_END
from closetable.reading.labels.meanings import meaning_of
from closetable.reading.layout.arrangement import NO_ROW
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.roles.column import Column, Ground
from closetable.reading.meaning.roles.role import EXPOSURES, RATES, Role
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Key
from closetable.tables.notices import Notice

PER_Q, PER_M = 0, 1  # the columns of RawTables.per
_UNSTORED = (Role.YEARS_LIVED, Role.YEARS_TO_LIVE, Role.P)  # they only confirm the others
_LONGEST_CELL = 40  # characters that a message repeats
_PLACES_OF_P = 14  # 1 - p is rounded to these, to undo the subtraction's noise


@dataclass(frozen=True, eq=False)
class RawTables:
    """Arrays are by table, or tables x ages."""

    keys: list[Key]
    notices: list[tuple[Notice, ...]]
    blocks: Sequence[TableBlock]
    members: Sequence[Ints]  # for each block, the numbers of its tables
    number: Ints  # of each table, as it was when gathered
    block: Ints  # the first in which each table appears
    position: Ints  # and its place there
    ages: Ints
    listed: Mask
    ends: Ints  # as in AgeLabel
    values: dict[Role, Floats]
    per: Floats  # the scale that labels state; else NaN
    span_symbol: Mask  # headed nqx or the like
    vague: Mask  # its heading left open whether the rates are q or m
    _present: dict[Role, Mask] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.keys)

    def role(self, name: Role) -> Floats:
        return self.values.get(name, np.broadcast_to(np.nan, self.listed.shape))

    def has(self, name: Role) -> Mask:
        if name not in self.values:
            return np.zeros(len(self), dtype=bool)
        if name not in self._present:
            self._present[name] = np.asarray(~np.isnan(self.values[name]).all(axis=1))
        return self._present[name]

    def has_any(self, names: Sequence[Role]) -> Mask:
        return np.asarray(np.any([self.has(name) for name in names], axis=0))

    @property
    def has_exposure(self) -> Mask:
        return self.has_any(EXPOSURES)

    def block_of(self, row: int) -> TableBlock:
        return self.blocks[self.block[row]]

    def by_block(self, fact: Callable[[TableBlock], object]) -> np.ndarray:
        """Of the block where each table is."""
        numbers, places = np.unique(self.block, return_inverse=True)
        return np.array([fact(self.blocks[number]) for number in numbers.tolist()])[places]

    def numbered(self, fact: Callable[[TableBlock], object]) -> Ints:
        """The same number for tables whose blocks are alike in that."""
        numbers: dict[object, int] = {}
        return self.by_block(lambda block: numbers.setdefault(fact(block), len(numbers)))

    def tell(self, row: int, notice: Notice) -> None:
        self.notices[row] = (*self.notices[row], notice)

    def cell(self, row: int, role: Role, age: int) -> tuple[str, str]:
        """The place and the text of one number."""
        first = self.block_of(row), self.position[row : row + 1]
        later = (
            (block, np.flatnonzero(numbers == self.number[row]))
            for block, numbers in zip(self.blocks, self.members, strict=True)
        )
        following = self.ages[self.ages > age].min(initial=NO_AGE)
        roles = (role, Role.RATE) if role in RATES else (role,)
        for block, positions in chain([first], later):
            for strip in (block.columns[each].strip for each in roles if each in block.columns):
                own = strip.arrangement
                # A group that is labelled by its middle has a later age in the file.
                is_own = (own.ages >= age) & (own.ages < following)
                for line in own.row[np.ix_(positions, is_own)].ravel().tolist():
                    if line != NO_ROW:
                        grid, at = strip.section.grid, (line, strip.index)
                        return grid.place(*at), grid.text(*at)[:_LONGEST_CELL]
        return f"age {age}", "?"

    def take(self, rows: Ints | slice) -> "RawTables":
        numbers = np.arange(len(self))[rows].tolist()
        by_table = ("number", "block", "position", "listed", "ends", "per", "span_symbol", "vague")
        return replace(
            self,
            keys=[self.keys[row] for row in numbers],
            notices=[self.notices[row] for row in numbers],
            values={role: values[rows] for role, values in self.values.items()},
            **{name: getattr(self, name)[rows] for name in by_table},
        )


def gather(files: Sequence[Contents]) -> RawTables:
    """Blocks with the same key are one table: its measures, or the panels it was folded into."""
    blocks = [block for each in files for block, _ in each.blocks]
    keys, members = _number_tables(files)
    ages = np.flatnonzero(np.bincount(np.concatenate([each.arrangement.ages for each in blocks])))
    count, shape = len(keys), (len(keys), len(ages))
    raw = RawTables(
        keys,
        [()] * count,
        blocks,
        members,
        number=np.arange(count),
        block=np.full(count, -1),
        position=np.zeros(count, dtype=int),
        ages=ages,
        listed=np.zeros(shape, dtype=bool),
        ends=np.full(shape, NO_END, dtype=np.int16),
        values={},
        per=np.full((count, 2), np.nan),
        span_symbol=np.zeros(count, dtype=bool),
        vague=np.zeros(count, dtype=bool),
    )
    rank = np.array([block.gives_rates + (block.source.role in RATES) for block in blocks])
    for index, (block, rows) in enumerate(zip(blocks, members, strict=True)):
        # A table is said to be where its rates are.
        is_new = (raw.block[rows] < 0) | (rank[index] > rank[raw.block[rows]])
        raw.block[rows[is_new]], raw.position[rows[is_new]] = index, np.flatnonzero(is_new)
        _pass_on_notices(raw, block, rows)
        for role, column in block.columns.items():
            if role not in _UNSTORED:
                _enter(raw, role, column, rows)
    return raw


def _number_tables(files: Sequence[Contents]) -> tuple[list[Key], list[Ints]]:
    keys: list[Key] = []
    known: dict[object, int] = {}
    members = []
    keyed = [(*pair, each.file_key) for each in files for pair in each.blocks]
    for block, block_key, file in keyed:
        own = (
            [key | block_key for key in block.arrangement.keys]
            if block_key
            else block.arrangement.keys
        )
        own = [_with_file(key, file) for key in own] if file else own
        if len(keyed) == 1:
            return own, [np.arange(len(own))]
        numbers = [known.setdefault(frozenset(key.items()), len(known)) for key in own]
        keys += [key for key, number in zip(own, numbers, strict=True) if number >= len(keys)]
        require_within(block.section.grid.file, len(keys), MAX_TABLES, "tables")
        members.append(np.array(numbers))
    return keys, members


def _with_file(key: Key, file: str) -> Key:
    return {"file": file} | key | {"file": f"{file}: {key['file']}" if "file" in key else file}


def _pass_on_notices(raw: RawTables, block: TableBlock, rows: Ints) -> None:
    columns = block.columns.values()
    shared = [*block.section.notices, *filter(None, (each.verdict.notice for each in columns))]
    for row in rows.tolist() if shared else ():
        raw.notices[row] = tuple(dict.fromkeys((*raw.notices[row], *shared)))
    for arrangement in dict.fromkeys(each.strip.arrangement for each in columns):
        for position, notices in arrangement.notices.items():
            row = rows[position]
            raw.notices[row] = tuple(dict.fromkeys((*raw.notices[row], *notices)))


def _enter(raw: RawTables, role: Role, column: Column, rows: Ints) -> None:
    arrangement, values = column.strip.arrangement, column.strip.values()
    if column.verdict.complement_of:
        complement = np.round(1 - values / column.verdict.complement_of, _PLACES_OF_P)
        values = np.where(np.isinf(values), values, complement)
    listed = arrangement.row != NO_ROW
    ends = column.strip.section.ages.end[arrangement.row]
    if len(raw.blocks) == 1:  # the usual long file needs no copies
        raw.values[role] = values
        np.logical_or(raw.listed, listed, out=raw.listed)
        np.copyto(raw.ends, ends, where=listed)
    else:
        cells = np.ix_(rows, np.searchsorted(raw.ages, arrangement.ages))
        if role not in raw.values:
            raw.values[role] = np.full(raw.listed.shape, np.nan)
        raw.values[role][cells] = np.where(listed, values, raw.values[role][cells])
        raw.listed[cells] |= listed
        raw.ends[cells] = np.where(listed, ends, raw.ends[cells])
    grid, captions = column.strip.section.grid, list(map(meaning_of, column.captions))
    by_caption = column.verdict.ground == Ground.CAPTION and any(each.grouped for each in captions)
    raw.span_symbol[rows] |= column.grouped or by_caption
    scales = (grid.declared and grid.declared.per, column.per, *(each.per for each in captions))
    per = next(filter(None, scales), None)
    if per and role in RATES and not column.verdict.complement_of:
        raw.per[rows, {Role.Q: PER_Q, Role.M: PER_M}.get(role, slice(None))] = per
