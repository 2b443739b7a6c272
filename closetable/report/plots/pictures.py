"""Figures as PNG, SVG or PDF."""

import io
import logging
import re
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure as Canvas

from closetable.report.blocks import Figure, printable

_STYLE: Any = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "text.parse_math": False,  # a key such as $x$ is text
    "svg.hashsalt": "closetable",  # same input, same bytes
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
}
logging.getLogger("matplotlib").setLevel(logging.ERROR)


def picture(figure: Figure, form: str, standalone: bool = True) -> bytes:
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # glyphs that the font lacks
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE | {"svg.fonttype": "path" if standalone else "none"})
        canvas = Canvas(layout="constrained")
        figure.draw(canvas)
        if standalone:
            canvas.suptitle(
                printable(figure.caption)[-100:],
                x=0.01,
                ha="left",
                fontweight="bold",
                fontsize=10.5,
            )
        stream = io.BytesIO()
        canvas.savefig(stream, format=form, dpi=200, metadata=_UNDATED[form])
    return stream.getvalue()


def inline_svg(figure: Figure, number: int) -> str:
    """For a page: no prologue or namespaces, and ids that other figures do not share."""
    svg = picture(figure, "svg", standalone=False).decode()
    svg = svg[svg.index("<svg") :]

    def localised(tag: re.Match[str]) -> str:
        text = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0]).replace("xlink:href", "href")
        return re.sub(r'( id="|href="#|url\(#)', rf"\1f{number}-", text)

    return re.sub(r"<[^>]+>", localised, svg)
