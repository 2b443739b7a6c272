"""The public Python API."""

import pandas as pd
import pytest
from support import ELT14, PENSIONERS, US, published, simulated_rates, stacked

import closetable


def test_the_public_names():
    functions = {name for name in closetable.__all__ if name.islower()} - {"__version__"}
    assert functions == {"read", "close", "extend", "compare", "max_age", "lifespan"}
    assert all(callable(getattr(closetable, name)) for name in functions)


@pytest.mark.parametrize(
    "path",
    [ELT14, PENSIONERS, "hmd/USA.fltper_5x1.txt", "hmd/DNK.Mx_1x1.txt", "us_nchs/2022table03.xlsx"],
)
def test_what_read_returns_closes_like_the_file(path):
    path = published(path) if isinstance(path, str) else path
    direct, indirect = closetable.extend(path), closetable.extend(closetable.read(path))
    pd.testing.assert_frame_equal(indirect, direct, rtol=1e-7)


def test_keys_keep_their_type_and_the_input_is_not_changed():
    data = stacked({2000: simulated_rates(1), 2010: simulated_rates(2)}, "year")
    before = data.copy()
    assert list(closetable.extend(data).year.unique()) == [2000, 2010]
    assert data.equals(before)


def test_ages_may_be_the_index_and_exposures_a_data_frame():
    counts = pd.read_csv(PENSIONERS).set_index("age")
    closed = closetable.extend(counts[["deaths"]], exposures=counts[["exposure"]])
    assert closed.equals(closetable.extend(PENSIONERS))


def test_warnings_and_failed_tables_are_python_warnings():
    with pytest.warns(closetable.ClosetableWarning, match="on its bound"):
        closetable.extend(US)
    with pytest.warns(closetable.ClosetableWarning, match="table=short"):
        closed = closetable.extend(
            stacked({"short": simulated_rates(1)[:2], "long": simulated_rates(1)})
        )
    assert set(closed.table) == {"long"}


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_open_files_and_lists_of_inputs(mode):
    with US.open(mode) as file:
        assert closetable.extend(file).equals(closetable.extend(US))
    with US.open(mode) as file:
        assert closetable.extend([file, ELT14]).file.nunique() == 2


def test_a_year_in_the_index_comes_back_as_a_number():
    data = stacked({2000: simulated_rates(1), 2010: simulated_rates(2)}, "year")
    for shape in (
        data.set_index(["year", "age"]).qx,
        data.pivot(index="age", columns="year", values="qx"),
    ):
        assert list(closetable.extend(shape, measure="q").year.unique()) == [2000, 2010]
