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
    from closetable.laws.registry import require_law
    from closetable.write.pages.laws import all_laws, one_law

    if name is not None:
        require_law("laws", name.lower())
    show(one_law(name.lower()) if name else all_laws(), sys.stdout)
