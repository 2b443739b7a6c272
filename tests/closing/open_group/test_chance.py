"""An open group that has no rate, or few deaths."""

import numpy as np
import pandas as pd
import pytest
from support import (
    by_age,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    message,
    share_with,
    stacked,
)

import closetable

TRUTH = constant_force_table(kannisto_hazard(np.arange(131)) + 0.0005)
EDGES = [0, 1, *range(5, 90, 5)]
AS_GIVEN = {"law": "none", "ending": "open"}
ALIVE = TRUTH.lx[EDGES].to_numpy()
ABRIDGED = pd.DataFrame(
    {"age": in_groups(TRUTH, EDGES).age, "qx": 1 - np.append(ALIVE[1:], 0) / ALIVE}
)


def small_areas(count, lives):
    expected, random = in_groups(TRUTH, EDGES, lives), np.random.default_rng(5)
    areas = (expected.assign(deaths=random.poisson(expected.deaths)) for _ in range(count))
    return stacked(dict(enumerate(areas)))


def test_an_open_row_with_no_rate_is_a_warning_whose_remedies_work():
    closed = closetable.extend(ABRIDGED, **AS_GIVEN)
    assert [each["code"] for each in entry(closed)["warnings"]] == ["open-row-without-rate"]
    assert "85+ has no death rate" in message(closed, "open-row-without-rate")
    with_ex = ABRIDGED.assign(ex=TRUTH.ex[EDGES].to_numpy())
    for mended in (
        closetable.extend(ABRIDGED, law="learned", ending="open"),
        closetable.extend(with_ex, **AS_GIVEN),
        closetable.extend(closetable.read(with_ex), **AS_GIVEN),
    ):
        assert mended.ex[0] == pytest.approx(TRUTH.ex[0], abs=0.15)
        assert not entry(mended)["warnings"]


def test_the_e_that_an_ordinary_last_row_states_goes_into_the_open_row():
    cut = TRUTH.loc[50:85, ["qx", "ex"]].rename_axis("age").reset_index()
    warned = closetable.extend(cut, **AS_GIVEN)
    assert "--match-open-group" in message(warned, "open-row-without-rate")
    matched = closetable.extend(cut, match_open_group=True, **AS_GIVEN)
    assert by_age(matched, "ex")[85] == pytest.approx(TRUTH.ex[85])
    assert not entry(matched)["warnings"]


def test_a_match_that_the_last_row_cannot_hold_is_not_claimed():
    closed = closetable.extend(
        in_groups(TRUTH, EDGES), match_open_group=True, from_age=80, **AS_GIVEN
    )
    assert "open-group-unmatched" in codes(closed) and not entry(closed)["open_group"]["matched"]


@pytest.mark.parametrize("law", ["learned", "kannisto"])
def test_chance_in_the_open_group_is_no_warning_but_a_real_gap_is(law):
    assert (
        share_with(closetable.extend(small_areas(200, 60), law=law), "open-group-differs") <= 0.03
    )
    overstated = in_groups(TRUTH, EDGES, 5000)
    overstated.loc[len(EDGES) - 1, "exposure"] *= 1.6
    assert "open-group-differs" in codes(closetable.extend(overstated, law=law))


def test_a_tail_that_the_match_made_implausible_is_blamed_on_the_match():
    lucky = in_groups(TRUTH, EDGES, 60)
    lucky.loc[len(EDGES) - 1, "deaths"] *= 0.7
    closed = closetable.extend(lucky, law="learned", match_open_group=True)
    assert "drop --match-open-group" in message(closed, "implausible-tail")
    assert not entry(closetable.extend(lucky, law="learned"))["warnings"]


@pytest.mark.parametrize("lives", [60, 600])
def test_the_limits_of_a_matched_tail_cover_the_truth(lives):
    options = {"match_open_group": True, "interval": 0.9, "interest": 0.03}
    closed = closetable.extend(small_areas(200, lives), law="learned", **options)
    for age in (85, 90):
        alive = TRUTH.lx.loc[age:] / TRUTH.lx[age]
        truth = dict(
            TRUTH.loc[age, ["qx", "ex"]], annuity=alive @ 1.03 ** (age - alive.index * 1.0)
        )
        rows = closed[closed.age == age]
        for name, value in truth.items():
            covered = ((rows[f"{name}_low"] <= value) & (value <= rows[f"{name}_high"])).mean()
            assert 0.83 <= covered <= 0.97, (age, name)
