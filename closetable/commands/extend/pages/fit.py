"""A table's parameters, and how well they fit."""

from collections.abc import Callable, Sequence
from functools import partial

from closetable.commands.extend.plots import panels
from closetable.commands.extend.questions import converges
from closetable.commands.extend.schema import ClosedTable, FitEntry
from closetable.methods.registry import METHODS
from closetable.report.blocks import (
    Block,
    Figure,
    Paragraph,
    TextTable,
    is_number,
    number,
    probability,
    statistic,
)
from closetable.tables.ages import age_list

SIGNIFICANT = 0.05


def chi_square_text(table: ClosedTable, fit: FitEntry) -> str:
    effective = _effective(table)
    text = f"{statistic(fit['chi_square'])} on {fit['df']:.3g} {effective}degrees of freedom"
    if fit["basis"] == "per 1000":
        return f"{text}, per 1000 (rates alone: no p-value)"
    assumed = "" if fit["basis"] == "deaths" else f", with {fit['basis']} at each age"
    p = probability(fit["p_value"])
    return f"{text}, p {p if p.startswith('<') else f'= {p}'}{assumed}"


def chi_squares(tables: Sequence[ClosedTable]) -> list[tuple[str, str]]:
    fits = [table["fit"] for table in tables if table["fit"]]
    if not fits:
        return []
    values = value_range([each["chi_square"] for each in fits], statistic)
    df = value_range([each["df"] for each in fits], "{:.3g}".format)
    basis = f"{fits[0]['loss']} loss, basis: {fits[0]['basis']}"
    return [("Chi-square", f"{values} on {df} {_effective(tables[0])}df in these tables; {basis}")]


def data_shares(tables: Sequence[ClosedTable]) -> list[tuple[str, str]]:
    """How much of a learned tail is the tables' own."""
    if "data_share" not in tables[0]["derived"]:
        return []
    near, far = (
        value_range([table["derived"][name] for table in tables], "{:.0%}".format)
        for name in ("data_share", "data_share_at_105")
    )
    return [("From data", f"{near} of e(x) at the join, {far} of the rate at 105")]


def value_range(values: list[float], worded: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys(map(worded, (min(values), max(values)))))


def _effective(table: ClosedTable) -> str:
    return "effective " if "effective_parameters" in table["derived"] else ""


def verdict(fit: FitEntry) -> str | None:
    if not fit["graduation_tests"]:
        return None
    failed = [test["name"] for test in fit["graduation_tests"] if test["p_value"] < SIGNIFICANT]
    level = f"at {SIGNIFICANT:.0%}"
    return (
        f"failed {level}: {', '.join(failed)}" if failed else f"all graduation tests pass {level}"
    )


def _estimates(table: ClosedTable, digits: int) -> list[list[str]]:
    shown = table["parameters"]
    if {"alpha", "M"} <= set(shown):  # Wittstein's law in its limiting form
        shown = {name: shown[name] for name in ("alpha", "beta", "M")}
    rows = []
    for name, each in shown.items():
        near_one = 0 < abs(each["value"] - 1) < 0.001  # where the digits after the 1 matter
        value = number(each["value"], ".15g" if near_one else f".{digits}g")
        rows.append([name, value, "fixed" if each["fixed"] else number(each["se"], ".3g")])
    return rows


def parameters_in_brief(table: ClosedTable) -> str:
    if members := table.get("members"):
        return "weights " + ", ".join(f"{each['law']} {each['weight']:.2f}" for each in members)
    errors = {"fixed": " (fixed)", "-": ""}
    return ", ".join(
        f"{name}={value}{errors.get(error, f' (se={error})')}"
        for name, value, error in _estimates(table, digits=6)
    )


def parameters(table: ClosedTable) -> list[Block]:
    if members := table.get("members"):
        rows = [
            [each["law"], age_list(each["fit_ages"]), f"{each['weight']:.2f}"] for each in members
        ]
        return [TextTable(["member", "ages", "weight"], rows)]
    rows = _estimates(table, digits=10)
    return [TextTable(["parameter", "value", "std. error"], rows)] if rows else []


def derived(table: ClosedTable) -> list[tuple[str, str]]:
    law = METHODS[table["law"]].law
    meanings = {each.name: each.meaning for each in law.figures} if law else {}
    facts = [
        (name, f"{statistic(value)}: {meanings[name]}")
        for name, value in table["derived"].items()
        if is_number(value) and name in meanings
    ]
    return facts + [
        (f"reach {age}", f"1 in {number(value, ',.0f')} newborns, by the closed table")
        for age, value in table["one_in"].items()
    ]


def section(table: ClosedTable, fit: FitEntry) -> list[Block]:
    return [
        Paragraph(_in_words(table, fit)),
        Figure(partial(panels.residuals, fit=fit), "Residuals over the fitted ages."),
        _by_age(fit),
        *_tests(fit),
    ]


def _in_words(table: ClosedTable, fit: FitEntry) -> str:
    sentences = [
        f"Chi-square is {chi_square_text(table, fit)}.",
        f"AIC is {number(fit['aic'], '.1f')} and BIC {number(fit['bic'], '.1f')}.",
    ]
    if _effective(table):
        sentences.append(
            "The effective degrees of freedom are the cells less the parameters that the data, "
            "and not the other populations, settle."
        )
    if fit["basis"] == "per 1000":
        sentences.append("Each age adds 1000 (q - fitted q)^2 / fitted q.")
    else:
        sentences.append("An age that expects fewer than 5 deaths is pooled with the next younger.")
    if fit["dispersion"] != 1:
        sentences.append(f"The tests count {statistic(fit['dispersion'])} of these as one death.")
    if table["open_group"] or converges(table):
        sentences.append("These figures are of the curve as it was fitted, before it was bent.")
    return " ".join(sentences)


def _by_age(fit: FitEntry) -> TextTable:
    style = ".6f" if fit["basis"] == "per 1000" else ",.1f" if fit["dispersion"] == 1 else ",.0f"
    by_age = fit["by_age"]
    columns = {
        "age": [number(age, ".0f") for age in by_age["age"]],
        "observed": [number(value, style) for value in by_age["observed"]],
        "expected": [number(value, style) for value in by_age["expected"]],
    }
    if "expected_of_cohort" in by_age:
        columns["expected of cohort"] = [
            number(value, style) for value in by_age["expected_of_cohort"]
        ]
    columns["chi-square"] = [number(value, ".3f") for value in by_age["chi_square"]]
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return TextTable(list(columns), rows, "Observed, and expected by the fitted curve")


def _tests(fit: FitEntry) -> list[Block]:
    rows = [
        [
            test["name"],
            number(test["statistic"], ".3g"),
            probability(test["p_value"]),
            test["reading"],
        ]
        for test in fit["graduation_tests"]
    ]
    return (
        [TextTable(["test", "statistic", "p", "reading"], rows, "Graduation tests")] if rows else []
    )
