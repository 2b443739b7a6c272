"""The blocks that every rendering of a report is laid out in, and how figures are worded."""

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from closetable.tables.batch import Key

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


class Heading(NamedTuple):
    text: str
    level: int = 2


class Paragraph(NamedTuple):
    text: str


class CommandLine(NamedTuple):
    text: str


class Facts(NamedTuple):
    pairs: list[tuple[str, str]]


class Remarks(NamedTuple):
    items: list[tuple[str, str]]  # error, warning or note; and the message


class TextTable(NamedTuple):
    header: list[str]
    rows: list[list[str]]
    caption: str = ""

    @property
    def numeric(self) -> list[bool]:
        """Which columns to set flush right."""
        return [
            all(_FIGURE.fullmatch(row[column]) for row in self.rows)
            for column in range(len(self.header))
        ]


class Figure(NamedTuple):
    draw: "Callable[[Canvas], None]"  # called only when a picture is wanted
    caption: str


Block = Heading | Paragraph | CommandLine | Facts | Remarks | TextTable | Figure
_FIGURE = re.compile(r"[-+<\d.,e%]*|none|infinite|fixed")
# Control characters, and those that reorder text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
COLUMN_STYLES = {
    "age": ".0f",
    **dict.fromkeys(("qx", "px", "mx", "qx_input", "qx_low", "qx_high", "qx_input_se"), ".6f"),
    **dict.fromkeys(("lx", "dx", "Lx", "Tx"), ",.2f"),
    **dict.fromkeys(("ax", "ex", "ex_low", "ex_high"), ".3f"),
    **dict.fromkeys(("annuity", "annuity_low", "annuity_high"), ".4f"),
}


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(
        lambda match: " " if match[0].isspace() else ascii(match[0])[1:-1], text
    )


def is_number(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def number(value: float | None, style: str = ".4g") -> str:
    if value is None or math.isnan(value):
        return "-"
    return "infinite" if math.isinf(value) else format(value, style)


def statistic(value: float | None) -> str:
    return number(value, ",.0f" if value and abs(value) >= 1000 else ".4g")


def probability(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else number(value, ".3f")


def percent(share: float) -> str:
    """A rate that the user gave, as it was given."""
    return f"{100 * share:g}%"


def key_text(key: Key) -> str:
    return ", ".join(key.values())
