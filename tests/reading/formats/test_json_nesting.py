"""JSON in the shapes that programs give it. The tables are simulated."""

import json

import pytest
from reading.simulated import MEN, TABLES, WOMEN, Read, by_age

from closetable.errors import ClosetableError

AGES = MEN["age"]


def records(own):
    return [{"x": age, "q": rate} for age, rate in by_age(own).items()]


def by_sex(shape):
    return {sex: shape(own) for sex, own in TABLES.items()}


def numbered(values):
    return dict(enumerate(values))


DOCUMENTS = {
    "lists": by_sex(records),
    "wrapped": {"title": "Plan B", "version": 3, "links": ["a"], "data": by_sex(records)},
    "maps": {"qx": by_sex(by_age)},
    "measures": by_sex(lambda own: {"qx": by_age(own), "lx": by_age(own, "l")}),
    "ages first": {
        age: {"qx male": by_age(MEN)[age], "qx female": by_age(WOMEN)[age]} for age in AGES
    },
    "members": [{"sex": sex, "rates": records(own)} for sex, own in TABLES.items()],
    "columns": by_sex(lambda own: {"age": AGES, "qx": own["q"]}),
    "shared ages": {"ages": AGES, "qx": by_sex(lambda own: own["q"])},
    "numbered columns": by_sex(lambda own: {"age": numbered(AGES), "qx": numbered(own["q"])}),
    "numbered rows": by_sex(lambda own: numbered(records(own))),
    "sexes in a row": [
        {"age": age, "qx": by_sex(lambda own, age=age: by_age(own)[age])} for age in AGES
    ],
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_nested(shape, write):
    read = Read(write(json.dumps(DOCUMENTS[shape]), "rates.json"))
    assert read.keys == [{"sex": "male"}, {"sex": "female"}]
    assert read.rates == [by_age(MEN), by_age(WOMEN)] and not read.said("warning")


def test_names_become_keys(write):
    document = {"qx": {"2019": by_sex(by_age), "2020": by_sex(by_age)}}
    keys = Read(write(json.dumps(document), "rates.json")).keys
    assert keys == [{"year": year, "sex": sex} for year in ("2019", "2020") for sex in TABLES]


def test_numbers_without_ages_are_named(write):
    document = {"office": records(MEN), "other": WOMEN["q"][:20]}
    assert (
        "member 'other'"
        in Read(write(json.dumps(document), "rates.json")).said("warning")["not-read"]
    )


@pytest.mark.parametrize(
    "document", [{"a": 1}, {"a": []}, [{"age": 1}, {"age": [2]}], {"q": MEN["q"]}]
)
def test_no_table(document, write):
    with pytest.raises(ClosetableError, match="rates.json"):
        Read(write(json.dumps(document), "rates.json"))


@pytest.mark.parametrize("measure", ["q", "l"])
def test_nothing_names_the_measure(measure, write):
    document = {"office": by_sex(lambda own: by_age(own, measure))}
    read = Read(write(json.dumps(document), "rates.json"))
    assert [rates[80] for rates in read.rates] == pytest.approx(
        [MEN["q"][30], WOMEN["q"][30]], 1e-3
    )
