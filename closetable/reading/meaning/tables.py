"""The tables of several files, and each file's account."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.reading.layout.account import Part, State, not_read_warning
from closetable.reading.meaning.accounting import close_account
from closetable.reading.meaning.assemble import assemble
from closetable.reading.meaning.blocks import Block
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.diagonals import along_diagonals
from closetable.reading.meaning.exposures import with_exposures
from closetable.reading.meaning.padding import trim_padding
from closetable.reading.meaning.roles.column import EXPOSURE_ROLES, RATE_ROLES, SOURCE_ROLES
from closetable.reading.meaning.stack import Stack, gather
from closetable.reading.meaning.vague_rates import settle_vague_rates
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Mask
from closetable.tables.batch import Origin, Tables
from closetable.tables.notices import Notice, counted

_KEYS_NAMED = 3


class Accounted(NamedTuple):
    batches: list[Tables]
    accounts: list[list[Part]]  # one a file, and last that of the exposures


def build_tables(
    files: Sequence[Contents], exposures: Contents | None, overrides: Overrides
) -> Accounted:
    stack = gather(files)
    dropped: dict[str, list[Part]] = defaultdict(list)
    for is_empty in (_lacks_rows, _lacks_rates):
        stack = _without(stack, is_empty(stack), dropped, "explained", "no rates at any age")
    if exposures:
        deaths_alone = ~stack.has_any((*RATE_ROLES, "l"))
        stack, absent = with_exposures(stack, gather([exposures]))
        reason = f"deaths for which {exposures.file} has no exposures"
        stack = _without(stack, absent & deaths_alone, dropped, "not read", reason)
    stack = settle_vague_rates(stack)
    by_cohort = along_diagonals(stack)
    trim_padding(by_cohort)
    batches = assemble(by_cohort, overrides)

    built_on = [origin.measure for tables in batches for origin in tables.origins]
    measures = _measures_by_block(
        stack, built_on if by_cohort is stack else ["deaths"] * len(stack)
    )
    accounts = [close_account(each, measures) + dropped[each.file] for each in files]
    warnings: dict[str, list[Notice]] = defaultdict(list)
    for each, parts in zip(files, accounts, strict=True):
        warnings[each.grids[0].file] += not_read_warning(parts)
    if exposures:
        used = {block: set[str]() for block, _ in exposures.blocks if _has_exposure(block)}
        accounts.append([_as_aside(part) for part in close_account(exposures, used)])
        for own in warnings.values():
            own += not_read_warning(accounts[-1], exposures.file)
    return Accounted(_warned(batches, warnings), accounts)


def _has_exposure(block: Block) -> bool:
    return not block.columns.keys().isdisjoint(EXPOSURE_ROLES)


def _as_aside(part: Part) -> Part:
    """No option applies to the file of exposures."""
    return part._replace(remedy="Remove it, or head it 'exposure'.") if part.remedy else part


def _lacks_rows(stack: Stack) -> Mask:
    """Its key occurs only with measures that no table needs."""
    return np.asarray(~stack.listed.any(axis=1))


def _lacks_rates(stack: Stack) -> Mask:
    """Where keys cross, as places and years do, some tables are empty. Elsewhere it is a fault."""
    crossed = [
        not block.gives_rates
        or bool(block.section.grid.declared and len(block.arrangement.keys) > 1)
        or bool(block.lead.series.row_labels)
        or (len(block.arrangement.keys) > 1 and len(stack.blocks) > 1)
        for block in stack.blocks
    ]
    return ~stack.has_any(SOURCE_ROLES) & np.array(crossed)[stack.block]


def _without(
    stack: Stack, rows: Mask, dropped: dict[str, list[Part]], state: State, reason: str
) -> Stack:
    """Leave those tables out, and enter them in their files' accounts; unless none would remain."""
    if not rows.any() or rows.all():
        return stack
    names = defaultdict(list)
    for row in np.flatnonzero(rows).tolist():
        block = stack.block_of(row)
        if block.gives_rates:  # other blocks are accounted for by their columns
            names[block.section.grid.file].append(" ".join(stack.keys[row].values()))
    for file, own in names.items():
        listed = ", ".join(own[:_KEYS_NAMED]) + ", ..." * (len(own) > _KEYS_NAMED)
        dropped[file].append(Part(state, counted(len(own), "table"), listed, reason))
    return stack.take(np.flatnonzero(~rows))


def _measures_by_block(stack: Stack, built_on: list[str]) -> dict[Block, set[str]]:
    measure = np.full(max(int(each.max()) for each in stack.members) + 1, "", dtype=object)
    measure[stack.number] = built_on
    found = {
        block: set(measure[own]) - {""}
        for block, own in zip(stack.blocks, stack.members, strict=True)
    }
    return {block: own for block, own in found.items() if own}


def _warned(batches: list[Tables], warnings: dict[str, list[Notice]]) -> list[Tables]:
    """Every table of a file carries its warning, so that no selection can hide it."""
    if not any(warnings.values()):
        return batches

    def warned(origin: Origin) -> Origin:
        return origin._replace(notices=(*origin.notices, *warnings.get(origin.file, ())))

    return [replace(tables, origins=list(map(warned, tables.origins))) for tables in batches]
