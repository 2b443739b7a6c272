"""Rules for what gives no table in the end: why it need not be read, or cannot be."""

from collections.abc import Iterator

import numpy as np

from closetable.reading.labels.vocabulary import DISEASE_WORDS, MORTALITY_WORDS, OTHER_SUBJECT_WORDS
from closetable.reading.layout.account import quoted
from closetable.reading.meaning.arithmetic import ADULT_AGES, FEWEST_COMPARED, SAME_Q, VERY_OLD
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView
from closetable.reading.meaning.roles.role import NOUNS, SOURCES, Role
from closetable.reading.meaning.roles.shapes import Shapes

STUB = "too few ages to make a table"


def other_subjects(view: SectionView) -> Iterator[RoleEvidence]:
    """Rates of retirement or disease may well climb like death rates; only their labels tell."""
    shapes = view.shapes
    sources = [each for each in view.columns if each.role in SOURCES]
    named = {
        each
        for each in sources
        if each.verdict.ground < Ground.DOUBTED_HEADING and not each.is_guessed
    }
    for column in (each for each in (*sources, *view.undecided) if each not in named):
        label, row = column.says(OTHER_SUBJECT_WORDS), column.position
        is_own = label in column.labels
        if not label or (named and not is_own):
            continue
        is_lifelike = shapes.rate_like[row] or (
            column.role and column.verdict.ground != Ground.DOUBTED_HEADING
        )
        # "Disability" and "Retirement" also name the mortality of those pensioners.
        is_lifelong = is_lifelike and shapes.oldest[row] >= VERY_OLD
        if is_lifelong and label != column.says(DISEASE_WORDS):
            continue
        nearest = column.says(f"{OTHER_SUBJECT_WORDS}, {MORTALITY_WORDS}")
        if nearest != label or (is_lifelike and label == column.says(MORTALITY_WORDS)):
            continue
        reason = f"not mortality, by the label {quoted(label)}"
        is_sure = not is_lifelike or (is_own and not is_lifelong)
        reasons = (reason, "") if is_sure else ("", reason)
        yield RoleEvidence(column, Verdict(Ground.OTHER_SUBJECT, None, *reasons))


def unreadable(view: SectionView) -> Iterator[RoleEvidence]:
    shapes, has_table = view.shapes, bool(view.served)
    for column in view.undecided:
        oldest = shapes.oldest[column.position]
        if _is_stub(column, shapes):
            yield RoleEvidence(column, Verdict(obstacle=STUB))
        elif has_table and (reason := _trivial(column, shapes)):
            yield RoleEvidence(column, Verdict(explanation=reason))
        elif 0 <= oldest < ADULT_AGES[0]:
            yield RoleEvidence(
                column, Verdict(obstacle=f"it ends at age {oldest}, too young to close")
            )


def _is_stub(column: Column, shapes: Shapes) -> bool:
    """A few numbers under a year, or in the last rows, are what is left of a table: no note."""
    known = np.isfinite(shapes.values[column.position])
    if not 0 < known.sum() < FEWEST_COMPARED < len(known):
        return False
    return bool(column.year or (column.strip.name and known[-1] and not known[0]))


def _trivial(column: Column, shapes: Shapes) -> str:
    """What it is, if it says nothing about any age."""
    section, values = column.strip.section, shapes.values[column.position]
    numbers = section.grid.numbers[section.span, column.strip.index]
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers) < FEWEST_COMPARED < len(shapes.ages):
        return NOUNS[Role.NOTE]
    if len(numbers) and not np.ptp(numbers):
        return "the same number at every age"
    steps = shapes.decrements[column.position, :-1]
    if (
        shapes.falls[column.position]
        and shapes.first[column.position] <= 1
        and np.ptp(steps) < SAME_Q
    ):
        return "a discount factor"
    return NOUNS[Role.WIDTH] if (values == shapes.spans)[:-1].all() else ""
