"""`closetable inspect`."""

import sys
from typing import Any

from closetable.cli.declaring import takes_options_of


@takes_options_of("inspect")
def inspect(files: list[str], **given: Any) -> None:
    """Show how a file was understood, and what looks wrong in it.

    With --format or -o, one row a table.

    \b
    Example:
      closetable inspect sample_tables/thomson.csv
    """
    from closetable.cli.run import run
    from closetable.cli.terminal import show
    from closetable.commands.inspect.pages import account
    from closetable.reading.files import NothingRead

    is_quiet = given["quiet"]
    try:
        run("inspect", files, given)
    except NothingRead as refusal:
        if not is_quiet and (blocks := account(refusal.account)):
            show(blocks, sys.stderr)
        raise
