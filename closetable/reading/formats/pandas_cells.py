"""The values of a pandas column or index as cells."""

import math
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from closetable.reading.formats.cells import BLANK, CellBook, Cells
from closetable.tables.ages import OLDEST_AGE

_CATCH_ALL_END, _WIDEST_GROUP = 110, 10  # a bin such as [85, 120) is meant as open


def cells_of_values(values: "pd.Series[Any]", book: CellBook, could_be_ages: bool) -> Cells:
    if values.dtype.kind in "fiu":
        return book.cells_of_numbers(values.to_numpy(dtype=float, na_value=np.nan))
    if values.dtype == object:  # it may mix types, or hold what cannot be hashed
        cells = values.where(values.notna(), None).tolist()
        if set(map(type, cells)) <= {str, int, float, bool, type(None)}:
            return book.cells_of(cells)
        values = pd.Series(
            [each if _is_scalar(each) else str(each) for each in cells], dtype=object
        )
    positions, distinct = pd.factorize(values)
    codes = book.codes_of(labels_of(distinct.tolist(), could_be_ages))
    return book.cells_of_codes(np.append(codes, BLANK)[positions])  # a missing value is at -1


def _is_scalar(value: object) -> bool:
    return pd.api.types.is_scalar(value) and not isinstance(value, bytes)


def labels_of(values: list[Any], could_be_ages: bool) -> list[Any]:
    """As a file would write them."""
    days = {each for each in values if isinstance(each, date | pd.Period) and pd.notna(each)}
    are_years = len({day.year for day in days}) == len(days)

    def label(value: Any) -> Any:
        if isinstance(value, pd.Interval) and could_be_ages:
            return _age_group(value)
        if not _is_scalar(value) or isinstance(value, bool | np.bool_):
            return str(value)
        if pd.isna(value):
            return ""
        if value in days:
            return value.year if are_years else str(value).removesuffix(" 00:00:00")
        return value.item() if isinstance(value, np.number) else value

    return list(map(label, values))


def _age_group(interval: "pd.Interval[Any]") -> str:
    """The whole ages that pd.cut puts into it."""
    left, right = interval.left, interval.right
    if not isinstance(left, int | float | np.number) or left > OLDEST_AGE or right < 0:
        return str(interval)
    left, right = float(left), float(right)
    first = 0 if left < 0 else math.ceil(left) if interval.closed_left else math.floor(left) + 1
    if right >= _CATCH_ALL_END and right - first > _WIDEST_GROUP:
        return f"{first}+"
    last = math.floor(right) if interval.closed_right else math.ceil(right) - 1
    return str(first) if first == last else f"{first}-{last}"


def may_mean_exact_ages(values: "pd.Series[Any]") -> bool:
    """(60, 65] holds the whole ages 61-65, but may be meant as the years from 60 to 64."""
    dtype = values.dtype
    dtype = dtype.categories.dtype if isinstance(dtype, pd.CategoricalDtype) else dtype
    if not isinstance(dtype, pd.IntervalDtype):
        return False
    groups = [each for each in values.dropna().unique() if not each.closed_left]
    lefts = [float(each.left) for each in groups if isinstance(each.left, int | float | np.number)]
    # Bins such as (59, 64] were plainly cut for whole ages.
    return any(left > 0 and left % 5 == 0 for left in lefts)
