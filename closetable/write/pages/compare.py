"""The pages of `compare`."""

import shlex

from closetable.notices import age_list, counted
from closetable.studies.study import Entry
from closetable.write.document import (
    Block,
    Command,
    Facts,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Remarks,
    number,
)
from closetable.write.pages import common

_MEASURES = {"holdout": "hold-out error", "aic": "AIC", "bic": "BIC", "chi2": "chi-square"}
_TAILS = {"finite limit": "limit", "tends to 1": "to 1", "plateau": "plateau"}
_FIGURES = {"q110": "q(110)", "e90": "e(90)", "e100": "e(100)"}


def summary(report: Entry) -> list[Block]:
    tables = common.done(report)
    if report["overview"]["tables"] == 1:
        return [*_in_short(tables[0]), *_advice(report, tables[0])]
    heading = Heading(f"{common.files(report)}: {common.batch_line(report, 'compared')}")
    if report["overview"]["tables"] <= common.FEW:
        each = [block for table in tables for block in _in_short(table)]
        return [*each, heading, _overall(report), *_advice(report, None)]
    return [heading, _overall(report), common.batch_remarks(report), *_advice(report, None)]


def _in_short(table: Entry) -> list[Block]:
    return [Heading(common.title(table)), _setting(table), *_ranking(table), common.remarks(table)]


def page(report: Entry, brief: bool) -> list[Block]:
    tables = common.done(report)
    if report["overview"]["tables"] == 1:
        return [
            Heading(f"Laws compared: {common.title(tables[0])}", 1),
            *_section(report, tables[0]),
        ]
    lead = (
        f"{common.batch_line(report, 'compared')}. Over all of them, "
        f"{report['ranking'][0]['law']} ranks best."
    )
    ordered = common.flagged_first(report["tables"])
    blocks = common.batch_opening(report, "Laws compared", lead)
    blocks += [
        Heading("Overall ranking"),
        _overall(report),
        *_advice(report, None),
        Heading("By table"),
    ]
    blocks.append(
        common.overview_grid(report, ordered, ["best", "q(110)", "e(100)"], _best_cells, flags=True)
    )
    for table in [each for each in ordered if each.get("observed")][: common.IN_FULL]:
        blocks += [Heading(common.title(table)), *_section(report, table)]
    return blocks


def figure(report: Entry) -> Figure:
    table = next(each for each in common.done(report) if each["observed"])
    return Figure("tails", table, common.title(table))


def _section(report: Entry, table: Entry) -> list[Block]:
    low, high = table["range"]["q110"]
    lead = (
        f"By {_MEASURES[table['ranked_by']]}, {table['best']} ranks first of "
        f"{counted(len(table['laws']), 'law')} fitted to ages {age_list(table['fit_ages'])}. "
        f"The laws put q(110) between {number(low, '.2f')} and {number(high, '.2f')}."
    )
    tails = Figure(
        "tails",
        table,
        "The laws' tails before any grading: the leaders in colour, the other laws in grey.",
    )
    return [
        Paragraph(lead),
        common.remarks(table),
        tails,
        _setting(table),
        *_ranking(table),
        *_advice(report, table),
    ]


def _setting(table: Entry) -> Facts:
    facts = [
        ("Input", common.input_text(table)),
        (
            "Fitted on",
            f"ages {age_list(table['fit_ages'])}, {table['loss']} loss; chi-square basis: "
            f"{table['basis']}",
        ),
        ("Ranked by", _MEASURES[table["ranked_by"]]),
    ]
    if table["holdout_ages"]:
        facts.append(
            (
                "Hold-out",
                f"mean error at ages {age_list(table['holdout_ages'])}, refitted without them",
            )
        )
    return Facts(facts)


def _ranking(table: Entry) -> list[Block]:
    fitted = [law for law in table["laws"] if law["status"] == "ok"]
    rows = [
        [
            str(law["rank"]),
            law["law"],
            number(law["holdout_error"], ".1%"),
            number(law["chi_square"], ",.0f" if law["chi_square"] >= 100 else ".3g"),
            str(law["df"]),
            number(law["aic"], ".1f"),
            number(law["q110"], ".3f"),
            number(law["e100"], ".2f"),
            _TAILS[law["tail"]],
        ]
        for law in fitted
    ]
    blocks: list[Block] = [
        Grid(["#", "law", "hold-out", "chi-sq", "df", "AIC", "q(110)", "e(100)", "tail"], rows)
    ]
    facts = [("All laws", _ranges(table["range"])), ("Leaders", _ranges(table["range_of_leaders"]))]
    if level := table["level_with_best"]:
        facts.append(("Too close", f"{table['best']} cannot be told apart from {', '.join(level)}"))
    reasons = [("note", f"Not ranked. {law['reason']}") for law in table["laws"] if law["reason"]]
    return [*blocks, Facts(facts), Remarks(reasons)]


def _ranges(ranges: Entry) -> str:
    return ", ".join(
        f"{label} {number(ranges[name][0], '.2f')}-{number(ranges[name][1], '.2f')}"
        for name, label in _FIGURES.items()
    )


def _overall(report: Entry) -> Grid:
    rows = [
        [
            str(place),
            law["law"],
            f"{law['mean_rank']:.1f}",
            f"{law['first']:,}",
            number(law["holdout_error"], ".1%"),
            f"{law['failed']:,}",
        ]
        for place, law in enumerate(report["ranking"], 1)
    ]
    return Grid(
        ["#", "law", "mean rank", "times first", "mean hold-out", "failed"], rows, "Overall ranking"
    )


def _advice(report: Entry, table: Entry | None) -> list[Block]:
    law = table["best"] if table else report["ranking"][0]["law"]
    words = ["closetable", "extend", *report["extend_arguments"], "--law", law]
    words += [word for text in report["fixes"].get(law, ()) for word in ("--fix", text)]
    if table and "--fit-ages" not in words:
        words += ["--fit-ages", age_list(table["fit_ages"]).replace(" ", "")]
        words += ["--from", str(table["from"])] if table["from"] <= table["fit_ages"][-1] else []
    text = (
        "A ranking on a few ages is noisy: in back-tests, --law auto beats the winner. To close "
        "with the winner:"
    )
    return [Paragraph(text), Command(shlex.join(words))]


def _best_cells(table: Entry) -> list[str]:
    best = table["laws"][0]
    return [best["law"], number(best["q110"], ".3f"), number(best["e100"], ".2f")]
