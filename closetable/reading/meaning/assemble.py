"""From the numbers as written to rates, counts and last rows."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.meaning.age_groups import group_widths
from closetable.reading.meaning.batches import Interpreted, batches_of
from closetable.reading.meaning.extinct import require_extinct, survivors_from_deaths
from closetable.reading.meaning.last_rows import last_rows
from closetable.reading.meaning.measures import QUOTIENT_DIGITS, Measures, choose_measures
from closetable.reading.meaning.plausibility import check_plausibility
from closetable.reading.meaning.stack import Stack
from closetable.reading.meaning.validation import validate
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import (
    Floats,
    Ints,
    Mask,
    first_where,
    last_where,
    pick,
    round_significant,
)
from closetable.tables.batch import Origin, Tables
from closetable.tables.notices import Notices

_SEXES = ("female", "male", "total")
_CELLS_AT_ONCE = 100_000  # so that the working arrays stay in the processor's cache


def assemble(stack: Stack, overrides: Overrides) -> list[Tables]:
    size = max(_CELLS_AT_ONCE // len(stack.ages), 1)
    chunks = (stack.take(slice(start, start + size)) for start in range(0, len(stack), size))
    return list(batches_of(stack, (_interpret(each, overrides) for each in chunks)))


def _interpret(stack: Stack, overrides: Overrides) -> Interpreted:
    notices = Notices(stack.notices)
    measures = choose_measures(stack, overrides, notices)
    measure = measures.measure
    notices.fail(measure == "", "no-rates", "it has no rates. Leave it out with --select.")
    validate(stack, measures, notices)
    kind = np.select(
        [stack.has("initial"), stack.has("exposure"), measure == "deaths"],
        ["initial", "central", "cohort"],
        "",
    )
    if (kind == "cohort").any():
        require_extinct(stack, kind == "cohort", notices)
    central = (measure == "m") | ((measure == "deaths") & (kind == "central"))
    widths = group_widths(stack, measures, overrides, notices)

    by_age = {"rates": np.where(central[:, None], measures.m, measures.q)}
    if (kind != "").any():
        by_age = _with_counts(stack, measures, by_age["rates"], kind, widths)
    ending = last_rows(stack, by_age["rates"], widths, measure, central, notices)
    by_age["rates"] = ending.rates
    check_plausibility(stack.ages, ending, widths, central, notices)
    if "a" in stack.values:
        by_age["ax"] = _own_ax(stack, ending.end_age, widths)
    by_table = {
        "listed_from": first_where(stack.listed, stack.ages),
        "listed_to": last_where(stack.listed, stack.ages),
        "end_age": ending.end_age,
        "ends_open": ending.ends_open,
        "open_ex": ending.open_ex,
        "precise_to": ending.precise_to,
        "radix": _radix(stack, by_age.get("exposure"), kind == "cohort"),
    }
    origins = list(_origins(stack, measures, kind, notices, overrides.sex))
    return Interpreted(origins, widths, central, kind, by_age, by_table)


def _with_counts(
    stack: Stack, measures: Measures, rates: Floats, kind: np.ndarray, widths: Ints
) -> dict[str, Floats]:
    kind, deaths = kind[:, None], stack.role("deaths")
    exposure = np.select(
        [kind == "initial", kind == "central"],
        [stack.role("initial"), stack.role("exposure")],
        survivors_from_deaths(deaths) if (kind == "cohort").any() else np.nan,
    )
    ratio = round_significant(np.where(exposure > 0, deaths / exposure, np.nan), QUOTIENT_DIGITS)
    rates = np.where((measures.measure == "deaths")[:, None], ratio, rates)
    counted = stack.has("deaths") & (~stack.has("l") | (measures.measure == "deaths"))
    if not counted.all():
        m = np.where(np.isnan(measures.m), measures.q / (1 - measures.q / 2) / widths, measures.m)
        q = np.where(np.isnan(measures.q), widths * m / (1 + widths * m / 2), measures.q)
        deaths = np.where(counted[:, None], deaths, exposure * np.where(kind == "central", m, q))
    return {"rates": rates, "deaths": deaths, "exposure": exposure}


def _own_ax(stack: Stack, end_age: Ints, widths: Ints) -> Floats:
    """The file's a(x), unless the column is something else of that name, such as an annuity."""
    ax = np.where(stack.ages < end_age[:, None], stack.role("a"), np.nan)
    return np.where(((ax < 0) | (ax > widths)).any(axis=1, keepdims=True), np.nan, ax)


def _radix(stack: Stack, exposure: Floats | None, is_cohort: Mask) -> Floats:
    radix = np.full(len(stack), np.nan)
    for rows, alive in ((stack.has("l"), stack.role("l")), (is_cohort, exposure)):
        if alive is not None and rows.any():
            radix = np.where(rows, pick(alive, (alive > 0).argmax(axis=1)), radix)
    return np.where(np.isfinite(radix) & (radix > 0), radix, np.nan)


def _origins(
    stack: Stack, measures: Measures, kind: np.ndarray, notices: Notices, sex: str | None
) -> Iterator[Origin]:
    """Made in runs that share a block and a measure, since there may be a million."""
    measure = measures.measure
    changes = (np.diff(stack.block) != 0) | (measure[1:] != measure[:-1])
    for rows in np.split(np.arange(len(stack)), np.flatnonzero(changes) + 1):
        block, name = stack.block_of(rows[0]), str(measure[rows[0]])
        run = slice(rows[0], rows[-1] + 1)
        column, grid = block.columns.get(name) or block.lead, block.section.grid
        labels = (*column.labels, grid.sheet or "")
        first, last = column.series.arrangement.extents(stack.position[rows])
        places = map(grid.region, first, last, repeat(column.series.index))
        own = zip(
            stack.keys[run],
            places,
            measures.per[run].tolist(),
            notices.lists[run],
            (kind[run] != "").tolist(),
            strict=False,
        )
        for key, place, per, told, counted in own:
            own_sex = key.get("sex")
            by_amounts = counted and (block.by_amounts or meaning_of(key.get("basis", "")).amounts)
            yield Origin(
                key,
                grid.file,
                place,
                name,
                per,
                labels,
                tuple(told),
                own_sex if own_sex in _SEXES else sex,
                by_amounts,
            )
