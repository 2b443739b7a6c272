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
AREAS = "Small areas"
_AGE = (0, OLDEST_AGE)


@dataclass(frozen=True, eq=False)
class Options:
    """None stands for a default that depends on the table."""

    law: str = option(
        "How the tail is made; learned is the most accurate. Default: {default}.",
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
    overstated_ages: bool = option(
        "Correct for old ages that are overstated, and even out heaping. For --law joint.",
        FIT,
        default=False,
    )
    fit_ages: AgeWindow | None = option(
        "Ages to fit, as 70-100, 70,75,80 or 80+. Default: a window up to the last reliable age.",
        FIT,
        "AGES",
        kind=str,
        parse=parse_ages,
        common=True,
    )
    loss: str | None = option(
        "log, q, chi2, logit, poisson, binomial or moments. Default: the likelihood of the counts, "
        "else log.",
        FIT,
        "NAME",
    )
    fix: Mapping[str, float] | None = option(
        "Hold a parameter. Repeatable.", FIT, "NAME=VALUE", kind=list[str], parse=parse_fixes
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
        "Take the force at x + 1/2 for m(x), instead of its integral.",
        FIT,
        default=False,
        negatable=True,
    )

    from_age: int | None = option(
        "First age that takes the tail's rates. Default: the age after the window.",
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
        "whittaker: graduate the rates that are kept.", JOIN, "NAME", choices=("whittaker",)
    )
    smooth_h: float | None = option(
        "Weight of smoothness. Default: the mean exposure.", JOIN, "H", limits=(0, 1e18)
    )
    smooth_order: int = option(
        "Order of the differences. Default: {default}.", JOIN, "Z", default=3, limits=(1, 6)
    )

    max_age: int | None = option(
        "Last row of the table. Default: 120. Holds M for a law that has one.",
        END,
        "AGE",
        limits=(1, OLDEST_AGE),
        common=True,
    )
    ending: str = option(
        "grade, force, open, natural or none. Default: {default}.",
        END,
        "NAME",
        default="grade",
    )
    grade: str | None = option(
        "cubic (default), geometric, linear or cmi.",
        END,
        "NAME",
    )
    grade_from: int | None = option(
        "Default: ten years before the last age; 100 for cmi.", END, "AGE", limits=_AGE
    )
    curvature: float = option(
        "Of --grade cmi. Default: {default}.", END, "C", default=1.25, limits=(0.01, 10)
    )
    cap: float | None = option(
        "A plateau for the law's q, applied before the ending.", END, "Q", limits=(0.001, 1)
    )

    match_open_group: bool = option(
        "Bend the tail until e at the open age is the file's own: its e(x), else 1/m.",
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
        "Take the reference with this key value. Repeatable.", REFERENCE, "TEXT", kind=list[str]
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
        AREAS,
        "KEY",
    )

    base_year: int | None = option(
        "Close this year, and carry its tail to the other years.", YEARS, "YEAR"
    )
    fade_to: int | None = option(
        "Age at which the change since the base year has faded away. Default: the last.",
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
        "Payments a year. Default: {default}.", MONEY, "N", default=1, limits=(1, 366)
    )

    ax: str | None = option(
        "uniform or constant-force. Default: uniform for q or l, constant-force for m.",
        TABLE,
        "NAME",
    )
    radix: float | None = option(
        "Default: the input's first l(x), else 100000.", TABLE, "N", limits=(1e-6, 1e15)
    )
    abridged: bool = option("Write age groups instead of single years.", TABLE, default=False)
    interval: float | None = option(
        "Add limits for q and e at this level, such as 0.9.",
        TABLE,
        "LEVEL",
        kind=str,
        parse=parse_share,
        limits=(0.5, 0.99),
        common=True,
    )
    seed: int = option(
        "For the random draws behind intervals. Default: {default}.",
        TABLE,
        "N",
        default=0,
        limits=(0, 2**63),
    )

    from_preset: Mapping[str, Any] = field(default_factory=dict)  # what was not overridden
