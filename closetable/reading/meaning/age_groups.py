"""Whether a table's rows are single years, single years at sparse ages, or age groups."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from closetable.reading.labels.ages import NO_END, OPEN
from closetable.reading.meaning.arithmetic import OLD_AGE, is_telling, plausible_share
from closetable.reading.meaning.measures import Measures, choose_measures
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Ints, Mask, row_median
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notice, Notices

_GROUP_STEPS = (5, 10)
_END_OF_CHILDHOOD = 20  # groups may be finer up to here
_WIDEST_GROUP = 20
_MIDDLE = 2  # years into a group of five
_SPANS_STEP = 0.6  # of the fall of l(x) over a step; one year of two has less than half of it


def with_middles_as_groups(raw: RawTables, overrides: Overrides) -> RawTables:
    """No group begins at 2, 7, 12: those are the middles of 0-4, 5-9, 10-14."""
    starts = np.arange(len(raw.ages)) * _GROUP_STEPS[0]
    offsets = raw.ages - starts
    if set(offsets[:-1].tolist()) != {_MIDDLE} or offsets[-1] not in (0, _MIDDLE):
        return raw
    if overrides.age_groups is not None or (raw.ends[:, :-1] != NO_END).any():
        return raw
    unheard = Notices(raw.notices)
    widths = group_widths(raw, choose_measures(raw, overrides, unheard), overrides, unheard)
    if (widths[:, 0] > 1).mean() < 1 / 2:
        return raw
    message = (
        "The ages 2, 7, 12 ... are read as the middles of the groups 0-4, 5-9, 10-14 ... If groups "
        "begin at them, give --age-groups; if they are single years, --no-age-groups."
    )
    notices = [(*own, Notice("warning", "groups-guessed", message)) for own in raw.notices]
    return replace(raw, ages=starts, notices=notices)


def group_widths(
    raw: RawTables, measures: Measures, overrides: Overrides, notices: Notices
) -> Ints:
    """Tables x ages; 1 throughout for a table of single years."""
    widths = np.ones(raw.listed.shape, dtype=np.int16)
    for rows, columns in _patterns_with_gaps(raw):
        ages, cells = raw.ages[columns], np.ix_(rows, columns)
        ends, steps = raw.ends[cells], np.diff(ages)
        spans = np.append(steps, steps[-1])
        ranged = ((ends > ages + 1) & (ends != OPEN)).any(axis=1)
        grouped = ranged | (raw.role(Role.WIDTH)[cells][:, :-1] == steps).all(axis=1)
        if overrides.age_groups is not None:
            grouped = np.full(len(rows), overrides.age_groups)
        elif not grouped.all() and _could_be_groups(steps):
            grouped |= _judge(raw, measures, rows, columns, spans, ~grouped, notices)
        elif (steps > 1).sum() * 2 > len(steps):
            grouped |= (measures.measure[rows] == "l") | _spans_gap(measures, cells)
        widths[cells] = np.where(grouped[:, None], _spans(raw, cells, ages, spans), 1)
        _check_contiguous(raw, rows[grouped & ranged], columns, notices)
    return widths


def _patterns_with_gaps(raw: RawTables) -> Iterator[tuple[Ints, Ints]]:
    first = raw.ages[raw.listed.argmax(axis=1)]
    last = raw.ages[::-1][raw.listed[:, ::-1].argmax(axis=1)]
    patterns: dict[bytes, list[int]] = {}
    for row in np.flatnonzero(last - first >= raw.listed.sum(axis=1)).tolist():
        patterns.setdefault(raw.listed[row].tobytes(), []).append(row)
    for rows in patterns.values():
        yield np.array(rows), np.flatnonzero(raw.listed[rows[0]])


def _could_be_groups(steps: Ints) -> bool:
    """Even steps of 5 or 10 years, perhaps after finer ones in childhood."""
    even = steps[(steps == steps[-1]).argmax() :]
    finer = steps[: -len(even)].sum()
    return steps[-1] in _GROUP_STEPS and bool(
        (even == steps[-1]).all() and finer <= _END_OF_CHILDHOOD
    )


def _spans_gap(measures: Measures, cells: tuple[Ints, ...]) -> Mask:
    """Survivors always span the step to the next age, and so does a q that they confirm."""
    implied = measures.implied[cells]
    return row_median(measures.q[cells] / implied, is_telling(implied)) > _SPANS_STEP


def _judge(
    raw: RawTables,
    measures: Measures,
    rows: Ints,
    columns: Ints,
    spans: Ints,
    undecided: Mask,
    notices: Notices,
) -> Mask:
    """For evenly spaced ages whose labels give no ranges."""
    ages, cells = raw.ages[columns], np.ix_(rows, columns)
    measure, q = measures.measure[rows], measures.q[cells]
    marked = raw.span_symbol[rows] | (raw.ends[cells] == OPEN).any(axis=1) | (spans[0] < spans[-1])
    hazard, usable = hazard_of_q(q), (q < 1) & (ages >= OLD_AGE)
    as_single = plausible_share(hazard, ages.astype(float), usable) == 1
    as_group = plausible_share(hazard / spans, ages + (spans - 1) / 2, usable) == 1
    by_size = np.where(as_single == as_group, marked, as_group)
    is_q, has_l = measure == "q", raw.has(Role.SURVIVORS)[rows]
    grouped = np.where(is_q, np.where(has_l, _spans_gap(measures, cells), by_size), True)

    def among(condition: Mask) -> Mask:
        chosen = np.zeros(len(raw), dtype=bool)
        chosen[rows] = condition & undecided
        return chosen

    notices.fail(
        among(is_q & ~has_l & (as_single == as_group) & ~marked),
        "ambiguous-ages",
        f"the ages are {spans[-1]} years apart, and the rates could be for one year or for the "
        "whole step.",
    )
    as_groups = "The rows are read as age groups. If they are single years, give --no-age-groups."
    notices.warn(among(~is_q & (measure != "l") & ~marked), "groups-guessed", as_groups)
    notices.note(among(is_q & grouped & ~has_l & ~marked), "groups-guessed", as_groups)
    message = "The rows are read as single years of age. If they are groups, give --age-groups."
    notices.note(among(~grouped), "groups-guessed", message)
    return grouped


def _spans(raw: RawTables, cells: tuple[Ints, ...], ages: Ints, spans: Ints) -> Ints:
    """A group runs to the next; the last goes by its label, or is open and counts as one row."""
    ends, stated = raw.ends[cells], raw.role(Role.WIDTH)[cells][:, -1]
    inclusive = ends[:, -2] != ages[-1]  # 80-84, 85-89 rather than 80-85, 85-90
    labelled = np.maximum(ends[:, -1] - ages[-1] + inclusive, 1)
    unlabelled = np.where((stated >= 1) & (stated <= _WIDEST_GROUP), stated, spans[-1])
    widths = np.tile(spans, (len(ends), 1))
    widths[:, -1] = np.select(
        [(ends[:, -1] == OPEN) | (stated <= 0), ends[:, -1] == NO_END], [1, unlabelled], labelled
    )
    return widths


def _check_contiguous(raw: RawTables, rows: Ints, columns: Ints, notices: Notices) -> None:
    ages, ends = raw.ages[columns], raw.ends[np.ix_(rows, columns[:-1])]
    broken = np.zeros(raw.listed.shape, dtype=bool)
    broken[np.ix_(rows, columns[:-1])] = (
        (ends != NO_END) & (ends != ages[1:]) & (ends != ages[1:] - 1)
    )
    notices.fail(
        broken.any(axis=1),
        "groups-not-contiguous",
        lambda row: (
            f"the age group from {raw.ages[broken[row]][0]} does not end where the next begins. "
            "Add the missing group, or remove the one that overlaps."
        ),
    )
