"""`closetable laws`."""

from typing import TYPE_CHECKING

from closetable.commands.command import Lookup
from closetable.errors import require_choice

if TYPE_CHECKING:
    from closetable.report.blocks import Block


def _page(name: str | None) -> list["Block"]:
    from closetable.commands.laws.pages import all_laws, one_law
    from closetable.methods.registry import METHODS

    if name is None:
        return all_laws()
    require_choice("laws", name.lower(), METHODS)
    return one_law(name.lower())


LAWS = Lookup("laws", "List the laws, with formulas, parameters and sources.", "wittstein", _page)
