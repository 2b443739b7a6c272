"""One clear message, with the place and the remedy; never a traceback."""

import gzip
import json
import random
import zipfile

import pytest
from cli.in_process import call
from reading.formats.test_json import dataset
from reading.formats.test_pc_axis import SWEDISH, px
from reading.formats.test_soa import export, xtbml
from reading.test_layouts import LAYOUTS
from support import US, run, table_of

import closetable
from closetable.reading.formats import grid, source
from closetable.reading.formats import text as text_format

GOOD = US.read_text()
FUZZED = LAYOUTS | {
    "PC-Axis": SWEDISH,
    "JSON-stat": json.dumps(dataset()),
    "XTbML": xtbml(),
    "SOA export": export("CSO/CET"),
}


def with_line(number, text):
    lines = GOOD.splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", ["empty"]),
        ("age,qx\n", ["no column or row of ages"]),
        (GOOD.replace("qx", "height"), ["no column of rates", "height", "--column"]),
        (with_line(82, "80,1.5"), ["line 82", "1.5", "0..1"]),
        (with_line(82, "80,-0.1"), ["line 82", "0..1"]),
        (with_line(82, "79,0.09"), ["line 82", "age 79 is repeated", "line 81"]),
        (with_line(82, "80,about 0.1"), ["line 82", "'about 0.1'", "not a number"]),
        (with_line(82, "8o,0.09"), ["line 82", "'8o' is not an age"]),
        (with_line(82, "80.5,0.09"), ["line 82", "'80.5' is not an age"]),
        (with_line(2, "-1,0.09"), ["line 2", "'-1' is not an age"]),
        (with_line(82, "80,0,09"), ["line 82", "decimal comma"]),
        ("age,lx\n80,1000\n81,900\n82,950\n83,700\n", ["line 4", "rises"]),
        ("age,deaths,exposure\n80,5,100\n81,6,-90\n82,7,80\n", ["line 3", "negative"]),
        ("age,deaths\n80,500\n81,520\n82,510\n83,505\n", ["not died out", "--exposures"]),
        ("age,deaths,exposure\n80,50,\n81,20,\n82,5,\n83,1,\n", ["exposures is empty"]),
        ("age,nqx\n70-74,0.2\n75-79,0.3\n85-89,0.6\n90+,1\n", ["group from 75"]),
        (b"\x89PNG\0\0\0\rIHDR" * 9, ["not text"]),
        (b"PK\x03\x04 and no more", ["workbook is damaged"]),
        (gzip.compress(GOOD.encode())[:-30], ["gzip"]),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><XTbML>&b;</XTbML>', ["DOCTYPE"]),
        ("<XTbML>" + "<a>" * 100, ["50 levels"]),
    ],
)
def test_bad_data(content, said, write):
    result = call("extend", write(content), status=1)
    assert result.stdout == "" and result.stderr.count("\n") == 1
    assert all(words in result.stderr for words in ["table.csv", *said]), result.stderr


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        ("--law witstein", 2, "Did you mean 'wittstein'?"),
        ("--lwa wittstein", 2, "--law"),
        ("--fit-ages 100-90", 2, "--fit-ages"),
        ("--fix zeta=1", 2, "Choose from: A, a, b"),
        ("--law gompertz --fix c=1.1 --fix k=0.1", 2, "fix only one"),
        ("--fix b=nan", 2, "--fix b"),
        ("--cap 1.5", 2, "--cap"),
        ("--ending force --grade linear", 2, "--ending grade"),
        ("--columns age,qxx", 2, "Did you mean 'qx'?"),
        ("-o out.docx", 2, ".xlsx"),
        ("--fit-ages 95-110", 1, "cover ages 0-100"),
        ("--max-age 95", 1, "--max-age 95 lies inside"),
        ("--law wittstein --max-age 95", 1, "--max-age"),
        ("--from 105", 1, "from 0 to 101"),
        ("--loss poisson", 1, "--exposures"),
        ("--select female", 1, "no table matches"),
        ("--exposures missing.csv", 1, "missing.csv: cannot read"),
    ],
)
def test_bad_options(options, status, said):
    result = call("extend", US, *options.split(), status=status)
    assert said in result.stderr and result.stdout == ""


def test_one_bad_table_or_file_does_not_stop_the_others(write):
    rows = [
        f"{name},{line}"
        for name, text in (("a", GOOD), ("b", with_line(82, "80,x1")), ("c", GOOD))
        for line in text.splitlines()[1:]
    ]
    result = run(
        "extend", write("table,age,qx\n" + "\n".join(rows)), write("", "empty.csv"), status=1
    )
    assert list(table_of(result).table.unique()) == ["a", "c"]
    assert "[table=b]: line 183" in result.stderr and "empty.csv" in result.stderr


def test_the_size_limit_also_holds_once_unpacked(write, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10_000)
    for content in (b"0" * 20_000, gzip.compress(b"0" * 20_000)):
        with pytest.raises(closetable.ClosetableError, match="more than 10,000 bytes"):
            closetable.read(write(content))


@pytest.mark.parametrize(
    ("module", "limit", "unit"),
    [
        (text_format, "MAX_LINES", "lines"),
        (grid, "MAX_CELLS", "cells"),
        (grid, "MAX_DISTINCT_CELLS", "different cells"),
    ],
)
def test_a_text_beyond_a_limit_is_refused(module, limit, unit, monkeypatch):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(closetable.ClosetableError, match=f"more than 100 {unit}, which"):
        closetable.read(US)


def test_a_vast_cube_is_refused_before_it_is_filled(write):
    labels = {name: [f"{name}{number}" for number in range(3000)] for name in "abc"}
    with pytest.raises(closetable.ClosetableError, match="60,000,000 cells"):
        closetable.read(write(px(labels, {"age": [60, 61, 62]}, "1")))


@pytest.mark.parametrize(
    ("member", "xml"),
    [
        ("xl/worksheets/sheet1.xml", '<c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c>'),
        (
            "content.xml",
            '<table:table-row table:number-rows-repeated="99999"><table:table-cell '
            'office:value-type="float" table:number-columns-repeated="9999"/>',
        ),
    ],
)
def test_a_vast_sheet_is_refused_before_it_is_loaded(member, xml, tmp_path):
    with zipfile.ZipFile(tmp_path / "far.xlsx", "w") as book:
        book.writestr(member, xml)
    with pytest.raises(closetable.ClosetableError, match="cells in its sheets"):
        closetable.read(tmp_path / "far.xlsx")


def mutated(text, chance):
    scraps = [
        "",
        ",",
        ";",
        "\n",
        '"',
        " ",
        "\t",
        "-",
        "+",
        "0",
        "1",
        "9",
        "e9",
        ".",
        "age",
        "qx",
        "lx",
        "100+",
        "\0",
        "é",
        "NA",
    ]
    for _ in range(chance.choice([1, 2, 5, 30])):
        at, lines = chance.randrange(len(text) + 1), text.splitlines(keepends=True) or [""]
        text = chance.choice(
            [
                text[:at] + chance.choice(scraps) + text[at + chance.randrange(4) :],
                text.replace(chance.choice(scraps[1:]), chance.choice(scraps)),
                text[:at],
                "".join(chance.sample(lines, len(lines))),
                "".join(line for line in lines if chance.random() < 0.7),
            ][: chance.choice([1, 1, 5])]
        )
    return text


@pytest.mark.parametrize("layout", FUZZED)
def test_fuzzed_files_give_a_table_or_a_clear_error(layout, write):
    chance = random.Random(layout)
    for _ in range(12):
        try:
            closed = closetable.extend(write(mutated(FUZZED[layout], chance)))
        except closetable.ClosetableError as error:
            assert "table.csv" in str(error)
        else:
            assert closed.qx.between(0, 1).all() and closed.ex.notna().all()
