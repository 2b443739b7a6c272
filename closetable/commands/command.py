"""What a command is. Help loads every one, so its job is imported only when it runs."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from closetable.options.declaring import Option

if TYPE_CHECKING:
    from closetable.commands.job import Job
    from closetable.report.blocks import Block


class Command(NamedTuple):
    """Reads life tables, and writes rows and a report."""

    name: str
    about: str  # its first paragraph stands alone in the short help
    example: str  # the words after `closetable NAME`
    options: Sequence[Option]
    job: Callable[[dict[str, Any]], "Job"]  # from the options other than input and output


class Lookup(NamedTuple):
    """Reads no file: lists what closetable knows, or tells of one item."""

    name: str
    about: str
    example: str
    page: Callable[[str | None], Sequence["Block"]]  # for the NAME that was given, if any
    options: Sequence[Option] = ()
