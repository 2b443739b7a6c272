"""A table that reaches q = 1 by itself, as against one that is made to."""

import numpy as np
import pytest
from support import by_age, codes, entry, kannisto_hazard, rates, stacked

import closetable

STANDARD = -np.expm1(-kannisto_hazard(np.arange(50, 121)))


def rated(times):
    return rates(np.minimum(times * STANDARD, 1).round(6), 50)


@pytest.mark.parametrize("law", ["kannisto-makeham", "learned", "auto", "gompertz"])
@pytest.mark.parametrize("times", [2, 3, 5])
def test_a_rated_table_keeps_every_rate_and_ends_where_it_did(law, times):
    given = by_age(rated(times))
    end = given.idxmax()
    closed = closetable.extend(rated(times), law=law, interval=0.9)
    assert by_age(closed).to_dict() == given.loc[:end].to_dict()
    assert closed.ex[0] == pytest.approx(np.cumprod(1 - given).sum() + 0.5)
    assert (closed.qx_low == closed.qx_high).all()
    assert "ends-by-itself" in codes(closed) and not entry(closed)["warnings"]
    assert entry(closed)["replaced_ages"] == []


@pytest.mark.parametrize("asked", [{"from_age": 90}, {"max_age": 120}, {"cap": 0.7}], ids=str)
def test_it_is_reopened_on_request(asked):
    closed = closetable.extend(rated(3), **asked)
    assert closed.age.max() == 120 and "ends-by-itself" not in codes(closed)


@pytest.mark.parametrize(
    "q",
    [
        [*STANDARD[:50], 1],
        [*STANDARD[:45], 0.42, 0.49, 0.62, 0.85, 1],
        [*STANDARD[:51], *np.geomspace(STANDARD[51], 1, 10)],
        [*(1 - (1 - STANDARD[:60]) ** 3), 1],
    ],
    ids=["forced", "bent up", "graded", "forced after heavy rates"],
)
def test_a_forced_or_conventional_end_is_still_replaced_by_the_tail(q):
    assert closetable.extend(rates(q, 50)).age.max() == 120


def test_the_other_tables_of_a_batch_get_their_tails():
    closed = closetable.extend(stacked({"rated": rated(3), "plain": rates(STANDARD[:45], 50)}))
    last = closed.groupby("table").age.max().to_dict()
    assert last == {"rated": by_age(rated(3)).idxmax(), "plain": 120}
