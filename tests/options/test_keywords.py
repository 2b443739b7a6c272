"""Any value of any keyword gives a result or a ClosetableError; older calls still run."""

import inspect
import io
import random

import numpy as np
import pandas as pd
import pytest
from support import PENSIONERS, US, codes

import closetable
from closetable import ClosetableError, ClosetableWarning

ODD_VALUES = [
    *(True, False, 0, 1, -1, 90, 110.0, 110.5, 0.9, 1e308, 10**400, 2j, np.nan, np.inf),
    *("", " ", "90", "90%", "abc", "a=b", "\x00", "\ud800", b"90", b"", object(), int),
    *([], [90], ["a", None], [[1]], {}, {"c": "x"}, {1: 2}, (80, 90), range(0), {"a"}),
    *(np.int64(90), np.float32(0.9), np.arange(80, 90), np.array([]), pd.NA, pd.NaT),
    *(pd.Series([1.0, 2.0]), pd.DataFrame(), io.BytesIO()),
]
QUICK = {"compare": {"laws": "gompertz"}, "lifespan": {"bootstrap": 0}}
FUNCTIONS = ["read", "close", "extend", "compare", "max_age", "lifespan"]


def keywords_of(function):
    parameters = inspect.signature(getattr(closetable, function)).parameters
    return [name for name in parameters if name != "older"]


def first_takers():
    """Each keyword with the first function that takes it, and a few with the others."""
    chance, seen = random.Random(0), set()
    for function in FUNCTIONS:
        names = keywords_of(function)
        yield from (
            (function, name) for name in sorted({*names} - seen | {*chance.sample(names, 2)})
        )
        seen.update(names)


@pytest.mark.parametrize(("function", "keyword"), list(first_takers()))
def test_any_value_gives_a_result_or_our_error(function, keyword):
    for value in random.Random(keyword).sample(ODD_VALUES, 12):
        try:
            given = {"data": US, **QUICK.get(function, {}), keyword: value}
            assert len(getattr(closetable, function)(**given))
        except ClosetableError as error:
            assert str(error), value


@pytest.mark.parametrize(
    ("loose", "exact"),
    [
        ({"max_age": 110.0}, {"max_age": 110}),
        ({"max_age": "110"}, {"max_age": 110}),
        ({"from_age": np.int64(95)}, {"from_age": 95}),
        ({"interval": "90%"}, {"interval": 0.9}),
    ],
    ids=str,
)
def test_a_value_of_another_type_means_the_same(loose, exact):
    assert closetable.extend(US, **loose).equals(closetable.extend(US, **exact))


def test_a_fraction_of_an_age_is_refused():
    with pytest.raises(ClosetableError, match="--max-age 110.5: give a whole number"):
        closetable.extend(US, max_age=110.5)


@pytest.mark.parametrize("function", ["compare", "lifespan", "max_age"])
@pytest.mark.parametrize("older", [{"radix": 1000}, {"abridged": True}, {"interval": 0.9}], ids=str)
def test_a_keyword_that_the_first_release_took_still_runs(function, older):
    run, quick = getattr(closetable, function), QUICK.get(function, {})
    with pytest.warns(ClosetableWarning, match=f"{[*older][0]} has no effect on {function}"):
        result = run(US, **quick, **older)
    pd.testing.assert_frame_equal(result, run(US, **quick))


def test_a_preset_still_sets_the_window_of_max_age():
    assert closetable.max_age(US, preset="un").equals(closetable.max_age(US, fit_ages="80-99"))


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="unexpected keyword argument 'radx'"):
        closetable.compare(US, radx=1000)


def test_a_cap_without_a_law_runs_with_a_warning():
    capped = closetable.extend(PENSIONERS, law="none", cap=0.5)
    assert "cap-not-used" in codes(capped)
    assert capped.equals(closetable.extend(PENSIONERS, law="none"))


def test_a_blend_over_a_fraction_of_a_year_lies_between_its_neighbours():
    q = [closetable.extend(US, from_age=95, blend=years).qx[94] for years in (2, 2.5, 3)]
    assert min(q[0], q[2]) < q[1] < max(q[0], q[2])
