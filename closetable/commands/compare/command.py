"""`closetable compare`."""

from typing import TYPE_CHECKING, Any

from closetable.commands.command import Command
from closetable.commands.compare.options import OPTIONS

if TYPE_CHECKING:
    from closetable.commands.job import Job


def _job(given: dict[str, Any]) -> "Job":
    from closetable.commands.compare.job import compare_job

    return compare_job(given)


COMPARE = Command(
    "compare",
    "Fit several laws to the same window, and rank their tails.\n\n"
    "The first is the one expected to err least, given the table and what is known of many "
    "populations. With --interest, see what the choice of law does to annuities.",
    "sample:elt14.csv --select male --fit-ages 75-95",
    OPTIONS,
    _job,
)
