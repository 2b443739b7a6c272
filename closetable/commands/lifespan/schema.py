"""The report of `lifespan`. The comments become the manual's list of fields."""

from typing import TypedDict

from closetable.report.schema import ReportOf, SucceededTable


class LifespanFigures(TypedDict):
    """The columns of the output."""

    mode: float  # the modal age at death, by Kannisto's formula
    sd_above_mode: float  # SD(M+), the spread of the deaths above it
    nm_normal_mode: float  # the centre of a normal curve fitted to the deaths around the mode
    nm_normal_mode_low: float  # its lower 95% limit
    nm_normal_mode_high: float  # its upper 95% limit
    nm_normal_sd: float  # that curve's standard deviation
    nm_normal_sd_low: float  # its lower 95% limit
    nm_normal_sd_high: float  # its upper 95% limit
    nm_logistic_mode: float  # the centre of a logistic curve fitted in the same way
    nm_logistic_mode_low: float  # its lower 95% limit
    nm_logistic_mode_high: float  # its upper 95% limit
    nm_logistic_sd: float  # that curve's standard deviation
    nm_logistic_sd_low: float  # its lower 95% limit
    nm_logistic_sd_high: float  # its upper 95% limit
    p25: float  # the age by which 25% have died
    p50: float  # the median age at death
    p75: float  # the age by which 75% have died
    p90: float  # the age by which 90% have died
    p95: float  # the age by which 95% have died
    half_from: float  # the start of the shortest span of ages that holds half the deaths
    half_to: float  # its end
    half_width: float  # its length in years
    oldest_age: float  # the age that one of `lives` people is expected to reach
    oldest_age_low: float  # the lower 90% limit of the oldest age among them
    oldest_age_high: float  # its upper 90% limit
    closed_by: str  # how the table was closed


class DeathsByAge(TypedDict):
    age: list[int]  # the ages
    share: list[float]  # the share of all deaths at each


class LifespanMethod(TypedDict):
    k: int  # how many ages on each side of the mode the curves are fitted to
    lives: float  # the number of people, for the oldest age and the limits
    bootstrap: int  # the number of samples behind the limits
    smooth: str | None  # the `--smooth` of the kept rates
    deaths: DeathsByAge | None  # for a table that carries its curves


class LifespanTable(SucceededTable, LifespanFigures, LifespanMethod):
    """A table's whole entry."""


class LifespanReport(ReportOf[LifespanTable]):
    """The whole report."""
