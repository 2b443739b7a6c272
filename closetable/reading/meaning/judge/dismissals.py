"""Columns that gave tables by a guess, and are not human mortality."""

from collections.abc import Iterator

import numpy as np

from closetable.reading.labels.vocabulary import MORTALITY_WORDS
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.judge.human import Likeness
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.column import Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence
from closetable.reading.meaning.roles.families import family_of
from closetable.reading.meaning.roles.role import SOURCES
from closetable.tables.arrays import Ints, Mask

_SPEAKS_FOR_FAMILY = 0.25  # of its tables; the others may be years of war, or far projections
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
        yield from dismissed(raw.block_of(row), Verdict(Ground.JUDGED, obstacle=reason))


def dismissed(block: TableBlock, verdict: Verdict) -> Iterator[RoleEvidence]:
    return (RoleEvidence(each, verdict) for role, each in block.columns.items() if role in SOURCES)
