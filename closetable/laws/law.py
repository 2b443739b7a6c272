"""What a law is.

A law is fitted in well-conditioned *coordinates*, measured from a centre age, and reported in
the *parameters* of its published formula. `theta` holds the coordinates: its first axis runs
over them, and each broadcasts against the ages `x`. The first coordinate is the level.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from closetable.tables.arrays import Floats
from closetable.tables.columnwise import sum_columns

CurveFormula = Callable[[Floats, Floats, Floats], Floats]  # theta, x, centre
FigureFormula = Callable[[Floats, Floats], Floats]  # theta, centre
Start = tuple[Floats | float, ...]
TailKind = Literal["finite limit", "tends to 1", "plateau", "the reference's"]

ANY = (-np.inf, np.inf)
POSITIVE = (1e-300, np.inf)
NOT_NEGATIVE = (0.0, np.inf)


class Coordinate(NamedTuple):
    """`setting` is never fitted; `profiled` is chosen among the starts."""

    parameter: str  # the one to name when the coordinate reaches a bound
    lower: float = -np.inf
    upper: float = np.inf
    kind: Literal["free", "profiled", "setting"] = "free"


class Hold(NamedTuple):
    """Fixing a parameter sets this coordinate, from (value, theta, centre)."""

    coordinate: int
    solve: Callable[[Floats, Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Parameter:
    """Holds are applied in the order of the law's parameters, last first."""

    name: str
    meaning: str
    value: FigureFormula
    holds: tuple[Hold, ...] = ()  # alternatives: the first whose coordinate is still free
    allowed: tuple[float, float] = ANY
    default: float | Mapping[str, float] | None = None  # held unless fixed; may be by sex
    internal: bool = False  # set by the method, and neither shown nor open to --fix


def plain(
    name: str,
    meaning: str,
    coordinate: int,
    allowed: tuple[float, float] = ANY,
    default: float | Mapping[str, float] | None = None,
) -> Parameter:
    """A parameter that is one of the coordinates."""
    hold = Hold(coordinate, lambda value, theta, centre: value)
    return Parameter(name, meaning, lambda theta, _: theta[coordinate], (hold,), allowed, default)


class Sample(NamedTuple):
    """The yearly hazards that starting values are made from; always positive."""

    x: Floats
    hazard: Floats
    weight: Floats
    first: Floats  # the first age of the window; x is the middle of an age group
    centre: Floats
    held: Mapping[str, Floats]

    @property
    def t(self) -> Floats:
        """Years from the centre to the middle of each year of age."""
        return self.x + 0.5 - self.centre

    def line(self, x: Floats, y: Floats, reweight: Any = 1.0) -> tuple[Floats, Floats]:
        """Intercept and slope by weighted least squares; a slope of 0.1 through a lone point."""
        weight = self.weight * reweight + 1e-300
        weight = weight / sum_columns(weight)[:, None]

        def mean(values: Floats) -> Floats:
            return sum_columns(weight * values)[:, None]

        mean_x, mean_y = mean(x), mean(y)
        spread = mean((x - mean_x) ** 2)
        slope = np.where(spread > 1e-14, mean((x - mean_x) * (y - mean_y)) / spread, 0.1)
        return mean_y - slope * mean_x, slope


class LimitingForm(NamedTuple):
    """The formula that replaces a law's own when its limiting age is too large to print it."""

    formula: str
    parameters: tuple[Parameter, ...]


@dataclass(frozen=True, eq=False)
class Law:
    """A formula for old-age mortality, and what is needed to fit it."""

    name: str
    formula: str
    source: str
    tail: TailKind
    limit_of_q: str
    coordinates: tuple[Coordinate, ...]
    parameters: tuple[Parameter, ...]
    curve: CurveFormula  # -ln(1 - q(x)), or m(x) where `gives_m`
    starts: Callable[[Sample], list[Start]]
    searches: int = 1  # how many of the best starts the solver follows
    window: int = 15  # default length, chosen by the back-test
    force: CurveFormula | None = None  # mu(x), for a law stated that way
    gives_m: bool = False
    figures: tuple[Parameter, ...] = ()  # derived figures worth reporting
    end_age: FigureFormula | None = None  # where q reaches 1; infinite if it never does
    limiting_form: LimitingForm | None = None
    own_ages: tuple[int, ...] = ()  # its author's window, the default where a table has it
    own_join: int | None = None
    anchored: bool = False  # passes through the last two rates of the window
    own_procedure: bool = False  # the first start is the estimate; no loss is minimised
    by_moments: Callable[[Floats, Floats], Start] | None = None  # mean, variance
    female_at_most_male: bool = False

    @property
    def shown_parameters(self) -> tuple[Parameter, ...]:
        return tuple(each for each in self.parameters if not each.internal)

    @property
    def fixable(self) -> list[str]:
        return [each.name for each in self.shown_parameters if each.holds]


def per_rate(function: np.ufunc, rate: Floats, span: Floats | float) -> Floats:
    """function(rate span) / rate, for expm1 or log1p: it tends to `span` as the rate tends to 0."""
    rate = np.where(rate == 0, 1e-100, rate)
    return function(rate * span) / rate


def by_sex(female: float, male: float) -> Mapping[str, float]:
    return {"female": female, "male": male, "total": (female + male) / 2}


LEVEL = (-300.0, 300.0)
SLOPE = (-1.0, 5.0)  # keeps exp(-b x) within floating point at any human age


def level_at_birth(name: str, meaning: str, level: int = 0) -> Parameter:
    """The factor a in a exp(b x), from the coordinates (ln of its value at the centre, b)."""
    return Parameter(
        name,
        meaning,
        lambda theta, centre: np.exp(theta[level] - theta[level + 1] * centre),
        (Hold(level, lambda value, theta, centre: np.log(value) + theta[level + 1] * centre),),
        POSITIVE,
    )


def logged(name: str, meaning: str, coordinate: int, allowed: tuple[float, float]) -> Parameter:
    """A parameter whose logarithm is a coordinate."""
    hold = Hold(coordinate, lambda value, theta, centre: np.log(value))
    return Parameter(name, meaning, lambda theta, _: np.exp(theta[coordinate]), (hold,), allowed)


def yearly_factor(name: str, meaning: str) -> Parameter:
    """exp(b), where b is the second coordinate."""
    return logged(name, meaning, 1, (0.5, 100.0))
