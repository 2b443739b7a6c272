"""`close` suggests --pool where it would help, and only there."""

import json
import re
import shlex

import pytest
from areas import simulated_areas
from support import run

import closetable


def test_it_is_suggested_once_and_the_advice_runs(tmp_path):
    file, _ = simulated_areas(12, sexes=("female", "male"))
    file.rename(columns={"area": "health board"}).to_csv(tmp_path / "in.csv", index=False)
    (advice,) = re.findall(
        r"add (--pool [^:]+):", " ".join(run("close", "in.csv", cwd=tmp_path).stderr.split())
    )
    outputs = "--report", "r.json", "--report", "r.md", "--plot", "p.svg"
    said = run("close", "in.csv", *shlex.split(advice), *outputs, cwd=tmp_path).stderr
    assert "add --pool" not in said and "lowest part" in said

    pool = json.loads((tmp_path / "r.json").read_text())["pools"][1]
    part, page = pool["parts"][7], (tmp_path / "r.md").read_text()
    assert re.search(rf"a007 .*{part['e']:.2f} .*{part['e_low']:.2f}-{part['e_high']:.2f}", page)
    assert f"{pool['e_low']:.2f}-{pool['e_high']:.2f}" in page
    assert "a007" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize(
    "file",
    [
        simulated_areas(12, deaths=5000)[0],
        simulated_areas(4)[0],
        simulated_areas(1, years=range(2000, 2020))[0],
    ],
    ids=["large parts", "few parts", "years of one area"],
)
def test_it_is_not_suggested_for_other_files(file):
    overview = closetable.close(file, no_interval=True).attrs["report"]["overview"]
    assert "could-pool" not in [each["code"] for each in overview["warnings"] + overview["notes"]]
