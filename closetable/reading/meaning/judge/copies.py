"""Columns whose tables only repeat others: in another form, rounded, or as their sum."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from closetable.reading.meaning.arithmetic import (
    FEWEST_COMPARED,
    MOST_AGES,
    SAME_Q,
    is_telling,
    rounding_unit,
)
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.judge.dismissals import dismissed
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.column import Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence
from closetable.reading.meaning.roles.role import RATES, SOURCES, Role
from closetable.tables.arrays import Floats, Mask
from closetable.tables.batch import Tables

_MOST_COMPARED = 200  # of one sex and year; a file with more is a database, which repeats nothing


class Specimen(NamedTuple):
    """A block, as it is known by its first table."""

    block: TableBlock
    q: Floats  # by age, from 0
    form: tuple[int, float]  # its measure and scale; the plainer, the less


def repetitions(raw: RawTables, batches: Sequence[Tables]) -> Iterator[RoleEvidence]:
    starts = np.cumsum([0, *map(len, batches)])
    populations: dict[object, list[Specimen]] = defaultdict(list)
    sections: dict[object, list[Specimen]] = defaultdict(list)
    for row in np.unique(raw.block, return_index=True)[1].tolist() if len(raw.blocks) > 1 else ():
        batch = np.searchsorted(starts, row, side="right") - 1
        tables, own, block = batches[batch], row - starts[batch], raw.block_of(row)
        q, origin = np.full(raw.ages[-1] + 1, np.nan), tables.origins[own]
        q[tables.ages] = np.where(tables.observed[own], tables.rates[own], np.nan)
        specimen = Specimen(block, q, (SOURCES.index(Role(origin.measure or Role.Q)), origin.per))
        populations[tuple(map(raw.keys[row].get, ("file", "sex", "year")))].append(specimen)
        sections[block.section] += [specimen] if block.source.role in RATES else []
    for alike in (each for each in populations.values() if 1 < len(each) <= _MOST_COMPARED):
        yield from _copies(alike)
    for beside in (each for each in sections.values() if len(each) > 2):
        yield from _sum(beside)


def _copies(specimens: list[Specimen]) -> Iterator[RoleEvidence]:
    """Two that are written alike may be equal by right."""
    others = np.array([each.q for each in specimens])
    units = rounding_unit(others)
    for (block, q, form), unit in zip(specimens, units, strict=True):
        if block.source.is_firm or is_telling(q).sum() < FEWEST_COMPARED:
            continue
        is_plainer = np.array([each.form < form for each in specimens])
        is_finer = np.array([each.form == form for each in specimens]) & (units < unit)
        # Less than a unit, and not half of one, since it may have been cut off or rounded twice.
        is_rounded = is_finer & ~(np.abs(others - q) > unit - units[:, None] / 2).any(axis=1)
        covers = ~(np.isnan(others) & (q > 0))[:, :-1].any(axis=1)
        for other in np.flatnonzero(covers & (is_rounded | (is_plainer & _equal(q, others)))):
            reason = f"the rates of column {specimens[other].block.source.name} in another form"
            yield from dismissed(block, Verdict(Ground.JUDGED, explanation=reason))


def _sum(specimens: list[Specimen]) -> Iterator[RoleEvidence]:
    """The whole is half of the sum of itself and its parts."""
    q = np.array([each.q for each in specimens])
    for place in np.flatnonzero(_equal(q.sum(axis=0) / 2, q))[-1:]:
        if not (block := specimens[place].block).source.is_firm:
            verdict = Verdict(Ground.BYSTANDER, explanation="the sum of the rates beside it")
            yield from dismissed(block, verdict)


def _equal(q: Floats, others: Floats) -> Mask:
    telling = is_telling(q) & np.isfinite(others)
    count = telling.sum(axis=1)
    same = (telling & (np.abs(others / q - 1) < SAME_Q)).sum(axis=1)
    return np.asarray((count >= FEWEST_COMPARED) & (same >= MOST_AGES * count))
