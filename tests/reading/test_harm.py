"""Harm a good file, and the reader gives the clean result, a refusal, or a warning."""

import random
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pytest
from reading.simulated import MEN, TABLES, WOMEN, Read, as_text, life_table, rows_of, workbook

from closetable import ClosetableError

AGES = MEN["age"]
NONSENSE = ["zq", "Wert 7", "blorf", "値", "V3", "", "mennyiség"]
WORDS = {
    "rate": ["qx", "death rate"],
    "l": ["lx", "survivors", "number of lives"],
    "deaths": ["deaths", "dx"],
    "exposure": ["population", "exposure", "Bestand"],
    "e": ["ex", "life expectancy"],
    "L": ["Lx", "person-years"],
    "T": ["Tx"],
    "p": ["px"],
    "key": ["sex", "year", "region"],
    "age": ["age"],
    "aside": ["note", "margin of error", "high", "unit", "n", "ax"],
}
# No numbers can tell a lone q from a lone m, so neither is given the other's name.
KIND_OF = {"q": "rate", "m": "rate", "d": "deaths"}


@dataclass
class Sheet:
    above: list
    headings: list
    kinds: list  # of each column
    rows: list
    other: list | None = None  # a second sheet, of no mortality

    @property
    def age(self):
        return self.kinds.index("age")

    @property
    def values(self):
        return [index for index, kind in enumerate(self.kinds) if kind not in ("age", "key")]


def long(**headings):
    rows = [
        row
        for sex, own in TABLES.items()
        for row in rows_of(sex, AGES, *(own[name] for name in headings))
    ]
    return Sheet([], ["sex", "age", *headings.values()], ["key", "age", *headings], rows)


def side_by_side(**headings):
    gap = [""] * (len(headings) - 1)
    columns = [own[name] for own in TABLES.values() for name in headings]
    above = [["Somewhere"], ["", "Males", *gap, "Females", *gap]]
    return Sheet(
        above,
        ["Age", *[*headings.values()] * 2],
        ["age", *[*headings] * 2],
        rows_of(AGES, *columns),
    )


def wide(name, *headings, title=()):
    return Sheet(
        [*title], ["age", *headings], ["age", name, name], rows_of(AGES, MEN[name], WOMEN[name])
    )


def by_indicator():
    rows = [
        row
        for label, name in (
            ("Survivors", "l"),
            ("Probability of dying", "q"),
            ("Life expectancy", "e"),
        )
        for sex, own in TABLES.items()
        for row in rows_of(label, sex, AGES, own[name])
    ]
    return Sheet([], ["indicator", "sex", "age", "value"], ["key", "key", "age", "any"], rows)


def sorted_by_age(sheet):
    sheet.rows.sort(key=lambda row: row[sheet.age])
    return sheet


LAYOUTS = {
    "long q": lambda: long(q="qx"),
    "long m, by age": lambda: sorted_by_age(long(m="mx")),
    "long l": lambda: long(l="lx"),
    "long counts": lambda: long(deaths="deaths", exposure="exposure"),
    "long life table": lambda: long(m="mx", q="qx", l="lx", d="dx", L="Lx", T="Tx", e="ex"),
    "life tables side by side": lambda: side_by_side(l="lx", q="qx", p="px", e="ex"),
    "counts side by side": lambda: side_by_side(exposure="Population", deaths="Deaths"),
    "wide q": lambda: wide("q", "qx male", "qx female"),
    "wide l": lambda: wide("l", "lx 1950", "lx 1960"),
    "wide under a title": lambda: wide("m", "Male", "Female", title=[["Death rates"]]),
    "by indicator": by_indicator,
}


def nonsense_heading(sheet, chance):
    sheet.headings[chance.randrange(len(sheet.headings))] = chance.choice(NONSENSE)


def misleading_heading(sheet, chance):
    index = chance.randrange(len(sheet.headings))
    kind = KIND_OF.get(sheet.kinds[index], sheet.kinds[index])
    barred = {kind, "rate"} if sheet.above and kind == "age" else {kind}  # a corner is a title
    sheet.headings[index] = chance.choice(WORDS[chance.choice(sorted(set(WORDS) - barred))])


def other_numbers(sheet, chance):
    other = life_table(2.5, seed=7) | {"noise": [chance.randrange(900) for _ in AGES]}
    column = other[chance.choice(["q", "l", "exposure", "deaths", "noise"])]
    return [column[AGES.index(row[sheet.age])] for row in sheet.rows]


def extra_column(sheet, chance):
    for row, value in zip(sheet.rows, other_numbers(sheet, chance), strict=True):
        row.append(value)
    sheet.headings.append(chance.choice(NONSENSE))
    return "must be named"


def extra_sheet(sheet, chance):
    rows = rows_of(AGES, life_table(2.5)[chance.choice(["q", "l", "exposure"])])
    return [[chance.choice(["age", "zq"]), chance.choice(NONSENSE)], *rows]


def ageless_rows(sheet, chance, labels, value_of):
    """One for each table, above or below its rows."""
    keys = [index for index, kind in enumerate(sheet.kinds) if kind == "key"]
    label, above = chance.choice(labels), chance.random() < 0.5
    tables = {}
    for row in sheet.rows:
        tables.setdefault(tuple(row[index] for index in keys), []).append(row)
    for rows in tables.values():
        new = [*rows[0]]
        new[sheet.age] = label
        for index in sheet.values:
            new[index] = value_of([row[index] for row in rows])
        edge = rows[0] if above else rows[-1]
        position = next(at for at, row in enumerate(sheet.rows) if row is edge)
        sheet.rows.insert(position + (not above), new)


def total_row(sheet, chance):
    ageless_rows(sheet, chance, ["Total", "All ages", "Összesen", "", "50-100"], sum)


def unknown_age_row(sheet, chance):
    ageless_rows(sheet, chance, ["Not stated", "Ismeretlen", "999", "?"], lambda values: values[9])


def sorted_as_text(sheet, chance):
    keys = [index for index, kind in enumerate(sheet.kinds) if kind in ("key", "age")]
    sheet.rows.sort(key=lambda row: [str(row[index]) for index in keys])


def leading_padding(sheet, chance):
    filler, first_rows = (
        chance.choice(["", 0]),
        [row for row in sheet.rows if row[sheet.age] == AGES[0]],
    )
    for first in first_rows:
        position = next(at for at, row in enumerate(sheet.rows) if row is first)
        for age in range(AGES[0] - 1, AGES[0] - 6, -1):
            new = [filler if index in sheet.values else cell for index, cell in enumerate(first)]
            new[sheet.age] = age
            sheet.rows.insert(position, new)


def swapped_headings(sheet, chance):
    one, other = chance.sample(range(len(sheet.headings)), 2)
    kinds = {sheet.kinds[one], sheet.kinds[other]}
    if len(kinds) > 1:  # nothing can tell that two tables have each other's names
        sheet.headings[one], sheet.headings[other] = sheet.headings[other], sheet.headings[one]


def contradicting_column(sheet, chance):
    """One more statement of the table, or one in place of its own, from a heavier population."""
    if "key" not in sheet.kinds or "any" in sheet.kinds:
        return extra_column(sheet, chance)
    other = life_table(chance.choice([2.2, 3.0]))
    name = chance.choice([each for each in "qme" if each != sheet.kinds[-1]])
    if name not in sheet.kinds:
        sheet.headings.append("")
        sheet.kinds.append(name)
        for row in sheet.rows:
            row.append("")
    index = sheet.kinds.index(name)
    sheet.headings[index] = f"{name}x"
    for row in sheet.rows:
        row[index] = other[name][AGES.index(row[sheet.age])]
    return "must be named"


def late_column(sheet, chance):
    """Another table, which starts at an old age."""
    start, heading = chance.choice([65, 80, 90]), chance.choice([*NONSENSE, "Table C", "qx group"])
    for row in sheet.rows:
        age = row[sheet.age]
        row.append(life_table(2.5)["q"][AGES.index(age)] if age >= start else "")
    sheet.headings.append(heading)
    return "must be named"


def sheet_of_other_rates(sheet, chance):
    """It must be no table, so `outcome` is not told of it."""
    ages = np.arange(chance.choice([20, 45]), chance.choice([65, 71]))
    rising, falling = 0.3 * np.exp(0.11 * (ages - 70)), 0.2 * np.exp(-0.05 * (ages - 20))
    heading = chance.choice(["Rate", "Male", "Retirement", "Lapse rate", "Disability", "zq"])
    rates = chance.choice([rising, rising / 20, falling, np.append(rising[:-1], 1)])
    sheet.other = [["Age", heading], *rows_of(ages.tolist(), rates.round(4).tolist())]


HARMS = [
    *(nonsense_heading, misleading_heading) * 2,
    *(extra_column, extra_sheet, total_row, unknown_age_row, sorted_as_text, leading_padding),
]
# After most of these, a warning is the right result.
GRAVE_HARMS = [swapped_headings, contradicting_column, late_column, sheet_of_other_rates]
# These name a cell, a column or a table. A general doubt about the rates would not do.
NAMING_A_PLACE = {"not-read", "row-skipped", "roles-guessed", "columns-disagree", "leading-zeros"}


def written(sheet, folder, other_sheet=None):
    rows = [*sheet.above, sheet.headings, *sheet.rows]
    if other_sheet:
        return workbook(folder / "harmed.xlsx", {"One": rows, "Two": other_sheet})
    (folder / "harmed.csv").write_text(as_text(rows), encoding="utf-8")
    return folder / "harmed.csv"


def has_the_tables(read, clean):
    """With the same rates to their rounding, of the same kind, and under no other sex."""

    def same(rates, origin, truth, true_origin):
        shared = [age for age in truth if age < AGES[-1]]
        return (
            {age for age in rates if age < AGES[-1]} == set(shared)
            and np.allclose(
                [rates[age] for age in shared], [truth[age] for age in shared], rtol=0.01
            )
            and (origin.measure == "m") == (true_origin.measure == "m")
            and origin.sex in (None, true_origin.sex)
        )

    found = list(zip(read.rates, read.origins, strict=True))
    return all(
        any(same(*each, *truth) for each in found)
        for truth in zip(clean.rates, clean.origins, strict=True)
    )


def outcome(layout, harm, chance, folder, clean):
    sheet = LAYOUTS[layout]()
    added = harm(sheet, chance)
    try:
        read = Read(written(sheet, folder, added if isinstance(added, list) else sheet.other))
    except ClosetableError:
        return "refused"
    if read.said("error"):
        return "refused"
    warnings = read.said("warning")
    is_whole = len(read.rates) > len(clean.rates) if added else len(read.rates) == len(clean.rates)
    if sheet.other and len(read.rates) > len(clean.rates):
        return f"closed: {sheet.other[:3]}"
    if has_the_tables(read, clean) and is_whole:
        return "clean"
    if NAMING_A_PLACE.intersection(warnings):
        return "warned"
    lost_only_m = "measure-guessed" in warnings and sorted(map(str, read.rates)) == sorted(
        map(str, clean.rates)
    )
    return (
        "warned"
        if lost_only_m
        else f"silent: {harm.__name__} {sheet.headings} {read.keys} {set(warnings)}"
    )


def outcomes(layout, folder, harms):
    clean = Read(written(LAYOUTS[layout](), folder))
    assert len(clean.rates) == 2 and not clean.said("warning") and not clean.parts("not_read")
    chance = random.Random(layout)
    return Counter(outcome(layout, harm, chance, folder, clean) for harm in harms)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_harm_is_never_silent(layout, tmp_path):
    counts = outcomes(layout, tmp_path, HARMS * 4)
    assert set(counts) <= {"clean", "refused", "warned"}
    assert counts["clean"] >= counts.total() / 2


@pytest.mark.parametrize("layout", LAYOUTS)
def test_grave_harm_is_never_silent(layout, tmp_path):
    assert set(outcomes(layout, tmp_path, GRAVE_HARMS * 4)) <= {"clean", "refused", "warned"}
