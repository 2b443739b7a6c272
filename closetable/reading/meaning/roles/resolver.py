"""The one place where roles are decided.

A rule is shown a section's columns and returns evidence; it changes nothing. The rules of a round
all see the same columns, so their order does not matter. Each column takes the evidence on the
surest ground, and the next round sees the result.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from closetable.reading.layout.strips import Strip
from closetable.reading.meaning.roles import (
    bystanders,
    counts,
    doubts,
    families,
    headings,
    identities,
    leftovers,
    unnamed,
)
from closetable.reading.meaning.roles.column import Column, Ground, proposed_columns
from closetable.reading.meaning.roles.evidence import RoleEvidence, Rule, SectionView
from closetable.reading.meaning.roles.role import SOURCES, Role
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import Overrides

LABELS = [headings.told_or_declared, headings.fitting_headings, bystanders.never_tables]
IDENTITIES = [identities.from_survivors, identities.from_rates, identities.swapped_rates]
RATIOS = [counts.by_ratio, bystanders.commutation_functions]
GUESSES = [
    unnamed.by_measure_option,
    headings.doubted_headings,
    unnamed.by_captions,
    unnamed.by_shape,
]
REVIEW = [
    unnamed.as_survival_rates,
    bystanders.passed_over,
    bystanders.halved_rates,
    leftovers.other_subjects,
    leftovers.unreadable,
    doubts.overruled_headings,
    doubts.unheaded_twins,
    doubts.row_numbers_as_ages,
    doubts.spans_at_every_age,
]
ROUNDS: Sequence[Sequence[Rule]] = LABELS, IDENTITIES, RATIOS, GUESSES, REVIEW
_ROUNDS_FOR_EXPOSURES: Sequence[Sequence[Rule]] = (
    LABELS,
    [unnamed.as_exposures],
    [leftovers.unreadable],
)


def resolve(strips: list[Strip], captions: tuple[str, ...], overrides: Overrides) -> SectionView:
    view = SectionView(proposed_columns(strips, captions), Shapes.of(strips), overrides)
    for rules in _ROUNDS_FOR_EXPOSURES if overrides.measure == Role.EXPOSURE else ROUNDS:
        evidence = [each for rule in rules for each in rule(view)]
        if rules is GUESSES:
            view = decided(view, _as_last_resort(evidence))
            evidence = list(families.shared_roles(view))
        view = decided(view, evidence)
    return view


def decided(view: SectionView, evidence: Iterable[RoleEvidence]) -> SectionView:
    changed: dict[Column, Column] = {}
    for column, verdict, _ in sorted(evidence, key=_rank):
        if column not in changed and verdict.ground <= column.verdict.ground:
            changed[column] = replace(column, verdict=verdict)
    return view._replace(columns=[changed.get(each, each) for each in view.columns])


def _rank(evidence: RoleEvidence) -> tuple[object, ...]:
    """The words break ties, so that the order in which evidence came cannot."""
    return evidence.verdict.ground, evidence.misfit, tuple(map(str, evidence.verdict))


def _as_last_resort(guesses: list[RoleEvidence]) -> list[RoleEvidence]:
    """Captions and shapes give a table only where nothing surer does."""
    grounds = (each.verdict.ground for each in guesses if each.verdict.role in SOURCES)
    weakest = max(min(grounds, default=Ground.NONE), Ground.DOUBTED_HEADING)
    return [each for each in guesses if each.verdict.ground <= weakest]
