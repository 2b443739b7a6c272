"""Read files into batches of tables, with an account of all that they hold."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.advice import REFUSED, advice, common_fault
from closetable.reading.formats.registry import Input, open_input
from closetable.reading.layout.account import report_entry
from closetable.reading.meaning.accounting import close_account
from closetable.reading.meaning.contents import Contents, find_contents
from closetable.reading.meaning.tables import build_tables
from closetable.reading.overrides import Overrides
from closetable.reading.refusals import refusal
from closetable.reading.selection import omit, select
from closetable.tables.batch import Origin, Tables
from closetable.tables.provenance import InputAccount, InputFile
from closetable.tables.read_as import as_first_read


class Reading(NamedTuple):
    batches: list[Tables]
    inputs: list[InputFile]
    unreadable: list[str]  # an error for each file that gave no tables
    account: list[InputAccount]

    @property
    def table_count(self) -> int:
        return sum(int(tables.chosen.sum()) for tables in self.batches)


class NothingRead(ClosetableError):
    """No input gave a table. The account shows what they hold all the same."""

    def __init__(self, *messages: str, account: Sequence[InputAccount] = ()) -> None:
        super().__init__(*messages)
        self.account = list(account)


@np.errstate(all="ignore")
def read_files(inputs: Sequence[Input], overrides: Overrides) -> Reading:
    """One bad file among several does not stop the rest."""
    inputs = list({each if isinstance(each, str) else id(each): each for each in inputs}.values())
    exposures, exposures_checksum = _read_exposures(overrides)
    found, unreadable = [], []
    for given in inputs:
        try:
            opened = open_input(given, overrides.sheet, overrides.encoding, overrides.cell_range)
            contents = find_contents(opened.name, list(opened.grids), overrides)
            found.append((contents, opened.checksum))
        except ClosetableError as error:
            unreadable.append(str(error))
    refused = []
    while True:  # until the judge dismisses no more columns
        kept = []
        for contents, checksum in found:
            if cause := refusal(contents, overrides):
                remedy = advice(contents, REFUSED, exposures, overrides)
                unreadable.append(f"{contents.file}: {cause}{remedy}")
                refused.append(report_entry(contents.file, close_account(contents, {})))
            else:
                kept.append((contents, checksum))
        if not kept:
            raise NothingRead(*unreadable, account=refused)
        files, checksums = [each for each, _ in kept], [each for _, each in kept]
        keyed = _with_file_keys(files) if len(inputs) > 1 else files
        batches, accounts, dismissals, _ = build_tables(keyed, exposures, overrides)
        if not dismissals:
            break
        found = [(contents.given(dismissals), checksum) for contents, checksum in kept]

    batches = _advised(as_first_read(batches), files, exposures, overrides)
    names = [each.file for each in (*files, exposures) if each]
    return Reading(
        select(omit(batches, overrides.omit), overrides.select),
        [each for each in (*checksums, exposures_checksum) if each],
        unreadable,
        [*map(report_entry, names, accounts), *refused],
    )


def _read_exposures(overrides: Overrides) -> tuple[Contents | None, InputFile | None]:
    if overrides.exposures is None:
        return None, None
    opened = open_input(overrides.exposures, None, overrides.encoding)
    # A column that nothing labels is what the option says it is.
    as_exposures = Overrides(measure="exposure")
    contents = find_contents(opened.name, list(opened.grids), as_exposures)
    if cause := refusal(contents, as_exposures):
        raise ClosetableError(f"{opened.name}: {cause}")
    return contents, opened.checksum


def _with_file_keys(files: list[Contents]) -> list[Contents]:
    """Each file's shortest name that tells it from the others."""
    names = [PurePath(each.file).name for each in files]
    if len(set(names)) < len(names):
        names = [each.file for each in files]
    if len(set(names)) < len(names):
        names = [f"{name} {number}" for number, name in enumerate(names, 1)]
    return [each._replace(file_key=name) for each, name in zip(files, names, strict=True)]


def _advised(
    batches: list[Tables], files: list[Contents], exposures: Contents | None, overrides: Overrides
) -> list[Tables]:
    """Where one error stops most of a file's tables, add the options that mend it."""
    origins = [origin for tables in batches for origin in tables.origins]
    if not any(each.level == "error" for origin in origins for each in origin.notices):
        return batches
    by_file = defaultdict(list)
    for origin in origins:
        by_file[origin.file].append(origin)
    endings = {
        (each.file, fault): advice(each, fault, exposures, overrides)
        for each in files
        if (fault := common_fault(by_file[each.file]))
    }

    def advised(origin: Origin) -> Origin:
        notices = (
            each._replace(message=each.message + endings.get((origin.file, each.code), ""))
            for each in origin.notices
        )
        return origin._replace(notices=tuple(notices))

    return [replace(tables, origins=list(map(advised, tables.origins))) for tables in batches]
