"""The job of `inspect`."""

from typing import Any

from closetable.commands.inspect import pages
from closetable.commands.inspect.study import COLUMNS, inspection
from closetable.commands.job import Job, SummaryUse
from closetable.report.rendering import Pages

PAGES = Pages(pages.summary, pages.page, refused=pages.account)


def inspect_job(given: dict[str, Any]) -> Job:
    return Job(
        inspection,
        lambda batches: COLUMNS,
        PAGES,
        summary_use=SummaryUse.FOR_THE_TABLE,
        describes_failures=True,
    )
