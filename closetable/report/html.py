"""Blocks as one self-contained page."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from closetable.report.blocks import Block, Heading, printable
from closetable.report.plots.pictures import inline_svg


def to_html(blocks: Sequence[Block]) -> str:
    environment = Environment(
        loader=PackageLoader("closetable.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["text"] = printable
    return environment.get_template("page.html").render(
        title=next(block.text for block in blocks if isinstance(block, Heading)),
        blocks=[(type(block).__name__, block) for block in blocks],
        inline_svg=inline_svg,
    )
