"""Rows of text whose columns are set apart by spaces."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.numbers import MISSING, parse_number

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")  # words one space apart
_LONGEST_HEADING = 28


def aligned_rows(lines: Iterable[str]) -> Iterator[list[str]]:
    lines = iter(lines)
    sample = [line.expandtabs() for line in islice(lines, 300)]
    figures = [line for line in sample if sum(map(_is_number, line.split())) >= 2]
    by_phrase = sum(map(_splits_into_phrases, figures)) > len(figures) / 2
    split = _phrases if by_phrase else _words
    width = Counter(len(split(line)) for line in figures).most_common(1)[0][0] if figures else 1
    full = [cells for line in figures if len(cells := split(line)) == width]
    extents = [
        (min(cells[index][1] for cells in full), max(cells[index][2] for cells in full))
        for index in range(width if full else 0)
    ]
    for line in chain(sample, lines):
        words = line.split()
        if len(words) == width and '"' not in line and (not by_phrase or _all_figures(words)):
            yield words
        else:
            yield _irregular_row(line.expandtabs(), by_phrase, width, extents)


def _is_number(text: str) -> bool:
    return not math.isnan(parse_number(text))


def _all_figures(words: list[str]) -> bool:
    return all(word[-1].isdigit() or word in MISSING for word in words) and not any(
        len(word) == 3 and word[0] == "0" and word.isdigit() for word in words
    )


def _splits_into_phrases(line: str) -> bool:
    phrases = _PHRASE.findall(line)
    run_together = any(
        sum(map(_is_number, phrase.split())) > 1
        and not _is_number(phrase)
        and not parse_age(phrase)
        for phrase in phrases
    )
    return len(phrases) > 1 and not run_together


PlacedText = tuple[str, int, int]  # text, start, end


def _phrases(line: str) -> list[PlacedText]:
    return [(match[0].strip('"'), *match.span()) for match in _PHRASE.finditer(line)]


def _words(line: str) -> list[PlacedText]:
    """Words, with those of an age such as "100 and over" kept together."""
    words = [(match[0].strip('"'), *match.span()) for match in _WORD.finditer(line)]
    for first in range(min(len(words), 4)):
        for last in range(min(first + 4, len(words) - 2), first, -1):
            text = line[words[first][1] : words[last][2]]
            if words[last][0].isalpha() and words[first][0][:1].isdigit() and parse_age(text):
                return [*words[:first], (text, words[first][1], words[last][2]), *words[last + 1 :]]
    return words


def _irregular_row(
    line: str, by_phrase: bool, width: int, extents: list[tuple[int, int]]
) -> list[str]:
    phrases, words = _phrases(line), _words(line)
    if line.count('"') == 2 * len(words) == 2 * (width - 1):  # R leaves row names unheaded
        return ["", *(text for text, _, _ in words)]
    if not by_phrase or not any(len(text) > _LONGEST_HEADING for text, _, _ in phrases):
        for cells in (phrases, words) if by_phrase else (words,):
            if len(cells) == width and (len(phrases) > 1 or not by_phrase):
                return [text for text, _, _ in cells]
    if sum(_is_number(text) for text, _, _ in words) >= 2 and not by_phrase:
        return [text for text, _, _ in words]
    if len(phrases) < 2 or not extents or any(len(cell[0]) > _LONGEST_HEADING for cell in phrases):
        return [line.strip()]
    # Some cells are blank, so place the others by where they stand.
    row = [""] * width
    for text, start, end in phrases:
        distance = [max(left - end, start - right, 0) for left, right in extents]
        column = distance.index(min(distance))
        row[column] = f"{row[column]} {text}".strip()
    return row
