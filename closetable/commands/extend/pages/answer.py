"""What a run is made for: e(x) before and after, annuities and q, by age or by table."""

from collections.abc import Callable, Sequence

from closetable.commands.extend.pages.method import opened_from
from closetable.report.blocks import TextTable, is_number, number, percent, statistic
from closetable.report.sections import name
from closetable.report.study import Entry

Columns = list[tuple[str, Callable[[Entry], str]]]  # a heading, and each table's cell
# For each basis of "before": beside one table's figures, and under those of many.
_BEFORE = {
    "stated": ("as published", "the file's own e(x)"),
    "open group": ("1/m at {end_age}+", "the input with e = 1/m in its open group"),
    "q = 1": ("input as given", "the input to its own q = 1"),
    "cut": ("cut at {end_age}", "the input cut after its last rate"),
}
PENSION_AGE, OLD_AGE = 65, 90
NAME_ROOM = 22  # what two ages leave of 80 columns


def before_label(before: Entry) -> str:
    return _BEFORE[before["basis"]][0].format(**before)


def key_to(tables: Sequence[Entry]) -> str:
    """What the headings of `by_table` leave unsaid."""
    bases = dict.fromkeys(table["before"]["basis"] for table in tables if table["before"])
    if not bases:
        return "Each cohort starts at the first age that the years cover."
    return f"Before: {', or '.join(_BEFORE[basis][1] for basis in bases)}."


def by_age(table: Entry, caption: str = "", in_full: bool = False) -> TextTable:
    ages, band, before = list(table["e"]), table["interval"], table["before"]
    rows = []

    def add(label: str, values: Entry, style: str, limits_of: str = "") -> None:
        rows.append([label, *(number(values.get(age), style) for age in ages)])
        has_limits = band and limits_of and any(map(is_number, band[f"{limits_of}_low"].values()))
        for side in ("low", "high") if has_limits else ():
            add(f"  {percent(band['level'])} {side}", band[f"{limits_of}_{side}"], style)

    if before:
        add(f"e(x) before, {before_label(before)}", before["e"], ".2f")
    add("e(x) after" if before else "e(x)", table["e"], ".2f", "ex")
    if annuity := table["annuity"]:
        add(f"annuity at {percent(annuity['interest'])}", annuity["values"], ".3f", "annuity")
    add("q(x)", table["q"], ".4f" if len(ages) < 7 else ".3f", "qx")
    if in_full and table["female_to_male"]:
        add("q female/male", table["female_to_male"], ".2f")
    return TextTable(["at age", *ages], rows, caption)


def by_table(tables: Sequence[Entry], in_full: bool = False) -> Columns:
    """Unless `in_full`, only what fits a terminal beside the tables' names."""
    first = tables[0]
    young, old = _two_ages(tables)
    asked_for: Columns = []
    if first["annuity"]:
        asked_for.append((f"annuity({young})", _cell(".3f", "annuity", "values", young)))
    if "cohort" in first:
        return [
            ("first age", _cell("d", "cohort", "first_age")),
            ("e", _at_first_age(".2f", "e")),
            *[("annuity", _at_first_age(".3f", "annuity", "values"))] * bool(first["annuity"]),
            (f"e({young})", _cell(".2f", "e", young)),
            *asked_for,
            ("assumed from", _cell("d", "cohort", "assumed_from_age")),
        ]
    if any(table["open_group"] for table in tables):
        asked_for.append(("pace", _cell(".2f", "open_group", "pace")))

    columns: Columns = [("from", _cell("d", "join", "from")), ("replaced", _replaced)]
    longest_name = max(len(name(table)) for table in tables)
    is_crowded = first["annuity"] or (not in_full and (asked_for or longest_name > NAME_ROOM))
    for age in dict.fromkeys([young] if is_crowded else [young, old]):
        columns += [(f"e({age}) before", _cell(".2f", "before", "e", age))]
        columns += [("after", _cell(".2f", "e", age))]
    if not in_full:
        return columns + asked_for
    return [
        *columns,
        *asked_for,
        ("q(110)", _cell(".3f", "q", "110")),
        ("chi-square", lambda table: statistic((table["fit"] or {}).get("chi_square"))),
        ("df", _cell(".3g", "fit", "df")),
    ]


def _two_ages(tables: Sequence[Entry]) -> tuple[str, str]:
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


def _cell(style: str, *path: str) -> Callable[[Entry], str]:
    def cell(table: Entry) -> str:
        *parents, field = path
        for parent in parents:
            table = table[parent] or dict.fromkeys(path)
        return number(table.get(field), style)

    return cell


def _at_first_age(style: str, *path: str) -> Callable[[Entry], str]:
    return lambda table: _cell(style, *path, str(table["cohort"]["first_age"]))(table)


def _replaced(table: Entry) -> str:
    ages = table["replaced_ages"]
    if opened := opened_from(table):
        return f"{min([*ages, opened])}+"
    return "-".join(dict.fromkeys(map(str, (ages[0], ages[-1])))) if ages else "none"
