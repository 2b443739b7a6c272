"""The report of `compare`. The comments become the manual's list of fields."""

from typing import Literal, NotRequired, TypedDict

from closetable.commands.extend.schema import AnnuityTerms, RatesByAge
from closetable.methods.schema import MethodFields, ParameterEntry
from closetable.report.schema import ReportOf, SucceededTable

Ranges = dict[str, list[float]]  # the least and the greatest of each figure, by its name


class TailFigures(TypedDict):
    q110: float  # q(110) of the closed table
    e90: float  # its e(90)
    e100: float  # its e(100)
    expected_error: float  # the error of e(x) to be expected from this tail, as a share
    annuity65: NotRequired[float]  # the annuity at 65, under `--interest`
    annuity90: NotRequired[float]  # the annuity at 90


def annuities_of(tail: TailFigures) -> dict[str, float]:
    """By the name of their field; none without --interest."""
    if "annuity65" not in tail:
        return {}
    return {"annuity65": tail["annuity65"], "annuity90": tail["annuity90"]}


class LawFigures(TailFigures):
    chi_square: float  # over the shared window
    df: float | None  # degrees of freedom
    p_value: float  # of chi-square
    aic: float  # Akaike's information criterion
    bic: float  # the Bayesian information criterion
    holdout_error: float  # the mean error at `holdout_ages`, when fitted without them


class LawDetail(MethodFields, total=False):
    """For a table that carries its curves."""

    formula: str | None  # its formula, for a table that carries its curves
    parameters: dict[str, ParameterEntry]  # by name, for such a table
    derived: dict[str, float]  # figures that follow from the fit, for such a table
    curve: RatesByAge  # its tail before any grading, for such a table


class RankedLaw(LawFigures, LawDetail):
    law: str  # its name
    rank: int | None  # its place; `null` if it failed
    status: Literal["ok", "failed"]  # whether it could be fitted
    tail: str | None  # how the law behaves at the highest ages
    warnings: list[str]  # the codes of the warnings that `extend` would give
    fault: str | None  # `falling` or `implausible`, for a tail that should not be used
    reason: str | None  # why it failed


class LearnedBand(RatesByAge):
    qx_low: list[float]  # the lower limit of the true curve
    qx_high: list[float]  # its upper limit
    level: float  # the level of these limits


class LearnedEntry(TailFigures):
    warnings: list[dict[str, str]]  # the `level`, `code` and `message` of each of its warnings
    band: LearnedBand | None  # its curve, for a table that carries its curves


_Join = TypedDict(  # `from` cannot be an attribute
    "_Join",
    {
        "from": int,  # the first age that takes the tails' rates
    },
)


class ComparisonFields(_Join):
    fit_ages: list[int]  # the window that the laws share
    loss: str  # what the fits minimised
    basis: str  # of chi-square: `deaths`, `per 1000`, or the exposure that was assumed
    holdout_ages: list[int]  # the ages that were held out
    ranked_by: str  # the measure that ranked this table's laws
    best: str  # the first law
    extend_options: list[str]  # the options with which `extend` repeats its fit
    level_with_best: list[str]  # the laws that the measure cannot tell from it
    range: Ranges  # the least and the greatest of each figure, over all the laws
    range_of_leaders: Ranges  # the same, over the leading laws
    laws: list[RankedLaw]  # in order of rank
    learned: LearnedEntry | None  # the learned tail, by which errors are expected
    observed: RatesByAge | None  # the input's rates, for a table that carries its curves


class ComparedTable(SucceededTable, ComparisonFields):
    """A table's whole entry."""


class MeanFigures(TypedDict):
    holdout_error: float | None  # the mean over the tables
    expected_error: float | None  # the mean over the tables
    # Under `--interest`: the mean change in the annuity at 65, against each table's first law.
    annuity65_change: NotRequired[float | None]
    annuity90_change: NotRequired[float | None]  # the same at 90


class OverallRank(MeanFigures):
    law: str  # its name
    mean_rank: float  # over the tables; a failure counts as last
    first: int  # in how many tables it ranks first
    failed: int  # in how many it failed
    extend_options: list[str] | None  # for `extend`; `null` if the tables' windows differ


class CompareConclusion(TypedDict):
    ranking: list[OverallRank]  # the laws over all the tables, the best first
    ranked_by: str  # the `--rank-by`
    fixes: dict[str, list[str]]  # for each law, the parameters that `--fix` held
    annuity: AnnuityTerms | None  # under `--interest`


class CompareArguments(TypedDict, total=False):
    extend_arguments: list[str]  # the words with which `extend` reads and closes in the same way
    learned_arguments: list[str]  # those of them that `--law learned` takes


class CompareReport(ReportOf[ComparedTable], CompareConclusion, CompareArguments):
    """The whole report."""
