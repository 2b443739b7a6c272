"""Okabe and Ito's colours, each with a dash and a marker that tell it apart in grey."""

from typing import Any

import numpy as np

from closetable.arrays import Floats
from closetable.write.document import printable

BLUE, ORANGE, GREY, INK = "#0072b2", "#d55e00", "#8a8a8a", "#1a1a1a"
COLOURS = (BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", INK)
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3)))
MARKERS = "os^Dvx"


def series_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def floats(values: list[Any]) -> Floats:
    return np.array(values, dtype=float)


def short(text: str, length: int = 34) -> str:
    text = printable(text)
    # Matplotlib hides a legend entry that starts with an underscore.
    return " " * text.startswith("_") + (text if len(text) <= length else text[: length - 1] + "…")
