"""`closetable lifespan`."""

from typing import TYPE_CHECKING, Any

from closetable.commands.command import Command
from closetable.commands.lifespan.options import LifespanOptions
from closetable.options.closing import Options
from closetable.options.declaring import options_of
from closetable.options.groups import CLOSING, READING, WRITING_ROWS

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.lifespan.job import lifespan_job

    return lifespan_job(given)


LIFESPAN = Command(
    "lifespan",
    "Give the modal age, compression, percentiles and oldest age.\n\n"
    "One row a table. An open table is closed first, as by `extend`.",
    "sample:elt14.csv",
    [
        *READING,
        *options_of(LifespanOptions),
        *CLOSING,
        *options_of(Options, "ax", "seed"),
        *WRITING_ROWS,
    ],
    _job,
)
