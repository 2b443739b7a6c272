"""The offices' methods against their published rates."""

import numpy as np
import pytest
from support import (
    ELT14,
    US,
    by_age,
    codes,
    entry,
    published,
    rates,
    share_with,
    simulated_rates,
    soa_table,
    stacked,
    values,
)

import closetable


def cut(number, last):
    q = soa_table(number).loc[60:last]
    return rates(q, 60)


def test_ssa_rule_gives_soa_552():
    closed = closetable.extend(cut(552, 94), preset="ssa", sex="male")
    np.testing.assert_allclose(by_age(closed).loc[95:114], soa_table(552).loc[95:114], atol=3e-5)


def test_ssa_holds_females_at_or_under_males():
    sexes = stacked({"male": cut(552, 94), "female": cut(552, 94).eval("qx = 0.9 * qx")}, "sex")
    closed = closetable.extend(sexes, preset="ssa")
    male, female = (by_age(closed[closed.sex == sex]) for sex in ("male", "female"))
    assert female[102] / female[101] == pytest.approx(1.06)
    assert (female <= male).all() and female[118] == male[118]
    assert by_age(closetable.extend(sexes, preset="ssa", select="female")).equals(female)


def test_geometric_grading_gives_the_2017_cso():
    closed = closetable.extend(cut(3287, 106), law="none", grade="geometric")
    np.testing.assert_allclose(by_age(closed).loc[106:], soa_table(3287).loc[106:], atol=1e-5)


def test_cmi_grading_gives_iml00():
    closed = closetable.extend(cut(2331, 99), law="none", grade="cmi")
    np.testing.assert_allclose(by_age(closed).loc[100:], soa_table(2331).loc[100:], atol=2e-5)


def test_cmi_grading_starts_from_the_laws_force():
    closed = closetable.extend(US, law="gompertz", fit_ages="85-99", grade="cmi", curvature=1)
    force = values(closed)["B"] * values(closed)["c"] ** 100
    weight = (120 - np.arange(100.5, 120)) / 20
    np.testing.assert_allclose(
        by_age(closed).loc[100:119], 1 - np.exp(weight - 1 - weight * force), rtol=1e-5
    )


@pytest.mark.parametrize("number", [3123, 3534])
def test_soa_preset_has_the_shape_of_rp_2014_and_pri_2012(number):
    closed = by_age(closetable.extend(cut(number, 105), preset="soa", fit_ages="101-105"))
    assert (closed.loc[114:119] == 0.5).all() and closed[120] == 1
    np.testing.assert_allclose(closed.loc[106:], soa_table(number).loc[106:], atol=0.01)


@pytest.mark.parametrize(("sex", "target"), [("male", 1.0), ("female", 0.8)])
def test_coale_kisker_lands_on_its_target_and_never_turns_down(sex, target):
    closed = closetable.extend(
        ELT14, select=sex, law="coale-kisker", fit_ages="80-88", ending="none", max_age=150
    )
    m = by_age(closed, "mx")
    assert m[110] == pytest.approx(target)
    np.testing.assert_allclose(np.diff(np.log(m.loc[89:110]), 2), values(closed)["s"], rtol=1e-5)
    assert (np.diff(m.loc[89:]) >= 0).all()


@pytest.mark.parametrize("law", ["kannisto", "gompertz", "perks", "wittstein", "pareto", "auto"])
def test_coherent_sexes_do_not_cross(law):
    def male_excess(**options):
        closed = closetable.extend(ELT14, law=law, fit_ages="70-90", **options)
        by_sex = closed.pivot(index="age", columns="sex", values="qx").loc[91:].dropna()
        return by_sex.male - by_sex.female, codes(closed)

    apart, said = male_excess()
    assert ("sexes-cross" in said) == (apart < 0).any()
    gap = male_excess(coherent=True)[0]
    assert (gap >= 0).all() and gap.loc[:100].min() > 0


def test_coherent_slope_is_that_of_a_pooled_regression():
    closed = closetable.extend(ELT14, law="gompertz", fit_ages="70-90", coherent=True)
    data = closetable.read(ELT14).query("70 <= age <= 90")
    design = np.column_stack([data.age, data.sex == "male", data.sex == "female"])
    slope = np.linalg.lstsq(design, np.log(-np.log(1 - data.qx)), rcond=None)[0][0]
    assert (values(closed, 0)["k"], values(closed, 1)["k"]) == pytest.approx((slope, slope))


def test_explicit_options_override_a_preset():
    closed = closetable.extend(US, preset="soa", max_age=115, law="gompertz")
    assert (entry(closed)["law"], closed.age.iloc[-1], closed.qx.iloc[-2]) == ("gompertz", 115, 0.5)
    assert closed.attrs["report"]["preset"]["stands_for"] == "--cap 0.5 --ending force"


@pytest.mark.parametrize(("preset", "remedy"), [("hmd", "--exposures"), ("ssa", "--sex")])
def test_a_preset_says_what_the_file_lacks(preset, remedy):
    with pytest.raises(closetable.ClosetableError, match=remedy):
        closetable.extend(US, preset=preset)


def test_hmd_preset_gives_hmds_own_tables_since_1960():
    ours = closetable.extend(
        published("hmd/FRATNP.Mx_1x1.txt"),
        exposures=published("hmd/FRATNP.Exposures_1x1.txt"),
        preset="hmd",
    )
    for sex in ("female", "male"):
        theirs = np.genfromtxt(published(f"hmd/FRATNP.{sex[0]}ltper_1x1.txt"), skip_header=3)
        own = ours[ours.sex == sex]
        compared = (theirs[:, 0] >= 1960) & (own.age >= 95).to_numpy()
        np.testing.assert_allclose(own.mx[compared], theirs[compared, 2], atol=5e-5)
        np.testing.assert_allclose(own.ex[compared], theirs[compared, 9], atol=0.0051)


def test_un_preset_closes_every_table():
    closed = closetable.extend(published("un_wpp/mxF5.txt"), preset="un", abridged=True)
    last = closed[closed.age == 130]
    assert len(last) == 8910 and (last.qx == 1).all() and np.isfinite(closed.ex).all()
    assert share_with(closed, "jump-at-join") < 0.005


def test_ag2020_preset_gives_every_cell_of_the_dutch_table():
    table = closetable.read(published("nl_ag/prognosetafel2020_mannen.csv"))
    closed = closetable.extend(table[table.age <= 90], preset="ag2020")
    np.testing.assert_allclose(closed.qx, table.qx, rtol=0, atol=1e-7)


def test_ag2020_preset_is_a_straight_line_through_the_logit_of_the_force():
    data = simulated_rates(3, last=90)
    force = -np.log1p(-by_age(data).loc[80:])
    line = np.polynomial.Polynomial.fit(force.index, np.log(force / (1 - force)), 1)
    expected = -np.expm1(-1 / (1 + np.exp(-line(np.arange(91, 121)))))
    closed = closetable.extend(data, preset="ag2020")
    np.testing.assert_allclose(by_age(closed).loc[91:], expected, rtol=1e-8)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_infant_ax_is_hmds(sex):
    table = closetable.read(published(f"hmd/FRATNP.{sex[0]}ltper_1x1.txt"))
    closed = closetable.extend(table.drop(columns="ax"))
    np.testing.assert_allclose(closed.ax[closed.age == 0], table.ax[table.age == 0], atol=0.006)
