"""Blocks as plain text for a terminal or a file, and as Markdown."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from closetable.report.blocks import (
    Block,
    CommandLine,
    Facts,
    Heading,
    Paragraph,
    Remarks,
    TextTable,
    printable,
)

WIDTH = 80
Line = list[tuple[str, str]]  # pieces of text, each with its style
_REMARK_STYLES = {"error": "bold red", "warning": "yellow", "note": "cyan"}


def styled_lines(blocks: Iterable[Block], width: int = WIDTH) -> Iterator[Line]:
    previous: Block | None = None
    for block in blocks:
        if lines := list(_lines(block, width)):
            if (
                previous
                and not isinstance(previous, Heading)
                and not isinstance(block, CommandLine)
            ):
                yield []
            yield from lines
            previous = block


def to_text(blocks: Iterable[Block], width: int = WIDTH) -> str:
    return "".join(
        "".join(text for text, _ in line).rstrip() + "\n" for line in styled_lines(blocks, width)
    )


def _wrap(text: str, width: int) -> list[str]:
    # An option stays whole, and so does a path, so that it can be copied.
    return textwrap.wrap(
        printable(text), width, break_on_hyphens=False, break_long_words=False
    ) or [""]


def _labelled(label: str, style: str, text: str, indent: int, width: int) -> Iterator[Line]:
    for line in _wrap(text, width - indent):
        yield [(label.ljust(indent), style), (line, "")]
        label = ""


def _lines(block: Block, width: int) -> Iterator[Line]:
    match block:
        case Heading(text):
            yield from ([(line, "bold")] for line in _wrap(text, width))
        case Paragraph(text):
            yield from ([(line, "")] for line in _wrap(text, width))
        case CommandLine(text):
            yield [("  " + printable(text), "bold")]
        case Facts(pairs):
            indent = max((len(label) for label, _ in pairs), default=0) + 2
            for label, text in pairs:
                yield from _labelled(label, "dim", text, indent, width)
        case Remarks(items):
            for level, text in items:
                yield from _labelled(
                    f"{level}:", _REMARK_STYLES[level], text, len(level) + 2, width
                )
        case TextTable(caption=caption):
            yield from ([(line, "")] for line in _wrap(caption, width) if line)
            yield from _grid_lines(block, width)


def _cell_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(each) in "WF") - bool(unicodedata.combining(each))
        for each in text
    )


def _grid_lines(grid: TextTable, width: int) -> Iterator[Line]:
    """Where the columns are too wide, the widest text column wraps."""
    rows, numeric = [list(map(printable, row)) for row in (grid.header, *grid.rows)], grid.numeric
    widths = [max(map(_cell_width, column)) for column in zip(*rows, strict=True)]
    texts = [column for column, is_number in enumerate(numeric) if not is_number]
    while texts and sum(widths) + 2 * (len(widths) - 1) > width:
        widest = max(texts, key=widths.__getitem__)
        if widths[widest] <= 12:
            break
        widths[widest] -= 1
    for position, row in enumerate(rows):
        parts = [
            [cell] if _cell_width(cell) <= own else textwrap.wrap(cell, own)
            for cell, own in zip(row, widths, strict=True)
        ]
        for depth in range(max(map(len, parts))):
            cells = []
            for part, own, right in zip(parts, widths, numeric, strict=True):
                cell = part[depth] if depth < len(part) else ""
                padding = " " * (own - _cell_width(cell))
                cells.append(padding + cell if right else cell + padding)
            yield [("  ".join(cells).rstrip(), "" if position else "bold")]


def to_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(filter(None, map(_markdown, blocks))) + "\n"


def _escaped(text: str) -> str:
    text = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(
        r"[\\`*\[\]|$~^#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)", lambda match: "\\" + match[0], text
    )


def _markdown(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {_escaped(text)}"
        case Paragraph(text):
            return _escaped(text)
        case CommandLine(text):
            return "    " + printable(text)
        case Facts(pairs) | Remarks(pairs):
            return "\n".join(f"- **{_escaped(label)}**: {_escaped(text)}" for label, text in pairs)
        case TextTable(header, rows, caption):
            rule = ["--:" if right else "---" for right in block.numeric]
            lines = [list(map(_escaped, header)), rule, *(list(map(_escaped, row)) for row in rows)]
            return (f"{_escaped(caption)}\n\n" if caption else "") + "\n".join(
                f"| {' | '.join(line)} |" for line in lines
            )
    return ""
