"""From a report to its summary, its full page and its figure."""

from collections.abc import Callable
from typing import NamedTuple

from closetable.report.blocks import Block, Figure
from closetable.report.builder import to_json
from closetable.report.sections import repeating
from closetable.report.study import Entry
from closetable.report.text import to_markdown, to_text

REPORT_FORMATS = ("json", "txt", "md", "html")
PLOT_FORMATS = ("png", "svg", "pdf")


class Pages(NamedTuple):
    """How a command shows its report."""

    summary: Callable[[Entry], list[Block]]
    page: Callable[[Entry, bool], list[Block]]  # in full, or in brief
    figure: Callable[[Entry], Figure] | None = None
    # From the account of inputs that gave no table at all.
    refused: Callable[[list[Entry]], list[Block]] = lambda account: []

    def whole(self, report: Entry, brief: bool = False) -> list[Block]:
        return [*self.page(report, brief), *repeating(report)]


def render(report: Entry, pages: Pages, form: str) -> bytes:
    if form == "json":
        return to_json(report)
    if form in PLOT_FORMATS:
        from closetable.report.plots.pictures import picture

        assert pages.figure
        return picture(pages.figure(report), form)
    if form == "html":
        from closetable.report.html import to_html

        return to_html(pages.whole(report)).encode()
    return (to_markdown if form == "md" else to_text)(pages.whole(report)).encode()
