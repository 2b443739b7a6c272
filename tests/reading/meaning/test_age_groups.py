"""Whether rows are age groups, and at which ages they begin. The tables are simulated."""

import numpy as np
import pytest
from reading.simulated import Read, life_table, table

WHOLE = life_table(first=0, last=110)
ALIVE = np.array(WHOLE["l"])
STARTS = np.arange(0, 90, 5)


def group_q(starts, ends):
    return (1 - ALIVE[ends] / ALIVE[starts]).round(6)


Q = group_q(STARTS, STARTS + 5)


@pytest.mark.parametrize("last_label", [85, 87])
def test_groups_labelled_by_their_middles_begin_two_years_earlier(last_label, write):
    path = write(table("age,qx,lx", [*STARTS[:-1] + 2, last_label], Q, ALIVE[STARTS]))
    read = Read(path)
    assert read.rates == [dict(zip(STARTS, Q, strict=True))]
    assert read.reading.batches[0].widths.tolist() == [5] * len(STARTS)
    assert "middles" in read.said("warning")["groups-guessed"]
    assert Read(path, age_groups=True).rates[0][52] == Q[10]


def test_one_year_rates_at_the_middles_keep_their_ages(write):
    q = np.take(WHOLE["q"], STARTS + 2)
    assert Read(write(table("age,qx", STARTS + 2, q))).rates[0][82] == WHOLE["q"][82]


def test_an_error_in_a_group_labelled_by_its_middle_names_the_cell(write):
    read = Read(write(table("age,qx", STARTS + 2, [*Q[:3], -0.01, *Q[4:]])))
    assert "line 5" in read.said("error")["negative"]


def test_a_q_that_survivors_confirm_spans_uneven_steps_too(write):
    starts = np.array([0, 10, 25, 45, 55, 60, 65, 75, 80])
    q = group_q(starts, [*starts[1:], 85])
    read = Read(write(table("age,qx,lx", starts, q, ALIVE[starts])))
    assert read.reading.batches[0].widths.tolist() == [*np.diff(starts), 5]


def test_a_groups_q_is_no_single_years_for_being_a_little_off_its_survivors(write):
    read = Read(write(table("age,qx,lx", STARTS, (Q * 1.1).round(6), ALIVE[STARTS])))
    assert read.reading.batches[0].grouped and "columns-disagree" in read.said("warning")
