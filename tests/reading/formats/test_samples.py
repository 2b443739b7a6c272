"""sample:NAME reaches the tables that come with the package, from any folder."""

import pytest
from cli.in_process import call
from support import ELT14, SAMPLES, US

import closetable


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["sample:elt14.csv", "sample:elt14"])
def test_a_sample_is_read_like_its_file(name):
    assert closetable.read(name).equals(closetable.read(ELT14))


def test_a_reference_may_be_a_sample():
    runs = [
        call("extend", f"{at}simulated_scheme.csv", "--reference", f"{at}pri2012_retirees.csv")
        for at in ("sample:", f"{SAMPLES}/")
    ]
    assert runs[0].stdout == runs[1].stdout != ""


@pytest.mark.parametrize("name", ["sample:", "sample:../README.md"])
def test_an_unknown_name_lists_the_samples(name):
    assert "Choose from: elt14.csv, elt8_males.csv" in call("close", name, status=1).stderr


def test_a_real_file_of_that_name_comes_first(write):
    write(US.read_text(), "sample:elt14.csv")
    assert closetable.read("sample:elt14.csv").equals(closetable.read(US))
