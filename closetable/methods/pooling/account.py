"""What pooling did to each table: in words and figures for the report, and its notices."""

from dataclasses import dataclass
from functools import cached_property

from closetable.methods.learned.account import Explanation
from closetable.methods.pooling.leaning import share_alone
from closetable.methods.pooling.pooled import Pooled
from closetable.methods.pooling.strays import STRAY_FACTOR
from closetable.methods.schema import PoolShareEntry, TailEntry
from closetable.tables.arrays import Floats, Ints
from closetable.tables.notices import Notices

MOST_OWN_WEIGHT = 0.99  # in words; a part is never quite without its pool


@dataclass(frozen=True, eq=False)
class PartExplanation(Explanation):
    alone: Explanation  # as if there were no pool
    pooled: Pooled

    @property
    def _numbers(self) -> Ints:
        return self.posterior.rows.data.tables.number

    @cached_property
    def _share_alone(self) -> Floats:
        return share_alone(self.pooled, self._numbers)

    def describe(self, row: int) -> TailEntry:
        found, number, entry = self.pooled, self._numbers[row], self.alone.describe(row)
        if (pool := found.pool[number]) < 0:
            return entry
        part = PoolShareEntry(
            by=found.key,
            role="total"
            if found.roles.is_total[number]
            else "subtotal"
            if found.roles.is_sum[number]
            else "part",
            parts=int(found.part_count[pool]),
            deaths=float(found.deaths[number]),
            pool_deaths=float(found.pool_deaths[pool]),
            own_weight=float(own_weight(found, self._numbers[[row]])[0]),
        )
        if found.roles.is_total[number]:
            return {**entry, "pool": part}
        return {
            "law": entry["law"],
            "formula": entry["formula"],
            "parameters": entry["parameters"],
            "derived": entry["derived"],
            "explanation": _in_words(part),
            "pool": part,
        }

    def check(self, notices: Notices) -> None:
        found, numbers = self.pooled, self._numbers
        pool, key = found.pool[numbers], found.key
        notices.fail(
            self.posterior.rows.data.tables.counts is None,
            "needs-counts",
            "--pool needs deaths and exposures, and this table has rates alone. Add --exposures "
            "FILE, or leave it out with --omit.",
        )
        strays = found.roles.is_stray[numbers]
        notices.warn(
            strays,
            "unlike-pool",
            f"Age for age, its death rates are over {STRAY_FACTOR} times as high or as low as "
            f"those of the usual {key}, so it is kept out of the pool and closed on its own. Check "
            "its counts.",
        )
        notices.warn(
            (pool < 0) & ~strays,
            "not-pooled",
            f"No other sound table differs from this one in {key} alone, or their sum cannot be "
            "closed. As a pool of one it is closed on its own; check its keys with `inspect`.",
        )
        notices.note(
            found.roles.is_total[numbers],
            "pool-total",
            f"This {key} is the total of the others: it stands for the pool, and is not counted "
            "twice.",
        )
        notices.note(
            found.roles.is_sum[numbers] & ~found.roles.is_total[numbers],
            "pool-subtotal",
            f"This {key} is the sum of some others, and is not counted twice in the pool.",
        )
        # Doubts about a curve belong to the table that it mostly comes from.
        own = Notices([] for _ in numbers)
        self.alone.check(own)
        for row in notices.ok.nonzero()[0].tolist():
            leans = self._share_alone[row] < 0.5
            notices.lists[row] += found.doubts[pool[row]] if leans else own.lists[row]


def own_weight(found: Pooled, numbers: Ints) -> Floats:
    """How far each table's rate at 80 rests on its own part's deaths, and not on its pool's."""
    alone = share_alone(found, numbers)
    return alone + (1 - alone) * found.credibility[numbers]


def _in_words(part: PoolShareEntry) -> str:
    weight = min(part["own_weight"], MOST_OWN_WEIGHT)
    return (
        f"This {part['by']} has {part['deaths']:,.0f} deaths at the fitted ages, of "
        f"{part['pool_deaths']:,.0f} in its pool of {part['parts']:,}. Its tail is the pool's, "
        f"moved as far as those deaths warrant, given how much the parts differ. At age 80 its own "
        f"deaths, with any of its other sex and years, have a credibility of {weight:.0%}; the "
        "rest is the pool's. The pool's tail is that of the summed deaths and exposures, weighed "
        "against the curves of many populations (Human Mortality Database)."
    )
