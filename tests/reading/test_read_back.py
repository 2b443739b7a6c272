"""What closetable writes, it reads again without a warning."""

import numpy as np
import pytest
from reading.simulated import MEN, Read, table
from support import ELT14, SAMPLES, run

import closetable


@pytest.mark.parametrize(
    ("source", "options", "name"),
    [
        (ELT14, "--interest 3% --interval 0.9", "long.xlsx"),
        (ELT14, "--wide qx", "wide.csv"),
        (ELT14, "--wide lx", "wide.xlsx"),
        (ELT14, "--wide mx", "wide.csv"),
        (SAMPLES / "thatcher_centenarians.csv", "--wide qx", "wide.csv"),
    ],
)
def test_read_back(source, options, name, tmp_path):
    run("extend", source, *options.split(), "-o", tmp_path / name)
    read, closed = Read(tmp_path / name), closetable.extend(source)
    assert not read.said("warning") and not read.said("error")
    assert sorted(key["sex"] for key in read.keys) == ["female", "male"]
    for key, rates in zip(read.keys, read.rates, strict=True):
        own = closed[(closed.sex == key["sex"]) & (closed.age <= 110)]
        truth = own.mx if "mx" in options else own.qx
        np.testing.assert_allclose([rates[age] for age in own.age], truth, rtol=1e-5)


@pytest.mark.parametrize("name", ["wide.csv", "wide.tsv", "wide.json", "wide.xlsx"])
def test_cohorts_come_back_as_cohorts(name, write, tmp_path):
    years = range(2000, 2006)
    rates = ([q * 0.98 ** (year - 2000) for q in MEN["q"]] for year in years)
    source = write(table(",".join(["age", *map("qx {}".format, years)]), MEN["age"], *rates))
    run("extend", source, "--cohorts", "--wide", "qx", "-o", tmp_path / name)
    cohorts = closetable.extend(source, cohorts=True).cohort.unique()
    assert Read(tmp_path / name).keys == [{"cohort": str(each)} for each in cohorts]


@pytest.mark.parametrize("column", ["qx", "mx", "lx"])
def test_names_of_sheets_come_back_without_the_measure(column, write, tmp_path):
    keys = [
        {"table": place, "year": year} for place in ("Coast", "Hills") for year in ("2001", "2002")
    ]
    headings = ",".join(["age", *(" ".join(key.values()) for key in keys)])
    source = write(
        table(headings, MEN["age"], *([q * f for q in MEN["q"]] for f in (1, 0.9, 0.8, 0.7)))
    )
    run("extend", source, "--measure", "q", "--wide", column, "-o", tmp_path / "wide.xlsx")
    assert Read(tmp_path / "wide.xlsx").keys == keys
