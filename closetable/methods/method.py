"""What a method is: a way from a batch's data to its tails."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from closetable.fit.goodness import Curve, Goodness
from closetable.fit.observations import Observations
from closetable.laws.law import Law, TailKind
from closetable.methods.schema import TailEntry
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices

Watcher = Callable[[float], None]  # is told what share of a long task is done


def unwatched(share: float) -> None:
    """Where no progress is shown."""


class Plan(NamedTuple):
    window: Mask  # the cells that are fitted, and that chi-square is taken over
    top: Ints  # the window's last age, not counting thin ages that only enter a likelihood
    join: Ints  # the first age that takes the tail's value
    loss: str


class Doubt(NamedTuple):
    """Errors of ln hazard, as multiples of independent standard normal variables."""

    shared: Floats  # tables x factors x ages: errors that move all ages together
    scatter: Floats  # tables x ages: errors of each age on its own


class Extended(NamedTuple):
    """The closed table, for a tail that is asked for its doubt. Arrays are tables x `grid`."""

    grid: Ints
    level: float  # of the interval
    plan: Plan
    goodness: Goodness
    input_q: Floats
    dx: Floats
    last_age: Ints


class Evened(NamedTuple):
    data: Observations  # the input, with its heaping evened out
    cells: Mask  # those that were changed


class Tail(ABC):
    """The old-age curves of a batch. Rows of tables that have failed may hold anything."""

    has_smooth_limits: ClassVar[bool] = False  # see closing/limits/smooth.py
    has_smooth_join: ClassVar[bool] = False  # the last kept age group is split to lead into it

    @abstractmethod
    def hazard(self, x: Floats | Ints) -> Floats:
        """-ln(1 - q(x)) of each table, at ages shared by all or given in a row for each."""

    @property
    @abstractmethod
    def parameter_count(self) -> int | Floats:
        """The degrees of freedom that the fit used up; an effective number may differ by table."""

    @abstractmethod
    def doubt(self, outcome: Extended) -> Doubt:
        """At `outcome.grid`; NaN for a table where it is unknown."""

    @abstractmethod
    def describe(self, row: int) -> TailEntry:
        """The pages print an `explanation`, in plain words, where there is one."""

    def replanned(self, plan: Plan) -> Plan:
        """A method may settle its join only once it has seen the curve."""
        return plan

    @property
    def evened(self) -> Evened | None:
        """None unless the tail corrects the reported rates, in place of fitting them."""
        return None

    def nudged(self) -> Sequence[Curve]:
        """The curve with each fitted parameter moved a little, for the graduation tests."""
        return ()

    def loss_value(self, row: int) -> float | None:
        return None

    def check(self, notices: Notices) -> None:  # noqa: B027 (a tail may have nothing to check)
        """Warn of what is doubtful in the fit itself."""


def no_survey(batches: Sequence[Tables], options: Options, watcher: Watcher) -> Sequence[Tables]:
    return batches


@dataclass(frozen=True, eq=False)
class Method:
    """Related tables come with the data: see `partner` and `reference` of `Tables`."""

    name: str
    summary: str
    phrase: str  # completes "its rates come from ..."
    plan: Callable[[Observations, Options, Notices], Plan]
    fit: Callable[[Observations, Plan, Options, Notices], Tail] | None  # None: it gives no tail
    tail_kind: TailKind | None = None
    law: Law | None = None  # where the tail is one law, whose parameters --fix can hold
    needs_reference: bool = False
    keeps_order: bool = False  # of the sexes, and of a projection's years
    can_correct_ages: bool = False
    can_pool: bool = False
    # Looks at the whole input before it is cut into chunks, and returns the batches to close.
    survey: Callable[[Sequence[Tables], Options, Watcher], Sequence[Tables]] = no_survey
