"""Read files into batches of tables."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from closetable.errors import ClosetableError
from closetable.read.assemble import assemble
from closetable.read.columns import PRIMARY
from closetable.read.containers import open_grids
from closetable.read.exposures import with_exposures
from closetable.read.extinct import along_diagonals
from closetable.read.found import Found, KeyedBlock, gather, keyed_blocks
from closetable.read.grid import grid_of_rows
from closetable.read.overrides import Overrides
from closetable.read.selection import omit, select
from closetable.read.source import load
from closetable.table import Tables


class Reading(NamedTuple):
    batches: list[Tables]
    inputs: list[dict[str, str]]  # name and sha256
    unreadable: list[str]  # an error for each file that gave no tables

    @property
    def count(self) -> int:  # type: ignore[override]
        return sum(int(tables.chosen.sum()) for tables in self.batches)


def read_files(paths: Sequence[str], overrides: Overrides) -> Reading:
    """One bad file among several does not stop the rest."""
    paths = list(dict.fromkeys(paths))
    short = [PurePath(path).name for path in paths]
    keyed: list[KeyedBlock] = []
    inputs, unreadable = [], []
    for path in paths:
        try:
            blocks, checksum = _blocks_of(path, overrides, PRIMARY[:5])
        except ClosetableError as error:
            unreadable.append(str(error))
            continue
        inputs.append(checksum)
        name = (
            PurePath(checksum["name"]).name if len(set(short)) == len(short) else checksum["name"]
        )
        keyed += [_with_file_key(each, name) for each in blocks] if len(paths) > 1 else blocks
    if not keyed:
        raise ClosetableError(*unreadable)
    return _finish(keyed, overrides, inputs, unreadable)


def read_rows(name: str, rows: Sequence[Sequence[object]], overrides: Overrides) -> Reading:
    with np.errstate(all="ignore"):
        keyed = keyed_blocks(name, [grid_of_rows(name, None, rows)], overrides)
    return _finish(keyed, overrides, [], [])


def _blocks_of(
    path: str, overrides: Overrides, wanted: Sequence[str]
) -> tuple[list[KeyedBlock], dict[str, str]]:
    source = load(path)
    with np.errstate(all="ignore"):
        blocks = keyed_blocks(
            source.name,
            list(open_grids(source, overrides.sheet, overrides.encoding)),
            overrides,
            wanted,
        )
    return blocks, {"name": source.name, "sha256": source.sha256()}


def _with_file_key(keyed: KeyedBlock, name: str) -> KeyedBlock:
    block, key = keyed
    own = block.rows.keys
    keys = [
        {"file": name} | each | {"file": f"{name}: {each['file']}" if "file" in each else name}
        for each in own
    ]
    return replace(block, rows=replace(block.rows, keys=keys)), key


def _finish(
    keyed: list[KeyedBlock],
    overrides: Overrides,
    inputs: list[dict[str, str]],
    unreadable: list[str],
) -> Reading:
    with np.errstate(all="ignore"):
        found = _with_rates(gather(keyed))
        if overrides.exposures:
            # A column that nothing labels is what the option says it is.
            blocks, checksum = _blocks_of(
                overrides.exposures,
                Overrides(measure="exposure", encoding=overrides.encoding),
                PRIMARY[5:],
            )
            found = with_exposures(found, gather(blocks))
            inputs = [*inputs, checksum]
        batches = list(assemble(along_diagonals(found), overrides))
    return Reading(select(omit(batches, overrides.omit), overrides.select), inputs, unreadable)


def _with_rates(found: Found) -> Found:
    """Pass over what is no life table, such as a summary of life expectancies."""
    wanted = {*PRIMARY[:5], "table rate"}
    keep = [
        any(not wanted.isdisjoint(block.columns) for block, _ in entry.parts)
        for entry in found.entries
    ]
    return found if all(keep) else found.take(np.flatnonzero(keep))
