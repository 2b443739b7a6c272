"""The rankings on the pages of `compare`: of one table, and over all of them."""

from closetable.report.blocks import Block, Facts, Paragraph, Remarks, TextTable, is_number, number
from closetable.report.study import Entry

_FIGURES = {"q110": "q(110)", "e90": "e(90)", "e100": "e(100)"}
_ANNUITIES = {"annuity65": 65, "annuity90": 90}
_MARK = "*"
_LEAST_SHOWN = 1e-4


def ranking(report: Entry, table: Entry, roomy: bool) -> list[Block]:
    """Unless `roomy`, the columns fit a terminal."""
    fitted = [law for law in table["laws"] if law["status"] == "ok"]
    rows = [_cells(law, "bic" if table["ranked_by"] == "bic" else "aic", roomy) for law in fitted]
    blocks: list[Block] = [TextTable(list(rows[0]), [list(row.values()) for row in rows])]
    facts = []
    if any(law["fault"] for law in fitted):
        is_barred = table["ranked_by"] == "expected" and not fitted[0]["fault"]
        meaning = "falls with age, or is implausible at 110" + "; never first" * is_barred
        facts.append((f"Marked {_MARK}", meaning))
    facts += [
        ("All laws", _ranges(table["range"])),
        ("Leaders", _ranges(table["range_of_leaders"])),
    ]
    remarks = [("note", f"Not ranked. {law['reason']}") for law in table["laws"] if law["reason"]]
    if learned := table["learned"]:
        figures = [f"{label} {number(learned[name], '.2f')}" for name, label in _FIGURES.items()]
        error = number(learned["expected_error"], ".1%")
        facts.append(("learned", f"{', '.join(figures)}; expected error {error}"))
        remarks += [("note", each["message"]) for each in learned["warnings"]]
    return [*blocks, Facts(facts), *_annuities(report, table, fitted), Remarks(remarks)]


def _name(law: Entry) -> str:
    return law["law"] + _MARK * bool(law["fault"])


def _cells(law: Entry, criterion: str, roomy: bool) -> dict[str, str]:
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
    wider = {"e(90)": number(law["e90"], ".2f"), "tail": law["fault"] or law["tail"]}
    return cells | wider if roomy else cells


def _share(value: float | None) -> str:
    return number(value, ".0%" if value and value >= 1 else ".1%")


def _ranges(ranges: Entry) -> str:
    return ", ".join(
        f"{label} {number(ranges[name][0], '.2f')}-{number(ranges[name][1], '.2f')}"
        for name, label in _FIGURES.items()
    )


def _terms(report: Entry) -> str:
    interest, payments = report["annuity"]["interest"], report["annuity"]["payments"]
    return f"at {100 * interest:g}%" + (f", in {payments} payments a year" if payments > 1 else "")


def _at_most(share: float) -> str:
    return f"up to {share:.2%}" if share >= _LEAST_SHOWN else f"under {_LEAST_SHOWN:.2%}"


def _annuities(report: Entry, table: Entry, fitted: list[Entry]) -> list[Block]:
    first = fitted[0]
    ages = {name: age for name, age in _ANNUITIES.items() if is_number(first.get(name))}
    if not ages:
        return []

    def change(name: str, value: float) -> str:
        return number(value / first[name] - 1, "+z.2%")

    def moved(ranges: Entry) -> str:
        return " and ".join(
            f"{_at_most(max(abs(end / first[name] - 1) for end in ranges[name]))} at {age}"
            for name, age in ages.items()
        )

    laws = list(fitted)
    if table["learned"] and all(law["law"] != "learned" for law in laws):
        laws.append(table["learned"] | {"law": "learned", "fault": None})
    rows = [
        [
            _name(law),
            *(
                cell
                for name in ages
                for cell in (number(law[name], ".3f"), change(name, law[name]))
            ),
        ]
        for law in laws
    ]
    header = ["law", *(cell for age in ages.values() for cell in (f"annuity at {age}", "change"))]
    text = (
        f"Against {first['law']}, another of the leaders moves the annuity by "
        f"{moved(table['range_of_leaders'])}; any of the laws, by {moved(table['range'])}."
    )
    return [Paragraph(text), TextTable(header, rows, f"Annuities-due of 1 a year {_terms(report)}")]


def overall(report: Entry) -> list[Block]:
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
    if not report["annuity"]:
        return blocks
    changes = [
        [law["law"], *(number(law[f"{name}_change"], "+z.2%") for name in _ANNUITIES)]
        for law in laws
    ]
    caption = f"Mean change in the annuity-due {_terms(report)}, against each table's first law"
    return [
        *blocks,
        TextTable(["law", *(f"at {age}" for age in _ANNUITIES.values())], changes, caption),
    ]
