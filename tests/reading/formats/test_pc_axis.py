import random

import numpy as np
import pytest
from reading.formats.containers import AGES, Q, assert_both_sexes, grid_of, rows_of, survivors

import closetable


def quoted(labels):
    return ",\n".join(f'"{label}"' for label in labels)


def px(stub, heading, data, more=""):
    values = "".join(f'VALUES("{name}")={quoted(own)};\n' for name, own in (stub | heading).items())
    data = data if isinstance(data, str) else " ".join(map(str, np.ravel(data)))
    return (
        f'CHARSET="ANSI";\nAXIS-VERSION="2013";\nNOTE="Invented; DATA= is "\n"not here";\n'
        f"STUB={quoted(stub)};\nHEADING={quoted(heading)};\n{values}{more}\nDATA=\n{data};\n"
    )


SEX_AND_AGE = {"kön": ["män", "kvinnor"], "ålder": [f"{age} år" for age in AGES]}
SWEDISH = px(
    SEX_AND_AGE,
    {"innehåll": ["Kvarlevande", "Dödsrisker"], "tid": ["2020"]},
    [np.column_stack([survivors(q), q * 1000]) for q in Q.values()],
    'CONTVARIABLE="innehåll";UNITS("Dödsrisker")="promille";TIMEVAL("tid")=TLIST(A1),"2020";',
)
SMALL = {"region": ["North (a; b)", "South"]}, {"age": ["60", "61", "62"]}


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig"])
def test_a_life_table_with_its_measures_units_and_time(encoding, write):
    table = assert_both_sexes(write(SWEDISH, encoding=encoding))
    assert set(table.year) == {"2020"}
    assert rows_of(grid_of(write(SWEDISH)))[0][-1] == "Dödsrisker (promille)"


@pytest.mark.parametrize(
    ("keyword", "encoding", "name"),
    [
        ('CODEPAGE="iso-8859-2";', "iso-8859-2", "Šiška"),
        ('CODEPAGE="iso-8859-15";', "utf-8", "Genève"),
        ('CODEPAGE="no such";', "cp1252", "Genève"),
        ("DECIMALS=1;", "cp850", "Skåne län"),
    ],
)
def test_the_code_page(keyword, encoding, name, write):
    content = px({"region": [name]}, SMALL[1], [1, 2, 3]).replace('CHARSET="ANSI";', keyword)
    assert grid_of(write(content, encoding=encoding)).text(1, 0) == name


def test_dots_are_missing_and_a_dash_is_nothing(write):
    grid = grid_of(write(px(*SMALL, '1.5,"..";"-"\n"......"\t2e-1 3')))
    np.testing.assert_equal(grid.numbers[1:, 2], [1.5, np.nan, 0, np.nan, 0.2, 3])
    assert grid.text(1, 0) == "North (a; b)"


def test_keyed_rows_may_come_in_any_order_and_zeros_are_left_out(write):
    more = 'CODES("age")="a","b","c";KEYS("region")=VALUES;KEYS("age")=CODES;'
    data = '"South","c",5 6\n"North (a; b)","a",1 2'
    grid = grid_of(write(px(SMALL[0] | SMALL[1], {"year": [2001, 2002]}, data, more)))
    assert grid.numbers[1:, 3].tolist() == [1, 0, 0, 2, 0, 0, 0, 0, 5, 0, 0, 6]
    assert rows_of(grid)[-1] == ["South", "2002", "62", "6"]


def test_english_labels_are_preferred(write):
    more = (
        'LANGUAGE="et";LANGUAGES="et","en";STUB[en]="Sex";HEADING[en]="Age";'
        'CONTENTS="Suremus";CONTENTS[en]="Probability of dying";'
        'VALUES[en]("Sex")="Males","Females";'
        f'VALUES[en]("Age")={quoted(AGES)};'
    )
    assert_both_sexes(
        write(px({"Sugu": ["Mehed", "Naised"]}, {"Vanus": AGES}, [*Q.values()], more))
    )


def test_measures_in_an_unknown_language_are_found_by_their_shape(write):
    data = [np.column_stack([q, survivors(q)]) for q in Q.values()]
    assert_both_sexes(write(px(SEX_AND_AGE, {"Foo": ["Bar", "Baz"]}, data)))


def test_elimination_names_the_totals(write):
    stub, heading = {"sex": ["Xyz", "men", "women"]}, {"age": ["Xyz", 60, 61, 62]}
    more = 'ELIMINATION("sex")="Xyz";ELIMINATION("age")="Xyz";'
    grid = grid_of(write(px(stub, heading, np.arange(12), more)))
    assert rows_of(grid)[1:3] == [["total", "60", "1"], ["total", "61", "2"]]
    assert [(each.place, each.explained) for each in grid.set_aside] == [("'Xyz'", True)]
    only_a_default = grid_of(write(px(*SMALL, np.arange(6), 'ELIMINATION("age")="60";')))
    assert len(only_a_default.codes) == 7


def test_years_may_be_given_as_a_range(write):
    content = px(SMALL[1], {"t": []}, np.arange(6), 'TIMEVAL("t")=TLIST(A1, "1999"-"2000");')
    assert rows_of(grid_of(write(content)))[::4] == [["year", "age", "value"], ["2000", "60", "1"]]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (px(*SMALL, "1 2 3 4 5"), "5 values where its VALUES call for 6"),
        (px(*SMALL, "1 2 3 4 5 six"), "'six' in its DATA"),
        (px(*SMALL, '"East",1 2 3', 'KEYS("region")=VALUES;'), "no key of 'region'"),
        (px(*SMALL, '"South",1 2', 'KEYS("region")=VALUES;'), "2 values where"),
        (px(*SMALL, '".." ' * 6), "every value is missing"),
        (px(SMALL[0], {"year": [2001]}, "1 2"), r"\('region', 'year'\) holds ages"),
        (SWEDISH.replace('VALUES("kön")', 'VALUES("kon")'), r'no VALUES\("kön"\)'),
        (SWEDISH.replace("STUB=", "STUB "), "line 5 is not a PC-Axis keyword"),
    ],
)
def test_faults_are_named(content, said, write):
    with pytest.raises(closetable.ClosetableError, match=f"table.csv: .*{said}"):
        grid_of(write(content))


def test_a_bad_value_is_placed_by_its_labels(write):
    content = SWEDISH.replace(str(Q["male"][5] * 1000), "-3").replace(
        str(Q["female"][5] * 1000), "-3"
    )
    with pytest.raises(closetable.ClosetableError, match="'Dödsrisker .promille.' at age 65 år"):
        closetable.read(write(content))


def test_a_cube_of_any_order_gives_each_value_under_its_labels(write):
    for seed in range(6):
        labels = {
            "age": ["1", "2", "3", "4"],
            "a": ["aa", "ab"],
            "b": ["ba"],
            "c": ["ca", "cb", "cc"],
        }
        names = random.Random(seed).sample(list(labels), 4)
        values = np.arange(1, 25).reshape([len(labels[name]) for name in names])
        stub, heading = ({name: labels[name] for name in part} for part in (names[:2], names[2:]))
        header, *rows = rows_of(grid_of(write(px(stub, heading, values))))
        assert len(rows) == 24
        for row in rows:
            at = tuple(labels[name].index(row[header.index(name)]) for name in names)
            assert int(row[-1]) == values[at]


@pytest.mark.parametrize("opening", ['LANGUAGES="en",\n"fi";', 'TITLE="a "\n"b";TITLE[fi]="c";'])
def test_any_keyword_may_come_first(opening, write):
    assert_both_sexes(write(f"{opening}\n{SWEDISH}"))


def test_a_keyed_row_may_run_over_lines(write):
    data = '"South",\n4\n"-" 6\n\n"North (a; b)",1 2\n".."'
    grid = grid_of(write(px(*SMALL, data, 'KEYS("region")=VALUES;')))
    np.testing.assert_equal(grid.numbers[1:, 2], [1, 2, np.nan, 4, 0, 6])


def test_a_short_keyed_row_does_not_borrow_from_the_next(write):
    content = px({"year": [2001, 2002]}, SMALL[1], '"2001",1\n"2002",4', 'KEYS("year")=VALUES;')
    with pytest.raises(closetable.ClosetableError, match="has 1 values where"):
        grid_of(write(content))


@pytest.mark.parametrize(
    "units", ['UNITS="promille";', 'CONTVARIABLE="c";UNITS("Risk")="promille";']
)
def test_a_unit_of_the_default_language_holds_in_english(units, write):
    more = (
        f'{units}STUB[en]="age";HEADING[en]="d";VALUES[en]("age")="60","61","62";'
        'VALUES[en]("d")="Probability of death";'
    )
    content = px({"ålder": [60, 61, 62]}, {"c": ["Risk"]}, [0.1, 0.2, 0.3], more)
    assert grid_of(write(content)).text(0, 1) == "Probability of death (promille)"


def test_counts_in_thousands_are_multiplied(write):
    more = 'CONTVARIABLE="c";UNITS("Deaths")="number";UNITS("Population")="thousands";'
    data = [(81 + age, 59.187) for age in AGES]
    path = write(px({"age": AGES}, {"c": ["Deaths", "Population"]}, data, more))
    table = closetable.read(path)
    assert set(table.exposure) == {59187} and table.deaths.tolist() == (81 + AGES).tolist()
    assert [notice.code for notice in grid_of(path).notices] == ["counts-multiplied"]
