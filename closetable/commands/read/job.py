"""The job of `read`."""

from typing import Any

from closetable.commands.inspect.job import PAGES
from closetable.commands.job import Job
from closetable.commands.read.tidy import tidy, tidy_columns


def read_job(given: dict[str, Any]) -> Job:
    return Job(tidy, tidy_columns, PAGES)
