"""The job of `compare`, and its ranking over all the tables."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from closetable.commands.compare import pages
from closetable.commands.compare.choices import Comparison, build_comparison, not_for_learned
from closetable.commands.compare.entrant import ANNUITY_AGES, FAULTS
from closetable.commands.compare.options import OPTIONS, RANKING
from closetable.commands.compare.ranking import EXPECTED_DECIMALS, compare
from closetable.commands.compare.schema import (
    CompareArguments,
    CompareConclusion,
    MeanFigures,
    OverallRank,
)
from closetable.commands.compare.standings import COLUMNS
from closetable.commands.extend.schema import AnnuityTerms
from closetable.commands.job import Job, KeptRow
from closetable.options.outputs import OUTPUT
from closetable.report.rendering import Pages
from closetable.tables.arrays import Floats

_AVERAGED = ("holdout_error", "expected_error")


def compare_job(given: dict[str, Any]) -> Job:
    comparison = build_comparison(**given)
    shared = comparison.shared
    annuities = () if shared.interest is None else tuple(ANNUITY_AGES)
    kept = ("law", "rank", "warnings", "extend_options", *_AVERAGED, *annuities)
    fixes = {
        law: [f"{name}={value!r}" for name, value in own.fix.items()]
        for law, own in comparison.entrants.items()
        if own.fix
    }
    terms: AnnuityTerms | None = None
    if shared.interest is not None:
        terms = {"interest": shared.interest, "payments": shared.payments}

    def conclude(records: list[KeptRow]) -> CompareConclusion:
        return {
            "ranking": _overall_ranking(records, kept, comparison) if records else [],
            "ranked_by": comparison.rank_by,
            "fixes": fixes,
            "annuity": terms,
        }

    return Job(
        lambda tables: compare(tables, comparison),
        lambda batches: (*COLUMNS, *annuities),
        Pages(pages.summary, pages.page, pages.figure),
        conclude=conclude,
        options=comparison.surveying,
        kept_columns=kept,
        on_command_line=_arguments_for_extend,
    )


def _arguments_for_extend(files: Sequence[str], typed: dict[str, Any]) -> CompareArguments:
    """What `extend` needs to read and close the tables in the same way."""

    def arguments(but: tuple[str, ...]) -> list[str]:
        shared = (each for each in OPTIONS if each.panel not in (RANKING, OUTPUT))
        repeated = (each for each in shared if each.name not in but)
        return [*files, *(word for each in repeated for word in each.words(typed[each.name]))]

    return {
        "extend_arguments": arguments(but=("fix",)),  # it depends on the law, so the pages add it
        "learned_arguments": arguments(but=not_for_learned(typed)),
    }


def _overall_ranking(
    records: list[KeptRow], names: tuple[str, ...], comparison: Comparison
) -> list[OverallRank]:
    """By mean rank, or by mean expected error if that ranks each table; failing costs the most."""
    cells = dict(zip(("key", *names), zip(*records, strict=True), strict=True))
    columns = {name: np.array(cells[name]) for name in names if name != "warnings"}
    laws, ranks = columns["law"], columns["rank"]
    table_count = (ranks == 1).sum()
    first_law = np.maximum.accumulate(np.where(ranks == 1, np.arange(len(ranks)), 0))
    figures = {name: columns[name] for name in _AVERAGED} | {
        f"{name}_change": columns[name] / columns[name][first_law] - 1
        for name in ANNUITY_AGES
        if name in columns
    }
    is_sound = {text: FAULTS.keys().isdisjoint(text.split()) for text in set(cells["warnings"])}
    sound = np.array([is_sound[text] for text in cells["warnings"]])
    accuracy = np.where(sound, np.fmax(1 - columns["expected_error"], 0), 0.0)
    ranking: list[OverallRank] = []
    merit = {}
    for law in dict.fromkeys(cells["law"]):
        own = laws == law
        merit[law] = round(accuracy[own].sum() / table_count, EXPECTED_DECIMALS)
        options = set(columns["extend_options"][own].tolist())
        means = {name: _mean_of_known(values[own]) for name, values in figures.items()}
        ranking.append(
            {
                "law": law,
                "mean_rank": float(np.nan_to_num(ranks[own], nan=len(comparison.entrants)).mean()),
                "first": int((ranks[own] == 1).sum()),
                "failed": int(np.isnan(ranks[own]).sum()),
                **cast(MeanFigures, means),
                # None where the tables have different windows, which no one command can give.
                "extend_options": options.pop().split() if len(options) == 1 else None,
            }
        )
    ranking.sort(key=lambda entry: entry["mean_rank"])
    if comparison.rank_by == "expected":
        ranking.sort(key=lambda entry: -merit[entry["law"]])
    return ranking


def _mean_of_known(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else None
