"""Figures as PNG, SVG or PDF."""

import io
import logging
import re
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.figure import Figure as Canvas

from closetable.commands.compare import plots as plot_compare
from closetable.commands.extend.plots import experience as plot_experience
from closetable.commands.extend.plots import rates as plot_rates
from closetable.commands.extend.plots import surface as plot_surface
from closetable.report.blocks import Figure, printable
from closetable.report.plots import series as plot_series

FIGURES: dict[str, Callable[[Canvas, Any], None]] = {
    "closed": plot_rates.closed,
    "rates": plot_rates.rates,
    "residuals": plot_rates.residuals,
    "survivors": plot_rates.survivors,
    "many_rates": plot_rates.many_rates,
    "experience": plot_experience.experience,
    "many_experiences": plot_rates.many_experiences,
    "surfaces": plot_surface.surfaces,
    "tails": plot_compare.tails,
    "limits": plot_series.limits,
    "compression": plot_series.compression,
    "deaths": plot_series.deaths,
}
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
        FIGURES[figure.kind](canvas, figure.data)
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
