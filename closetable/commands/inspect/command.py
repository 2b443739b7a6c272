"""`closetable inspect`."""

from typing import TYPE_CHECKING, Any

from closetable.commands.command import Command
from closetable.options.declaring import options_of
from closetable.options.groups import READING
from closetable.options.outputs import OutputOptions

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.inspect.job import inspect_job

    return inspect_job(given)


INSPECT = Command(
    "inspect",
    "Show how a file was understood, and what looks wrong in it.\n\n"
    "With --format or -o, one row a table.",
    "sample:thomson.csv",
    [
        *READING,
        *options_of(OutputOptions, "output", "format", "columns", "report", "quiet", "strict"),
    ],
    _job,
)
