"""What a run is made for: e(x) before and after, annuities and q, by age or by table."""

from collections.abc import Callable, Sequence
from functools import partial

from closetable.commands.extend.pages.method import opened_from
from closetable.commands.extend.schema import BeforeEntry, ClosedTable
from closetable.report.blocks import TextTable, is_number, number, percent, statistic
from closetable.report.schema import ByAge
from closetable.report.sections import table_label

Cell = Callable[[ClosedTable], str]
Columns = list[tuple[str, Cell]]  # a heading, and each table's cell
# For each basis of "before": beside one table's figures, and under those of many.
_BEFORE = {
    "stated": ("as published", "the file's own e(x)"),
    "open group": ("1/m at {end_age}+", "the input with e = 1/m in its open group"),
    "q = 1": ("input as given", "the input to its own q = 1"),
    "cut": ("cut at {end_age}", "the input cut after its last rate"),
}
PENSION_AGE, OLD_AGE = 65, 90
NAME_ROOM = 22  # what two ages leave of 80 columns


def before_label(before: BeforeEntry) -> str:
    return _BEFORE[before["basis"]][0].format(**before)


def key_to(tables: Sequence[ClosedTable]) -> str:
    """What the headings of `by_table` leave unsaid."""
    bases = dict.fromkeys(table["before"]["basis"] for table in tables if table["before"])
    if not bases:
        return "Each cohort starts at the first age that the years cover."
    return f"Before: {', or '.join(_BEFORE[basis][1] for basis in bases)}."


def by_age(table: ClosedTable, caption: str = "", in_full: bool = False) -> TextTable:
    ages, band, before = list(table["e"]), table["interval"], table["before"]
    rows = []

    def add(label: str, values: ByAge, style: str) -> None:
        rows.append([label, *(number(values.get(age), style) for age in ages)])

    def add_limits(level: float, low: ByAge, high: ByAge, style: str) -> None:
        if any(map(is_number, low.values())):
            add(f"  {percent(level)} low", low, style)
            add(f"  {percent(level)} high", high, style)

    if before:
        add(f"e(x) before, {before_label(before)}", before["e"], ".2f")
    add("e(x) after" if before else "e(x)", table["e"], ".2f")
    if band:
        add_limits(band["level"], band["ex_low"], band["ex_high"], ".2f")
    if annuity := table["annuity"]:
        add(f"annuity at {percent(annuity['interest'])}", annuity["values"], ".3f")
        if band:
            add_limits(band["level"], band["annuity_low"], band["annuity_high"], ".3f")
    q_style = ".4f" if len(ages) < 7 else ".3f"
    add("q(x)", table["q"], q_style)
    if band:
        add_limits(band["level"], band["qx_low"], band["qx_high"], q_style)
    if in_full and table["female_to_male"]:
        add("q female/male", table["female_to_male"], ".2f")
    return TextTable(["at age", *ages], rows, caption)


def by_table(tables: Sequence[ClosedTable], in_full: bool = False) -> Columns:
    """Unless `in_full`, only what fits a terminal beside the tables' names."""
    first = tables[0]
    young, old = _two_ages(tables)
    asked_for: Columns = []
    if first["annuity"]:
        asked_for.append((f"annuity({young})", partial(_annuity, age=young)))
    if "cohort" in first:
        return _of_cohorts(young, asked_for)
    if any(table["open_group"] for table in tables):
        asked_for.append(("pace", _pace))

    columns: Columns = [("from", lambda table: str(table["join"]["from"])), ("replaced", _replaced)]
    longest_name = max(len(table_label(table)) for table in tables)
    is_crowded = first["annuity"] or (not in_full and (asked_for or longest_name > NAME_ROOM))
    for age in dict.fromkeys([young] if is_crowded else [young, old]):
        columns += [(f"e({age}) before", partial(_e_before, age=age))]
        columns += [("after", partial(_e, age=age))]
    if not in_full:
        return columns + asked_for
    return [
        *columns,
        *asked_for,
        ("q(110)", lambda table: number(table["q"].get("110"), ".3f")),
        (
            "chi-square",
            lambda table: statistic(table["fit"]["chi_square"] if table["fit"] else None),
        ),
        ("df", lambda table: number(table["fit"]["df"] if table["fit"] else None, ".3g")),
    ]


def _of_cohorts(young: str, annuities: Columns) -> Columns:
    def first_age(table: ClosedTable) -> str:
        return str(table["cohort"]["first_age"])

    columns: Columns = [("first age", first_age), ("e", lambda table: _e(table, first_age(table)))]
    if annuities:
        columns.append(("annuity", lambda table: _annuity(table, first_age(table))))
    return [
        *columns,
        (f"e({young})", partial(_e, age=young)),
        *annuities,
        ("assumed from", lambda table: number(table["cohort"]["assumed_from_age"], "d")),
    ]


def _two_ages(tables: Sequence[ClosedTable]) -> tuple[str, str]:
    """Of the ages that the input has, those nearest to a pension age and to an old one."""
    ages = {
        int(age)
        for table in tables
        for age, value in (table["before"] or table)["e"].items()
        if is_number(value)
    } or {PENSION_AGE}
    young, old = (
        min(sorted(ages), key=lambda age: abs(age - aim)) for aim in (PENSION_AGE, OLD_AGE)
    )
    return str(young), str(old)


def _e(table: ClosedTable, age: str) -> str:
    return number(table["e"].get(age), ".2f")


def _e_before(table: ClosedTable, age: str) -> str:
    return number(table["before"]["e"].get(age) if table["before"] else None, ".2f")


def _annuity(table: ClosedTable, age: str) -> str:
    return number(table["annuity"]["values"].get(age) if table["annuity"] else None, ".3f")


def _pace(table: ClosedTable) -> str:
    return number(table["open_group"]["pace"] if table["open_group"] else None, ".2f")


def _replaced(table: ClosedTable) -> str:
    ages = table["replaced_ages"]
    if opened := opened_from(table):
        return f"{min([*ages, opened])}+"
    return "-".join(dict.fromkeys(map(str, (ages[0], ages[-1])))) if ages else "none"
