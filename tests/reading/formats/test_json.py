"""JSON-stat, and closetable's own JSON."""

import json

import numpy as np
import pytest
from reading.formats.containers import AGES, Q, assert_both_sexes, grid_of, notice_codes, rows_of
from support import ELT14, run

import closetable
from closetable.reading.formats.registry import open_input

RATES = np.ravel([*Q.values()])


def dataset(**changes):
    """With its index as an object out of order, as an array, and absent."""
    sexes = {"index": {"2": 1, "1": 0}, "label": {"2": "Women", "1": "Men"}}
    measure = {"label": {"R": "Probability of dying"}, "unit": {"R": {"label": "per 1,000"}}}
    return {
        "version": "2.0",
        "class": "dataset",
        "id": ["C1", "C2", "C3", "C4"],
        "size": [1, 2, len(AGES), 1],
        "role": {"metric": ["C1"], "time": ["C4"]},
        "dimension": {
            "C1": {"label": "Statistic", "category": measure},
            "C2": {"label": "Sex", "category": sexes},
            "C3": {"label": "Age", "category": {"index": list(map(str, AGES))}},
            "C4": {"label": "Period", "category": {"label": {"p": "2015-2017"}}},
        },
        "value": (RATES * 1000).tolist(),
    } | changes


def version_one():
    new = dataset()
    layout = {name: new[name] for name in ("id", "size", "role")}
    return {"dimension": new["dimension"] | layout, "value": new["value"]}


def collection(*items):
    return {"version": "2.0", "class": "collection", "link": {"item": list(items)}}


@pytest.mark.parametrize(
    "document",
    [
        dataset(),
        dataset(value={str(at): rate * 1000 for at, rate in reversed(list(enumerate(RATES)))}),
        dataset(value=list(map(str, RATES * 1000))),
        {"dataset": version_one()},
        collection(dataset()),
    ],
)
def test_every_form_gives_the_same_tables(document, write):
    assert set(assert_both_sexes(write(json.dumps(document))).year) == {"2015-2017"}


def test_eurostat_declares_no_roles_and_leaves_out_what_it_lacks(write):
    def dimension(labels):
        return {"label": "A long name", "category": {"index": list(labels), "label": labels}}

    dimensions = {
        "freq": {"A": "Annual"},
        "unit": {"NR": "Number"},
        "indic_de": {"LIFEXP": "Life expectancy (ex)", "PROBDEATH": "Probability of dying (qx)"},
        "age": {"Y_LT1": "Less than 1 year", "Y1": "1 year", "Y_GE2": "2 years or over"},
        "geo": {"A1": "Twin", "A2": "Twin", "ZZ": "Nowhere"},
        "time": {"2020": "2020"},
    }
    document = {
        "id": list(dimensions),
        "size": list(map(len, dimensions.values())),
        "dimension": {name: dimension(labels) for name, labels in dimensions.items()},
        "value": {"0": 80, "9": 0.004, "13": 0.001},
        "status": {"9": "p", "2": ":"},
    }
    grid = grid_of(write(json.dumps(document)))
    assert rows_of(grid)[0] == ["geo", "year", "age", *dimensions["indic_de"].values()]
    assert rows_of(grid)[1] == ["Twin (A1)", "2020", "Less than 1 year", "80", "0.004"]
    assert rows_of(grid)[5:] == [
        ["Twin (A2)", "2020", "1 year", "", "0.001"],
        ["Twin (A2)", "2020", "2 years or over", "", ""],
    ]
    assert [each.place for each in grid.set_aside] == ["1 of its 3 tables"]
    assert [notice.message for notice in grid.notices] == [
        "Values with the status 'p' are used like the others."
    ]


@pytest.mark.parametrize("status", ["e", ["e"], ["e"] + [None] * 81, {"3": "e"}])
def test_a_status_is_mentioned(status, write):
    assert notice_codes(grid_of(write(json.dumps(dataset(status=status))))) == {"value-status"}


def test_datasets_are_told_apart_and_links_are_named(write):
    link = {"class": "dataset", "label": "Elsewhere", "href": "elsewhere.json"}
    document = collection(dataset(label="Old"), dataset(label="New"), link)
    *filled, rest = open_input(write(json.dumps(document))).grids
    assert [grid.text(1, 0) for grid in filled] == ["Old", "New"]
    assert [(each.place, each.explained) for each in rest.set_aside] == [
        ("dataset 'Elsewhere'", False)
    ]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (dataset(value=[1, 2]), "2 values for 82 cells"),
        (dataset(value={"-1": 1}), "outside its 82 cells"),
        (dataset(value=["high"] * 82), "'high' is not a number"),
        (dataset(size=[1, 3, 41, 1]), "'size' does not match"),
        (dataset(id=["C9"]), "'C9' is missing"),
        ({"schema": 1, "tables": []}, "holds no table"),
        ('{"version": "2.0", ', "not valid JSON"),
        ('[{"age": 1, "qx": [1]}]', "flat objects"),
    ],
)
def test_faults_are_named(content, said, write):
    with pytest.raises(closetable.ClosetableError, match=f"table.csv: .*{said}"):
        grid_of(write(content if isinstance(content, str) else json.dumps(content)))


def test_closetable_knows_its_own_json(tmp_path):
    run("extend", ELT14, "--abridged", "-o", tmp_path / "a.json")
    grid = grid_of(tmp_path / "a.json")
    roles = {grid.text(0, column): role for column, role in grid.declared.roles.items()}
    assert roles == {"sex": "key", "age": "age", "qx": "q", "n": "width"}
    assert grid.place(3, 2) == "object 3, 'qx'"


@pytest.mark.parametrize(
    ("value", "status"),
    [
        ([None, None, 5, *[1] * 79], {"0": "-", "1": "..", "2": "-"}),
        ([None, None, 5, *[1] * 79], ["-", "..", *[None] * 80]),
        ({"2": 5}, {"0": "-"}),
    ],
)
def test_null_with_a_dash_is_exactly_nothing(value, status, write):
    grid = grid_of(write(json.dumps(dataset(value=value, status=status))))
    np.testing.assert_equal(grid.numbers[1:4, -1], [0, np.nan, 5])


@pytest.mark.parametrize(
    ("label", "unit", "heading", "factor"),
    [
        ("Probability of dying", {"label": "share", "symbol": "%"}, "Probability of dying (%)", 1),
        ("Population", {"label": "people", "multiplier": 3}, "Population", 1000),
        ("Population", {"label": "people", "multiplier": 1000}, "Population", 1000),
        ("Population", {"label": "thousand"}, "Population", 1000),
    ],
)
def test_every_part_of_a_unit_counts(label, unit, heading, factor, write):
    document = dataset(value=RATES.tolist())
    document["dimension"]["C1"]["category"] = {"label": {"R": label}, "unit": {"R": unit}}
    grid = grid_of(write(json.dumps(document)))
    assert grid.text(0, -1) == heading
    np.testing.assert_allclose(grid.numbers[1:, -1], RATES * factor)
