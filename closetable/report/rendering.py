"""From a report to its summary, its full page and its figure."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from closetable.report.blocks import Block, Figure
from closetable.report.builder import to_json
from closetable.report.schema import Report
from closetable.report.sections import how_to_repeat
from closetable.report.text import to_markdown, to_text
from closetable.tables.provenance import InputAccount


class Pages(NamedTuple):
    """How a command shows its report. Each function takes that command's own type of report."""

    summary: Callable[[Any], list[Block]]
    page: Callable[[Any, bool], list[Block]]  # in full, or in brief
    figure: Callable[[Any], Figure] | None = None
    # From the account of inputs that gave no table at all.
    refused: Callable[[list[InputAccount]], list[Block]] = lambda account: []

    def whole(self, report: Report, brief: bool = False) -> list[Block]:
        return [*self.page(report, brief), *how_to_repeat(report)]


Render = Callable[[Report, Pages], bytes]


def _html(report: Report, pages: Pages) -> bytes:
    from closetable.report.html import to_html  # loads jinja2 and matplotlib

    return to_html(pages.whole(report)).encode()


def _picture(extension: str, report: Report, pages: Pages) -> bytes:
    from closetable.report.plots.pictures import picture  # loads matplotlib

    assert pages.figure
    return picture(pages.figure(report), extension)


# By the extension of the file.
REPORT_FORMATS: dict[str, Render] = {
    "json": lambda report, pages: to_json(report),
    "txt": lambda report, pages: to_text(pages.whole(report)).encode(),
    "md": lambda report, pages: to_markdown(pages.whole(report)).encode(),
    "html": _html,
}
PLOT_FORMATS: dict[str, Render] = {name: partial(_picture, name) for name in ("png", "svg", "pdf")}
