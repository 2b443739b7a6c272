"""How a tail describes itself in the report. The comments become the manual's list of fields."""

from typing import NotRequired, TypedDict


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


class MethodFields(TypedDict, total=False):
    """What only some methods have to say."""

    members: list[MemberEntry]  # the laws that `auto` averaged
    explanation: str  # how a learned tail came about, in plain words


class TailEntry(LawEntry, MethodFields):
    """All that a method says of one table's tail."""
