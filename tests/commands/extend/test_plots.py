"""What the figures draw."""

import numpy as np
import pandas as pd
import pytest
from reports import PROJECTION, SCHEME, STANDARD, axes_of, detailed_report, labelled

import closetable
from closetable.commands.extend.job import PAGES


def drawn(report):
    return axes_of(PAGES.figure(report))


def test_the_reference_is_drawn_beside_the_curve_with_the_bands_under_it():
    report = detailed_report(SCHEME, select=["male", "lives"], reference=STANDARD, law="ratio")
    rates, experience, *_ = drawn(report)
    standard = pd.read_csv(STANDARD).query("sex == 'male' and age >= 60")
    np.testing.assert_allclose(labelled(rates, "reference").get_xydata(), standard[["age", "qx"]])
    table = report["tables"][0]
    band = table["reference"]["actual_to_expected"]["bands"][0]
    limits = labelled(experience, "A/E by band, 95% limits").get_segments()[0]
    assert limits.tolist() == [[62, band["low"]], [62, band["high"]]]
    theta = table["parameters"]["theta"]["value"]
    assert labelled(experience, "tail").get_ydata() == pytest.approx(theta)


def test_lives_and_amounts_each_get_their_bands():
    titles = [axes.get_title() for axes in drawn(detailed_report(SCHEME, reference=STANDARD))]
    assert sum(title.startswith("A/E") for title in titles) == 4


def test_the_surface_shows_the_rates_the_join_and_a_reversal_in_red():
    lines, heat, *_ = drawn(detailed_report(PROJECTION, select="female"))
    q = closetable.extend(PROJECTION, select="female", wide="qx").set_index("age")
    np.testing.assert_allclose([line.get_ydata() for line in lines.lines], q.loc[[90, 100, 110]])
    assert set(labelled(heat, "join").get_ydata()) == {91}
    mesh = heat.collections[0]
    fall = -100 * q.pct_change(axis="columns").iloc[:-1, 1:]
    np.testing.assert_allclose(mesh.get_array()[:-1], fall, atol=1e-6)
    red, _, blue, _ = mesh.to_rgba(mesh.get_array()).transpose(2, 0, 1)
    assert (blue > red + 0.1)[: 105 - 60].all() and (red > blue + 0.1)[115 - 60 : -1].all()
    assert np.ptp(mesh.to_rgba(np.zeros(1))[0, :3]) < 0.01


def test_with_a_base_year_nothing_is_red():
    for heat in drawn(detailed_report(PROJECTION, base_year=2025))[1:4:2]:
        assert heat.collections[0].get_array().min() > 0


def test_the_cohorts_surface_marks_what_is_assumed():
    heat = drawn(detailed_report(PROJECTION, select="female", cohorts=True))[1]
    births, ages = labelled(heat, "assumed").get_xydata().T
    assert set((births + ages)[np.isfinite(ages)]) == {2061}


def test_a_generation_is_not_drawn_with_the_residuals_of_one_year():
    report = detailed_report(PROJECTION, select=["female", "cohort=1960"], cohorts=True)
    labels = [axes.get_ylabel() for axes in drawn(report)]
    assert labels == ["probability of death q(x)", "survivors l(x)", "deaths d(x)"]


def test_small_panels_that_span_many_powers_of_ten_are_marked_at_those_alone():
    ages = np.arange(60, 91)
    tables = [
        pd.DataFrame({"area": area, "age": ages, "qx": 0.15 * np.exp(0.11 * (ages - 90))})
        for area in "abc"
    ]
    tables[1].loc[15, "qx"] = 1e-6
    for axes in drawn(detailed_report(pd.concat(tables), fit_ages="80-90")):
        powers = np.log10(axes.get_yticks())
        np.testing.assert_allclose(powers, powers.round())
