"""Select rates are no life tables, and ultimate ones go by attained age. Simulated tables."""

import pytest
from reading.simulated import Read, as_text, by_age, life_table

from closetable.errors import ClosetableError

ULTIMATE = by_age(life_table(first=40, last=115))
ENTRY_AGES = range(40, 81)


def select_rate(attained, years_since):
    return round(ULTIMATE[attained] * (1 - 0.6 * 0.5**years_since), 6)


def long_rows(cells):
    return [cells(entry, since) for entry in ENTRY_AGES for since in range(12)]


@pytest.mark.parametrize("heading", ["{}", "Duration {}"])
def test_durations_without_ultimate_rates(heading, write):
    rows = [[age, *(select_rate(age + since, since) for since in range(8))] for age in ENTRY_AGES]
    with pytest.raises(ClosetableError, match=r"holds select rates.*ultimate rates\.$"):
        Read(write(as_text([["x", *map(heading.format, range(1, 9))], *rows])))


@pytest.mark.parametrize("step", [0.05, 0.1, 0.25, -0.1])
def test_numbered_groups_are_no_durations(step, write):
    rows = [[age, *(ULTIMATE[age] * (1 + step) ** n for n in range(5))] for age in ENTRY_AGES]
    assert len(Read(write(as_text([["age", 1, 2, 3, 4, 5], *rows]))).keys) == 5


def test_durations_by_attained_age(write):
    rows = [[age, *(select_rate(age, n) for n in range(3)), q] for age, q in ULTIMATE.items()]
    (rates,) = Read(write(as_text([["age", 0, 1, 2, 3], *rows, [116, 1, 1, 1, 1]]))).rates
    assert {age: rates[age] for age in ULTIMATE} == ULTIMATE


def test_long_select_rates(write):
    rows = long_rows(lambda entry, since: [entry, since + 1, select_rate(entry + since, since)])
    with pytest.raises(ClosetableError, match="select rates"):
        Read(write(as_text([["age at entry", "policy year", "qx"], *rows])))


@pytest.mark.parametrize("has_attained", [True, False])
def test_long_ultimate_rates(has_attained, write):
    def cells(entry, since):
        age = entry + since
        return [entry, age, since, select_rate(age, since), ULTIMATE[age]]

    rows = [["EntryAge", "Age", "Dur", "q select", "q ultimate"], *long_rows(cells)]
    read = Read(write(as_text(rows if has_attained else [[row[0], *row[2:]] for row in rows])))
    assert read.rates == [{age: ULTIMATE[age] for age in range(40, 92)}]
