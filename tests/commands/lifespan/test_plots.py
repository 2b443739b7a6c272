"""What the figures of `lifespan` draw."""

import pytest
from reports import axes_of, detailed_report, labelled
from support import ELT14

from closetable.commands.lifespan.command import LIFESPAN
from closetable.commands.lifespan.pages import figure


def test_one_table_shows_all_its_deaths_with_the_mode_at_their_peak():
    report = detailed_report(ELT14, LIFESPAN, select="male", bootstrap=0)
    (axes,), mode = axes_of(figure(report)), report["tables"][0]["mode"]
    ages, shares = labelled(axes, "deaths").get_data()
    assert shares.sum() == pytest.approx(100)
    assert ages[shares.argmax()] == pytest.approx(mode, abs=0.5)
    assert labelled(axes, f"mode, {mode:.1f}").get_xdata()[0] == mode


def test_tables_without_years_stand_side_by_side_with_a_panel_for_each_figure():
    report = detailed_report(ELT14, LIFESPAN, bootstrap=0)
    fields = ("mode", "sd_above_mode", "half_width", "oldest_age")
    for axes, field in zip(axes_of(figure(report)), fields, strict=True):
        assert list(axes.lines[0].get_ydata()) == [table[field] for table in report["tables"]]
        assert [each.get_text() for each in axes.get_xticklabels()] == ["male", "female"]
