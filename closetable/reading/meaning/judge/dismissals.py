"""Columns that gave tables and should not have: guesses that are not human, copies and sums."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from closetable.reading.labels.vocabulary import MORTALITY_WORDS
from closetable.reading.meaning.arithmetic import (
    FEWEST_COMPARED,
    MOST_AGES,
    SAME_Q,
    is_telling,
    rounding_unit,
)
from closetable.reading.meaning.blocks import Block
from closetable.reading.meaning.judge.human import Likeness
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.column import Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence
from closetable.reading.meaning.roles.families import family_of
from closetable.reading.meaning.roles.role import RATES, SOURCES, Role
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Tables

_SPEAKS_FOR_FAMILY = 0.25  # of its tables; the others may be years of war, or far projections
_MOST_COMPARED = 200  # blocks; a file with more is a database, which repeats nothing
REASONS = {
    Likeness.UNPROVEN: "nothing says that it is mortality, nor does it climb into old age",
    Likeness.ODD: "it is unlike human mortality",
    Likeness.INHUMAN: "it is unlike human mortality",
    Likeness.NO_COHORT: "deaths of no cohort that has died out, so they need --exposures FILE",
}


def guessed_tables(raw: RawTables, measure: str | None) -> Mask:
    """Deaths alone may be anything's, so an extinct cohort is a guess unless the user says so."""
    is_told = raw.by_block(lambda block: block.source.verdict.ground == Ground.TOLD)
    alone = ~raw.has_any(SOURCES[:-1]) & ~raw.has_exposure & ~is_told
    return np.asarray((raw.by_block(lambda block: block.source.is_guessed) | alone) & (not measure))


def count_as_human(raw: RawTables, likeness: Ints) -> Mask:
    """The table of a plan's employees ends young, but its label or its neighbours vouch for it."""
    human, unproven = likeness == Likeness.HUMAN, likeness == Likeness.UNPROVEN
    if not unproven.any():
        return np.asarray(human)
    section = raw.numbered(lambda block: block.section)
    named = raw.by_block(
        lambda block: bool(block.source.proposed or block.source.says(MORTALITY_WORDS))
    )
    return np.asarray(human | (unproven & (named | (np.bincount(section, human) > 0)[section])))


def failed_guesses(
    raw: RawTables, guessed: Mask, likeness: Ints, human: Mask
) -> Iterator[RoleEvidence]:
    """A family stands or falls together."""
    if human[guessed].all():
        return
    family = raw.numbered(lambda block: family_of(block.source))
    shares = np.bincount(family, human) / np.bincount(family)
    failed = np.flatnonzero(guessed & (shares[family] < _SPEAKS_FOR_FAMILY))
    for row in {raw.block[row]: row for row in failed.tolist()}.values():
        reason = REASONS[Likeness(likeness[row] or Likeness.ODD)]
        yield from _dismissed(raw.block_of(row), Verdict(Ground.JUDGED, obstacle=reason))


def repetitions(raw: RawTables, batches: Sequence[Tables]) -> Iterator[RoleEvidence]:
    """Each block is known by its first table. Two that are written alike may be equal by right."""
    numbers, rows = np.unique(raw.block, return_index=True)
    if not 1 < len(numbers) <= _MOST_COMPARED:
        return
    starts = np.cumsum([0, *map(len, batches)])
    q, written = np.full((len(rows), raw.ages[-1] + 1), np.nan), []
    for place, row in enumerate(rows.tolist()):
        batch = np.searchsorted(starts, row, side="right") - 1
        tables, own = batches[batch], row - starts[batch]
        q[place, tables.ages] = np.where(tables.observed[own], tables.rates[own], np.nan)
        origin = tables.origins[own]
        written.append((SOURCES.index(Role(origin.measure or Role.Q)), origin.per))
    blocks, units = [raw.blocks[each] for each in numbers], rounding_unit(q)
    for place, block in enumerate(blocks):
        if block.source.is_firm or is_telling(q[place]).sum() < FEWEST_COMPARED:
            continue
        is_plainer = np.array([each < written[place] for each in written])
        is_rounded = ~(np.abs(q - q[place]) > units[place] / 2).any(axis=1) & (units < units[place])
        is_rounded &= np.array([each == written[place] for each in written])
        covers = ~(np.isnan(q) & (q[place] > 0))[:, :-1].any(axis=1)
        for other in np.flatnonzero(covers & (is_rounded | (is_plainer & _equal(q[place], q)))):
            keys, original = (raw.keys[rows[each]] for each in (place, other)), blocks[other]
            if len({(key.get("file"), key.get("sex"), key.get("year")) for key in keys}) == 1:
                reason = f"the rates of column {original.source.name} in another form"
                yield from _dismissed(block, Verdict(Ground.JUDGED, explanation=reason))
    beside: dict[object, list[int]] = defaultdict(list)
    for place, block in enumerate(blocks):
        beside[block.section] += [place] if block.source.role in RATES else []
    for own in (each for each in beside.values() if len(each) > 2):
        for place in np.compress(_equal(q[own].sum(axis=0) / 2, q[own]), own)[-1:]:
            verdict = Verdict(Ground.BYSTANDER, explanation="the sum of the rates beside it")
            yield from (
                _dismissed(blocks[place], verdict) if not blocks[place].source.is_firm else ()
            )


def _equal(q: Floats, others: Floats) -> Mask:
    telling = is_telling(q) & np.isfinite(others)
    count = telling.sum(axis=1)
    same = (telling & (np.abs(others / q - 1) < SAME_Q)).sum(axis=1)
    return np.asarray((count >= FEWEST_COMPARED) & (same >= MOST_AGES * count))


def _dismissed(block: Block, verdict: Verdict) -> Iterator[RoleEvidence]:
    return (RoleEvidence(each, verdict) for role, each in block.columns.items() if role in SOURCES)
