"""`closetable.read`, which only the Python API has."""

from typing import TYPE_CHECKING, Any

from closetable.commands.command import Command
from closetable.options.groups import READING

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.read.job import read_job

    return read_job(given)


READ = Command(
    "read",
    "The tables of a file in tidy form.",
    "",
    READING,
    _job,
)
