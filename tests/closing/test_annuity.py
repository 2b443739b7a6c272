"""Annuities against the Standard Ultimate Life Table, SSA and plain sums."""

import numpy as np
import pandas as pd
import pytest
from support import US, by_age, published, rates

import closetable

AGES = np.arange(20, 130)
SULT = rates(-np.expm1(-0.00022 - 2.7e-6 * 1.124**AGES * 0.124 / np.log(1.124)), 20)


@pytest.mark.parametrize(
    ("payments", "expected"),
    [(None, (13.549790, 8.548406, 2.715633)), (12, (13.085951, 8.083582, 2.249660))],
)
def test_the_standard_ultimate_life_table(payments, expected):
    closed = closetable.extend(SULT, law="none", ending="force", interest="5%", payments=payments)
    np.testing.assert_allclose(by_age(closed, "annuity")[[65, 80, 100]], expected, atol=1e-6)


def test_ssas_own_annuities():
    path = published("us_ssa/PerLifeTables_M_Hist_TR2020.csv")
    closed = closetable.extend(path, select=2017, law="none", interest=0.023)
    np.testing.assert_allclose(by_age(closed, "annuity")[[65, 100]], [14.6344, 2.5353], atol=1e-4)


@pytest.mark.parametrize("interest", [0, -0.01, 0.04])
@pytest.mark.parametrize("ending", ["grade", "none"])
def test_it_is_the_sum_of_each_payment_by_its_chance_and_its_discount(interest, ending):
    closed = closetable.extend(US, interest=interest, payments=4, ending=ending, max_age=105)
    lx = np.append(closed.lx, closed.lx.iloc[-1] * closed.px.iloc[-1])
    times = np.arange(90, 106, 0.25)
    paid = np.interp(times, np.arange(107), lx) / lx[90] * (1 + interest) ** (90 - times) / 4
    assert by_age(closed, "annuity")[90] == pytest.approx(paid.sum())


def test_an_open_last_row_pays_for_the_rest_of_life():
    whole, opened = (
        closetable.extend(US, interest=0.03, ending=ending, max_age=age, abridged=True)
        for ending, age in (("force", 180), ("open", 105))
    )
    np.testing.assert_allclose(opened.annuity, whole.annuity[: len(opened)])
    data = pd.DataFrame({"age": [82, 83, 84, "85+"], "mx": [0.08, 0.09, 0.1, 0.2]})
    classical = closetable.extend(data, law="none", ending="open", interest=0.03)
    assert classical.annuity.iloc[-1] == pytest.approx(1 / (1 - np.exp(-0.2) / 1.03))


def test_a_share_and_a_percentage_are_the_same_and_a_bare_percentage_is_refused():
    assert closetable.extend(US, interest="2.3%").equals(closetable.extend(US, interest=0.023))
    with pytest.raises(closetable.ClosetableError, match=r"write 3% or 0\.03"):
        closetable.extend(US, interest=3)


def test_an_open_group_with_a_very_low_rate_is_still_a_perpetuity_in_it():
    data = pd.DataFrame({"age": [62, 63, 64, "65+"], "mx": [0.007, 0.008, 0.009, 0.02]})
    last = closetable.extend(data, law="none", ending="open", interest=0).iloc[-1]
    assert (last.ex, last.annuity) == pytest.approx((50, 1 / -np.expm1(-0.02)))
