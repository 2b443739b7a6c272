"""The tables of all files on one axis of ages, with each role's numbers as written."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from closetable.reading.formats.limits import MAX_TABLES, require_within
from closetable.reading.labels.ages import NO_END
from closetable.reading.layout.arrangement import NO_ROW
from closetable.reading.meaning.blocks import Block
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.roles.column import EXPOSURE_ROLES, RATE_ROLES, VAGUE_ROLES, Column
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Key
from closetable.tables.notices import Notice

PER_Q, PER_M = 0, 1  # the columns of Stack.per
_UNSTORED = ("L", "T", "p")  # they only confirm the others
_LONGEST_CELL = 40  # characters that a message repeats
_PLACES_OF_P = 14  # 1 - p is rounded to these, to undo the subtraction's noise


@dataclass(frozen=True, eq=False)
class Stack:
    """Arrays are by table, or tables x ages."""

    keys: list[Key]
    notices: list[tuple[Notice, ...]]
    blocks: Sequence[Block]
    members: Sequence[Ints]  # for each block, the numbers of its tables
    number: Ints  # of each table, as it was when gathered
    block: Ints  # the first in which each table appears
    position: Ints  # and its place there
    ages: Ints
    listed: Mask
    ends: Ints  # as in AgeLabel
    values: dict[str, Floats]
    per: Floats  # the scale that labels state; else NaN
    span_symbol: Mask  # headed nqx or the like
    vague: Mask  # its heading left open whether the rates are q or m
    _present: dict[str, Mask] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.keys)

    def role(self, name: str) -> Floats:
        return self.values.get(name, np.broadcast_to(np.nan, self.listed.shape))

    def has(self, name: str) -> Mask:
        if name not in self.values:
            return np.zeros(len(self), dtype=bool)
        if name not in self._present:
            self._present[name] = np.asarray(~np.isnan(self.values[name]).all(axis=1))
        return self._present[name]

    def has_any(self, names: Sequence[str]) -> Mask:
        return np.asarray(np.any([self.has(name) for name in names], axis=0))

    @property
    def has_exposure(self) -> Mask:
        return self.has_any(EXPOSURE_ROLES)

    def block_of(self, row: int) -> Block:
        return self.blocks[self.block[row]]

    def tell(self, row: int, notice: Notice) -> None:
        self.notices[row] = (*self.notices[row], notice)

    def cell(self, row: int, role: str, age: int) -> tuple[str, str]:
        """The place and the text of one number."""
        first = self.block_of(row), self.position[row : row + 1]
        later = (
            (block, np.flatnonzero(numbers == self.number[row]))
            for block, numbers in zip(self.blocks, self.members, strict=True)
        )
        roles = (role, *VAGUE_ROLES) if role in RATE_ROLES else (role,)
        for block, positions in chain([first], later):
            for series in (block.columns[each].series for each in roles if each in block.columns):
                own = series.arrangement
                for line in own.row[np.ix_(positions, own.ages == age)].ravel().tolist():
                    if line != NO_ROW:
                        grid, at = series.section.grid, (line, series.index)
                        return grid.place(*at), grid.text(*at)[:_LONGEST_CELL]
        return f"age {age}", "?"

    def take(self, rows: Ints | slice) -> "Stack":
        numbers = np.arange(len(self))[rows].tolist()
        by_table = ("number", "block", "position", "listed", "ends", "per", "span_symbol", "vague")
        return replace(
            self,
            keys=[self.keys[row] for row in numbers],
            notices=[self.notices[row] for row in numbers],
            values={role: values[rows] for role, values in self.values.items()},
            **{name: getattr(self, name)[rows] for name in by_table},
        )


def gather(files: Sequence[Contents]) -> Stack:
    """Blocks with the same key are one table: its measures, or the panels it was folded into."""
    blocks = [block for each in files for block, _ in each.blocks]
    keys, members = _number_tables(files)
    ages = np.flatnonzero(np.bincount(np.concatenate([each.arrangement.ages for each in blocks])))
    count, shape = len(keys), (len(keys), len(ages))
    stack = Stack(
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
    gives_rates = np.array([block.gives_rates for block in blocks])
    for index, (block, rows) in enumerate(zip(blocks, members, strict=True)):
        # A table is said to be where its rates are.
        is_new = (stack.block[rows] < 0) | (gives_rates[index] & ~gives_rates[stack.block[rows]])
        stack.block[rows[is_new]], stack.position[rows[is_new]] = index, np.flatnonzero(is_new)
        _pass_on_notices(stack, block, rows)
        for role, column in block.columns.items():
            if role not in _UNSTORED:
                _enter(stack, role, column, rows)
    return stack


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


def _pass_on_notices(stack: Stack, block: Block, rows: Ints) -> None:
    columns = block.columns.values()
    shared = [*block.section.notices, *(each.notice for each in columns if each.notice)]
    for row in rows.tolist() if shared else ():
        stack.notices[row] = tuple(dict.fromkeys((*stack.notices[row], *shared)))
    for arrangement in dict.fromkeys(each.series.arrangement for each in columns):
        for position, notices in arrangement.notices.items():
            row = rows[position]
            stack.notices[row] = tuple(dict.fromkeys((*stack.notices[row], *notices)))


def _enter(stack: Stack, role: str, column: Column, rows: Ints) -> None:
    arrangement, values = column.series.arrangement, column.series.values()
    if column.complement_of:
        complement = np.round(1 - values / column.complement_of, _PLACES_OF_P)
        values = np.where(np.isinf(values), values, complement)
    listed = arrangement.row != NO_ROW
    ends = column.series.section.ages.end[arrangement.row]
    if len(stack.blocks) == 1:  # the usual long file needs no copies
        stack.values[role] = values
        np.logical_or(stack.listed, listed, out=stack.listed)
        np.copyto(stack.ends, ends, where=listed)
    else:
        cells = np.ix_(rows, np.searchsorted(stack.ages, arrangement.ages))
        if role not in stack.values:
            stack.values[role] = np.full(stack.listed.shape, np.nan)
        stack.values[role][cells] = np.where(listed, values, stack.values[role][cells])
        stack.listed[cells] |= listed
        stack.ends[cells] = np.where(listed, ends, stack.ends[cells])
    stack.span_symbol[rows] |= column.grouped
    if column.per and role in RATE_ROLES:
        stack.per[rows, {"q": PER_Q, "m": PER_M}.get(role, slice(None))] = column.per
