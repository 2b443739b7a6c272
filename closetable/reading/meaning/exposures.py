"""Exposures from a second file, matched by key and age."""

from collections import Counter
from dataclasses import replace

import numpy as np

from closetable.reading.labels.ages import OPEN
from closetable.reading.labels.meanings import sex_of_value
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import EXPOSURES, Role
from closetable.tables.arrays import Mask
from closetable.tables.batch import Key
from closetable.tables.notices import Notice


def with_exposures(raw: RawTables, exposures: RawTables) -> tuple[RawTables, Mask]:
    """Also which tables the second file has nothing for."""
    role = Role.INITIAL if exposures.has(Role.INITIAL).any() else Role.EXPOSURE
    given = exposures.role(role)
    theirs = {name for key in exposures.keys for name in key}
    shared = sorted(theirs.intersection(name for key in raw.keys for name in key))

    def identity(key: Key) -> tuple[str, ...]:
        values = (key.get(name, "") for name in shared)
        return tuple(sex_of_value(value) or value.casefold() for value in values)

    candidates: dict[tuple[str, ...], list[int]] = {}
    for row in np.flatnonzero(exposures.has(role)).tolist():
        candidates.setdefault(identity(exposures.keys[row]), []).append(row)
    identities = list(map(identity, raw.keys))
    claims = Counter(identities)

    matched = np.full(raw.listed.shape, np.nan)
    file = exposures.block_of(0).section.grid.file
    for row, own in enumerate(identities):
        rows = candidates.get(own, [])
        if len(rows) != 1 or claims[own] > 1:
            how_many = "several tables" if len(rows) > 1 else "no table"
            message = f"{file} has {how_many} with this key. Give both files the same keys."
            raw.tell(row, Notice("error", "no-exposures", message))
            continue
        matched[row, raw.listed[row]] = _on_own_ages(raw, row, exposures, given, rows[0])
        if problem := _problem(raw, row, exposures, matched[row], given, rows[0], role):
            raw.tell(row, Notice("error", "bad-exposures", f"{file}: {problem}"))
    kept = {name: values for name, values in raw.values.items() if name not in EXPOSURES}
    if raw.has(Role.SURVIVORS).any():
        kept.pop(Role.DEATHS, None)  # a life table's d(x) are not the deaths that were counted
    absent = np.array([own not in candidates for own in identities])
    return replace(raw, values=kept | {role: matched}), absent


def _on_own_ages(
    raw: RawTables, row: int, exposures: RawTables, given: np.ndarray, other: int
) -> np.ndarray:
    """Single years are added up where the rates are for a group, or for an open group."""
    ages, ends = raw.ages[raw.listed[row]], raw.ends[row, raw.listed[row]]
    by_age = np.full(OPEN + 2, np.nan)
    by_age[exposures.ages] = given[other]
    if (their_open := exposures.ages[exposures.ends[other] == OPEN]).size:
        by_age[np.intersect1d(their_open, ages[ends != OPEN])] = np.nan  # it is no single year's
    wide = np.flatnonzero(ends > ages + 1)
    values, stops = by_age[ages], np.append(ages[1:], ends[-1] + 1)
    for index in wide:
        if not np.isnan(values[index]):
            values[index] = np.nansum(by_age[ages[index] : stops[index]])
    return values


def _problem(
    raw: RawTables,
    row: int,
    exposures: RawTables,
    matched: np.ndarray,
    given: np.ndarray,
    other: int,
    role: Role,
) -> str | None:
    if errors := [each.message for each in exposures.notices[other] if each.level == "error"]:
        return errors[0]
    if (bad := np.isinf(given[other]) | (given[other] < 0)).any():
        place, text = exposures.cell(other, role, exposures.ages[bad][0])
        return f"{place}: '{text}' is not an exposure. Give a number of 0 or more."
    their_groups = (exposures.ends[other] > exposures.ages + 1) & (exposures.ends[other] != OPEN)
    ages, ends = raw.ages[raw.listed[row]], raw.ends[row, raw.listed[row]]
    too_coarse = their_groups.any() and np.isnan(matched[raw.listed[row]]).any()
    # Ages far apart and without ranges may or may not stand for the years between.
    doubtful = len(ages) > 1 and np.median(np.diff(ages)) > 1 and not (ends[:-1] > ages[:-1]).any()
    if (
        np.isnan(matched).all()
        or too_coarse
        or (doubtful and exposures.listed[other].sum() > 2 * len(ages))
    ):
        return "its ages do not match this table's. Give exposures for the same ages."
    return None
