"""The training data can be made from files laid out as the HMD's are. The counts are simulated."""

import sys

import numpy as np
import pytest
from support import published

from training import collect
from training.hmd import read_world

YEARS = (1899, 1914, 2000)


def write_counts(path, counts, lacking=()):
    lines = ["Somewhere, Deaths (period 1x1), \tLast modified: 1 Jan 2020", ""]
    lines.append("  Year          Age             Female            Male           Total")
    for year, by_age in zip(YEARS, counts, strict=True):
        for age, (female, male) in enumerate(by_age):
            cells = "  .  .  ." if year in lacking else f"  {female}  {male}  {female + male}"
            lines.append(f"  {year}  {'110+' if age == 110 else age}{cells}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines))


def test_both_kinds_of_archive_give_the_training_data(tmp_path, monkeypatch, capsys):
    deaths, exposure = np.random.default_rng(0).integers(1, 999, (2, len(YEARS), 111, 2))
    write_counts(tmp_path / "hmd/deaths/Deaths_1x1/BEL.Deaths_1x1.txt", deaths, lacking=[1914])
    write_counts(tmp_path / "hmd/exposures/Exposures_1x1/BEL.Exposures_1x1.txt", exposure)
    write_counts(tmp_path / "hmd/USA/STATS/Deaths_1x1.txt", 2 * deaths)
    write_counts(tmp_path / "hmd/USA/STATS/Exposures_1x1.txt", exposure)
    monkeypatch.setattr(sys, "argv", ["collect", str(tmp_path / "hmd"), str(tmp_path / "data")])
    collect.main()
    world = read_world(tmp_path / "data")
    males = world.where(world.sex == "male")
    assert [*zip(males.population, males.year, strict=True)] == [
        ("BEL", 2000),
        ("USA", 1914),
        ("USA", 2000),
    ]
    assert (males.deaths == [deaths[2, :, 1], *2 * deaths[1:, :, 1]]).all()
    assert (males.exposure == exposure[[2, 1, 2], :, 1]).all()
    assert "left out: AUS, AUT, BGR" in capsys.readouterr().err


def test_a_folder_without_the_files_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="no pair such as AUS.Deaths_1x1.txt"):
        collect.collect(tmp_path)


def test_a_real_file_of_the_hmd_is_read():
    exposure = collect.read_counts(published("hmd/DNK.Exposures_1x1.txt"))
    assert exposure["female", 2010, 80] == 15258.88
