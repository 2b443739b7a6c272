"""The column `read_as` of a tidy table: what is known of each table that its numbers do not say.

Its text, such as "weights=amounts; lives=male", is the same in all the rows of a table. So the
reader takes it for a key, and `as_first_read` then turns that key back into the facts.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Mask, first_where, last_where, pick, round_significant
from closetable.tables.batch import Counts, Origin, Tables

READ_AS = "read_as"
NOTHING_MORE = "written"
_FACT = re.compile(r"(\w+)=([^;\s]+)")
_WHOLE_NUMBER = re.compile(r"\d{1,3}")
_NUMBER = re.compile(r"nan|\d+(\.\d+)?(e[-+]\d+)?")
_DIGITS_OF_DEATHS = 11  # beside l(x) the reader makes them from q, which has a few more


def shown_rows(tables: Tables) -> Mask:
    """Those with a rate, the last, and any between them that a gap could not stand for."""
    ages, given = tables.ages, tables.observed | (tables.ages == tables.end_age[:, None])
    between = (ages > first_where(given, ages)[:, None]) & (ages < last_where(given, ages)[:, None])
    says_more = np.isfinite(tables.stated_ex) | (between & tables.grouped)
    if tables.counts:
        says_more |= tables.counts.deaths > 0
    return given | (says_more & (ages < tables.end_age[:, None]))


def read_as(tables: Tables) -> list[str]:
    shown = shown_rows(tables)
    first, last = first_where(shown, tables.ages), last_where(shown, tables.ages)
    is_extinct = tables.counts is not None and tables.counts.kind == "cohort"
    has_end = tables.end_age != NO_AGE
    last_rate = pick(tables.rates, tables.cell_of(tables.end_age))

    def facts(row: int, origin: Origin) -> Iterator[str]:
        if origin.sex and origin.sex != origin.key.get("sex"):
            yield f"lives={origin.sex}"
        if origin.by_amounts:
            yield "weights=amounts"
        if is_extinct:
            yield "generation=extinct"
        if tables.precise_to[row] != NO_AGE:
            yield f"precise_to={max(tables.precise_to[row], 0)}"
        if tables.listed_from[row] != first[row]:
            yield f"listed_from={tables.listed_from[row]}"
        if tables.listed_to[row] != last[row]:
            yield f"listed_to={tables.listed_to[row]}"
        if has_end[row] and not tables.central and last_rate[row] != 1:
            yield f"last_rate={last_rate[row]}"
        if has_end[row] and tables.counts and not tables.ends_open[row]:
            yield f"end_age={tables.end_age[row]}"
        if tables.ends_open[row] and tables.end_age[row] < tables.last_ages[-1] and tables.grouped:
            yield f"last_width={tables.widths[-1]}"
        if tables.central and np.isfinite(tables.radix[row]):
            yield f"radix={tables.radix[row]}"

    return ["; ".join(facts(*each)) or NOTHING_MORE for each in enumerate(tables.origins)]


def as_first_read(batches: Sequence[Tables]) -> list[Tables]:
    return [part for tables in batches for part in _with_facts(tables)]


def _with_facts(tables: Tables) -> Iterator[Tables]:
    if not any(READ_AS in origin.key for origin in tables.origins):
        yield tables
        return
    said = [dict(_FACT.findall(origin.key.get(READ_AS, ""))) for origin in tables.origins]
    origins = [
        origin._replace(
            key={name: value for name, value in origin.key.items() if name != READ_AS},
            sex=origin.sex or facts.get("lives"),
            by_amounts=origin.by_amounts or "weights" in facts,
        )
        for origin, facts in zip(tables.origins, said, strict=True)
    ]

    def stated(name: str, otherwise: NDArray[Any]) -> Any:
        form, values = _NUMBER if otherwise.dtype.kind == "f" else _WHOLE_NUMBER, otherwise.copy()
        for row, facts in enumerate(said):
            if form.fullmatch(facts.get(name, "")):
                values[row] = float(facts[name])
        return values

    names = ("precise_to", "listed_from", "listed_to", "end_age", "radix")
    tables = replace(tables, **{name: stated(name, getattr(tables, name)) for name in names})
    last_rate = stated("last_rate", pick(tables.rates, tables.cell_of(tables.end_age)))
    rates = np.where(tables.ages == tables.end_age[:, None], last_rate[:, None], tables.rates)
    tables = replace(tables, origins=origins, rates=rates)
    widths = stated("last_width", np.full(len(tables), tables.widths[-1])).clip(1)
    shapes = [("generation" in facts, width) for facts, width in zip(said, widths, strict=True)]
    for (is_extinct, last_width), rows in groupby(range(len(tables)), shapes.__getitem__):
        part = tables.take(np.array(list(rows)))
        if is_extinct and part.counts:
            deaths = round_significant(part.counts.deaths, _DIGITS_OF_DEATHS)
            part = replace(part, counts=Counts(deaths, part.counts.exposure, "cohort"))
        yield replace(part, widths=np.append(part.widths[:-1], last_width))
