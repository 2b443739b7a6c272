"""Part a panel into sections at its rows of words, and tell headings from captions."""

from collections.abc import Iterator

import numpy as np

from closetable.reading.formats.grid import Grid
from closetable.reading.formats.limits import MAX_SECTIONS, require_within
from closetable.reading.labels.meanings import meaning_of, names_age
from closetable.reading.labels.vocabulary import NOTE_WORDS
from closetable.reading.labels.words import is_one_of, spaced
from closetable.reading.layout.panels import Panel
from closetable.reading.layout.row_kinds import CAPTIONED_TOTAL, UNKNOWN_AGE, RowKinds
from closetable.reading.layout.sections import Section
from closetable.tables.arrays import Ints

_HEADING_ROWS = 15  # the most that are read above a section
_TITLE_WORDS = 3
_LONGEST_AGE_HEADING = 20  # characters; a longer cell alone in its row is a title


def find_sections(grid: Grid, panel: Panel, kinds: RowKinds, title: list[str]) -> Iterator[Section]:
    rows, ages = kinds.data, panel.ages
    if not len(rows):
        return
    breaks = _breaks(ages.start, rows, kinds.words)
    require_within(grid.file, len(breaks), MAX_SECTIONS, "blocks with their own headings")
    parts = np.split(rows, breaks)
    # A row between two sections goes with the one above, if it touches it.
    edges = [0, *(part[-1] + 2 for part in parts[:-1]), len(grid.codes)]
    unknown = kinds.explained.get(UNKNOWN_AGE, rows[:0])
    captioned = set(kinds.explained.get(CAPTIONED_TOTAL, rows[:0]).tolist())
    headings: list[dict[int, str]] = []
    captions, previous = title, -1
    for number, part in enumerate(parts):
        filled = [i for i in panel.columns if grid.codes[part[0], i] or grid.codes[part, i].any()]
        above = _between(kinds.words, previous, part[0])[-_HEADING_ROWS:]
        above = above[_notes_below(grid, above, previous) if number else 0 :]
        totals = [row for row in above.tolist() if row in captioned]
        above = above[: len(above) - len(totals)]
        new_headings, new_captions = _read_heading_rows(grid, above, panel, filled)
        new_captions += [grid.text(row, ages.index) for row in totals]
        # What a later block does not repeat, it takes over from the one before.
        headings = headings[: -len(new_headings) or None] + new_headings
        captions = captions[: -len(new_captions) or None] + new_captions
        strays, ageless = (
            _between(each, *edges[number : number + 2]) for each in (kinds.strays, unknown)
        )
        own_captions = [*captions, ages.prefix] if ages.prefix else captions
        yield Section(grid, ages, part, filled, headings, own_captions, strays, ageless)
        previous = part[-1]


def _notes_below(grid: Grid, rows: Ints, last: int) -> int:
    """How many of the rows are notes on the table that ends there, and no captions of the next."""
    attached = int((rows - np.arange(len(rows)) == last + 1).sum())
    if not 0 < attached < len(rows):
        return 0
    opening = spaced(grid.text(rows[0], 0).partition(":")[0])
    return attached if is_one_of(opening, NOTE_WORDS) else 0


def _between(rows: Ints, first: int, stop: int) -> Ints:
    return rows[slice(*np.searchsorted(rows, (first, stop)))]


def _breaks(start: Ints, rows: Ints, words: Ints) -> Ints:
    """The positions among the rows at which words intervene and the ages begin again."""
    after_words = np.searchsorted(rows, words.astype(rows.dtype))
    after_words = after_words[(np.diff(after_words, prepend=0) > 0) & (after_words < len(rows))]
    if not len(after_words):
        return after_words
    steps = np.diff(start[rows])
    rising = (steps >= 0).sum() * 2 >= len(steps)
    own = steps[after_words - 1]
    return after_words[own <= 0 if rising else own >= 0]


def _read_heading_rows(
    grid: Grid, rows: Ints, panel: Panel, filled: list[int]
) -> tuple[list[dict[int, str]], list[str]]:
    """A row that says one thing for the whole table is a caption."""
    age_index = panel.ages.index
    right = [index for index in filled if index > age_index]
    is_right = set(right)
    indices = sorted([age_index, *panel.columns])
    written = [
        {index: text for index in indices if (text := grid.text(row, index))}
        for row in rows.tolist()
    ]
    if grid.declared and not grid.turned:
        return written, []
    headings, captions = [], []
    for cells in written:
        corner = cells.get(age_index, "")
        above_values = [index for index in cells if index in is_right]
        lone = len(cells) == 1 and len(right) > 1 and above_values in ([], right[:1])
        heads_ages = names_age(corner) and not (lone and len(corner) > _LONGEST_AGE_HEADING)
        is_title = cells is not written[-1] and _runs_on(corner, [cells[i] for i in above_values])
        heads_left = cells is written[-1] and not right and len(cells) > 1
        if heads_ages or heads_left or (above_values and not lone and not is_title):
            headings.append(cells)
            at_left = {index: text for index, text in cells.items() if index < age_index}
            captions += [
                text for index, text in at_left.items() if not corner or index not in filled
            ]
            captions += [corner] if corner and not heads_ages else []
        else:
            captions.append(", ".join(cells.values()))
    return headings, captions


def _runs_on(corner: str, further: list[str]) -> bool:
    """A title may run on into further cells, at its commas."""
    is_sentence = len(corner.split()) >= _TITLE_WORDS and not names_age(corner)
    return is_sentence and not any(meaning_of(text).sex for text in further[1:])
