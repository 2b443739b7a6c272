"""Decide the roles of a section's series, from the surest evidence to the weakest."""

from itertools import pairwise
from typing import NamedTuple

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.layout.strips import Strip
from closetable.reading.meaning.arithmetic import OLD_AGE
from closetable.reading.meaning.roles import bystanders, unnamed
from closetable.reading.meaning.roles.column import (
    COUNT_ROLES,
    NOUNS,
    RATE_ROLES,
    SOURCE_ROLES,
    Column,
    guess_notice,
    proposed_columns,
    told_role,
)
from closetable.reading.meaning.roles.counts import pair_counts
from closetable.reading.meaning.roles.identities import match_life_tables
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.meaning.roles.vetoes import veto_roles
from closetable.reading.overrides import Overrides
from closetable.tables.notices import Notice

_INFANT_EXCESS = 4  # times the rates of the next years; age 1 never stands so far above them
_YEARS_AFTER_INFANCY = 3
_SEVERAL_YEARS = ("5q", "10q")


class Verdict(NamedTuple):
    columns: list[Column]
    shapes: Shapes


def decide_roles(series: list[Strip], overrides: Overrides) -> Verdict:
    columns, shapes = proposed_columns(series, overrides), Shapes.of(series)
    section, measure = series[0].section, overrides.measure
    veto_roles(columns, shapes)
    bystanders.set_aside(columns, shapes)
    candidates = [each for each in columns if not (each.explanation or each.obstacle)]
    if measure != "exposure" and len(candidates) > 1:
        match_life_tables(candidates, shapes)
    for column in (each for each in columns if each.role == "lives"):
        column.role = "initial"

    if measure == "exposure":
        unnamed.take_as_exposures(candidates, shapes, section.context)
    else:
        if measure in ("q", "m", "l"):
            unnamed.take_measure(candidates, shapes, measure)
        pair_counts(candidates, shapes)
        bystanders.explain_commutation(candidates, shapes)
        _restore(candidates, shapes)
        if measure == "deaths":
            unnamed.take_measure(candidates, shapes, measure)
        for take in (unnamed.take_captions, unnamed.take_shapes):
            if not any(each.role in SOURCE_ROLES for each in columns):
                take(candidates, shapes, section.context)
        unnamed.take_other_populations(candidates, shapes)
        unnamed.take_survival_rates(candidates, shapes)
    _give_way_to_told(columns, overrides)
    bystanders.explain_the_rest(columns, shapes)
    _take_scales(columns)
    _state_overruled(columns)
    _doubt_unheaded(columns)
    _doubt_row_numbers(columns, shapes)
    _doubt_spans(columns, shapes)
    return Verdict(columns, shapes)


def share_with_young_panels(verdicts: list[Verdict]) -> None:
    """Young ages show no shape, so a folded table's first panel takes the roles of the next."""
    for young, old in reversed(list(pairwise(verdicts))):
        headings = [[each.series.name for each in own.columns] for own in (young, old)]
        last, first = young.shapes.ages[-1], old.shapes.ages[0]
        if headings[0] == headings[1] and last + 1 == first <= OLD_AGE:
            for column, model in zip(young.columns, old.columns, strict=True):
                if model.role and column.role != model.role and not column.firm:
                    column.role, column.obstacle = model.role, ""
                    column.explanation = model.explanation
                    column.complement_of = model.complement_of


def _restore(columns: list[Column], shapes: Shapes) -> None:
    """Where the numbers suggest nothing better, the heading stands, and later checks speak."""
    vetoed = [each for each in columns if each.is_open and each.proposed in (*RATE_ROLES, "l")]
    measured = {each.series.row_labels for each in columns if each.role} - {()}
    for column in vetoed:
        suggests_other = shapes.rate_like | shapes.from_radix | shapes.survival_like
        has_rival = column.series.row_labels in measured and not any(column.population)
        if not (suggests_other[column.position] or has_rival):
            column.role = column.proposed


def _give_way_to_told(columns: list[Column], overrides: Overrides) -> None:
    told = [each for each in columns if each.firm and told_role(each.series, overrides)]
    if any(each.role in SOURCE_ROLES for each in told):
        for column in columns:
            if column.role in (*RATE_ROLES, "l") and column not in told:
                column.role, column.explanation = None, "--column chose other rates"
    for role in {each.role for each in told}.intersection(COUNT_ROLES):
        rivals = ("deaths",) if role == "deaths" else COUNT_ROLES[1:]
        served = {(each.population, each.amounts) for each in told if each.role == role}
        for column in columns:
            is_rival = column.role in rivals and column not in told
            if is_rival and (column.population, column.amounts) in served:
                column.role, column.explanation = None, "--column chose other counts"


def _take_scales(columns: list[Column]) -> None:
    section = columns[0].series.section
    declared = section.grid.declared.per if section.grid.declared else None
    captioned = next((each.per for each in map(meaning_of, section.context) if each.per), None)
    for column in (each for each in columns if not each.complement_of):
        column.per = declared or column.per or captioned


def _state_overruled(columns: list[Column]) -> None:
    for column in (each for each in columns if each.role in SOURCE_ROLES and not each.notice):
        if column.role and column.proposed not in (None, "lives", *RATE_ROLES, column.role):
            message = (
                f"Column {column.name} is read as {NOUNS[column.role]}: its numbers cannot be "
                f"{NOUNS[column.proposed or '']}."
            )
            column.notice = guess_notice(message)


def _doubt_unheaded(columns: list[Column]) -> None:
    """A heading may be merged over several measures, but hardly over two tables."""
    for before, column in pairwise(columns):
        is_twin = column.role in SOURCE_ROLES and column.role == before.role
        unheaded = not column.series.name and before.series.name
        if is_twin and unheaded and any(column.population) and column.labels == before.labels:
            message = f"Column {column.name} has no heading, and is read as another {before.name}."
            column.notice = guess_notice(message, is_sure=False)


def _doubt_row_numbers(columns: list[Column], shapes: Shapes) -> None:
    """R numbers its rows from 1, so that a table without its ages seems a year older."""
    if columns[0].series.section.ages.headed or shapes.ages[0] != 1:
        return
    message = (
        "The ages have no heading and start at 1, but the first rate looks like that of age 0. "
        "If they only number the rows, add a column headed 'age'."
    )
    for column in (each for each in columns if each.role in (*RATE_ROLES, "l")):
        rates = (shapes.decrements if column.role == "l" else shapes.values)[column.position]
        later = rates[1 : 1 + _YEARS_AFTER_INFANCY]
        if len(later) and rates[0] > _INFANT_EXCESS * later.max():
            column.notice = Notice("warning", "ages-guessed", message)


def _doubt_spans(columns: list[Column], shapes: Shapes) -> None:
    """Risks over five or ten years may be listed at every age."""
    for column in (each for each in columns if each.grouped and each.role == "q"):
        spanned = any(label.startswith(_SEVERAL_YEARS) for label in column.labels)
        if spanned and (shapes.spans == 1).all() and not column.firm:
            message = (
                f"Column {column.name} is read as q(x) for one year, since the ages are single "
                "years. If it spans more, keep only the rows at which its groups begin."
            )
            column.notice = guess_notice(message, is_sure=False)
