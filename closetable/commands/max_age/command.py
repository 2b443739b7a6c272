"""`closetable max-age`."""

from typing import TYPE_CHECKING, Any

from closetable.commands.command import Command
from closetable.commands.max_age.options import ThomsonOptions
from closetable.options.closing import Options
from closetable.options.declaring import options_of
from closetable.options.groups import READING, WRITING_ROWS

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.max_age.job import max_age_job

    return max_age_job(given)


MAX_AGE = Command(
    "max-age",
    "Estimate the maximum age M by Thomson's process, and directly.\n\n"
    "M is a parameter of a curve, not an observed limit of life.",
    "sample:thomson.csv --trend --omit 1959-61",
    [*READING, *options_of(ThomsonOptions), *options_of(Options, "ax"), *WRITING_ROWS],
    _job,
)
