"""`joint` keeps the data's order between the sexes and along a projection."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import codes, kannisto_hazard, projection, published, rates, stacked

import closetable
from closetable.commands.extend import job

AGES = np.arange(60, 91)
OF_SHAPE = {"sexes-cross", "tail-against-trend", "jump-at-join", "falling-rates"}


def warned_of(closed):
    return {kind["code"] for kind in closed.attrs["report"]["overview"]["warnings"]}


def surface(closed, **key):
    own = closed.loc[(closed[list(key)] == pd.Series(key)).all(axis=1)] if key else closed
    return own.pivot(index="year", columns="age", values="qx")


def converging_sexes(female_last=90, male_last=90):
    """Simulated: females are lower at every age given, but steeper."""
    male = kannisto_hazard(AGES, 6e-5, 0.088)
    hazards = {"female": male * np.exp(0.03 * (AGES - 92)), "male": male}
    lasts = {"female": female_last, "male": male_last}
    tables = {sex: rates(-np.expm1(-own[lasts[sex] >= AGES])) for sex, own in hazards.items()}
    return stacked(tables, "sex")


@pytest.mark.parametrize("lasts", [(90, 90), (90, 86), (86, 90)])
@pytest.mark.parametrize("max_age", [110, 120])
def test_the_sexes_do_not_cross(lasts, max_age):
    data = converging_sexes(*lasts)
    free = closetable.extend(data, law="learned").pivot(index="age", columns="sex", values="qx")
    assert (free.female > free.male).any()
    closed = closetable.close(data, max_age=max_age)
    q = closed.pivot(index="age", columns="sex", values="qx")
    assert (q.female <= q.male).all() and (q.diff().iloc[1:] > 0).all(axis=None)
    assert not warned_of(closed) & OF_SHAPE
    assert ((closed.qx_low <= closed.qx) & (closed.qx <= closed.qx_high)).all()


def test_sexes_that_cross_in_the_data_are_left_crossed():
    data = converging_sexes()
    data.loc[data.sex == "female", "qx"] *= 1.3
    q = closetable.close(data).pivot(index="age", columns="sex", values="qx")
    assert (q.female > q.male)[91:100].all()


def test_no_rate_of_a_falling_projection_rises():
    data = projection(range(2020, 2121, 5))
    free = closetable.extend(data, law="learned")
    assert (surface(free, sex="male").diff() > 0).any(axis=None)
    closed = closetable.close(data)
    female, male = (surface(closed, sex=sex) for sex in ("female", "male"))
    assert not (pd.concat([female.diff(), male.diff()]) > 0).any(axis=None)
    assert (female <= male).all(axis=None) and (male.diff(axis=1).iloc[:, 1:] > 0).all(axis=None)
    assert "held-to-trend" in {kind["code"] for kind in closed.attrs["report"]["overview"]["notes"]}
    assert not warned_of(closed) & OF_SHAPE


def test_a_projection_that_follows_noisy_history_is_kept_in_order():
    data = projection(range(2000, 2041)).query("sex == 'male'")
    past = data.year < 2025
    data.loc[past, "qx"] *= np.random.default_rng(0).lognormal(0, 0.03, past.sum())
    assert not (surface(closetable.close(data)).loc[2026:].diff() > 0).any(axis=None)


def test_neither_selection_nor_chunks_nor_order_move_a_year(monkeypatch):
    data = projection(range(2020, 2121, 10))
    whole = closetable.close(data).query("sex == 'female' and year == 2110").reset_index(drop=True)
    usual = job.extend_job
    monkeypatch.setattr(job, "extend_job", lambda given: replace(usual(given), chunk=3))
    turned = data.sort_values(["year", "age"], ascending=[False, True])
    for options in ({"select": ["female", 2110]}, {}):
        closed = closetable.extend(turned, law="joint", interval=0.9, **options)
        own = closed.query("sex == 'female' and year == 2110").reset_index(drop=True)
        pd.testing.assert_frame_equal(own, whole, check_exact=True)


def test_the_dutch_projection_cut_at_90_never_rises(write):
    lines = published("nl_ag/prognosetafel2024_mannen.csv").read_text().splitlines()
    closed = closetable.close(write("\n".join(lines[:92])), measure="q", no_interval=True)
    q = surface(closed)
    assert len(q) == 179 and not (q.loc[:, 91:].diff() > 0).any(axis=None)


def test_a_hold_does_not_make_a_tail_fall_at_the_other_sexs_join():
    closed = closetable.close(published("hmd/DNK.Mx_1x1.txt"), select=["female", 1852])
    assert "held-to-other-sex" in codes(closed)
    assert closed.query("age >= 86").qx.is_monotonic_increasing


def test_a_hold_beyond_the_table_gets_no_note():
    data = converging_sexes()
    assert "held-to-other-sex" in codes(closetable.close(data))
    assert "held-to-other-sex" not in codes(closetable.close(data, max_age=91))
