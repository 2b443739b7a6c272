"""Options that mend a refusal. Each is tried on the file, and offered if the judge passes it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from closetable.errors import ClosetableError
from closetable.reading.layout.age_labels import read_ages, shared_prefix
from closetable.reading.meaning.accounting import options_for, resemblance
from closetable.reading.meaning.arithmetic import USUAL_SCALES
from closetable.reading.meaning.contents import Contents, find_contents
from closetable.reading.meaning.roles.bystanders import SELECT_RATES
from closetable.reading.meaning.roles.column import Column, Verdict
from closetable.reading.meaning.roles.counts import human_pairs
from closetable.reading.meaning.roles.role import EXPOSURES, RATES, Role
from closetable.reading.meaning.tables import build_tables
from closetable.reading.overrides import Overrides, TypedOption, as_typed, with_options
from closetable.reading.refusals import refusal
from closetable.tables.batch import Origin

REFUSED = "refused"  # the whole file, where other faults are the codes of tables' errors
_MOST_OFFERED = 3
_MOST_TRIALS = 24
_CELLS_TRIED = 30_000_000  # in all trials together, which keeps the wait to seconds
_MOST_STEPS = 3  # the ages, the rates, their scale
_COLUMNS_TRIED = 6
_FEWEST_RATES = 3  # in a table; a wrong key makes one of every row


def advice(contents: Contents, fault: str, exposures: Contents | None, overrides: Overrides) -> str:
    """A sentence to add to the message; empty if no option helps."""
    search = _Search(contents, exposures, overrides)
    ways = list(islice(search.mend(contents, fault, []), _MOST_OFFERED))
    return f" It can be read with {' or '.join(map(as_typed, ways))}." if ways else ""


def common_fault(origins: list[Origin]) -> str | None:
    """The error that stops at least half of the tables; a rarer one is a slip in the data."""
    errors = [
        next((each.code for each in origin.notices if each.level == "error"), None)
        for origin in origins
        if origin.notices
    ]
    if "ambiguous-ages" in errors:  # only an option can mend it, however few tables have it
        return "ambiguous-ages"
    fault = next(filter(None, errors), None)
    return fault if errors.count(fault) * 2 >= len(origins) else None


class _Search:
    def __init__(
        self, contents: Contents, exposures: Contents | None, overrides: Overrides
    ) -> None:
        self.exposures, self.overrides = exposures, overrides
        cells = sum(grid.codes.size for grid in contents.grids)
        self.trials_left = min(_MOST_TRIALS, _CELLS_TRIED // max(cells, 1))

    def mend(
        self, contents: Contents, fault: str, given: list[list[TypedOption]]
    ) -> Iterator[list[TypedOption]]:
        """Each step mends one fault, and may uncover the next."""
        taken = [option for step in given for option in step]
        for step in _candidates(contents, fault):
            if not self.trials_left or set(step) & set(taken) or _overrides_flag(step, taken):
                continue
            self.trials_left -= 1
            tried, remaining = self._trial(contents, [*taken, *step])
            if remaining is None:
                yield [*taken, *step]
            elif len(given) + 1 < _MOST_STEPS and (remaining != fault or not contents.sections):
                yield from self.mend(tried, remaining, [*given, step])

    def _trial(self, contents: Contents, options: list[TypedOption]) -> tuple[Contents, str | None]:
        overrides = with_options(self.overrides, options)
        try:
            tried = find_contents(contents.file, contents.grids, overrides)
            if refusal(tried, overrides):
                return tried, REFUSED
            batches, _, _, human_share = build_tables([tried], self.exposures, overrides)
        except ClosetableError:
            return contents, "beyond the limits"
        rates = np.concatenate([tables.observed.sum(axis=1) for tables in batches])
        if len(rates) > _FEWEST_RATES and rates.mean() < _FEWEST_RATES:
            return tried, "fragments"
        origins = [origin for tables in batches for origin in tables.origins]
        return tried, common_fault(origins) or (None if human_share >= 0.5 else "not human")


def _overrides_flag(step: list[TypedOption], taken: list[TypedOption]) -> bool:
    """Only --column may be given twice."""
    return bool({flag for flag, _ in step} & {flag for flag, _ in taken} - {"--column"})


def _candidates(contents: Contents, fault: str) -> Iterator[list[TypedOption]]:
    shapes = contents.columns
    columns = [each for each in shapes if not resemblance(each, shapes[each])]
    unread = [each for each in columns if each.is_undecided or each.verdict.obstacle][
        :_COLUMNS_TRIED
    ]
    if fault == REFUSED and not contents.sections:
        yield from _age_columns(contents)
    elif fault == REFUSED and any(map(_is_no_life_table, shapes)):
        return
    elif fault == REFUSED and unread:
        yield from _counts(contents, unread)
        yield from _rates(contents, unread)
        if any((shapes[each].values[each.position] > 1).any() for each in unread):
            yield [("--measure", "deaths")]
    elif fault == "q-out-of-range":
        yield from ([("--per", f"{per:.0f}")] for per in USUAL_SCALES[1:])
        yield [("--measure", "m")]
    elif fault == "ambiguous-ages":
        yield from ([("--age-groups", "")], [("--no-age-groups", "")])
    elif fault == "deaths-exceed-lives":
        yield [each.option("exposure") for each in columns if each.role == Role.INITIAL]
    elif fault == "repeated-age":
        yield from (
            [each.option("key")] for each in columns[:_COLUMNS_TRIED] if each.role not in RATES
        )
    elif fault in ("no-exposures", "not-extinct", "rising-survivors", "no-rates"):
        larger = {each: 0 for block, _ in contents.blocks for each in block.possible_exposures}
        yield from ([each.option("exposure")] for each in islice(larger, _COLUMNS_TRIED))
        yield from _rates(contents, columns[:_COLUMNS_TRIED], any_role=True)
        if fault == "no-exposures" and larger:
            yield [each.option("ignore") for each in larger]


def _is_no_life_table(column: Column) -> bool:
    """Options would only overrule what is known of it."""
    obstacle = column.verdict.obstacle
    return obstacle == SELECT_RATES or bool(obstacle and column.is_dismissed)


def _age_columns(contents: Contents) -> Iterator[list[TypedOption]]:
    for grid in contents.grids[:_COLUMNS_TRIED]:
        for index in range(min(grid.codes.shape[1], _COLUMNS_TRIED)):
            start = read_ages(grid, index, shared_prefix(grid, index))[0]
            if len(np.unique(start[start >= 0])) > 1:
                yield [("--column", f"age={index + 1}")]


def _counts(contents: Contents, unread: list[Column]) -> Iterator[list[TypedOption]]:
    beside, shapes, _ = next(each for each in contents.views if unread[0] in each.columns)
    unread = [each for each in unread if each in beside]
    exposures = [each for each in beside if each.role in EXPOSURES] or unread
    for deaths, exposure in human_pairs(unread, exposures, shapes):
        named = [] if exposure.role else [exposure.option("exposure")]
        yield [deaths.option("deaths"), *named]


def _rates(
    contents: Contents, columns: list[Column], any_role: bool = False
) -> Iterator[list[TypedOption]]:
    """All the columns at once where several could be the same, or else one at a time."""
    shapes = contents.columns
    blank = {each: replace(each, proposed=None, verdict=Verdict()) for each in columns}
    own = {each: options_for(blank[each] if any_role else each, shapes[each]) for each in columns}
    for measure in ("q", "m", "l"):
        fitting = [each for each in columns if each.option(measure) in own[each]]
        if len(fitting) > 1:
            yield [("--measure", measure)]
        yield from ([each.option(measure)] for each in fitting[:1])
