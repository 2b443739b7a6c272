"""Columns that look like keys, but only restate others or describe the database."""

import numpy as np

from closetable.reading.labels import vocabulary
from closetable.reading.labels.meanings import is_period, meaning_of, words_apart
from closetable.reading.labels.words import is_one_of, spaced
from closetable.reading.layout.sections import Section
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Mask


def is_bookkeeping(section: Section, index: int) -> bool:
    words = spaced(section.heading(index))
    is_text = np.isnan(section.grid.numbers[section.rows[0], index])
    if is_text and (is_one_of(words, vocabulary.BOOKKEEPING_TEXT_WORDS) or _flags(section, index)):
        return True
    is_own_source = words == " source " and "qx_input" in section.heading_names
    return is_own_source or is_one_of(words, vocabulary.BOOKKEEPING_WORDS)


def _flags(section: Section, index: int) -> bool:
    """A letter for the quality of the number to its left, under that number's heading."""
    grid, row, left = section.grid, section.rows[0], index - 1
    if left <= section.ages.index or np.isnan(grid.numbers[row, left]):
        return False
    mark, heading = grid.text(row, index), section.heading(left)
    shares_heading = bool(heading) and section.heading(index).startswith(heading)
    return shares_heading and len(mark) == 1 and mark.islower() and not section.has_values(index)


def is_identifier(section: Section, index: int) -> bool:
    """Whole numbers under a heading such as AgeId, which are no measure even if they are no key."""
    *_, last = words_apart(section.heading(index)).split() or [""]
    is_headed = (
        is_one_of(last, vocabulary.IDENTIFIER_WORDS) and not meaning_of(section.heading(index)).role
    )
    return is_headed and bool((section.grid.numbers[section.span, index] % 1 == 0).all())


def code_twins(section: Section) -> list[int]:
    """Where the age has a column "... Code" after it, so does every other label."""
    grid, row = section.grid, int(section.rows[0]) - 1

    def is_twin(index: int) -> bool:
        return grid.text(row, index) == f"{grid.text(row, index - 1)} Code"

    after_ages = section.ages.index + 1
    if row < 0 or after_ages == grid.codes.shape[1] or not is_twin(after_ages):
        return []
    return [index for index in section.columns if index and is_twin(index)]


def year_or_cohort(section: Section, overrides: Overrides) -> tuple[list[int], Mask | None]:
    """Of a year and a cohort that differ by the age, the one that changes more is no key."""
    grid, rows = section.grid, section.rows
    dated = [
        index
        for index in section.columns
        if is_period(grid.text(rows[0], index))
        and np.isfinite(grid.numbers[rows[0], index])
        and not section.told_role(index, overrides)
    ]
    for year in dated[:2]:
        for cohort in dated[:2]:
            lag = grid.numbers[rows, year] - grid.numbers[rows, cohort] - section.row_ages
            if year != cohort and np.isin(lag[np.isfinite(lag)], (0, 1)).all():
                if (lag == 0).any() and (lag == 1).any():
                    return [cohort], lag == 1
                changes = {
                    each: np.count_nonzero(np.diff(grid.codes[rows, each]))
                    for each in (cohort, year)
                }
                return [max(changes, key=changes.__getitem__)], None
    return [], None
