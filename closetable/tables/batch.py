"""The data: a batch of life tables as arrays (tables x ages), with their keys."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import compress
from typing import Any, Literal, NamedTuple

import numpy as np

from closetable.tables.ages import LAST_OPEN_AGE, NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, last_where, pick, relinked
from closetable.tables.births import Births
from closetable.tables.notices import Notice, Notices

Key = dict[str, str]
# "cohort" is initial exposure rebuilt from deaths alone, by extinct generations.
ExposureKind = Literal["central", "initial", "cohort"]
RELATIONS = ("partner", "base", "previous")
KEYS_PREFIX = "Closed life table; keys: "  # how an XTbML description carries a key


class Origin(NamedTuple):
    """Where a table came from and how it was read."""

    key: Key
    file: str
    place: str
    measure: str
    per: float = 1.0
    labels: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    sex: str | None = None
    by_amounts: bool = False  # the counts are sums of money, not lives

    @property
    def name(self) -> str:
        parts = [f"{name}={value}" for name, value in self.key.items() if name != "file"]
        return f"{self.file} [{', '.join(parts)}]" if parts else self.file


class Counts(NamedTuple):
    deaths: Floats
    exposure: Floats
    kind: ExposureKind


class References(NamedTuple):
    """Standard tables, at every age from 0."""

    names: Sequence[str]
    hazard: Floats  # NaN below a table's first age, infinite from a q = 1 on
    last_own_age: Ints  # the ages beyond were filled in


def _unset() -> Any:
    return np.empty(0, dtype=int)


@dataclass(frozen=True, eq=False)
class Tables:
    """Tables that share one axis of ages: consecutive single years, or one set of groups."""

    origins: Sequence[Origin]
    ages: Ints
    widths: Ints
    rates: Floats  # q, or m where `central`; NaN where the file has none
    central: bool
    ax: Floats | None
    ex: Floats | None  # the expectations of life that the file states
    counts: Counts | None
    listed_from: Ints  # the first and last ages that have a row in the file
    listed_to: Ints
    end_age: Ints  # the row that is an open group or a forced q = 1, else NO_AGE
    ends_open: Mask
    open_ex: Floats  # the file's own expectation of life in its open group
    precise_to: Ints  # beyond this age the rounding of l(x) swamps the rates
    radix: Floats
    chosen: Mask  # false for a table that is here only because a chosen one is related to it
    # Relations, which `relations.py` fills in. Each gives a row, or -1 where there is none.
    partner: Ints = field(default_factory=_unset)  # the other sex of the same population
    base: Ints = field(default_factory=_unset)  # the base year of the same series
    previous: Ints = field(default_factory=_unset)  # the year before, where the series is steady
    reference: Ints = field(default_factory=_unset)  # a row of `references`
    references: References | None = None
    selected: Mask = field(default_factory=_unset)  # by the user, for this or another batch
    steady: Mask = field(default_factory=_unset)  # its series moves smoothly over the years
    number: Ints = field(default_factory=_unset)  # its place in the whole input, and in `survey`
    survey: object = None  # what the method found in the whole input: see `Method.survey`
    births: Births = Births()

    def __post_init__(self) -> None:
        none = np.full(len(self), -1)
        defaults = dict.fromkeys((*RELATIONS, "reference", "number"), none)
        for name, default in (defaults | {"selected": self.chosen, "steady": none > 0}).items():
            if len(getattr(self, name)) != len(self):
                object.__setattr__(self, name, default)

    @classmethod
    def of_rates(
        cls, ages: Ints, rates: Floats, central: bool, counts: Counts | None = None
    ) -> "Tables":
        """Single-age tables that come from no file, as in a simulation."""
        count, measure = len(rates), "m" if central else "q"
        return cls(
            origins=[Origin({"table": str(row + 1)}, "", "", measure) for row in range(count)],
            ages=ages,
            widths=np.ones_like(ages),
            rates=rates,
            central=central,
            ax=None,
            ex=None,
            counts=counts,
            listed_from=np.full(count, ages[0]),
            listed_to=np.full(count, ages[-1]),
            end_age=np.full(count, NO_AGE),
            ends_open=np.zeros(count, dtype=bool),
            open_ex=np.full(count, np.nan),
            precise_to=np.full(count, NO_AGE),
            radix=np.full(count, np.nan),
            chosen=np.ones(count, dtype=bool),
        )

    def __len__(self) -> int:
        return len(self.origins)

    @property
    def last_ages(self) -> Ints:
        """The last year of age that each group covers."""
        return self.ages + self.widths - 1

    @cached_property
    def grouped(self) -> bool:
        return bool((self.widths > 1).any())

    @cached_property
    def observed(self) -> Mask:
        return np.isfinite(self.rates) & (self.ages < self.end_age[:, None])

    @cached_property
    def sexes(self) -> np.ndarray[Any, np.dtype[np.str_]]:
        return np.array([origin.sex or "" for origin in self.origins])

    @cached_property
    def by_amounts(self) -> Mask:
        return np.array([origin.by_amounts for origin in self.origins])

    @property
    def stated_ex(self) -> Floats:
        return np.broadcast_to(np.nan, self.rates.shape) if self.ex is None else self.ex

    @cached_property
    def open_age(self) -> Ints:
        """Where the file sums up the rest of life: in its open group, or by e(x) in a last row."""
        last = last_where(self.observed, self.ages)
        states_rest = last_where(self.stated_ex > 0, self.ages) == last
        states_rest &= (self.end_age == NO_AGE) & (last <= LAST_OPEN_AGE)
        return np.where(self.ends_open, self.end_age, np.where(states_rest, last, NO_AGE))

    @property
    def deaths_from_open_age(self) -> Floats:
        """Those on which e at the open age rests; NaN without counts or an open age."""
        if not self.counts:
            return np.full(len(self), np.nan)
        cell = self.cell_of(self.open_age)
        deaths, exposure = (pick(each, cell) for each in self.counts[:2])
        # Beyond an ordinary last row, about as many die as reach it.
        lives = exposure / (self.widths[cell] if self.counts.kind == "central" else 1)
        return np.select([self.ends_open, self.open_age != NO_AGE], [deaths, lives], np.nan)

    @property
    def reference_hazard(self) -> Floats:
        """Tables x ages from 0; NaN for a table that matched no reference."""
        assert self.references
        matched = (self.reference >= 0)[:, None]
        return np.where(matched, self.references.hazard[self.reference], np.nan)

    @property
    def reference_covers(self) -> Mask:
        """The cells at which the reference has a rate between 0 and 1 to follow."""
        hazard = self.reference_hazard
        has_rate = np.isfinite(hazard) & (hazard > 0)
        return has_rate[:, self.ages] & has_rate[:, self.last_ages]

    def cell_of(self, ages: Ints) -> Ints:
        """The column whose row of the input holds each age."""
        return np.searchsorted(self.ages, ages, side="right") - 1

    def notices(self) -> Notices:
        return Notices(origin.notices for origin in self.origins)

    def take(self, rows: Ints) -> "Tables":
        shared = ("ages", "widths")
        taken: dict[str, Any] = {
            each.name: value[rows]
            for each in fields(self)
            if isinstance(value := getattr(self, each.name), np.ndarray) and each.name not in shared
        }
        taken |= {name: relinked(getattr(self, name), rows) for name in RELATIONS}
        if counts := self.counts:
            taken["counts"] = Counts(counts.deaths[rows], counts.exposure[rows], counts.kind)
        return replace(self, origins=[self.origins[row] for row in rows.tolist()], **taken)


def key_names(batches: Sequence[Tables]) -> list[str]:
    chosen = (origin for tables in batches for origin in compress(tables.origins, tables.chosen))
    return list({name: 0 for origin in chosen for name in origin.key})


def shared_key(keys: list[Key]) -> Key:
    first, *others = keys
    return {
        name: value
        for name, value in first.items()
        if all(key.get(name) == value for key in others)
    }
