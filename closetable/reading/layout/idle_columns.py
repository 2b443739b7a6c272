"""Columns that are neither ages, keys nor numbers: what each is, for the account."""

import re
import shlex
from collections.abc import Iterator

import numpy as np

from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import ASIDE_ROLES, meaning_of
from closetable.reading.labels.vocabulary import PROVENANCE_WORDS
from closetable.reading.labels.words import mentions, spaced
from closetable.reading.layout.account import Part, quoted
from closetable.reading.layout.sections import Section
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Ints, Mask

# As in "R$ 1.200", "35 kr" and "0.012 (0.010-0.015)", but not a date or a compound code.
_NUMBER_AND_MORE = re.compile(r"\D{0,4}(\d[\d.,' ]{0,30})\D{0,8}(?:[(\[±].*)?")
_ROWS_SAMPLED = 200
_FEWEST_NUMBERS = 5  # fewer are remarks
_MOST_POPULATIONS = 2  # in one run of ages; more labels than this name bands of age
_FEWEST_AGES = 5  # under one label, for it to name a population


def idle_parts(
    section: Section, columns: list[int], codes: list[int], within_run: Mask, overrides: Overrides
) -> Iterator[Part]:
    """`codes` restate or describe the keys; of the other `columns`, nothing is known."""
    for index in codes:
        if np.isfinite(section.grid.numbers[section.rows[0], index]):
            name = quoted(section.heading(index))
            yield Part("explained", section.area(index), name, "a code, or a fact about each table")
    for index in columns:
        heading = section.heading(index)
        is_stated = section.told_role(index, overrides) or section.declared_role(index)
        is_remark = mentions(spaced(heading), PROVENANCE_WORDS)
        if is_stated or is_remark or meaning_of(heading).role in ASIDE_ROLES:
            continue
        ignoring = f"To leave it out, give {_option(section, index, 'ignore')}."
        if cell := _unparsed_number(section, index):
            reason = f"cells such as {quoted(cell)} are not plain numbers"
            remedy = f"Remove all but the numbers. {ignoring}"
        elif change := _change_of_label(section, index, within_run):
            reason = change
            remedy = f"If it parts two tables, give {_option(section, index, 'key')}. {ignoring}"
        else:
            continue
        yield Part("not read", section.area(index), quoted(heading), reason, remedy)


def _option(section: Section, index: int, role: str) -> str:
    heading = section.heading(index)
    is_fit = heading.isprintable() and section.heading_names[heading.casefold()] == 1
    return f"--column {shlex.quote(f'{role}={heading if is_fit else index + 1}')}"


def _unparsed_number(section: Section, index: int) -> str:
    """One of its cells, if most are a number with something beside it, and are not the ages."""
    grid, figures = section.grid, []
    rows = section.rows[~grid.missing[grid.codes[section.span, index]]][:_ROWS_SAMPLED]
    for row in rows.tolist():
        text = grid.text(row, index)
        match = _NUMBER_AND_MORE.fullmatch(text)
        if match and match[1].strip().zfill(3) != f"{section.ages.start[row]:03}":
            figures.append(text)
    return figures[0] if len(set(figures)) >= max(len(rows) / 2, _FEWEST_NUMBERS) else ""


def _change_of_label(section: Section, index: int, within_run: Mask) -> str:
    """Where a table has one label at its younger ages and another at its older ones."""
    grid, codes = section.grid, section.grid.codes[section.span, index]
    is_change = codes[1:] != codes[:-1]
    changes: Ints = np.flatnonzero(is_change & within_run) + 1
    runs = np.count_nonzero(~within_run) + 1
    if not 0 < len(changes) <= runs * (_MOST_POPULATIONS - 1):
        return ""
    edges = np.flatnonzero(np.concatenate([[True], is_change | ~within_run, [True]]))
    place = np.searchsorted(edges, changes)
    is_long = np.minimum(changes - edges[place - 1], edges[place + 1] - changes) >= _FEWEST_AGES
    is_long &= ~grid.missing[codes[changes]] & ~grid.missing[codes[changes - 1]]
    for position in changes[is_long][:1].tolist():
        before, after = (grid.text(row, index) for row in section.rows[position - 1 : position + 1])
        if not (parse_age(before) or parse_age(after)):
            age = section.row_ages[position]
            return f"within one table, {quoted(before)} changes to {quoted(after)} at age {age}"
    return ""
