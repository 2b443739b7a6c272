"""From the numbers as written to rates, counts and last rows."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.meaning.age_groups import group_widths, with_middles_as_groups
from closetable.reading.meaning.batches import Interpreted, batches_of, joined
from closetable.reading.meaning.extinct import are_no_cohort, require_extinct, survivors_from_deaths
from closetable.reading.meaning.judge.agreement import check_agreement
from closetable.reading.meaning.judge.causes import warn_of_single_causes
from closetable.reading.meaning.judge.human import Likeness, human_likeness
from closetable.reading.meaning.last_rows import last_rows
from closetable.reading.meaning.measures import QUOTIENT_DIGITS, Measures, choose_measures
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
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
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices

_SEXES = ("female", "male", "total")
_CELLS_AT_ONCE = 100_000  # so that the working arrays stay in the processor's cache


def assemble(raw: RawTables, overrides: Overrides) -> tuple[list[Tables], Ints]:
    """Also each table's likeness to human mortality."""
    raw = with_middles_as_groups(raw, overrides)
    size = max(_CELLS_AT_ONCE // len(raw.ages), 1)
    chunks = (raw.take(slice(start, start + size)) for start in range(0, len(raw), size))
    whole = joined(raw, (_interpret(each, overrides) for each in chunks))
    return list(batches_of(raw, whole)), whole.likeness


def _interpret(raw: RawTables, overrides: Overrides) -> Interpreted:
    notices = Notices(raw.notices)
    measures = choose_measures(raw, overrides, notices)
    measure = measures.measure
    notices.fail(measure == "", "no-rates", "it has no rates. Leave it out with --select.")
    validate(raw, measures, notices)
    kind = np.select(
        [raw.has(Role.INITIAL), raw.has(Role.EXPOSURE), measure == "deaths"],
        ["initial", "central", "cohort"],
        "",
    )
    if (kind == "cohort").any():
        require_extinct(raw, kind == "cohort", notices)
    central = (measure == "m") | ((measure == "deaths") & (kind == "central"))
    widths = group_widths(raw, measures, overrides, notices)

    by_age = {"rates": np.where(central[:, None], measures.m, measures.q)}
    if (kind != "").any():
        by_age = _with_counts(raw, measures, by_age["rates"], kind, widths)
    ending = last_rows(raw, by_age["rates"], widths, measure, central, notices)
    by_age["rates"] = ending.rates
    hazard = hazard_of_q(ending.rates)
    hazard /= widths
    np.copyto(hazard, ending.rates, where=central[:, None])
    hazard[np.isinf(hazard) | (raw.ages >= ending.end_age[:, None])] = np.nan
    check_agreement(raw, measures, hazard, widths, notices)
    likeness = human_likeness(raw.ages, hazard, widths, ending.open_ex, notices)
    warn_of_single_causes(raw, notices)
    if (kind == "cohort").any():
        likeness[(kind == "cohort") & are_no_cohort(raw)] = Likeness.NO_COHORT
    likeness[~notices.ok] = Likeness.HUMAN  # its error says more
    if Role.AX in raw.values:
        by_age["ax"] = _own_ax(raw, ending.end_age, widths)
    by_table = {
        "listed_from": first_where(raw.listed, raw.ages),
        "listed_to": last_where(raw.listed, raw.ages),
        "end_age": ending.end_age,
        "ends_open": ending.ends_open,
        "open_ex": ending.open_ex,
        "precise_to": ending.precise_to,
        "radix": _radix(raw, by_age.get("exposure"), kind == "cohort"),
    }
    origins = list(_origins(raw, measures, kind, notices, overrides.sex))
    return Interpreted(origins, widths, central, likeness, kind, by_age, by_table)


def _with_counts(
    raw: RawTables, measures: Measures, rates: Floats, kind: np.ndarray, widths: Ints
) -> dict[str, Floats]:
    kind, deaths = kind[:, None], raw.role(Role.DEATHS)
    exposure = np.select(
        [kind == "initial", kind == "central"],
        [raw.role(Role.INITIAL), raw.role(Role.EXPOSURE)],
        survivors_from_deaths(deaths) if (kind == "cohort").any() else np.nan,
    )
    ratio = round_significant(np.where(exposure > 0, deaths / exposure, np.nan), QUOTIENT_DIGITS)
    rates = np.where((measures.measure == "deaths")[:, None], ratio, rates)
    counted = raw.has(Role.DEATHS) & (~raw.has(Role.SURVIVORS) | (measures.measure == "deaths"))
    if not counted.all():
        m = np.where(np.isnan(measures.m), measures.q / (1 - measures.q / 2) / widths, measures.m)
        q = np.where(np.isnan(measures.q), widths * m / (1 + widths * m / 2), measures.q)
        deaths = np.where(counted[:, None], deaths, exposure * np.where(kind == "central", m, q))
    return {"rates": rates, "deaths": deaths, "exposure": exposure}


def _own_ax(raw: RawTables, end_age: Ints, widths: Ints) -> Floats:
    """The file's a(x), unless the column is something else of that name, such as an annuity."""
    ax = np.where(raw.ages < end_age[:, None], raw.role(Role.AX), np.nan)
    return np.where(((ax < 0) | (ax > widths)).any(axis=1, keepdims=True), np.nan, ax)


def _radix(raw: RawTables, exposure: Floats | None, is_cohort: Mask) -> Floats:
    radix = np.full(len(raw), np.nan)
    for rows, alive in ((raw.has(Role.SURVIVORS), raw.role(Role.SURVIVORS)), (is_cohort, exposure)):
        if alive is not None and rows.any():
            radix = np.where(rows, pick(alive, (alive > 0).argmax(axis=1)), radix)
    return np.where(np.isfinite(radix) & (radix > 0), radix, np.nan)


def _origins(
    raw: RawTables, measures: Measures, kind: np.ndarray, notices: Notices, sex: str | None
) -> Iterator[Origin]:
    """Made in runs that share a block and a measure, since there may be a million."""
    measure = measures.measure
    changes = (np.diff(raw.block) != 0) | (measure[1:] != measure[:-1])
    for rows in np.split(np.arange(len(raw)), np.flatnonzero(changes) + 1):
        block, name = raw.block_of(rows[0]), str(measure[rows[0]])
        run = slice(rows[0], rows[-1] + 1)
        column, grid = block.columns.get(Role(name or Role.Q)) or block.lead, block.section.grid
        labels = (*column.labels, grid.sheet or "")
        first, last = column.strip.arrangement.extents(raw.position[rows])
        places = map(grid.region, first, last, repeat(column.strip.index))
        own = zip(
            raw.keys[run],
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
