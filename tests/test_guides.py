"""A guide's prose keeps to what its commands give, which tests/test_docs.py runs."""

import re
import runpy

import numpy as np
import pandas as pd
import pytest
from examples import BLOCK, PAGES, examples, files_named
from support import SAMPLES, constant_force_table

GUIDES = [name for name in PAGES if name.startswith("docs/guides/")]
MAKER = runpy.run_path(str(SAMPLES / "make_guide_tables.py"))
FIGURE = re.compile(r"\d+\.\d+")


def truths():
    """What the simulations were given, which no command shows."""
    table = pd.read_csv(SAMPLES / "simulated_abridged.csv").set_index(["sex", "age"])
    hazard = MAKER["force"]("female", np.arange(130) + 0.5)
    expectancies = [f"{constant_force_table(hazard).ex[age]:.2f}" for age in (65, 80)]
    return {*expectancies, str(MAKER["THETA_BY_AMOUNTS"]["male"]), str(table.ex["female", "85+"])}


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_speaks_of_figures_that_it_quotes_and_files_that_it_makes(name):
    prose, steps = BLOCK.sub("", PAGES[name]), examples(PAGES[name])
    quoted = " ".join(line for _, lines in steps for line in lines)
    assert quoted and set(FIGURE.findall(prose)) <= {*FIGURE.findall(quoted), *truths()}
    made = {path.name for line, _ in steps for path in files_named(line)}
    assert set(re.findall(r"`(\w+\.(?:html|xlsx|png))`", prose)) <= made


@pytest.mark.parametrize("name", MAKER["TABLES"])
def test_a_guides_table_is_what_its_script_makes(name):
    assert (SAMPLES / name).read_text() == MAKER["as_text"](name)
