"""The job of `lifespan`."""

from typing import Any

from closetable.commands.job import Job
from closetable.commands.lifespan import pages
from closetable.commands.lifespan.study import COLUMNS, build_request, lifespan
from closetable.report.rendering import Pages


def lifespan_job(given: dict[str, Any]) -> Job:
    request = build_request(**given)
    return Job(
        lambda tables: lifespan(tables, request),
        lambda batches: COLUMNS,
        Pages(pages.summary, pages.page, pages.figure),
        chunk=100,  # each table brings its bootstrap samples
        options=request.options,
    )
