"""From the numbers as written to batches of tables."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from closetable.arrays import Floats, Ints, Mask, first_where, last_where, pick, round_significant
from closetable.notices import Notice, Notices
from closetable.read.age_groups import group_widths
from closetable.read.arithmetic import plausible_share
from closetable.read.extinct import require_extinct, survivors_from_deaths
from closetable.read.found import Entry, Found
from closetable.read.last_rows import LastRows, last_rows
from closetable.read.measures import Measures, choose_measures
from closetable.read.overrides import Overrides
from closetable.read.validation import validate
from closetable.table import Counts, Origin, Tables, pair_sexes

_SEXES = ("female", "male", "total")


def assemble(found: Found, overrides: Overrides) -> Iterator[Tables]:
    """Consecutive tables of one kind make a batch, so the file's order is kept."""
    notices = Notices(entry.notices for entry in found.entries)
    measures = choose_measures(found, overrides, notices)
    measure = measures.measure
    notices.fail(measure == "", "no-rates", "it has no rates. Leave it out with --select.")
    validate(found, measures, notices)
    kind = np.select(
        [found.has("initial"), found.has("exposure"), measure == "deaths"],
        ["initial", "central", "cohort"],
        "",
    )
    if (kind == "cohort").any():
        require_extinct(found, kind == "cohort", notices)
    central = (measure == "m") | ((measure == "deaths") & (kind == "central"))
    widths = group_widths(found, measures, overrides, notices)
    rates, deaths, exposure = _rates_and_counts(found, measures, kind, central, widths)
    ending = last_rows(found, rates, widths, measure, central, notices)
    _check_level(found, ending, widths, central, notices)
    ax = _own_ax(found, ending, widths)
    origins = [
        _origin(entry, name, per, own, overrides.sex)
        for entry, name, per, own in zip(
            found.entries, measure.tolist(), measures.per.tolist(), notices.lists, strict=True
        )
    ]
    radix = pick(found.role("l"), (found.role("l") > 0).argmax(axis=1))
    radix = np.where(kind == "cohort", pick(exposure, (exposure > 0).argmax(axis=1)), radix)

    grouped = widths.max(axis=1) > 1
    layouts = [
        (found.listed[row].tobytes(), widths[row].tobytes()) if is_grouped else None
        for row, is_grouped in enumerate(grouped.tolist())
    ]
    has_ax = (np.isfinite(ax).sum(axis=1) * grouped > 0).tolist()
    kinds = list(zip(central.tolist(), kind.tolist(), layouts, has_ax, strict=True))
    for (is_central, exposure_kind, layout, _), run in groupby(
        range(len(kinds)), kinds.__getitem__
    ):
        rows = np.fromiter(run, int)
        listed = found.listed[rows]
        used = listed.any(axis=0)
        own = found.ages[used]
        ages = own if layout else np.arange(own[0], own[-1] + 1)

        def placed(
            values: Floats, rows: Ints = rows, used: Mask = used, ages: Ints = ages
        ) -> Floats:
            spread = np.full((len(rows), len(ages)), np.nan)
            spread[:, np.searchsorted(ages, found.ages[used])] = values[np.ix_(rows, used)]
            return np.where(np.isinf(spread), np.nan, spread)

        batch_origins = origins[rows[0] : rows[-1] + 1]
        yield Tables(
            origins=batch_origins,
            ages=ages,
            widths=widths[rows[0], used].astype(int) if layout else np.ones_like(ages),
            rates=placed(ending.rates),
            central=is_central,
            ax=None if np.isnan(ax[rows]).all() else placed(ax),
            counts=Counts(placed(deaths), placed(exposure), exposure_kind)
            if exposure_kind
            else None,
            listed_from=first_where(listed, found.ages),
            listed_to=last_where(listed, found.ages),
            end_age=ending.end_age[rows],
            ends_open=ending.ends_open[rows],
            open_ex=ending.open_ex[rows],
            precise_to=ending.precise_to[rows],
            radix=np.where(np.isfinite(radix) & (radix > 0), radix, np.nan)[rows],
            partner=pair_sexes(batch_origins),
            chosen=np.ones(len(rows), dtype=bool),
        )


def _rates_and_counts(
    found: Found, measures: Measures, kind: np.ndarray, central: Mask, widths: Ints
) -> tuple[Floats, Floats, Floats]:
    rates = np.where(central[:, None], measures.m, measures.q)
    if (kind == "").all():
        return rates, found.role("deaths"), found.role("exposure")
    kind, deaths = kind[:, None], found.role("deaths")
    exposure = np.select(
        [kind == "initial", kind == "central"],
        [found.role("initial"), found.role("exposure")],
        survivors_from_deaths(deaths),
    )
    from_counts = round_significant(np.where(exposure > 0, deaths / exposure, np.nan), 13)
    rates = np.where((measures.measure == "deaths")[:, None], from_counts, rates)
    m = np.where(np.isnan(measures.m), measures.q / (1 - measures.q / 2) / widths, measures.m)
    q = np.where(np.isnan(measures.q), widths * m / (1 + widths * m / 2), measures.q)
    counted = found.has("deaths") & (~found.has("l") | (measures.measure == "deaths"))
    deaths = np.where(counted[:, None], deaths, exposure * np.where(kind == "central", m, q))
    return rates, deaths, exposure


def _own_ax(found: Found, ending: LastRows, widths: Ints) -> Floats:
    """The file's a(x), unless the column is something else of that name, such as an annuity."""
    ax = found.role("a")
    if "a" not in found.values:
        return ax
    ax = np.where(found.ages < ending.end_age[:, None], ax, np.nan)
    return np.where(((ax < 0) | (ax > widths)).any(axis=1, keepdims=True), np.nan, ax)


def _check_level(
    found: Found, ending: LastRows, widths: Ints, central: Mask, notices: Notices
) -> None:
    rates = ending.rates
    hazard = np.where(central[:, None], rates, -np.log1p(-rates) / widths)
    cells = np.isfinite(hazard) & (found.ages < ending.end_age[:, None])
    middle = found.ages + (widths - 1) / 2 if (widths > 1).any() else found.ages.astype(float)
    notices.warn(
        plausible_share(hazard, middle, cells, slack=3) < 0.25,
        "implausible-input",
        "Most adult rates lie outside the range of human mortality. Check --measure and --per.",
    )


def _origin(
    entry: Entry, measure: str, per: float, notices: list[Notice], sex: str | None
) -> Origin:
    block, number = entry.parts[0]
    grid, own_sex = block.section.grid, entry.key.get("sex")
    column = block.columns.get(measure) or block.lead
    return Origin(
        entry.key,
        grid.file,
        grid.region(*block.rows.extents[number], column.index),
        measure,
        per,
        labels=(*column.labels, grid.sheet or ""),
        notices=tuple(notices),
        sex=own_sex if own_sex in _SEXES else sex,
    )
