"""Rows and labels that a file has twice. The tables are simulated."""

from reading.simulated import MEN, WOMEN, Read, as_text, by_age, rows_of, table

AGES = MEN["age"]
ROWS = [["age", "qx"], *rows_of(AGES, MEN["q"])]


def test_one_row_written_twice_is_read_once(write):
    read = Read(write(as_text([*ROWS, ROWS[-1]])))
    assert read.rates == [by_age(MEN)] and "read once" in read.said("note")["repeated-row"]


def test_other_repeated_ages_are_an_error(write):
    for more in ([[100, 0.5]], [ROWS[1], [100, 0.5]], ROWS[-2:]):
        assert "repeated-age" in Read(write(as_text([*ROWS, *more]))).said("error")


def test_a_name_enters_a_key_once(write):
    names = ["A deaths", "A life", "B deaths", "B life"]
    over = ["", *(cell for name in names for cell in (name, ""))]
    pairs = (own[name] for own in (MEN, WOMEN, WOMEN, MEN) for name in "lq")
    text = as_text([over, ["age", *["Lx", "qx"] * 4], *rows_of(AGES, *pairs)])
    assert [key["table"] for key in Read(write(text)).keys] == names


def test_a_ratio_of_the_rates_is_explained(write):
    ratio = [round(men / women, 2) for men, women in zip(MEN["q"], WOMEN["q"], strict=True)]
    text = table("age,qx_male,qx_female,Risk ratio", AGES, MEN["q"], WOMEN["q"], ratio)
    read = Read(write(text))
    assert read.rates == [by_age(MEN), by_age(WOMEN)] and not read.said("warning")
