"""The report of `max-age`. The comments become the manual's list of fields."""

from typing import NotRequired, TypedDict

from closetable.report.schema import ReportOf, SucceededTable


class MaxAgeFigures(TypedDict):
    """The columns of the output."""

    M: float  # the maximum age, by Thomson's process
    a: float  # Wittstein's a
    n: float  # Wittstein's n
    c: float  # the yearly factor on the force of mortality up to the pivot, by the Gompertz stage
    chi_square_trend: float  # per 1000, of the trend against the input; under `--trend`
    chi_square_gompertz: float  # the same, of the Gompertz stage
    chi_square_wittstein: float  # the same, of the Wittstein stage
    crossover_age: float  # the age at which the two sexes' Wittstein curves cross
    e90_gompertz: float  # e(90) by the Gompertz stage
    e90_wittstein: float  # e(90) by the Wittstein stage
    M_direct: float  # M from a direct fit of Wittstein's law
    M_direct_low: float  # its lower 95% limit
    M_direct_high: float  # its upper 95% limit


class MaxAgeMethod(TypedDict):
    pivot: float  # the `--pivot`
    factor: float  # the `--factor`
    fit_ages: list[int]  # the ages of the Gompertz stage
    wittstein_ages: list[int]  # the ages at which Wittstein's law is passed through that curve
    trend: bool  # whether the rates were replaced by their trend across periods
    compound_gompertz: dict[str, float]  # the parameters of the Gompertz stage, by name
    df: dict[str, int]  # the degrees of freedom of each stage: `trend`, `gompertz`, `wittstein`
    direct_ages: list[int]  # the ages of the direct fit
    direct_loss: str  # what the direct fit minimised
    direct_open_ended: bool  # whether the data set no upper limit to `M_direct`
    # The `age`, the `published` q, and each stage's q and terms of chi-square, such as `gompertz`
    # and `gompertz_chi_square`.
    by_age: dict[str, list[float]]


class MaxAgeTable(SucceededTable, MaxAgeFigures, MaxAgeMethod):
    """A table's whole entry."""


class MeanMaxAge(TypedDict):
    series: str  # what its tables share, such as their sex
    tables: int  # how many they are
    mean: float  # the mean of their M
    sd: float | None  # its standard deviation


class MaxAgeConclusion(TypedDict):
    series: list[MeanMaxAge]  # M over each series of tables


class MaxAgeReport(ReportOf[MaxAgeTable], MaxAgeConclusion):
    omitted: NotRequired[list[str]]  # what `--omit` left out
