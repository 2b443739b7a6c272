"""From a report to its summary, its full page and its figure."""

from importlib import import_module
from types import ModuleType

from closetable.report.blocks import Block, Figure
from closetable.report.builder import to_json
from closetable.report.sections import repeating
from closetable.report.study import Entry
from closetable.report.text import to_markdown, to_text

REPORT_FORMATS = ("json", "txt", "md", "html")
PLOT_FORMATS = ("png", "svg", "pdf")


def _pages(report: Entry) -> ModuleType:
    name = report["command"][0].replace("-", "_")
    return import_module(
        f"closetable.commands.{name}.pages" + (".page" if name == "extend" else "")
    )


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
        from closetable.report.plots.pictures import picture

        return picture(main_figure(report), form)
    if form == "html":
        from closetable.report.html import to_html

        return to_html(report_blocks(report)).encode()
    return (to_markdown if form == "md" else to_text)(report_blocks(report)).encode()
