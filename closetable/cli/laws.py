"""`closetable laws`."""

import sys
from typing import Annotated

import typer


def laws(
    name: Annotated[
        str | None, typer.Argument(help="One law, in full.", show_default=False)
    ] = None,
) -> None:
    """List the laws, with formulas, parameters and sources.

    \b
    Example:
      closetable laws wittstein
    """
    from closetable.cli.terminal import show
    from closetable.commands.laws.pages import all_laws, one_law
    from closetable.errors import require_choice
    from closetable.methods.registry import METHODS

    if name is not None:
        require_choice("laws", name.lower(), METHODS)
    show(one_law(name.lower()) if name else all_laws(), sys.stdout)
