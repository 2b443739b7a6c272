"""A rule of the code's shape that no linter checks."""

import re
from collections import Counter

from support import ROOT


def test_a_name_means_one_class_or_type():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("closetable/**/*.py"))
    names = Counter(
        re.findall(r"^(?:class )?([A-Z][a-z]\w*)(?:[:(]| = (?!TypeVar))", source, re.MULTILINE)
    )
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []
