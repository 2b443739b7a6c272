"""Showing blocks and progress. Rich is loaded only for a real terminal."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TextIO

from closetable.report.blocks import Block, Remarks, printable
from closetable.report.text import WIDTH, styled_lines, to_text

_NARROWEST, _WIDEST = 50, 110


def screen_width() -> int:
    import shutil

    return min(max(shutil.get_terminal_size().columns, _NARROWEST), _WIDEST)


def show(blocks: Sequence[Block], stream: TextIO) -> None:
    if not stream.isatty():
        _say(to_text(blocks, WIDTH), stream)
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(file=stream, soft_wrap=True, highlight=False)
    plain = console.no_color
    for line in styled_lines(blocks, screen_width()):
        console.print(Text.assemble(*((text, "" if plain else style) for text, style in line)))
    console.print()


def show_error(message: str) -> None:
    """In a log it is one line, so that it can be searched for."""
    if sys.stderr.isatty():
        _say(to_text([Remarks([("error", message)])], screen_width()), sys.stderr)
    else:
        _say(f"error: {printable(message)}\n", sys.stderr)


def _say(text: str, stream: TextIO) -> None:
    """That nobody is left to read it must not change the exit status."""
    try:
        stream.write(text)
        stream.flush()
    except BrokenPipeError:
        drop(stream)


def drop(stream: TextIO) -> None:
    """After its reader has gone, so that Python does not try to flush it on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class Bar(NamedTuple):
    surveyed: Callable[[float], None] = lambda share: None  # before the first table is closed
    advance: Callable[[int], None] = lambda tables: None


@contextmanager
def progress(total: int, wanted: bool) -> Iterator[Bar]:
    if not (wanted and sys.stderr.isatty()):
        yield Bar()
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        survey = bars.add_task("Relating the tables", total=1, visible=False)
        work = bars.add_task(f"{total:,} tables", total=total)
        yield Bar(
            lambda share: bars.update(survey, completed=share, visible=True),
            lambda tables: bars.advance(work, tables),
        )
