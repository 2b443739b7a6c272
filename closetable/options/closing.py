"""The choices that close a table. `closing.choices` checks the names against their registries."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from closetable.options.declaring import option
from closetable.options.parsing import (
    AgeWindow,
    as_given,
    parse_ages,
    parse_fixes,
    parse_share,
    parse_years,
)
from closetable.tables.ages import OLDEST_AGE

FIT, JOIN, END, TABLE = "Fit", "Join", "End", "Table"
REFERENCE, OPEN_GROUP, YEARS, MONEY = "Reference", "Open group", "Years", "Annuities"
POPULATION = "What you know of the population"
_AGE = (0, OLDEST_AGE)


@dataclass(frozen=True, eq=False)
class Options:
    """None stands for a default that depends on the table."""

    law: str = option(
        "The tail's law or method; joint is the most accurate. Default: {default}.",
        FIT,
        "NAME",
        default="kannisto-makeham",
        common=True,
    )
    preset: str | None = option(
        "Close as an office does: hmd, soa, un, ssa or ag2020. Other options override it.",
        FIT,
        "NAME",
    )
    fit_ages: AgeWindow | None = option(
        "The window: ages to fit, as 70-100, 70,75,80 or 80+. Default: up to the last reliable "
        "age.",
        FIT,
        "AGES",
        kind=str,
        parse=parse_ages,
        common=True,
    )
    loss: str | None = option(
        "What the fit minimises: log, q, chi2, logit, poisson, binomial or moments. Default: "
        "poisson or binomial with counts, else log.",
        FIT,
        "NAME",
    )
    fix: Mapping[str, float] | None = option(
        "Hold a parameter at a value, as in c=1.08. Repeatable.",
        FIT,
        "NAME=VALUE",
        kind=list[str],
        parse=parse_fixes,
    )
    coherent: bool = option(
        "Fit the sexes together, so that they do not cross.", FIT, default=False, negatable=True
    )
    assume_exposure: float | None = option(
        "For rates alone: test the fit as if N lives were seen at each age.",
        FIT,
        "N",
        limits=(1, 1e12),
    )
    midpoint: bool = option(
        "Take the force of mortality at x + 1/2 for m(x), instead of its integral over the year.",
        FIT,
        default=False,
        negatable=True,
    )

    from_age: int | None = option(
        "First age that takes the tail's rates. Default: after --fit-ages if given, else where "
        "the rates stop being reliable.",
        JOIN,
        "AGE",
        spelling="--from",
        limits=_AGE,
        common=True,
    )
    from_deaths: float | None = option(
        "Join at the first age in 80-95 with at most N deaths in either sex, else at 95.",
        JOIN,
        "N",
        limits=(0, 1e9),
    )
    blend: int = option(
        "Cross-fade from data to law over the N ages before the join.",
        JOIN,
        "N",
        default=0,
        parse=parse_years,
        limits=(0, 100),
    )
    smooth: str | None = option(
        "Graduate the kept rates too. The one method is whittaker.",
        JOIN,
        "NAME",
        choices=("whittaker",),
    )
    smooth_h: float | None = option(
        "How much --smooth favours smoothness over fit. Default: the mean weight of an age.",
        JOIN,
        "H",
        limits=(0, 1e18),
    )
    smooth_order: int = option(
        "Order of the differences that --smooth keeps small. Default: {default}.",
        JOIN,
        "Z",
        default=3,
        limits=(1, 6),
    )

    max_age: int | None = option(
        "Last age of the table. Default: 120. A law with a maximum age of its own, such as "
        "wittstein, ends there instead, or is held to this one.",
        END,
        "AGE",
        limits=(1, OLDEST_AGE),
        common=True,
    )
    ending: str = option(
        "How the table ends: grade (lead q up to 1), force (set the last q to 1), open (an open "
        "group), natural (run until q is 1) or none. Default: {default}.",
        END,
        "NAME",
        default="grade",
    )
    grade: str | None = option(
        "The path of q under --ending grade: cubic, geometric, linear or cmi. Default: cubic.",
        END,
        "NAME",
    )
    grade_from: int | None = option(
        "Age at which the grading starts. Default: ten years before the last age; 100 for cmi.",
        END,
        "AGE",
        limits=_AGE,
    )
    curvature: float = option(
        "The curvature of --grade cmi. Default: {default}.",
        END,
        "C",
        default=1.25,
        limits=(0.01, 10),
    )
    cap: float | None = option(
        "A ceiling on the law's q, applied before the ending.", END, "Q", limits=(0.001, 1)
    )

    match_open_group: bool = option(
        "Bend the tail until life expectancy at the open age is the file's own: its e(x), or else "
        "1/m.",
        OPEN_GROUP,
        default=False,
    )
    growth: float | None = option(
        "Yearly growth of the open group's population, such as 3%, to correct its 1/m.",
        OPEN_GROUP,
        "R",
        kind=str,
        parse=parse_share,
        limits=(-0.1, 0.2),
    )
    fit_open_group: bool = option(
        "Fit a last open group too, as if it were one year.",
        OPEN_GROUP,
        default=False,
        negatable=True,
    )
    one_year_from: int | None = option(
        "An open group counts as one year of age if it starts at AGE or later, and only then: in "
        "the fit, and under --ending open.",
        OPEN_GROUP,
        "AGE",
        limits=_AGE,
    )

    reference: Any = option(
        "A standard table, matched by the keys that both have, such as sex and year.",
        REFERENCE,
        "FILE",
        kind=str,
        parse=as_given,
    )
    reference_select: Any = option(
        "Take the reference's table with this label. Repeatable.", REFERENCE, "TEXT", kind=list[str]
    )
    converge: float | None = option(
        "From the join, the gap to the reference shrinks by this share a year, such as 15%.",
        REFERENCE,
        "RATE",
        kind=str,
        parse=parse_share,
        limits=(0, 1),
    )
    converge_from: int | None = option(
        "Let the law stand below this age, and converge from it. Default: the join.",
        REFERENCE,
        "AGE",
        limits=_AGE,
    )

    pool: str | None = option(
        "Tables that differ only in this key, such as area, are parts of one population, and lend "
        "each other strength. For --law joint.",
        POPULATION,
        "KEY",
    )
    overstated_ages: bool = option(
        "Correct for old ages that are overstated, and even out heaping. For --law joint.",
        POPULATION,
        default=False,
    )

    base_year: int | None = option(
        "Close this year, and carry its tail to the other years.", YEARS, "YEAR"
    )
    fade_to: int | None = option(
        "Age at which the change since the base year has faded away. Default: the last age.",
        YEARS,
        "AGE",
        limits=(1, OLDEST_AGE),
    )
    cohorts: bool = option(
        "After closing the years, write the tables of the generations.", YEARS, default=False
    )

    interest: float | None = option(
        "Add the annuity-due at this yearly rate: 0.03 or 3%.",
        MONEY,
        "I",
        kind=str,
        parse=parse_share,
        limits=(-0.1, 0.5),
    )
    payments: int = option(
        "Payments a year of the annuities. Default: {default}.",
        MONEY,
        "N",
        default=1,
        limits=(1, 366),
    )

    ax: str | None = option(
        "How deaths fall within a year of age: uniform or constant-force. Default: uniform for q "
        "or l, constant-force for m.",
        TABLE,
        "NAME",
    )
    radix: float | None = option(
        "l(x) at the first age. Default: the input's own, else 100000.",
        TABLE,
        "N",
        limits=(1e-6, 1e15),
    )
    abridged: bool = option("Write age groups instead of single years.", TABLE, default=False)
    interval: float | None = option(
        "Add limits for q(x) and e(x) at this level, such as 0.9.",
        TABLE,
        "LEVEL",
        kind=str,
        parse=parse_share,
        limits=(0.5, 0.99),
        common=True,
    )
    seed: int = option(
        "For the random draws behind the limits. Default: {default}.",
        TABLE,
        "N",
        default=0,
        limits=(0, 2**63),
    )

    from_preset: Mapping[str, Any] = field(default_factory=dict)  # what was not overridden
