"""The tables of several files, and each file's account."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.reading.layout.account import Part, State, not_read_warning
from closetable.reading.meaning.accounting import close_account
from closetable.reading.meaning.assemble import assemble
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.diagonals import along_diagonals
from closetable.reading.meaning.exposures import with_exposures
from closetable.reading.meaning.judge.copies import repetitions
from closetable.reading.meaning.judge.dismissals import (
    REASONS,
    count_as_human,
    failed_guesses,
    guessed_tables,
)
from closetable.reading.meaning.judge.human import Likeness
from closetable.reading.meaning.padding import trim_padding
from closetable.reading.meaning.raw_tables import RawTables, gather
from closetable.reading.meaning.roles.evidence import RoleEvidence
from closetable.reading.meaning.roles.role import EXPOSURES, SELF_SUFFICIENT, SOURCES
from closetable.reading.meaning.vague_rates import settle_vague_rates
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Mask
from closetable.tables.batch import Origin, Tables
from closetable.tables.notices import Notice, counted

_KEYS_NAMED = 3


class Accounted(NamedTuple):
    batches: list[Tables]
    accounts: list[list[Part]]  # one a file, and last that of the exposures
    dismissals: list[RoleEvidence]  # if any, the tables must be built again without those columns
    human_share: float  # of the tables


def build_tables(
    files: Sequence[Contents], exposures: Contents | None, overrides: Overrides
) -> Accounted:
    raw = gather(files)
    dropped: dict[str, list[Part]] = defaultdict(list)
    for is_empty in (_lacks_rows, _lacks_rates):
        raw = _without(raw, is_empty(raw), dropped, "explained", "no rates at any age")
    if exposures:
        deaths_alone = ~raw.has_any(SELF_SUFFICIENT)
        raw, absent = with_exposures(raw, gather([exposures]))
        reason = f"deaths for which {exposures.file} has no exposures"
        raw = _without(raw, absent & deaths_alone, dropped, "not read", reason)
    raw = settle_vague_rates(raw)
    by_cohort = along_diagonals(raw)
    trim_padding(by_cohort)
    batches, likeness = assemble(by_cohort, overrides)
    guessed, human = (
        guessed_tables(by_cohort, overrides.measure),
        count_as_human(by_cohort, likeness),
    )
    dismissals = [
        *failed_guesses(by_cohort, guessed, likeness, human),
        *repetitions(by_cohort, batches),
    ]

    built_on = [origin.measure for tables in batches for origin in tables.origins]
    measures = _measures_by_block(raw, built_on if by_cohort is raw else ["deaths"] * len(raw))
    # One column may hold all causes of death, and each of them.
    holds_human = np.bincount(by_cohort.block, human)[by_cohort.block] > 0
    if (strays := guessed & holds_human & (likeness == Likeness.INHUMAN)).any():
        _without(by_cohort, strays, dropped, "not read", REASONS[Likeness.INHUMAN])
        kept = np.split(~strays, np.cumsum(list(map(len, batches)))[:-1])
        pairs = zip(batches, map(np.flatnonzero, kept), strict=True)
        batches = [tables.take(rows) for tables, rows in pairs if len(rows)]
    accounts = [close_account(each, measures) + dropped[each.file] for each in files]
    warnings: dict[str, list[Notice]] = defaultdict(list)
    for each, parts in zip(files, accounts, strict=True):
        warnings[each.grids[0].file] += not_read_warning(parts)
    if exposures:
        used = {block: set[str]() for block, _ in exposures.blocks if _has_exposure(block)}
        accounts.append([_as_aside(part) for part in close_account(exposures, used)])
        for own in warnings.values():
            own += not_read_warning(accounts[-1], exposures.file)
    return Accounted(_warned(batches, warnings), accounts, dismissals, float(human.mean()))


def _has_exposure(block: TableBlock) -> bool:
    return not block.columns.keys().isdisjoint(EXPOSURES)


def _as_aside(part: Part) -> Part:
    """No option applies to the file of exposures."""
    return part._replace(remedy="Remove it, or head it 'exposure'.") if part.remedy else part


def _lacks_rows(raw: RawTables) -> Mask:
    """Its key occurs only with measures that no table needs."""
    return np.asarray(~raw.listed.any(axis=1))


def _lacks_rates(raw: RawTables) -> Mask:
    """Where keys cross, as places and years do, some tables are empty. Elsewhere it is a fault."""
    crossed = [
        not block.gives_rates
        or bool(block.section.grid.declared and len(block.arrangement.keys) > 1)
        or bool(block.lead.strip.row_labels)
        or (len(block.arrangement.keys) > 1 and len(raw.blocks) > 1)
        for block in raw.blocks
    ]
    return ~raw.has_any(SOURCES) & np.array(crossed)[raw.block]


def _without(
    raw: RawTables, rows: Mask, dropped: dict[str, list[Part]], state: State, reason: str
) -> RawTables:
    """Leave those tables out, and enter them in their files' accounts; unless none would remain."""
    if not rows.any() or rows.all():
        return raw
    names = defaultdict(list)
    for row in np.flatnonzero(rows).tolist():
        block = raw.block_of(row)
        if block.gives_rates:  # other blocks are accounted for by their columns
            names[block.section.grid.file].append(" ".join(raw.keys[row].values()))
    for file, own in names.items():
        listed = ", ".join(own if len(own) <= _KEYS_NAMED else [*own[:_KEYS_NAMED], "..."])
        dropped[file].append(Part(state, counted(len(own), "table"), listed, reason))
    return raw.take(np.flatnonzero(~rows))


def _measures_by_block(raw: RawTables, built_on: list[str]) -> dict[TableBlock, set[str]]:
    measure = np.full(max(int(each.max()) for each in raw.members) + 1, "", dtype=object)
    measure[raw.number] = built_on
    found = {
        block: set(measure[own]) - {""} for block, own in zip(raw.blocks, raw.members, strict=True)
    }
    return {block: own for block, own in found.items() if own}


def _warned(batches: list[Tables], warnings: dict[str, list[Notice]]) -> list[Tables]:
    """Every table of a file carries its warning, so that no selection can hide it."""
    if not any(warnings.values()):
        return batches

    def warned(origin: Origin) -> Origin:
        return origin._replace(notices=(*origin.notices, *warnings.get(origin.file, ())))

    return [replace(tables, origins=list(map(warned, tables.origins))) for tables in batches]
