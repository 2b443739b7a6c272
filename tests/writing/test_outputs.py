"""Exports, reports and plots."""

import hashlib
import io
import json
import os
import shutil

import openpyxl
import pandas as pd
import pytest
from cli.in_process import call
from support import ELT14, PENSIONERS, THOMSON, US, run, simulated_rates, stacked, table_of

import closetable

AWKWARD = ["<b>x</b>", "[red]", "$x^$", "=1+1", "../x", "../X", 'a,"b"|c', "\x1b[31m"]
RUNS = {
    "extend": ["extend", PENSIONERS, "--law", "auto", "--interval", "0.9"],
    "batch": ["extend", THOMSON, "--law", "thomson"],
    "ending only": ["extend", US, "--law", "none"],
    "compare": ["compare", US],
    "compare many": ["compare", ELT14, "--laws", "gompertz,beard"],
    "max-age": ["max-age", THOMSON, "--trend"],
    "lifespan": ["lifespan", US],
    "lifespan many": ["lifespan", ELT14],
}


@pytest.fixture
def few_drawings(monkeypatch):
    """Drawing is slow, so a page's first figure of each kind stands in for the later ones."""
    from closetable.report.plots import pictures as plots

    draw, drawn = plots.picture, {}

    def draw_once(figure, form, standalone=True):
        if (kind := (figure.draw.func, form, standalone)) not in drawn:
            drawn[kind] = draw(figure, form, standalone)
        return drawn[kind]

    monkeypatch.setattr(plots, "picture", draw_once)


@pytest.fixture
def awkward(write):
    return write(
        stacked({key: simulated_rates(seed) for seed, key in enumerate(AWKWARD)}).to_csv(
            index=False
        )
    )


@pytest.mark.parametrize(
    "target", ["a.csv", "a.tsv", "a.json", "a.xlsx", "a.xml", "a.csv --decimal-comma"]
)
def test_every_export_reads_back_with_its_keys(target, awkward, tmp_path):
    name, *options = target.split()
    call("extend", awkward, "--interval", "0.9", "-o", tmp_path / name, *options)
    back, closed = closetable.read(tmp_path / name), closetable.extend(awkward)
    assert list(back.table.unique())[:-1] == AWKWARD[:-1]
    assert list(back.age) == list(closed.age)
    assert list(back.qx) == pytest.approx(list(closed.qx), rel=1e-15)


def test_closing_the_output_again_changes_nothing(write):
    first = call("extend", ELT14)
    again = table_of(call("extend", write(first.stdout)))
    pd.testing.assert_frame_equal(
        again.drop(columns="qx_input"), table_of(first).drop(columns="qx_input"), rtol=1e-9
    )


def test_pymort_reads_the_xtbml(tmp_path):
    from pymort import MortXML

    call("extend", ELT14, "-o", tmp_path / "a.xml")
    tables = MortXML((tmp_path / "a.xml").read_text()).Tables
    assert list(tables[1].Values["vals"]) == list(closetable.extend(ELT14, select="female").qx)


def test_the_workbook_has_numbers_formats_a_frozen_header_and_the_method(awkward, tmp_path):
    call("extend", awkward, "-o", tmp_path / "a.xlsx")
    table, method = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    assert (table.freeze_panes, table["C2"].data_type, table["C2"].number_format) == (
        "A2",
        "n",
        "0.000000",
    )
    assert "kannisto-makeham" in str(list(method.values))
    assert all(
        cell.data_type != "f" for sheet in (table, method) for row in sheet.rows for cell in row
    )


def test_columns_digits_and_decimal_comma():
    lines = call(
        "extend", US, "--columns", "ex,age", "--digits", "3", "--decimal-comma"
    ).stdout.split()
    assert lines[:2] == ["ex;age", "70,8;0"]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_output_dir_gives_safe_and_distinct_names(form, awkward, tmp_path):
    call("extend", awkward, "--output-dir", tmp_path / "out", "--format", form)
    files = list((tmp_path / "out").iterdir())
    assert len({path.name.lower() for path in files}) == len(AWKWARD)
    assert closetable.read(tmp_path / "out" / f"X.3.{form}").table[0] == "../X"


@pytest.mark.usefixtures("few_drawings")
def test_keys_stay_text(write, tmp_path):
    keys = [f"{start} {' '.join(AWKWARD)}" for start in ("=1+1", "b", "c")]
    awkward = write(stacked(dict.fromkeys(keys, simulated_rates(1))).to_csv(index=False))
    documents = [
        "--report",
        tmp_path / "a.html",
        "--report",
        tmp_path / "a.md",
        "--plot",
        tmp_path / "a.png",
    ]
    result = call("extend", awkward, *documents)
    assert "\n\"'=1+1 " in result.stdout
    assert "[red]" in result.stderr and "\x1b" not in result.stderr
    page, markdown = (tmp_path / "a.html").read_text(), (tmp_path / "a.md").read_text()
    assert "<b>x" not in page + markdown and "&lt;b&gt;x" in page
    assert r"\[red\]" in markdown and r"\$x\^\$" in markdown and r"\|c" in markdown


def test_the_json_report_is_strict_and_complete(tmp_path):
    call("extend", US, "--law", "wittstein", "--report", tmp_path / "a.json")
    report = json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail)
    assert (report["schema"], report["command"][:2]) == (1, ["extend", str(US)])
    assert report["inputs"] == [
        {"name": str(US), "sha256": hashlib.sha256(US.read_bytes()).hexdigest()}
    ]
    table = report["tables"][0]
    assert {
        "key",
        "status",
        "law",
        "formula",
        "fit_ages",
        "parameters",
        "fit",
        "ending",
        "warnings",
    } <= set(table)
    assert table["parameters"]["M"]["value"] is None and table["fit"]["p_value"] is None


def test_the_same_input_gives_the_same_bytes(tmp_path, monkeypatch):
    """Once here and once in a new process, which orders sets differently."""
    others = ["--report", "a.html", "--report", "a.json", "-o", "a.xlsx"]
    outputs = []
    for attempt, command in enumerate((call, run)):
        folder = tmp_path / str(attempt)
        folder.mkdir()
        monkeypatch.chdir(folder)
        command(*RUNS["extend"], *others)
        for plot in ("a.png", "a.svg", "a.pdf"):
            call("extend", US, "--plot", plot)
        outputs.append({path.name: path.read_bytes() for path in folder.iterdir()})
    assert outputs[0] == outputs[1] and len(outputs[0]) == 6


@pytest.mark.usefixtures("few_drawings")
def test_a_large_batch_gives_a_bounded_page_with_flagged_tables_first(write, tmp_path):
    tables = dict.fromkeys(map(str, range(1500)), simulated_rates(1, noise=0)) | {
        "odd": simulated_rates(1, noise=0.1)
    }
    call(
        "extend",
        write(stacked(tables).to_csv(index=False)),
        "--report",
        tmp_path / "a.html",
        "--quiet",
    )
    page = (tmp_path / "a.html").read_text()
    assert len(page) < 1_000_000 and page.index("<td>odd</td>") < page.index("<td>0</td>")


@pytest.fixture(scope="module")
def browser():
    path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, chromium_sandbox=False)


@pytest.mark.parametrize("name", RUNS)
def test_reports_are_written_in_every_format(name, tmp_path):
    reports = [
        word for form in ("txt", "md", "json") for word in ("--report", tmp_path / f"a.{form}")
    ]
    call(*RUNS[name], *reports, "--plot", tmp_path / "a.svg", "-o", tmp_path / "a.xlsx")
    checksum = hashlib.sha256(RUNS[name][1].read_bytes()).hexdigest()
    assert all(checksum in (tmp_path / f"a.{form}").read_text() for form in ("txt", "md", "json"))
    assert "</svg>" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.usefixtures("few_drawings")
def test_the_page_loads_with_no_errors_or_outside_requests(name, browser, tmp_path):
    call(*RUNS[name], "--report", tmp_path / "a.html")
    page, requests, complaints = browser.new_page(viewport={"width": 420, "height": 800}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto((tmp_path / "a.html").as_uri())
    assert (requests, complaints) == ([page.url], [])
    assert page.locator("svg").first.bounding_box()["height"] > 100
    assert page.evaluate("document.documentElement.scrollWidth") <= 420
    page.close()


@pytest.mark.parametrize(
    ("options", "given"),
    [({}, False), ({"law": "kannisto-makeham"}, True), ({"preset": "soa"}, True)],
)
def test_the_report_says_whether_the_law_was_chosen(options, given):
    assert closetable.extend(US, **options).attrs["report"]["law_given"] is given


def test_the_report_carries_the_account_of_the_input(tmp_path):
    call("extend", US, "--report", tmp_path / "a.json")
    account = json.loads((tmp_path / "a.json").read_text())["account"]
    assert account == closetable.extend(US).attrs["report"]["account"] and account[0]["used"]


@pytest.mark.parametrize("form", ["csv", "tsv", "json", "xlsx"])
def test_annuities_and_an_open_last_row_are_in_every_format(form, tmp_path):
    options = {"interest": "3%", "interval": 0.9, "ending": "open", "max-age": 100}
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    call("extend", PENSIONERS, *words, "--abridged", "-o", tmp_path / f"a.{form}")
    readers = {"json": pd.read_json, "xlsx": pd.read_excel, "tsv": pd.read_table}
    saved = readers.get(form, pd.read_csv)(tmp_path / f"a.{form}")
    options["max_age"] = options.pop("max-age")
    closed = closetable.extend(PENSIONERS, abridged=True, **options)
    names = ["n", "annuity", "annuity_low", "annuity_high"]
    pd.testing.assert_frame_equal(saved[names], closed[names], rtol=1e-12)
    assert list(saved.n[-2:]) == [5, 0]


def test_a_workbook_shows_annuities_to_four_places(tmp_path):
    call("extend", US, "--interest", "3%", "--columns", "annuity,lx", "-o", tmp_path / "a.xlsx")
    first_row = openpyxl.load_workbook(tmp_path / "a.xlsx").active[2]
    assert [cell.number_format for cell in first_row] == ["0.0000", "#,##0.00"]


@pytest.mark.parametrize("names", ["qx_input", "qx_input,source,age", "age,qx,qx_input,source,ex"])
@pytest.mark.parametrize(("option", "marks"), [("--format=tsv", "\t."), ("--decimal-comma", ";,")])
def test_blanks_and_marks_in_any_order_of_columns(names, option, marks):
    text = call("extend", ELT14, "--columns", names, option).stdout
    saved = pd.read_csv(io.StringIO(text), sep=marks[0], decimal=marks[1])
    closed = closetable.extend(ELT14)[["sex", *names.split(",")]]
    pd.testing.assert_frame_equal(saved, closed, check_dtype=False, rtol=1e-12)
