"""What the user should know about a role, once it is decided."""

from collections.abc import Iterator
from itertools import pairwise

from closetable.reading.meaning.roles.column import Column, Ground
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView, guess_notice
from closetable.reading.meaning.roles.role import NOUNS, RATES, SELF_SUFFICIENT, SOURCES, Role
from closetable.tables.notices import Notice

_INFANT_EXCESS = 4  # times the rates of the next three years; age 1 never stands so far above them
_SEVERAL_YEARS = ("5q", "10q")


def _remark(column: Column, notice: Notice) -> RoleEvidence:
    return RoleEvidence(
        column, column.verdict._replace(notice=notice), misfit=notice.level == "note"
    )


def overruled_headings(view: SectionView) -> Iterator[RoleEvidence]:
    for column in (each for each in view.columns if not (each.is_firm or each.verdict.notice)):
        role = column.role
        proposed = None if column.verdict.ground == Ground.HEADING else column.proposed
        if role and role in SOURCES and proposed and proposed not in (role, Role.LIVES, *RATES):
            message = (
                f"Column {column.name} is read as {NOUNS[role]}: its numbers cannot be "
                f"{NOUNS[proposed]}."
            )
            yield _remark(column, guess_notice(message))


def unheaded_twins(view: SectionView) -> Iterator[RoleEvidence]:
    """A heading may be merged over several measures, but hardly over two tables."""
    for before, column in pairwise(view.columns):
        is_twin = column.role in SOURCES and column.role == before.role
        unheaded = is_twin and not column.strip.name and before.strip.name
        if unheaded and any(column.population) and column.labels == before.labels:
            message = f"Column {column.name} has no heading, and is read as another {before.name}."
            yield _remark(column, guess_notice(message, is_sure=False))


def row_numbers_as_ages(view: SectionView) -> Iterator[RoleEvidence]:
    """R numbers its rows from 1, so that a table without its ages seems a year older."""
    shapes = view.shapes
    if view.columns[0].strip.section.ages.headed or shapes.ages[0] != 1:
        return
    message = (
        "The ages have no heading and start at 1, but the first rate looks like that of age 0. "
        "If they only number the rows, add a column headed 'age'."
    )
    for column in (each for each in view.columns if each.role in SELF_SUFFICIENT):
        rates = shapes.values if column.role in RATES else shapes.decrements
        first, *later = rates[column.position, :4]
        if later and first > _INFANT_EXCESS * max(later):
            yield _remark(column, Notice("warning", "ages-guessed", message))


def spans_at_every_age(view: SectionView) -> Iterator[RoleEvidence]:
    """Risks over five or ten years may be listed at every age."""
    for column in (each for each in view.columns if each.grouped and each.role == Role.Q):
        spanned = any(label.startswith(_SEVERAL_YEARS) for label in column.labels)
        if spanned and (view.shapes.spans == 1).all() and not column.is_firm:
            message = (
                f"Column {column.name} is read as q(x) for one year, since the ages are single "
                "years. If it spans more, keep only the rows at which its groups begin."
            )
            yield _remark(column, guess_notice(message, is_sure=False))
