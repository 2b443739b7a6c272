"""Rows and cells that would otherwise be passed over, or misread, in silence."""

import numpy as np

from closetable.reading.layout.account import quoted
from closetable.reading.layout.sections import Section
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Ints
from closetable.tables.notices import Notice

_MOST_REPORTED = 1000  # the account has the rest


def stray_notices(section: Section, table: Ints) -> dict[int, Notice]:
    """By table; `table` gives the table of each of the section's rows."""
    return (
        _unknown_ages(section, table)
        | _rows_without_age(section, table)
        | _split_decimals(section, table)
    )


def _unknown_ages(section: Section, table: Ints) -> dict[int, Notice]:
    rows, notices = section.unknown_ages[:_MOST_REPORTED], {}
    before = np.maximum(np.searchsorted(section.rows, rows) - 1, 0)
    for row, number in zip(rows.tolist(), table[before].tolist(), strict=True):
        place = section.grid.place(row, section.ages.index)
        message = (
            f"{place}: deaths or people of unknown age are left out, not spread over the ages."
        )
        notices[number] = Notice("note", "unknown-age", message)
    return notices


def _rows_without_age(section: Section, table: Ints) -> dict[int, Notice]:
    grid, ages, rows, notices = section.grid, section.ages, section.rows, {}
    for stray in section.strays[:_MOST_REPORTED].tolist():
        label, following = grid.text(stray, ages.index), int(np.searchsorted(rows, stray))
        before, after = max(following - 1, 0), min(following, len(rows) - 1)
        next_age = max(ages.start[rows[before]], ages.end[rows[before]]) + 1
        leaves_gap = table[before] == table[after] and ages.start[rows[after]] > next_age
        place = grid.place(stray, ages.index)
        if leaves_gap or np.isfinite(grid.numbers[stray, ages.index]):
            remedy = f"Give whole years from 0 to {OLDEST_AGE}."
            notice = Notice(
                "error", "bad-age", f"{place}: {quoted(label) or 'a blank'} is not an age. {remedy}"
            )
        elif label:
            message = f"{place}: passed over, because {quoted(label)} is not an age."
            notice = Notice("warning", "row-skipped", message)
        else:
            continue
        # Between two tables it could belong to either.
        for number in {int(table[before]), int(table[after])}:
            if notice.level == "error" or number not in notices:
                notices[number] = notice
    return notices


def _split_decimals(section: Section, table: Ints) -> dict[int, Notice]:
    """Two whole numbers, the second beyond the last heading, may be one with a decimal comma."""
    if not section.headings or section.grid.sheet is not None or section.grid.locate:
        return {}
    grid, rows, notices = section.grid, section.rows, {}
    last_headed = max(section.ages.index, *(max(row, default=0) for row in section.headings))
    for index in (index for index in section.columns if index > last_headed):
        whole = grid.numbers[rows, index] % 1 == 0
        if whole.mean() >= 1 / 2 and len(section.headings) > 1:
            continue  # under a merged heading
        whole &= grid.numbers[rows, index - 1] % 1 == 0
        for position in np.flatnonzero(whole)[:_MOST_REPORTED][::-1].tolist():
            message = (
                f"{grid.place(rows[position], index)}: a number with no heading above it. If it "
                "is the end of a decimal comma, quote the numbers or part them by semicolons."
            )
            notices[int(table[position])] = Notice("error", "extra-cell", message)
    return notices
