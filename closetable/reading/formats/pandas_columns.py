"""The columns that a DataFrame would have as a file: its index, and its own or melted ones."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from closetable.reading.formats.pandas_cells import labels_of
from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import ASIDE_ROLES, meaning_of, names_age
from closetable.tables.arrays import Ints

UNHEADED = ("",)
_OLD_AGE = 85  # the numbers 0, 1, 2, ... are taken for ages only if they get this far
_ADULT_AGE = 30  # and any other run of whole numbers, if it gets this far
_USUAL_STEPS = (1, 4, 5, 10)
_AGGREGATE = "sum"  # a heading that agg adds, and that would be taken for both sexes
_LABELS_SAMPLED = 1000
_CALENDAR = (1500, 2500)


class FrameColumn(NamedTuple):
    headings: tuple[Any, ...]  # top to bottom
    values: "pd.Series[Any]"
    role: str | None = None

    @property
    def is_age(self) -> bool:
        return self.role == "age" or any(map(_names_age, self.headings))


def frame_columns(frame: pd.DataFrame) -> list[FrameColumn]:
    if frame.columns.nlevels > 1 and set(frame.columns.get_level_values(-1)) == {_AGGREGATE}:
        frame = frame.droplevel(-1, axis="columns")
    labels = frame.columns.to_frame().itertuples(index=False, name=None)
    own = [
        FrameColumn(_without_padding(label), values)
        for label, (_, values) in zip(labels, frame.items(), strict=True)
    ]
    across = _levels(frame.columns)
    levels = [each for each in _levels(frame.index) if not _is_among(each, own)]
    index = _telling_levels(levels, own, across)
    are_positions = _counts_from_zero(across[0].values) and len(own) < _OLD_AGE
    if are_positions and (not index or len(own) == 1):
        own = [each._replace(headings=UNHEADED) for each in own]
    in_all_levels = [len(each.headings) == len(across) for each in own]
    beside = [each for each in own if len(each.headings) < len(across)]
    return _melted(frame.loc[:, in_all_levels], [*index, *beside]) or [*index, *own]


def _names_age(name: object) -> bool:
    return isinstance(name, str) and names_age(name)


def _levels(index: "pd.Index[Any]") -> list[FrameColumn]:
    return [
        FrameColumn(("" if name is None else name,), pd.Series(index.get_level_values(level).array))
        for level, name in enumerate(index.names)
    ]


def _without_padding(headings: tuple[Any, ...]) -> tuple[Any, ...]:
    """reset_index writes ("age", "")."""
    is_padded = all(isinstance(each, str) and not each for each in headings[1:])
    return headings[:1] if is_padded else headings


def _is_among(level: FrameColumn, own: list[FrameColumn]) -> bool:
    """As set_index(drop=False) leaves it."""
    twins = (each for each in own if repr(each.headings) == repr(level.headings))
    return any(pd.Index(each.values).equals(pd.Index(level.values)) for each in twins)


def _telling_levels(
    levels: list[FrameColumn], own: list[FrameColumn], across: list[FrameColumn]
) -> list[FrameColumn]:
    """An unnamed level may hold the ages or the names of tables, or only number the rows."""
    ages = _unnamed_ages(levels, own, across)
    one_table_a_row = (
        ages is None
        and not any(each.is_age for each in (*levels, *own))
        and any(_are_all_ages(each.values) for each in across)
    )
    return [
        FrameColumn(("age",), level.values, "age") if level is ages else level
        for level in levels
        if level is ages
        or level.headings != UNHEADED
        or one_table_a_row
        or _groups_rows(level.values, is_innermost=level is levels[-1])
    ]


def _unnamed_ages(
    levels: list[FrameColumn], own: list[FrameColumn], across: list[FrameColumn]
) -> FrameColumn | None:
    if any(each.is_age for each in (*levels, *own, *across)):
        return None
    runs = [each for each in levels if each.headings == UNHEADED and _runs_like_ages(each.values)]
    if not runs or any(_runs_like_ages(each.values) for each in own):
        return None
    may_run_across = any(_runs_like_ages(each.values) for each in across)
    return None if may_run_across and _counts_from_zero(runs[-1].values) else runs[-1]


def _counts_from_zero(values: "pd.Series[Any]") -> bool:
    return values.dtype.kind in "iu" and pd.RangeIndex(len(values)).equals(pd.Index(values))


def _first_ages(values: "pd.Series[Any]") -> list[int | None]:
    """Of each distinct label."""
    labels = map(str, labels_of(values.head(_LABELS_SAMPLED).tolist(), could_be_ages=True))
    return [age.start if (age := parse_age(label)) else None for label in dict.fromkeys(labels)]


def _runs_like_ages(values: "pd.Series[Any]") -> bool:
    if values.dtype.kind == "f" and (values.dropna() % 1 > 0).any():
        return False
    labels = _first_ages(values)
    ages = sorted({age for age in labels if age is not None})
    oldest = _OLD_AGE if _counts_from_zero(values) else _ADULT_AGE
    steps = np.isin(np.diff(ages), _USUAL_STEPS).sum()
    return max(ages, default=0) >= oldest and bool(steps >= 0.9 * (len(labels) - 1) > 0)


def _are_all_ages(values: "pd.Series[Any]") -> bool:
    return _runs_like_ages(values) and None not in _first_ages(values)


def _groups_rows(values: "pd.Series[Any]", is_innermost: bool) -> bool:
    """After a concat the numbers of the rows repeat too, but only in the innermost level."""
    if values.nunique() * 2 > len(values):
        return False
    is_numeric = values.dtype.kind in "iuf"
    return not (is_innermost and is_numeric) or bool(values.between(*_CALENDAR).all())


def _melted(frame: pd.DataFrame, index: list[FrameColumn]) -> list[FrameColumn] | None:
    """Of several levels of columns, the named ones that unstack leaves become columns of keys."""
    across = _levels(frame.columns)
    moved = [level for level in across if _names_tables(level)] if len(across) > 1 else []
    if frame.empty or not (moved and frame.columns.is_unique and _holds_only_values(frame, across)):
        return None
    kept = [level for level in across if not _names_tables(level)]
    tables, first_of_table = _groups(moved, frame.shape[1])
    measures, first_of_measure = _groups(kept, frame.shape[1])
    values = np.full((len(first_of_measure), len(first_of_table), len(frame)), np.nan)
    values[measures, tables] = frame.to_numpy(dtype=float, na_value=np.nan).T
    rows, columns = np.tile(np.arange(len(frame)), len(first_of_table)), []
    for level in moved:
        keys = level.values.take(first_of_table.repeat(len(frame)))
        columns.append(FrameColumn(level.headings, keys, None if level.is_age else "key"))
    columns += [level._replace(values=level.values.take(rows)) for level in index]
    for first, own in zip(first_of_measure, values, strict=True):
        headings = tuple(level.values.iloc[first] for level in kept) or ("value",)
        columns.append(FrameColumn(headings, pd.Series(own.ravel())))
    return columns


def _holds_only_values(frame: pd.DataFrame, across: list[FrameColumn]) -> bool:
    """Ages or keys may stand among the columns, under a level's name."""
    if any(dtype.kind not in "fiu" for dtype in frame.dtypes):
        return False
    if any(level.is_age for level in across):
        return all(_are_all_ages(level.values) for level in across if level.is_age)
    return not any(_names_age(label) for level in across for label in level.values.tolist())


def _names_tables(level: FrameColumn) -> bool:
    # A single letter is more likely a sex than a measure.
    words = {label for label in level.values.tolist() if isinstance(label, str) and len(label) > 1}
    roles = {meaning_of(label).role for label in words} - {None, *ASIDE_ROLES}
    return level.headings != UNHEADED and not roles


def _groups(levels: list[FrameColumn], count: int) -> tuple[Ints, Ints]:
    """The group of each column, and the first column of each group."""
    labels = list(zip(*(level.values.tolist() for level in levels), strict=True)) or [()] * count
    groups = pd.factorize(pd.Series(labels, dtype=object))[0]
    return groups, np.unique(groups, return_index=True)[1]
