"""Carry out a command, and end any error that a user can cause without a traceback.

NumPy is imported only here, once it is known that more than help is wanted.
"""

import sys
from typing import Any

from closetable.commands.command import Command, Lookup
from closetable.errors import ClosetableError


def carry_out(command: Command | Lookup, given: dict[str, Any]) -> None:
    """`given` has the arguments, and None for each option that was not typed."""
    from closetable.cli.terminal import drop, show, show_error

    try:
        if isinstance(command, Lookup):
            show(command.page(given["name"]), sys.stdout)
        else:
            from closetable.cli.run import run

            run(command, **given)
    except ClosetableError as error:
        for message in error.args:
            show_error(message)
        sys.exit(error.exit_status)
    except OSError as error:
        drop(sys.stdout)
        show_error(
            f"cannot write {error.filename or 'the output'} ({error.strerror}). Choose "
            "another place, or make room."
        )
        sys.exit(1)
    except MemoryError:
        show_error("out of memory. Split the input into smaller files.")
        sys.exit(1)
