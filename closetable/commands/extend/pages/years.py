"""A series of years: its surface, the base year, and the cohorts."""

from functools import partial

import numpy as np

from closetable.closing.checks.related import REVERSAL
from closetable.commands.extend.plots.surface import surfaces
from closetable.commands.extend.questions import of_cohorts, rates_over_time
from closetable.commands.extend.schema import (
    BaseYearEntry,
    ClosedTable,
    CohortEntry,
    ExtendReport,
    SurfaceEntry,
)
from closetable.report.blocks import Block, Figure, Paragraph, TextTable, key_text
from closetable.tables.batch import Key
from closetable.tables.periods import time_key

COHORT_RULE = (
    "each generation is followed along the closed years; past the last year the rates are held "
    "at that year's, with no further improvement"
)


def period_of(key: Key) -> str:
    return key[time_key(key) or ""]


def base_year_rule(base: BaseYearEntry) -> str:
    return (
        f"{base['year']} is closed by the method, and the other years take its tail; their own "
        f"change at the last kept age fades to nothing at {base['fade_to']}"
    )


def carried(table: ClosedTable, base: BaseYearEntry) -> str:
    if base["key"] == table["key"]:
        return "this is the base year"
    return (
        f"the tail of {period_of(base['key'])}, with the force of mortality times "
        f"{base['factor']:.3f} at {base['last_kept_age']} and times 1 from {base['fade_to']}"
    )


def cohort_in_words(cohort: CohortEntry) -> str:
    age, birth = cohort["first_age"], cohort["birth_year"]
    text = f"This is the generation born in {birth}, followed from age {age} in {birth + age}."
    if (assumed := cohort["assumed_from_age"]) is None:
        return text
    return (
        f"{text} From age {assumed} it is past the last year, {cohort['last_year']}, and is "
        "assumed to meet that year's rates."
    )


def figure(report: ExtendReport) -> Figure:
    first = report["surfaces"][0]
    over = "from one generation to the next" if of_cohorts(first) else "over the years"
    more = " (a few of the series; --select picks others)" if report["more_series"] else ""
    caption = f"Closed q {over}, and its improvement{more}"
    return Figure(partial(surfaces, found=report["surfaces"]), caption)


def section(report: ExtendReport) -> list[Block]:
    text = (
        "Improvement is the yearly fall in q at the same age. Blue is a fall and red a rise. Below "
        "the black line the rates are the input's, and above it the tail's: a change of colour at "
        "the line is a seam, and red above blue is a tail that moves against the data."
    )
    if any(report["surfaces"][0]["assumed_from_age"]):
        text += " Above the dashed line the last year's rates are assumed, so nothing improves."
    rows = [row for surface in report["surfaces"] for row in _changes(surface)]
    header = ["series", "from", "to", "age", "first q", "last q", "fall a year", "steps that rise"]
    return [Paragraph(text), figure(report), TextTable(header, rows)]


def _changes(surface: SurfaceEntry) -> list[list[str]]:
    rows = []
    for age, every in rates_over_time(surface).items():
        known = np.flatnonzero(every > 0)
        if len(known) < 2:
            continue
        q, (first, last) = every[known], known[[0, -1]]
        fall = 1 - (q[-1] / q[0]) ** (1 / np.ptp(np.take(surface["years"], known)))
        rises = int((np.diff(np.log(q)) > REVERSAL).sum())
        span = [surface["periods"][first], surface["periods"][last]]
        figures = [f"{q[0]:.4f}", f"{q[-1]:.4f}", f"{fall:.2%}", f"{rises} of {len(q) - 1}"]
        rows.append([key_text(surface["key"]) or "all", *span, str(age), *figures])
    return rows
