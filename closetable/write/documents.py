"""From a report to its summary, its full page and its figure."""

from importlib import import_module
from types import ModuleType

from closetable.studies.study import Entry
from closetable.write.document import Block, Figure
from closetable.write.pages.common import repeating
from closetable.write.report import to_json
from closetable.write.text import to_markdown, to_text

REPORT_FORMATS = ("json", "txt", "md", "html")
PLOT_FORMATS = ("png", "svg", "pdf")


def _pages(report: Entry) -> ModuleType:
    return import_module(f"closetable.write.pages.{report['command'][0].replace('-', '_')}")


def summary_blocks(report: Entry) -> list[Block]:
    return _pages(report).summary(report)


def report_blocks(report: Entry, brief: bool = False) -> list[Block]:
    return [*_pages(report).page(report, brief), *repeating(report)]


def main_figure(report: Entry) -> Figure:
    return _pages(report).figure(report)


def render(report: Entry, form: str) -> bytes:
    if form == "json":
        return to_json(report)
    if form in PLOT_FORMATS:
        from closetable.write.plots import picture

        return picture(main_figure(report), form)
    if form == "html":
        from closetable.write.html import to_html

        return to_html(report_blocks(report)).encode()
    return (to_markdown if form == "md" else to_text)(report_blocks(report)).encode()
