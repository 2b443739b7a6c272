"""Part the tables that were read into batches that share an axis of ages."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, cast

import numpy as np

from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.tables.arrays import Floats, Ints, Mask
from closetable.tables.batch import Counts, ExposureKind, Origin, Tables


class Interpreted(NamedTuple):
    """Tables on the ages of their raw."""

    origins: list[Origin]
    widths: Ints
    central: Mask
    likeness: Ints
    exposure_kind: np.ndarray  # empty without counts
    by_age: dict[str, Floats]  # rates, and perhaps ax, deaths and exposure
    by_table: dict[str, Any]  # fields of Tables


def batches_of(raw: RawTables, whole: Interpreted) -> Iterator[Tables]:
    """Only consecutive tables of one kind are put together, so their order is kept."""
    differs = (whole.central[1:] != whole.central[:-1]) | (
        whole.exposure_kind[1:] != whole.exposure_kind[:-1]
    )
    grouped = whole.widths.max(axis=1) > 1
    if grouped.any():
        has_ax = ~np.isnan(whole.by_age.get("ax", raw.role(Role.AX))).all(axis=1, keepdims=True)
        layout = np.hstack([whole.widths, raw.listed, has_ax]) * grouped[:, None]
        differs |= (layout[1:] != layout[:-1]).any(axis=1)
    edges = [0, *(np.flatnonzero(differs) + 1).tolist(), len(raw)]
    for start, stop in zip(edges, edges[1:], strict=False):
        yield _batch(raw, whole, slice(start, stop))


def joined(raw: RawTables, chunks: Iterable[Interpreted]) -> Interpreted:
    by_age: dict[str, Floats] = {}
    parts, start = [], 0
    for chunk in chunks:
        rows = slice(start, start := start + len(chunk.origins))
        for name, values in chunk.by_age.items():
            if name not in by_age:
                by_age[name] = _room_for(name, raw)
            by_age[name][rows] = values
        parts.append(chunk._replace(by_age={}, widths=chunk.widths.astype(np.uint8)))
    return Interpreted(
        [origin for part in parts for origin in part.origins],
        np.concatenate([part.widths for part in parts]),
        np.concatenate([part.central for part in parts]),
        np.concatenate([part.likeness for part in parts]),
        np.concatenate([part.exposure_kind for part in parts]),
        by_age,
        {
            name: np.concatenate([part.by_table[name] for part in parts])
            for name in parts[0].by_table
        },
    )


def _room_for(name: str, raw: RawTables) -> Floats:
    """The rates overwrite the numbers that they came from, which are done with, to save memory."""
    spent = (
        values for role, values in raw.values.items() if role in (Role.Q, Role.M, Role.SURVIVORS)
    )
    reused = next(spent, None) if name == "rates" else None
    return np.full(raw.listed.shape, np.nan) if reused is None else reused


def _batch(raw: RawTables, whole: Interpreted, rows: slice) -> Tables:
    used = np.flatnonzero(raw.listed[rows].any(axis=0))
    ages, widths = raw.ages[used], whole.widths[rows.start, used].astype(int)
    axis = ages if widths.max() > 1 else np.arange(ages[0], ages[-1] + 1)
    origins = whole.origins[rows]

    def placed(values: Floats) -> Floats:
        spread = values[rows]
        if not np.array_equal(axis, raw.ages):
            spread = np.full((len(origins), len(axis)), np.nan)
            spread[:, np.searchsorted(axis, ages)] = values[rows, used]
        spread[np.isinf(spread)] = np.nan
        return spread

    def if_any(values: Floats | None) -> Floats | None:
        return None if values is None or np.isnan(values[rows]).all() else placed(values)

    kind, by_age = cast(ExposureKind, str(whole.exposure_kind[rows.start])), whole.by_age
    return Tables(
        origins=origins,
        ages=axis,
        widths=widths if widths.max() > 1 else np.ones_like(axis),
        rates=placed(by_age["rates"]),
        central=bool(whole.central[rows.start]),
        ax=if_any(by_age.get("ax")),
        ex=if_any(raw.values.get(Role.EX)),
        counts=Counts(placed(by_age["deaths"]), placed(by_age["exposure"]), kind) if kind else None,
        chosen=np.ones(len(origins), dtype=bool),
        **{name: values[rows] for name, values in whole.by_table.items()},
    )
