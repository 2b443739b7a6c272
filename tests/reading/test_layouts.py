"""Small files in each kind of layout, all holding the same two tables."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
from support import by_age, codes, entry, kannisto_hazard

import closetable

AGES = np.arange(78, 92)
Q = {
    "male": np.round(1 - np.exp(-1.4 * kannisto_hazard(AGES)), 5),
    "female": np.round(1 - np.exp(-kannisto_hazard(AGES)), 5),
}
L = {sex: np.round(1e5 * np.cumprod(np.append(1, 1 - q[:-1]))).astype(int) for sex, q in Q.items()}


def lines(template, rows=slice(None), age="{}"):
    """One line an age; m and f are q, lm and lf are l, and M and F are q per thousand."""
    fields = zip(
        AGES[rows],
        Q["male"][rows],
        Q["female"][rows],
        L["male"][rows],
        L["female"][rows],
        strict=True,
    )
    return "".join(
        template.format(
            x=age.format(x), m=m, f=f, lm=lm, lf=lf, M=f"{1000 * m:.2f}", F=f"{1000 * f:.2f}"
        )
        + "\n"
        for x, m, f, lm, lf in fields
    )


def across(values):
    return ",".join(map(str, values))


TIDY = "sex,age,qx\n" + lines("male,{x},{m}") + lines("female,{x},{f}")
WIDE = "age,qx male,qx female\n" + lines("{x},{m},{f}")
FOLDED = "".join(
    f"{a},{b}\n"
    for a, b in zip(
        lines("{x},{m},{f}", slice(7)).split(),
        lines("{x},{m},{f}", slice(7, None)).split(),
        strict=True,
    )
)
LAYOUTS = {
    "tidy": TIDY,
    "wide": WIDE,
    "capitals and stray spaces": TIDY.upper().replace(",", " , "),
    "semicolons and decimal commas": TIDY.replace(",", ";").replace(".", ","),
    "a sex spelled two ways": TIDY.replace("\nmale,80", "\nM,80").replace("female,85", "FEMALE,85"),
    "a sum of every column": TIDY + "Total,2366,3.1\n",
    "full-width digits": TIDY.replace("0.", "０．"),
    "keys parted by commas, then tabs": "indic,sex,age,geo\\TIME\t2020 \n"
    + lines("PROBDEATH,M,Y{x},XX\t{m} p")
    + lines("PROBDEATH,F,Y{x},XX\t{f} "),
    "a title with commas": (
        "Table 9 Life tables, Somewhere, 2020-2022\n,Males,,Females\nx,lx,qx,lx,qx\n"
    )
    + lines("{x},{lm},{m},{lf},{f}"),
    "weeks and months first": "age,qx male,qx female\n0 weeks,0.001,0.001\n2 months,0.002,0.001\n"
    + lines("{x},{m},{f}"),
    "row names from R": '"age" "qx.male" "qx.female"\n'
    + "".join(f'"{row}" {line}\n' for row, line in enumerate(lines("{x} {m} {f}").splitlines(), 1)),
    "hyphenated heading": (
        ";männlich;weiblich\nAlter;Sterbe-;Sterbe-\n;wahrscheinlichkeit;wahrscheinlichkeit\n"
    )
    + lines("{x};{m};{f}"),
    "tabs": TIDY.replace(",", "\t"),
    "single spaces": TIDY.replace(",", " "),
    "quoted decimal commas": "age,qx_m,qx_f\n" + lines('{x},"{m}","{f}"').replace(".", ","),
    "old line ends": TIDY.replace("\n", "\r"),
    "blank rows": TIDY.replace("\n", "\r\n\r\n"),
    "sorted by age": "age,sex,qx\n" + lines("{x},M,{m}\n{x},F,{f}"),
    "falling ages": "sex,age,qx\n" + "\n".join(TIDY.split()[:0:-1]),
    "ages last": "qx,sex,age\n" + lines("{m},male,{x}") + lines("{f},female,{x}"),
    "row numbers": pd.read_csv(io.StringIO(TIDY)).to_csv(),
    "key written once": "Geschlecht;Alter;q(x)\nmännlich"
    + lines(";{x};{m}", age="{} Jahre")
    + "weiblich"
    + lines(";{x};{f}", age="{} Jahre"),
    "stacked under captions": "Life table\n\nMen\nage,lx,qx\n"
    + lines("{x},{lm},{m}")
    + "\nWomen\nage,lx,qx\n"
    + lines("{x},{lf},{f}"),
    "stacked under one heading": "age,lx,qx\nHommes\n"
    + lines("{x},{lm},{m}")
    + "Femmes\n"
    + lines("{x},{lf},{f}"),
    "side by side": "Males,,,Females\nAge,qx,,Age,qx\n" + lines("{x},{m},,{x},{f}"),
    "merged heading": "Age,Males,,Females,\nx,lx,qx,lx,qx\n" + lines("{x},{lm},{m},{lf},{f}"),
    "centred heading": ",,Males,,Females\nx,lx,qx,lx,qx\n" + lines("{x},{lm},{m},{lf},{f}"),
    "measures above sexes": ",Survivors,,Probability of dying,\nAge,M,F,M,F\n"
    + lines("{x},{lm},{lf},{m},{f}"),
    "split heading": ",Male,Female\n,Probability,Probability\nAge,of dying,of dying\n"
    + lines("{x},{m},{f}"),
    "folded": "Probability of death\nAge,Male,Female,Age,Male,Female\n" + FOLDED,
    "ages across": f"sex,measure,{across(AGES)}\n"
    + "".join(f"{sex},qx,{across(Q[sex])}\n{sex},lx,{across(L[sex])}\n" for sex in Q),
    "measures down": "indicator,age,Male,Female\n"
    + lines("lx - survivors,{x},{lm},{lf}")
    + lines("qx,{x},{m},{f}"),
    "one value column": "indic,sex,age,value,flag\n"
    + lines("PROBDEATH,M,Y{x},{m},\nPROBDEATH,F,Y{x},{f},p\nLIFEXP,F,Y{x},5.5,"),
    "titles, units, sums and notes": (
        "Table 4. Mortality by age, 2020\n\nAge,Male,Female\n,qx,qx\n,per 1000,per 1000\n"
    )
    + lines("{x},{M},{F}")
    + 'Total,99,99\n\n1,"Provisional."\n2,"Revised,\nagain."\nSource: ours',
    "flags and margins": "sex,age,qx,flag,m.e.(qx)\n"
    + lines("male,{x},{m} p,,0.002")
    + lines("female,{x},{f},e,…"),
    "per mille in words": "Età;Sesso;Probabilità di morte (per mille)\n"
    + (lines("{x};Maschi;{M}") + lines("{x};Femmine;{F}")).replace(".", ","),
    "1000qx": "age,1000qx male,1000qx female\n" + lines("{x},{M},{F}"),
    "scale from survivors": "sex,age,lx,qx\n"
    + lines("male,{x},{lm},{M}")
    + lines("female,{x},{lf},{F}"),
    "unknown language": "Kor,Sex,Továbbélők,Valószínűség\n"
    + lines("{x},male,{lm},{M}", age="{} éves")
    + lines("{x},female,{lf},{F}", age="{} éves"),
    "Lx for survivors": "sex,x,Lx,Qx\n" + lines("male,{x},{lm},{m}") + lines("female,{x},{lf},{f}"),
    "ranges of one year": "age,qx male,qx female\n"
    + "".join(f"{x}–{x + 1},{m},{f}\n" for x, m, f in zip(AGES, *Q.values(), strict=True)),
    "Japanese": "年齢,男 qx,女 qx\n" + lines("{x},{m},{f}", age="{}歳").replace("8", "８"),
    "aligned": (
        "Somewhere, probability of death      Last modified: 2 May 2020\n\n   Age       Male     "
        "Female\n"
    )
    + lines("  {x:<10}{m:<10} {f}", age="{} years"),
    "aligned with spaced thousands": "Sex       Age    Number surviving    qx\n"
    + (lines("male      {x}     {lm:<19,} {m}") + lines("female    {x}     {lf:<19,} {f}")).replace(
        ",", " "
    ),
}


def assert_both_tables(path, **options):
    found = closetable.read(path, **options)
    assert sorted(set(found.sex)) == ["female", "male"]
    for sex, q in Q.items():
        own = found[found.sex == sex]
        assert (list(own.age), list(own.qx)) == (list(AGES), list(q))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout, write):
    assert_both_tables(write(LAYOUTS[layout]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encoding(encoding, write):
    assert_both_tables(write(LAYOUTS["key written once"], encoding=encoding))


def test_another_code_page_is_flagged_and_can_be_stated(write):
    path = write(LAYOUTS["Japanese"], encoding="shift-jis")
    assert_both_tables(path, encoding="shift-jis")
    assert "encoding-guessed" in codes(
        closetable.extend(write(TIDY + "Источник", encoding="cp1251"))
    )


def test_gzip(write):
    assert_both_tables(write(gzip.compress(TIDY.encode())))


@pytest.mark.parametrize("extension", ["xlsx", "ods"])
def test_a_sheet_for_each_table_and_one_of_notes(extension, tmp_path):
    path = tmp_path / f"book.{extension}"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": [1, 2, 3, 4], "About age": list("abcd")}).to_excel(
            book, sheet_name="Notes"
        )
        for sex, q in Q.items():
            pd.DataFrame({"Age": AGES, "qx": q}).to_excel(
                book, sheet_name=f"{sex}s", startrow=3, startcol=2, index=False
            )
    assert_both_tables(path)
    assert (
        entry(closetable.extend(path, sheet="FEMALES"))["input"]["place"]
        == "sheet 'females', D5:D18"
    )


def test_xls(tmp_path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Table")
    for row, line in enumerate(WIDE.splitlines()):
        for column, cell in enumerate(line.split(",")):
            sheet.write(row, column, float(cell) if row else cell)
    book.save(str(tmp_path / "book.xls"))
    assert_both_tables(tmp_path / "book.xls")


def test_xtbml_select_table_gives_its_ultimate_rates():
    from importlib.resources import files

    from support import soa_table

    closed = closetable.extend(str(files("pymort") / "table_xml" / "t428.xml"))
    assert "ultimate-rates" in codes(closed) and closed.sex[0] == "male"
    assert by_age(closed).loc[15:100].equals(soa_table(428).loc[15:100])


def test_tables_that_only_their_labels_tell_apart_get_a_key(write):
    found = closetable.read(write("age,qx North 2001,qx South 2001\n" + lines("{x},{m},{f}")))
    assert found.table.str.contains("North").sum() == len(AGES) and set(found.year) == {"2001"}


@pytest.mark.parametrize("word", ["female", "WEIBLICH", "sex=f", "Geschlecht=weiblich"])
def test_select_takes_our_word_or_the_files(word, write):
    assert set(closetable.read(write(LAYOUTS["key written once"]), select=word).sex) == {"female"}


@pytest.mark.parametrize(
    ("name", "one", "other"), [("unit", "A", "B"), ("trend", "0.5", "1.5"), ("country", "NA", "ZA")]
)
def test_unlikely_keys_still_tell_tables_apart(name, one, other, write):
    found = closetable.read(
        write(f"{name},age,qx\n" + lines(one + ",{x},{m}") + lines(other + ",{x},{f}"))
    )
    assert list(found.qx[found[name] == other]) == list(Q["female"])


def test_a_source_line_does_not_date_the_next_table(write):
    block = "Life table {}\nage,qx\n" + lines("{x},{m}") + "Source: office, 2023\n\n"
    assert set(closetable.read(write(block.format(2000) + block.format(2010))).year) == {
        "2000",
        "2010",
    }


def test_unheaded_row_numbers_are_not_ages(write):
    rows = [
        f"{number},{age},{q}"
        for number, (age, q) in enumerate(
            zip(range(60, 100), np.geomspace(0.01, 0.35, 40), strict=True), 1
        )
    ]
    assert closetable.read(write("\n".join(rows))).age[0] == 60


def test_several_files_carry_their_names(write):
    paths = [write("age,qx\n" + lines("{x},{%s}" % sex), f"{sex}.csv") for sex in "mf"]  # noqa: UP031
    assert list(closetable.read(paths).groupby("file", sort=False).qx.first().items()) == [
        ("m.csv", Q["male"][0]),
        ("f.csv", Q["female"][0]),
    ]


def test_exposures_from_a_second_file_are_matched_by_key_and_age(write):
    deaths = write("Deaths\nAge,Female,Male\n" + lines("{x},100,120"), "deaths.csv")
    exposures = write(
        "sex,age,population\n" + lines("M,{x},{lm}") + lines("F,{x},{lf}") + "F,92,5\n", "lives.csv"
    )
    found = closetable.read(deaths, exposures=exposures)
    np.testing.assert_allclose(found.mx, np.append(100 / L["female"], 120 / L["male"]))
    with pytest.raises(closetable.ClosetableError, match="has no table with this key"):
        closetable.read(
            deaths, exposures=write("sex,age,exposure\n" + lines("total,{x},9"), "other.csv")
        )


@pytest.mark.parametrize(
    ("deaths", "exposures"),
    [
        (
            "year,age,deaths\n" + lines("2000,{x},9") + lines("2001,{x},9"),
            "age,exposure\n" + lines("{x},99"),
        ),
        ("age,deaths\n" + lines("{x},9", slice(None, None, 5)), "age,exposure\n" + lines("{x},99")),
    ],
    ids=["one table for two", "years for what may be groups"],
)
def test_exposures_that_may_not_belong_are_refused(deaths, exposures, write):
    with pytest.raises(closetable.ClosetableError, match="lives.csv"):
        closetable.read(write(deaths), exposures=write(exposures, "lives.csv"))


def test_single_years_of_exposure_are_added_up_for_groups(write):
    deaths = write("age,deaths\n78-82,50\n83-87,60\n88+,70")
    found = closetable.read(
        deaths, exposures=write("age,exposure\n" + lines("{x},100"), "lives.csv")
    )
    assert list(found.exposure) == [500, 500, 400]


def test_overrides_settle_what_labels_do_not(write):
    path = write("a,b,c\n" + lines("{x},{M},{f}"))
    assert list(closetable.read(path, column={"age": "a", "q": "b"}, per=1000).qx) == list(
        Q["male"]
    )
    assert list(closetable.read(path, column=["m=3"]).mx) == list(Q["female"])
    assert list(closetable.read(write("age,foo\n" + lines("{x},{f}")), measure="m").mx) == list(
        Q["female"]
    )


@pytest.mark.parametrize(
    ("text", "code", "level"),
    [
        ("age,male,female\n" + lines("{x},{m},{f}"), "measure-guessed", "warnings"),
        ("age,qx male,qx female\n" + lines("{x},{M},{F}"), "scale-guessed", "notes"),
    ],
)
def test_a_guess_is_stated(text, code, level, write):
    assert_both_tables(write(text))
    assert code in {each["code"] for each in entry(closetable.extend(write(text)))[level]}
