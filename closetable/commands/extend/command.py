"""`closetable extend`."""

from typing import TYPE_CHECKING, Any

from closetable.commands.command import Command
from closetable.options.closing import Options
from closetable.options.declaring import options_of
from closetable.options.groups import READING
from closetable.options.outputs import OutputOptions

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.extend.job import extend_job

    return extend_job(given)


EXTEND = Command(
    "extend",
    "Close each table by a law, join and ending of your own choice.\n\n"
    "The table goes to standard output, and a summary to standard error.",
    "sample:elt14.csv --law kannisto -o closed.csv",
    [*READING, *options_of(Options), *options_of(OutputOptions)],
    _job,
)
