"""The job of `read`."""

from typing import Any

from closetable.commands.inspect.job import PAGES
from closetable.commands.inspect.study import TIDY_COLUMNS, tidy
from closetable.commands.job import Job


def read_job(given: dict[str, Any]) -> Job:
    return Job(tidy, lambda batches: TIDY_COLUMNS, PAGES)
