"""A family: columns whose labels differ only in the sex or the year. They share a role."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.meaning.arithmetic import FEWEST_COMPARED, OLD_AGE
from closetable.reading.meaning.roles.column import Column, Ground
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView
from closetable.reading.meaning.roles.role import RATES, SOURCES


def family_of(column: Column) -> object:
    if not (column.sex or column.year):
        return column
    rests = (meaning_of(label).rest for label in column.labels)
    return column.strip.section, *(rest for rest in rests if len(rest) > 1), column.letter


def shared_roles(view: SectionView) -> Iterator[RoleEvidence]:
    """One thin population may be erratic, and the far years of a projection too light to tell."""
    families, shapes = defaultdict(list), view.shapes
    for column in view.candidates if view.undecided else ():
        families[family_of(column)].append(column)
    for members in families.values():
        # Where a heading is merged over several measures, it has more than one column.
        times = Counter((each.sex, each.year) for each in members)
        members = [each for each in members if times[each.sex, each.year] == 1]
        decided = [each.verdict for each in members if each.role]
        if len({each.role for each in decided}) != 1 or decided[0].role not in SOURCES:
            continue
        verdict = max(decided, key=lambda each: each.ground)._replace(sex=None)
        unlike = shapes.falls if verdict.role in RATES else shapes.surely_rate
        for column in (each for each in members if each.is_undecided):
            is_filled = np.isfinite(shapes.values[column.position]).sum() >= FEWEST_COMPARED
            if is_filled and not unlike[column.position] and verdict.ground != Ground.TOLD:
                yield RoleEvidence(column, verdict)


def with_roles_of_next_panel(young: SectionView, old: SectionView) -> SectionView:
    """Young ages show no shape, so a folded table's first panel takes the roles of the next."""
    headings = [[each.strip.name for each in own.columns] for own in (young, old)]
    if headings[0] != headings[1] or not young.shapes.ages[-1] + 1 == old.shapes.ages[0] <= OLD_AGE:
        return young
    return young._replace(
        columns=[
            replace(column, verdict=model.verdict._replace(notice=column.verdict.notice))
            if model.role and not column.is_firm
            else column
            for column, model in zip(young.columns, old.columns, strict=True)
        ]
    )
