"""Whole ages: their range, and how a list of them is written. Help loads this, so no NumPy."""

from collections.abc import Iterable

OLDEST_AGE = 200
LAST_OPEN_AGE = 110  # a table that goes further has run to the end of life
NO_AGE = 10_000


def age_list(ages: Iterable[int]) -> str:
    """Ages as the options take them: 70, 75, 80-85."""
    runs: list[list[int]] = []
    for age in ages:
        if runs and age == runs[-1][1] + 1:
            runs[-1][1] = age
        else:
            runs.append([age, age])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
