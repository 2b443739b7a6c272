"""The report of `extend`. The comments become the manual's list of fields."""

from typing import Any, NotRequired, TypedDict

from closetable.methods.schema import TailEntry
from closetable.report.schema import ByAge, ReportOf, SucceededTable
from closetable.tables.batch import Key

RowsByColumn = dict[str, list[Any]]  # each column of the output, by its name


class Residuals(TypedDict):
    age: list[int]  # the fitted ages
    observed: list[float]  # deaths, or q for rates alone
    expected: list[float]  # the same, by the fitted curve
    chi_square: list[float]  # each age's share of chi-square
    z: list[float]  # the standardised deviations
    expected_of_cohort: NotRequired[list[float]]  # an extinct cohort's deaths, by the curve alone


class GraduationTestEntry(TypedDict):
    name: str  # the test
    statistic: float  # its statistic
    p_value: float  # the chance of so poor a result, allowing for the fitted parameters
    p_textbook: float | None  # the same without that allowance, where textbooks give one
    reading: str  # the result in words


class FitEntry(TypedDict):
    loss: str  # what the fit minimised
    loss_value: float | None  # its least value
    chi_square: float  # over the fitted ages
    df: float  # degrees of freedom; an effective number need not be whole
    p_value: float  # of chi-square
    basis: str  # `deaths`, `per 1000` for rates alone, or the exposure that was assumed
    dispersion: float  # how much of an amount counts as one death
    aic: float  # Akaike's information criterion
    bic: float  # the Bayesian information criterion
    by_age: Residuals  # observed beside expected
    graduation_tests: list[GraduationTestEntry]  # tests for patterns in the residuals


JoinEntry = TypedDict(  # `from` cannot be an attribute
    "JoinEntry",
    {
        "from": int,  # the first age that takes the tail's rate
        "blend": int,  # how many ages before it are blended with the tail
    },
)


class EndingEntry(TypedDict):
    kind: str  # the `--ending`
    max_age: int  # the table's last age
    grade: str | None  # the shape of the grading to q = 1, if there is one
    grade_from: int | None  # the age at which it starts
    curvature: float | None  # for a shape that has one
    cap: float | None  # the `--cap` on the law's q


class BeforeEntry(TypedDict):
    basis: str  # `stated`, `open group`, `q = 1` or `cut`: see [the summary](reports.md)
    end_age: int  # the age after the input's last rate
    e: ByAge  # life expectancy on that basis


class IntervalEntry(TypedDict):
    level: float  # the level of the limits, such as 0.9
    seed: int  # the `--seed`
    qx_low: ByAge  # the lower limit of q(x)
    qx_high: ByAge  # its upper limit
    ex_low: ByAge  # the lower limit of e(x)
    ex_high: ByAge  # its upper limit
    annuity_low: NotRequired[ByAge]  # the lower limit of the annuity, under `--interest`
    annuity_high: NotRequired[ByAge]  # its upper limit


class AnnuityTerms(TypedDict):
    interest: float  # the yearly rate of interest
    payments: int  # payments a year, in advance


class AnnuityEntry(AnnuityTerms):
    values: ByAge  # the value of 1 a year for life


class ExperienceBand(TypedDict):
    first_age: int  # the band's first age
    last_age: int  # its last age
    actual: float  # the deaths, or their amounts
    expected: float  # the input's exposures at the reference's rates
    ratio: float  # actual over expected
    low: float  # the ratio's lower limit
    high: float  # its upper limit


class Experience(TypedDict):
    level: float  # the level of the limits
    exact: bool  # whether the limits are exact; for amounts they are approximate
    overall: ExperienceBand  # over all ages
    bands: list[ExperienceBand]  # by five years of age


class RatesByAge(TypedDict):
    age: list[int]  # the ages
    qx: list[float]  # q at each


class ReferenceEntry(TypedDict):
    name: str  # the reference table
    filled_from: int | None  # the first age for which it has no rate of its own
    converge: float | None  # the yearly rate of `--converge`
    converge_from: int  # the age from which the gap to the reference shrinks
    actual_to_expected: Experience | None  # the input's deaths against it; `null` without counts
    curve: RatesByAge | None  # its rates, for a table that carries its rows


class OpenGroupEntry(TypedDict):
    age: int  # the open group's first age
    target: float  # the e(x) that the tail was to give there
    stated: bool  # whether the file states that e(x); if not, it comes from 1/m
    e: float  # the e(x) that was reached
    matched: bool  # whether that is the target
    pace: float  # how fast the tail is run, where 1 is as fitted
    growth: float | None  # the `--growth` that corrected 1/m


class BaseYearEntry(TypedDict):
    year: int | None  # the `--base-year`
    key: Key  # the key of its table
    last_kept_age: int  # this table's last age before the join
    factor: float  # this year's force of mortality at that age, over the base year's
    fade_to: int  # the age from which the factor is 1


class CohortEntry(TypedDict):
    birth_year: int  # the generation's year of birth
    first_age: int  # its first age that the years cover
    first_year: int  # the first year of the series
    last_year: int  # the last year of the series
    assumed_from_age: int | None  # the age from which the last year's rates are assumed
    method_of: Key  # the key of the year whose fit is reported


class CorrectedGroup(TypedDict):
    first_age: int  # the group's first age
    last_age: int | None  # its last age; `null` for an open group
    reported: float  # its central death rate in the input; approximate where that gives q
    corrected: float  # that in the closed table


class CorrectionEntry(TypedDict):
    evened_from: int | None  # the age from which heaping is evened out, below the join
    e_uncorrected: ByAge  # life expectancy if the table is closed without the correction
    groups: list[CorrectedGroup]  # the age groups from the join on


class OccasionalFields(TypedDict, total=False):
    """Those that are left out, and not null, where they do not apply."""

    cohort: CohortEntry  # under `--cohorts`
    correction: CorrectionEntry  # under [`--overstated-ages`](misreporting.md)


class ClosingFields(TailEntry, OccasionalFields):
    fit_ages: list[int]  # the ages that were fitted
    fit: FitEntry | None  # how well the curve fits; `null` if nothing was fitted
    join: JoinEntry  # where the tail takes over
    smooth: str | None  # the `--smooth` of the kept rates
    coherent: bool  # whether it was fitted together with the other sex
    ending: EndingEntry  # how the table ends
    ax: str  # the assumption about when in the year of age people die
    own_ax: bool  # whether the file's own a(x) is used at the kept ages
    radix: float  # l(x) at the first age
    replaced_ages: list[int]  # the first age of each row of the input whose rate was not kept
    q: ByAge  # the closed q(x), by age
    e: ByAge  # life expectancy after closing, by age
    before: BeforeEntry | None  # life expectancy before closing; `null` for a cohort
    one_in: ByAge  # 1 in this many newborns reach 100, and 110
    interval: IntervalEntry | None  # the [limits](intervals.md), under `--interval`
    female_to_male: ByAge | None  # female q over male q, where the file has both
    reference: ReferenceEntry | None  # under `--reference`
    open_group: OpenGroupEntry | None  # under `--match-open-group`
    base_year: BaseYearEntry | None  # under `--base-year`
    annuity: AnnuityEntry | None  # under `--interest`
    table: RowsByColumn | None  # the rows, as a list for each [column](output.md)


class ClosedTable(SucceededTable, ClosingFields):
    """A table's whole entry."""


class PresetEntry(TypedDict):
    name: str  # the `--preset`
    stands_for: str  # the options that it set


class SurfaceEntry(TypedDict):
    key: Key  # what the tables of the series share
    time_key: str  # the name of the key that dates them
    periods: list[str]  # its values, in order of time
    years: list[float]  # the middle of each period
    join: list[int]  # each period's first age from the tail
    assumed_from_age: list[int | None]  # for cohorts, the age from which rates are assumed
    age: list[int]  # the ages
    qx: list[list[float]]  # closed q, by period and age


class SurfaceFields(TypedDict, total=False):
    surfaces: list[SurfaceEntry]  # series of three or more years; with a report, plot or workbook
    more_series: bool  # whether some series were left out of `surfaces`


class PartExpectancy(TypedDict):
    name: str  # its value of the key
    deaths: float  # its deaths at the fitted ages
    own_weight: float  # their credibility for its rate at 80, against the pool's
    e: float  # its life expectancy at the pool's `age`
    e_low: float | None  # the lower limit of that, where limits were asked for
    e_high: float | None  # the upper limit


class PoolEntry(TypedDict):
    key: Key  # what its parts have in common
    by: str  # the key that tells them apart
    part_count: int  # how many parts it has, whether or not they were selected
    deaths: float  # their deaths at the fitted ages
    age: int  # at which life expectancies are compared: 85, or an earlier open group's
    level: float | None  # the level of the limits
    e: float  # the life expectancy of the summed counts at that age
    e_low: float | None  # its lower limit
    e_high: float | None  # its upper limit
    parts: list[PartExpectancy]  # those that were written, but for a total


class PoolFields(TypedDict, total=False):
    pools: list[PoolEntry]  # under `--pool`, but not with `--cohorts`


class ExtendConclusion(TypedDict):
    preset: PresetEntry | None  # under `--preset`


class ExtendReport(ReportOf[ClosedTable], ExtendConclusion, SurfaceFields, PoolFields):
    """The whole report."""
