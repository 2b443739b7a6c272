"""Roles for series whose own headings give none: from --measure, the captions, or their shape."""

import numpy as np

from closetable.reading.labels import vocabulary
from closetable.reading.labels.meanings import ASIDE_ROLES, meaning_of
from closetable.reading.labels.words import mentions, spaced
from closetable.reading.layout.select_tables import is_ultimate
from closetable.reading.meaning.roles.column import (
    EXPOSURE_ROLES,
    NOUNS,
    RATE_ROLES,
    SOURCE_ROLES,
    Column,
    guess_notice,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.meaning.roles.vetoes import fits


def take_measure(columns: list[Column], shapes: Shapes, measure: str) -> None:
    """--measure renames the rates, unless some column already is that measure."""
    if any(each.role == measure for each in columns):
        return
    for role in ("rate", "q", "m", None, "l", "L"):
        named = [each for each in columns if each.role == role and (role or each.is_open)]
        fitting = [each for each in named if fits(measure, None, each.position, shapes)]
        # The years of a projection are of one kind, however light the far ones have become.
        if any(each.year for each in fitting):
            fitting = [each for each in named if each.year or each in fitting]
        for column in fitting or named:
            column.role, column.notice, column.explanation = measure, None, ""
        if named:
            return


def take_as_exposures(columns: list[Column], shapes: Shapes, context: list[str]) -> None:
    """In a file given as --exposures, unless its labels or numbers say that it holds rates."""
    stated = {meaning_of(label).role for label in context}
    contradicted = stated & {*RATE_ROLES, "deaths"} and not stated.intersection(EXPOSURE_ROLES)
    if contradicted or any(each.role in EXPOSURE_ROLES for each in columns):
        return
    for column in columns:
        unnamed = column.is_open or column.role in ("e", "L")
        if unnamed and not shapes.surely_rate[column.position]:
            column.role = "initial" if stated & {"initial", "lives"} else "exposure"


def take_captions(columns: list[Column], shapes: Shapes, context: list[str]) -> None:
    """The nearest caption whose measure most of the columns could be."""
    unknown = [each for each in columns if each.is_open]
    for meaning in map(meaning_of, context):
        role = "initial" if meaning.role == "lives" else meaning.role
        if role in (None, "expected", *ASIDE_ROLES):
            continue
        if meaning.several_roles:
            return
        fitting = [each for each in unknown if _could_be(role, meaning.per, each, shapes)]
        if len(fitting) * 2 >= len(unknown) or (fitting and role in RATE_ROLES):
            for column in fitting:
                column.role, column.grouped = role, column.grouped or meaning.grouped
            return


def _could_be(role: str | None, per: float | None, column: Column, shapes: Shapes) -> bool:
    row = column.position
    if role in RATE_ROLES:  # one thin population among many may be erratic
        return fits(role, per, row, shapes) or (any(column.population) and not shapes.falls[row])
    if role in EXPOSURE_ROLES and shapes.climbs[row]:
        return False
    return fits(role, per, row, shapes)


def take_shapes(columns: list[Column], shapes: Shapes, context: list[str]) -> None:
    """Numbers that climb like mortality are rates, and those that fall from a radix, survivors."""
    unknown = [each for each in columns if each.is_open]
    titled = any(mentions(spaced(label), vocabulary.LIFE_TABLE_WORDS) for label in context)
    # Headings that give only a sex or a year are those of tables that are all of one kind.
    alike = [each for each in unknown if any(each.population) or each.sex or not any(each.labels)]
    is_rate = shapes.rate_like | shapes.closes
    rates = [each for each in unknown if is_rate[each.position]]
    if sum(bool(shapes.climbs[each.position]) for each in alike) * 2 > len(alike):
        others = [each for each in alike if not is_rate[each.position]]
        rates += [each for each in others if any(each.population) or shapes.climbs[each.position]]
    if titled or len(rates) > 1 or any(_is_hinted(each, alike, shapes) for each in rates):
        for column in rates:
            column.role = "table rate" if titled else "rate"
        if rates:
            return

    falling = [each for each in unknown if shapes.falls[each.position]]
    from_radix = [each for each in falling if shapes.from_radix[each.position]]
    for column in falling if from_radix else ():
        if shapes.from_radix[column.position] or (
            any(column.population) and shapes.survivor_like[column.position]
        ):
            message = "The numbers fall from a round radix, and are read as survivors l(x)."
            column.role, column.notice = "l", guess_notice(message)


def _is_hinted(column: Column, alike: list[Column], shapes: Shapes) -> bool:
    """A lone heading in words that we do not know may well say whether the rates are q or m."""
    section, values = column.series.section, shapes.values[column.position]
    labels = [*column.labels, *section.context]
    ends_in_one = np.nanmax(values) >= np.nan_to_num(shapes.rate_scale[column.position], nan=1)
    return bool(
        column in alike
        or column.proposed
        or ends_in_one
        or section.grid.declared
        or column.series.row_labels
        or any(mentions(spaced(each), vocabulary.RATE_HINT_WORDS) for each in labels)
        or any(map(is_ultimate, column.labels))
    )


def take_other_populations(columns: list[Column], shapes: Shapes) -> None:
    """Beside named rates for men, what climbs like them for women is their rate."""
    served = {each.population for each in columns if each.role in SOURCE_ROLES}
    if all(any(each) for each in served):
        for column in (each for each in columns if each.is_open and any(each.population)):
            if column.population not in served and shapes.surely_rate[column.position]:
                column.role = "rate"


def take_survival_rates(columns: list[Column], shapes: Shapes) -> None:
    """p(x) gives q(x), where nothing else does."""
    served = {each.population for each in columns if each.role in SOURCE_ROLES}
    for column in (each for each in columns if each.population not in served):
        row = column.position
        is_headed = column.role == "p" and not column.explanation
        is_alone = column.is_open and not served and shapes.telling[row]
        if not (is_headed or (is_alone and shapes.survival_like[row])):
            continue
        column.role, column.per = "q", None
        column.complement_of = max(float(np.nan_to_num(shapes.ceiling[row])), 1.0)
        message = f"Column {column.name} is read as {NOUNS['p']}, and q(x) is 1 - p(x)."
        column.notice = guess_notice(message, is_sure=is_headed)
