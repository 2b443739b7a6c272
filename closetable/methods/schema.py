"""How a tail describes itself in the report. The comments become the manual's list of fields."""

from typing import Literal, NotRequired, TypedDict


class ParameterEntry(TypedDict):
    value: float  # the estimate, on the real age scale and at full precision
    se: float  # its standard error
    fixed: bool  # whether it was held, and not fitted
    # For the `theta` of `ratio` under `--interval`: its lower limit, from the standard error of
    # ln θ.
    low: NotRequired[float]
    high: NotRequired[float]  # the upper limit of that `theta`


class LawEntry(TypedDict):
    law: str  # the name of the law or method
    formula: str | None  # its formula; `null` if nothing was fitted
    parameters: dict[str, ParameterEntry]  # by name
    derived: dict[str, float]  # figures that follow from the fit, by name


class MemberEntry(LawEntry):
    weight: float  # its share of the average
    fit_ages: list[int]  # the ages that it was fitted to


class Shares(TypedDict):
    """Credibility weights: the precision that each source adds to those before it, out of 1."""

    own: float  # the table itself
    other_years: float  # the other years of its sex, in the closed rows and in the open group
    other_sex: float  # the other sex, in all its years
    prior: float  # the populations that the method was trained on


class SourcesEntry(TypedDict):
    expectancy_at_join: Shares  # for e(x) at the first age of the tail
    rate_at_105: Shares  # for the death rate at 105
    other_years: int  # the number of tables of other years that gave the trend
    other_sex: bool  # whether the other sex's table was drawn on
    open_group_years: int  # over how many earlier years the open group's ages were carried forward
    unusual_year: bool  # whether the year lies far off its trend, and so took little from it


class PoolShareEntry(TypedDict):
    by: str  # the key that tells the parts of its pool apart
    role: Literal["part", "subtotal", "total"]  # `part`; or `subtotal` or `total`, counted once
    parts: int  # how many the pool has, not counting their sums
    deaths: float  # its own deaths at the fitted ages
    pool_deaths: float  # those of the whole pool
    own_weight: float  # the credibility of its own deaths for its rate at 80, against the pool's


class MethodFields(TypedDict, total=False):
    """What only some methods have to say."""

    members: list[MemberEntry]  # the laws that `auto` averaged
    pool: PoolShareEntry  # its place in its pool, under `--pool`
    overstated_ages: bool  # present, and true, if the curve is corrected for them
    explanation: str  # how a learned tail came about, in plain words
    sources: SourcesEntry  # how much of a `joint` tail came from where


class TailEntry(LawEntry, MethodFields):
    """All that a method says of one table's tail."""
