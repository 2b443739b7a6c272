"""The summary of `extend`: the answer first, then what needs attention."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from reports import PROJECTION, SCHEME, STANDARD
from support import ELT14, PENSIONERS, SAMPLES, US, entry, rates, run, simulated_rates

import closetable
from closetable.commands.extend.job import PAGES
from closetable.commands.extend.study import extension
from closetable.options.closing import Options
from closetable.report.batch_result import ReportPlan
from closetable.report.builder import ReportBuilder
from closetable.report.text import to_text
from closetable.tables.batch import Tables
from closetable.tables.notices import Notice

ABRIDGED, REGION = SAMPLES / "simulated_abridged.csv", SAMPLES / "simulated_region.csv"


def summary(data, **options):
    """On one line, once it is known to fit 80 columns."""
    text = to_text(PAGES.summary(closetable.extend(data, **options).attrs["report"]))
    assert max(map(len, text.splitlines())) <= 80
    return " ".join(text.split())


def test_the_answer_comes_before_the_warnings_and_those_before_the_detail():
    text = summary(ELT14, law="gompertz", from_age=96, cap=0.2)
    parts = ["Method gompertz", "replaces input ages 96-100", "e(x) before", "e(x) after"]
    places = [text.index(part) for part in (*parts, "warning:", "Parameters", "Chi-square")]
    assert places == sorted(places)


def test_before_is_the_sum_of_survivors_for_a_table_that_just_stops():
    q = simulated_rates(1).qx.to_numpy()
    alive = np.cumprod([1, *(1 - q[5:])])
    before = entry(closetable.extend(rates(q), from_age=80))["before"]
    assert (before["basis"], before["end_age"]) == ("cut", 101)
    assert before["e"]["65"] == pytest.approx((alive[1:] + alive[:-1]).sum() / 2)
    assert np.isnan(before["e"]["110"])


def test_before_counts_a_last_row_in_which_all_die():
    q = [*np.geomspace(0.2, 0.75, 10), 1]
    before = entry(closetable.extend(rates(q, first=90)))["before"]
    assert (before["basis"], before["e"]["100"]) == ("q = 1", 0.5)


def test_before_is_the_classical_table_for_an_open_group():
    counts = pd.read_csv(REGION)
    m, alive, lived = (counts.deaths / counts.population).to_numpy(), 1.0, 0.0
    for rate in m[-5:-1]:
        dying = alive * 5 * rate / (1 + 2.4 * rate)
        alive, lived = alive - dying, lived + dying / rate
    before = entry(closetable.extend(REGION))["before"]
    assert before["e"]["85"] == pytest.approx(1 / m[-1])
    assert before["e"]["65"] == pytest.approx(lived + alive / m[-1], abs=0.02)
    assert "e(x) before, 1/m at 85+" in summary(REGION)


def test_before_is_the_files_own_where_it_states_one():
    stated = pd.read_csv(ABRIDGED).query("sex == 'male'").set_index("age").ex
    figures = " ".join(f"{stated[age]:.2f}" for age in ("0", "65-69", "80-84", "85+"))
    assert f"e(x) before, as published {figures} -" in summary(ABRIDGED, select="male")


def test_a_warning_that_asks_nothing_gives_way_but_stays_in_the_report():
    with pytest.warns(closetable.ClosetableWarning, match="on its bound"):
        overview = closetable.extend(US).attrs["report"]["overview"]
    assert (overview["warned"], overview["need_attention"]) == (1, 0)
    assert "warning:" not in summary(US) and "Also parameter-on-bound" in summary(US)


def test_strict_shows_every_warning_that_fails_it():
    assert "warning: A is on its bound" in run("extend", US, "--strict", status=1).stderr


def test_learned_is_recommended_only_where_nothing_was_chosen():
    assert "--law learned" in summary(US)
    assert "--law learned" not in summary(US, law="kannisto-makeham") + summary(US, preset="soa")


def test_learned_explains_itself():
    table = entry(closetable.extend(PENSIONERS, law="learned"))
    text = summary(PENSIONERS, law="learned")
    assert table["explanation"] in text
    assert f"on {table['fit']['df']:.3g} effective degrees of freedom" in text
    female = entry(closetable.extend(ELT14, law="learned"), 1)["derived"]
    assert f"female: {female['data_share']:.0%} of e(x)" in summary(ELT14, law="learned")


def test_two_tables_share_what_they_agree_on():
    text = summary(ELT14)
    assert text.count("law from 101") == 1 and text.count("e(x) after") == 2
    assert "Chi-square male: 0.506" in text and "female: 0.8412" in text


def test_many_tables_are_shown_from_first_to_last():
    text = summary(PROJECTION)
    assert "8 of 72 tables" in text and "female, 2025 91" in text and "male, 2060 91" in text
    assert "--base-year 2025" in text


def test_each_part_that_was_not_read_is_named(write):
    table, noise = simulated_rates(1), np.random.default_rng(1).uniform(0.1, 0.9, 41)
    names = ["alder", "birch", "cedar"]
    files = [
        write(table.assign(**{name: noise}).to_csv(index=False), f"{at}.csv")
        for at, name in enumerate(names)
    ]
    assert all(name in summary(files) for name in names)


def test_a_table_counts_once_for_a_code_that_it_has_twice():
    twice = [Notice("warning", "row-skipped", f"line {line}") for line in (3, 4)]
    tables = Tables.of_rates(np.arange(60, 101), simulated_rates(1).qx.to_numpy()[None], False)
    tables = replace(tables, origins=[tables.origins[0]._replace(notices=tuple(twice))])
    builder = ReportBuilder({"command": ["extend"]}, [], ReportPlan(), described=0, detail=False)
    builder.add(extension(tables, Options()))
    assert {kind["tables"] for kind in builder.build({})["overview"]["warnings"]} == {1}


def test_replaced_groups_are_listed_with_the_open_one():
    assert entry(closetable.extend(ABRIDGED, from_age=75))["replaced_ages"] == [75, 80, 85]
    assert "replaces the input's groups from age 75" in summary(ABRIDGED, from_age=75)
    assert "law from 85; replaces the open group 85+" in summary(ABRIDGED)


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (US, {"interval": 0.9}, "90%, for the tail's doubt; the kept rates count as exact"),
        (PENSIONERS, {"interval": 0.975}, "97.5%, for the tail's doubt and the kept rates' samp"),
        (PENSIONERS, {"interval": 0.9, "law": "none"}, "90%, for the kept rates' sampling error"),
        (SCHEME, {"interval": 0.9, "reference": STANDARD}, "the reference's rates count as exact"),
        (US, {"interest": "2.5%", "payments": 4}, "quarterly in advance, at 2.5% interest"),
        (PENSIONERS, {"reference": US}, "The reference stops at age 100"),
        (PENSIONERS, {"reference": US, "law": "none", "converge": 0.15}, "shrinks by 15% a year"),
        (REGION, {"match_open_group": True, "growth": "2%"}, "1/m, corrected for growth of 2%"),
        (
            ABRIDGED,
            {"match_open_group": True},
            "5.96, the file's own e(x); the tail is run at 1.05",
        ),
        (PROJECTION, {"base_year": 2030, "fade_to": 110}, "fades to nothing at 110"),
        (PROJECTION, {"base_year": 2030, "select": "2040"}, "the tail of 2030, with the force"),
        (PROJECTION, {"cohorts": True, "interest": 0.03}, "After 2060 the rates are held"),
    ],
)
def test_it_says_what_was_asked_for(data, options, words):
    assert words in summary(data, **options)


def test_an_open_group_that_is_not_matched_is_not_said_to_be():
    counts = pd.read_csv(REGION)
    counts.loc[counts.age == "85+", "deaths"] //= 3
    text = summary(counts, match_open_group=True)
    assert "e(85) does not match" in text and "warning: No rising tail" in text
