"""The table on a terminal."""

import re

from cli.in_process import on_screen
from support import PENSIONERS, SAMPLES, THOMSON, US

import closetable


def figures(shown):
    """The cells of every panel, by heading and age; for tables without blanks."""
    found, header = {}, []
    for cells in map(re.compile(r"\s{2,}").split, map(str.strip, shown.splitlines())):
        header = cells if cells[0] == "age" else header
        found |= {(name, cells[0]): cell for name, cell in zip(header, cells, strict=False)}
    return found


def test_the_ages_that_changed_are_shown():
    shown = on_screen("extend", US)
    assert re.search(r"\n *101 .* fitted", shown) and not re.search(r"\n *50 ", shown)


def test_annuities_and_their_limits_are_shown():
    shown = figures(on_screen("extend", PENSIONERS, "-q", "--interest", "3%", "--interval", "0.9"))
    row = closetable.extend(PENSIONERS, interest=0.03, interval=0.9).set_index("age").loc[110]
    for name in ("annuity", "annuity_low", "annuity_high"):
        assert shown[name, "110"] == f"{row[name]:.4f}"


def test_age_groups_and_the_open_one_are_labelled():
    shown = on_screen("extend", US, "-q", "--abridged", "--ending", "open", "--max-age", "105")
    assert re.findall(r"^ *(\d\S+) ", shown, re.M)[-2:] == ["100-104", "105+"]


def test_columns_that_do_not_fit_go_below_and_none_is_lost():
    shown = figures(on_screen("extend", US, "-q", "--format", "table"))
    assert {name for name, age in shown if age == "90"} == set(closetable.extend(US))


def test_a_wide_table_shows_what_fits_and_says_so():
    shown = on_screen("extend", THOMSON, "-q", "--wide", "qx")
    wide = closetable.extend(THOMSON, wide="qx").set_index("age")
    assert figures(shown)[wide.columns[-1], "100"] == f"{wide.iloc[:, -1][100]:.6f}"
    assert re.search(r"\d of 10 tables", shown)
    whole = figures(on_screen("extend", THOMSON, "-q", "--wide", "qx", "--format", "table"))
    assert {name for name, age in whole if age == "100"} == {"age", *wide}


def test_of_cohorts_the_fullest_are_shown():
    path = SAMPLES / "simulated_projection.csv"
    shown = on_screen("extend", path, "-q", "--measure", "m", "--cohorts")
    assert len(re.findall(r"^100 .* assumed", shown, re.M)) == 2
