"""`closetable close`."""

from typing import TYPE_CHECKING, Any

from closetable.commands.close.options import OPTIONS
from closetable.commands.command import Command

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.close.job import close_job

    return close_job(given)


CLOSE = Command(
    "close",
    "Close each table as well as we can, making every choice for you.\n\n"
    "The table goes to standard output, and a summary to standard error. Later versions will "
    "follow better methods; the `extend` command that the summary prints will keep these numbers.",
    "sample:elt14.csv -o closed.csv",
    OPTIONS,
    _job,
)
