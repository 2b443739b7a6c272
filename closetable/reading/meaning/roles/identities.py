"""The identities of a life table, which tell its columns apart in any language."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from closetable.reading.meaning.arithmetic import FEWEST_COMPARED, SAME_Q, is_telling
from closetable.reading.meaning.roles.column import (
    EXPOSURE_ROLES,
    NOUNS,
    SOURCE_ROLES,
    VAGUE_ROLES,
    Column,
    guess_notice,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.tables.arrays import Floats, row_median, shifted

_NEIGHBOURS = 30  # on each side; a table's columns stand no further apart
_MOST_UNNAMED_RATES = 12  # more are so many tables, among which two may match by chance
_AGREEING_SHARE = 0.8  # of the ages
_BEND = 0.2  # times q squared: how far offices' formulas for L(x) differ
_GROUP_BEND = 0.03  # more, where the rows are age groups
_TOO_ROUNDED = 0.05  # survivors that give q no closer than this prove nothing
_OFF_CENTRE = 0.15  # how far from half of a year or group those who die in it may live


class Match(NamedTuple):
    misfit: float  # as a share of what rounding allows
    role: str
    anchor: Column


def match_life_tables(columns: list[Column], shapes: Shapes) -> None:
    """Give each series the role in which it follows from an l(x), or from a q(x), near it."""
    if len({each.role for each in columns}) == 1 and columns[0].role is not None:
        return
    found = {
        each: list(
            _matches(
                each, shapes.values[each.position], shapes.units[each.position], columns, shapes
            )
        )
        for each in columns
        if shapes.falls[each.position] and _may_be_survivors(each)
    }
    has_deaths = any(each.role == "deaths" for each in columns)
    anchors = [each for each, own in found.items() if _is_confirmed(each, own, has_deaths, shapes)]
    # These fall too, and L(x) has survival ratios of its own.
    sums = {
        column for each in anchors for column, match in found[each] if match.role in ("L", "T", "e")
    }
    anchors = [each for each in anchors if each not in sums or each.firm]
    survivors = set(anchors)
    matches: dict[Column, list[Match]] = defaultdict(list)
    for anchor in anchors:
        _settle(anchor, "l", "the columns beside it follow from it")
        if any(match.role == "q" for _, match in found[anchor]):
            anchor.explanation = "l(x), which follows from the rates"
        for column, match in found[anchor]:
            matches[column] += [match] if column not in survivors else []
    _take_best({column: own for column, own in matches.items() if own})
    _match_rates([each for each in columns if each not in matches], shapes)


def _may_be_survivors(column: Column) -> bool:
    if column.firm:
        return column.role == "l"
    return column.role not in ("initial", "margin", "bound", "derived")


def _is_confirmed(
    anchor: Column, found: list[tuple[Column, Match]], has_deaths: bool, shapes: Shapes
) -> bool:
    """Lives and the deaths among them are counts, unless they start from a radix."""
    roles, from_radix = {match.role for _, match in found}, shapes.from_radix[anchor.position]
    if anchor.role == "l" or (from_radix and anchor.role is None and roles):
        return True
    counted = has_deaths and anchor.role in ("lives", "exposure") and not from_radix
    return not counted and ("q" in roles or ("p" in roles and anchor.role is None))


def _match_rates(columns: list[Column], shapes: Shapes) -> None:
    """Where there is no l(x), one is built from each q(x)."""
    unnamed = [each for each in columns if each.role in (None, *VAGUE_ROLES)]
    rates = [each for each in columns if shapes.rate_like[each.position]]
    if not unnamed or len(set(rates).intersection(unnamed)) > _MOST_UNNAMED_RATES:
        return
    matches: dict[Column, list[Match]] = defaultdict(list)
    for anchor in (each for each in rates if each.role in (None, "q", *VAGUE_ROLES)):
        scale = shapes.rate_scale[anchor.position]
        q = shapes.values[anchor.position] / scale
        survivors = np.cumprod(np.append(1, 1 - np.nan_to_num(q[:-1])))
        slack = shapes.units[anchor.position] / scale
        for column, match in _matches(anchor, survivors, slack * survivors, unnamed, shapes):
            if match.role == "q" and shapes.rate_scale[column.position] > scale:
                column.role, column.explanation = None, "the same rates in another unit"
            elif match.role in ("m", "p", "e") and anchor not in matches:
                matches[column].append(match)
                if match.role == "m":  # p and e would fit a central rate nearly as well
                    _settle(anchor, "q", "a central rate beside it follows from it")
    _take_best(matches)


def _take_best(matches: dict[Column, list[Match]]) -> None:
    for column, own in matches.items():
        proposed = [match for match in own if match.role == column.role]
        best = min(proposed or own, key=lambda match: match.misfit)
        if column.firm or column.role in ("initial", "margin", "bound", "derived"):
            continue
        _settle(column, best.role, f"it follows from column {best.anchor.name}")
        if best.role not in ("q", "m"):
            column.explanation = f"{NOUNS[best.role]}, which follows from the rates"
        if best.role in ("q", "m", "deaths"):
            column.sex = best.anchor.sex = column.sex or best.anchor.sex


def _settle(column: Column, role: str, proof: str) -> None:
    decisive = {role, column.proposed} & {*SOURCE_ROLES, *EXPOSURE_ROLES}
    if column.role != role and column.proposed not in (role, *VAGUE_ROLES) and decisive:
        message = f"Column {column.name} is read as {NOUNS[role]}, since {proof}."
        column.notice = guess_notice(message)
    column.role = role


def _matches(
    anchor: Column, survivors: Floats, unit: Floats | float, columns: list[Column], shapes: Shapes
) -> Iterator[tuple[Column, Match]]:
    near = [
        each
        for each in _near(anchor, columns)
        if each.could_join(anchor) and shapes.first[each.position] != shapes.first[anchor.position]
    ]
    if not near:
        return
    rows = [each.position for each in near]
    for role, misfits in _misfits(survivors, unit, shapes, rows):
        for index in np.flatnonzero(misfits < 1).tolist():
            yield near[index], Match(float(misfits[index]), role, anchor)


def _near(anchor: Column, columns: list[Column]) -> list[Column]:
    """Above and below it, where a key names the measure; else to its left and right."""
    if anchor.series.row_labels:
        return [each for each in columns if each.series.index == anchor.series.index]
    middle = bisect_left(columns, anchor.position, key=lambda each: each.position)
    return columns[max(middle - _NEIGHBOURS, 0) : middle + _NEIGHBOURS + 1]


def _misfits(
    survivors: Floats, unit: Floats | float, shapes: Shapes, rows: list[int]
) -> Iterator[tuple[str, Floats]]:
    """For each role, how far each of the rows is from what these survivors give."""
    values, own_unit = shapes.values[rows], shapes.units[rows, None]
    later, following = np.append(survivors[1:], np.nan), shifted(values, 1)
    deaths, lived = survivors - later, shapes.spans * (survivors + later) / 2
    q = deaths / survivors
    rounding = SAME_Q + unit / deaths
    telling = is_telling(q) & (rounding < _TOO_ROUNDED)
    bend = _BEND * q**2 + _GROUP_BEND * (shapes.spans > 1)

    def misfit(own: Floats, expected: Floats, relative: Floats, absolute: Floats) -> Floats:
        excess = np.abs(own - expected) / (relative * expected + absolute)
        usable = telling & np.isfinite(excess) & (absolute < expected / 2)
        count = usable.sum(axis=1)
        ordered = np.sort(np.where(usable, excess, np.inf), axis=1)
        worst = ordered[
            np.arange(len(rows)), (_AGREEING_SHARE * count).astype(int).clip(max=len(q) - 1)
        ]
        return np.where(count >= FEWEST_COMPARED, worst, np.inf)

    def as_rate(expected: Floats, relative: Floats) -> Floats:
        scale = 10 ** np.rint(np.log10(row_median(values / expected, telling & (values > 0))))
        scale = np.maximum(scale, 1)[:, None]
        return misfit(values / scale, expected, relative, own_unit / scale)

    ceiling = shapes.ceiling[rows, None]
    yield "q", as_rate(q, rounding)
    yield "m", as_rate(deaths / lived, rounding + bend)
    yield "p", misfit(1 - values / ceiling, q, rounding, own_unit / ceiling)
    ratio_lost = 1 - np.append(lived[1:], np.nan) / lived  # survival ratios, as projections use
    for lost in (ratio_lost, np.append(np.nan, ratio_lost[:-1])):
        yield "p", misfit(1 - values / ceiling, lost, rounding + 2 * bend, own_unit / ceiling)
    yield "deaths", misfit(values, deaths, rounding, own_unit)
    # L(x) is told by how far it lies from l(x) towards l(x+1).
    yield (
        "L",
        misfit(
            survivors - values / shapes.spans, deaths / 2, rounding + _OFF_CENTRE + q / 2, own_unit
        ),
    )
    yield "T", misfit(values - following, lived, SAME_Q + bend, 2 * own_unit)
    yield "e", misfit(values - following * (1 - q), lived / survivors, SAME_Q + bend, 2 * own_unit)
