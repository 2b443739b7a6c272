"""The rankings on the pages of `compare`: of one table, and over all of them."""

from typing import Literal

from closetable.commands.compare.entrant import ANNUITY_AGES
from closetable.commands.compare.schema import (
    ComparedTable,
    CompareReport,
    Ranges,
    RankedLaw,
    annuities_of,
)
from closetable.commands.extend.schema import AnnuityTerms
from closetable.report.blocks import Block, Facts, Paragraph, Remarks, TextTable, is_number, number

_FIGURES = {"q110": "q(110)", "e90": "e(90)", "e100": "e(100)"}
_MARK = "*"
_LEAST_SHOWN = 1e-4


def ranking(report: CompareReport, table: ComparedTable, roomy: bool) -> list[Block]:
    """Unless `roomy`, the columns fit a terminal."""
    fitted = [law for law in table["laws"] if law["status"] == "ok"]
    rows = [_cells(law, "bic" if table["ranked_by"] == "bic" else "aic", roomy) for law in fitted]
    blocks: list[Block] = [TextTable(list(rows[0]), [list(row.values()) for row in rows])]
    facts = []
    if any(law["fault"] for law in fitted):
        is_barred = table["ranked_by"] == "expected" and not fitted[0]["fault"]
        meaning = "falls with age, or is implausible at 110"
        facts.append((f"Marked {_MARK}", f"{meaning}; never first" if is_barred else meaning))
    facts += [
        ("All laws", _ranges(table["range"])),
        ("Leaders", _ranges(table["range_of_leaders"])),
    ]
    remarks = [("note", f"Not ranked. {law['reason']}") for law in table["laws"] if law["reason"]]
    if learned := table["learned"]:
        values = zip(
            _FIGURES.values(), (learned["q110"], learned["e90"], learned["e100"]), strict=True
        )
        figures = [f"{label} {number(value, '.2f')}" for label, value in values]
        error = number(learned["expected_error"], ".1%")
        facts.append(("learned", f"{', '.join(figures)}; expected error {error}"))
        remarks += [("note", each["message"]) for each in learned["warnings"]]
    return [*blocks, Facts(facts), *_annuities(report, table, fitted), Remarks(remarks)]


def _name(law: RankedLaw) -> str:
    return law["law"] + _MARK if law["fault"] else law["law"]


def _cells(law: RankedLaw, criterion: Literal["aic", "bic"], roomy: bool) -> dict[str, str]:
    chi_square, holdout = law["chi_square"], law["holdout_error"]
    cells = {
        "#": str(law["rank"]),
        "law": _name(law),
        "expected": _share(law["expected_error"]),
        "hold-out": _share(holdout),
        "chi-sq": number(chi_square, ".0f" if 100 <= chi_square < 1e6 else ".3g"),
        "df": number(law["df"], ".0f"),
        criterion.upper(): number(law[criterion], ".1f" if abs(law[criterion]) < 1000 else ".0f"),
        "q(110)": number(law["q110"], ".3f"),
        "e(100)": number(law["e100"], ".2f"),
    }
    wider = {"e(90)": number(law["e90"], ".2f"), "tail": law["fault"] or law["tail"] or ""}
    return cells | wider if roomy else cells


def _share(value: float | None) -> str:
    return number(value, ".0%" if value and value >= 1 else ".1%")


def _ranges(ranges: Ranges) -> str:
    return ", ".join(
        f"{label} {number(ranges[name][0], '.2f')}-{number(ranges[name][1], '.2f')}"
        for name, label in _FIGURES.items()
    )


def _terms(terms: AnnuityTerms) -> str:
    interest, payments = terms["interest"], terms["payments"]
    return f"at {100 * interest:g}%" + (f", in {payments} payments a year" if payments > 1 else "")


def _at_most(share: float) -> str:
    return f"up to {share:.2%}" if share >= _LEAST_SHOWN else f"under {_LEAST_SHOWN:.2%}"


def _annuities(report: CompareReport, table: ComparedTable, fitted: list[RankedLaw]) -> list[Block]:
    first, terms = annuities_of(fitted[0]), report["annuity"]
    ages = {name: age for name, age in ANNUITY_AGES.items() if is_number(first.get(name))}
    if not (terms and ages):
        return []

    def change(name: str, value: float) -> str:
        return number(value / first[name] - 1, "+z.2%")

    def moved(ranges: Ranges) -> str:
        return " and ".join(
            f"{_at_most(max(abs(end / first[name] - 1) for end in ranges[name]))} at {age}"
            for name, age in ages.items()
        )

    laws = [(_name(law), annuities_of(law)) for law in fitted]
    if table["learned"] and all(law["law"] != "learned" for law in fitted):
        laws.append(("learned", annuities_of(table["learned"])))
    rows = [
        [
            law,
            *(
                cell
                for name in ages
                for cell in (number(values[name], ".3f"), change(name, values[name]))
            ),
        ]
        for law, values in laws
    ]
    header = ["law", *(cell for age in ages.values() for cell in (f"annuity at {age}", "change"))]
    text = (
        f"Against {fitted[0]['law']}, another of the leaders moves the annuity by "
        f"{moved(table['range_of_leaders'])}; any of the laws, by {moved(table['range'])}."
    )
    return [Paragraph(text), TextTable(header, rows, f"Annuities-due of 1 a year {_terms(terms)}")]


def overall(report: CompareReport) -> list[Block]:
    laws = report["ranking"]
    rows = [
        [
            str(place),
            law["law"],
            f"{law['mean_rank']:.1f}",
            f"{law['first']:,}",
            _share(law["expected_error"]),
            _share(law["holdout_error"]),
            f"{law['failed']:,}",
        ]
        for place, law in enumerate(laws, 1)
    ]
    header = ["#", "law", "mean rank", "times first", "expected", "hold-out", "failed"]
    order = "By mean rank, with the mean errors"
    if report["ranked_by"] == "expected":
        order = "By mean expected error; a failed, falling or implausible tail counts as 100%"
    blocks: list[Block] = [TextTable(header, rows, order)]
    if not (terms := report["annuity"]):
        return blocks
    changes = [
        [
            law["law"],
            number(law["annuity65_change"], "+z.2%"),
            number(law["annuity90_change"], "+z.2%"),
        ]
        for law in laws
    ]
    caption = f"Mean change in the annuity-due {_terms(terms)}, against each table's first law"
    return [
        *blocks,
        TextTable(["law", *(f"at {age}" for age in ANNUITY_AGES.values())], changes, caption),
    ]
