"""The manual's pages of fields and codes follow from their declarations."""

from typing import TypedDict

import generate
import pytest
from support import ROOT

from closetable.commands.extend.schema import ClosedTable, JoinEntry
from closetable.methods.schema import ParameterEntry

PAGES = generate.pages()


@pytest.mark.parametrize("name", PAGES)
def test_the_page_is_current(name):
    written = (ROOT / "docs" / name).read_text(encoding="utf-8")
    assert written == PAGES[name], "run `python docs/generate.py`"


def test_a_description_is_found_beside_a_field_above_it_or_in_a_base():
    assert generate.description(JoinEntry, "from") == "the first age that takes the tail's rate"
    assert generate.description(ParameterEntry, "low").endswith("the standard error of ln θ")
    assert generate.description(ClosedTable, "law") == "the name of the law or method"


def test_a_field_without_a_description_is_refused():
    class Undescribed(TypedDict):
        age: int

    with pytest.raises(ValueError, match=r"Undescribed\.age needs a comment"):
        generate.description(Undescribed, "age")
