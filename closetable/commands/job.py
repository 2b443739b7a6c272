"""A command's work as one value, so that the command line and the Python API share it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from closetable.closing.order import keeps_order
from closetable.methods.method import Watcher, unwatched
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.reading.files import Reading, read_files
from closetable.reading.overrides import Overrides
from closetable.report.batch_result import BatchResult, ReportPlan
from closetable.report.rendering import Pages
from closetable.report.schema import OwnFields
from closetable.tables.batch import Tables, key_names
from closetable.tables.relations import Related

CHUNK = 1000  # tables at a time, which bounds the memory
KeptRow = tuple[Any, ...]  # a key, and the values of the kept columns


class SummaryUse(Enum):
    BESIDE_THE_TABLE = auto()  # on standard error
    FOR_THE_TABLE_ON_SCREEN = auto()  # it is the readable form of the rows
    FOR_THE_TABLE = auto()  # also in a pipe, unless rows are asked for


@dataclass(frozen=True, eq=False)
class Job:
    """What to make of each chunk of tables, and how to show it."""

    study: Callable[[Tables], BatchResult]
    columns: Callable[[Sequence[Tables]], Sequence[str]]
    pages: Pages
    chunk: int = CHUNK
    conclude: Callable[[list[KeptRow]], OwnFields] = lambda records: {}
    kept_columns: tuple[str, ...] = ()
    options: Options = field(default_factory=Options)  # they say which tables are related
    read: Callable[[Sequence[Any], Overrides], Reading] = read_files
    whole_series: bool = False  # a chunk must hold every year of its series
    follows_years: bool = False  # each table needs the one of the year before
    key_names: Callable[[Sequence[Tables]], Sequence[str]] = key_names
    report_plan: ReportPlan = field(default_factory=ReportPlan)
    summary_use: SummaryUse = SummaryUse.FOR_THE_TABLE_ON_SCREEN
    describes_failures: bool = False  # so it has a result even if every table failed
    # The report's fields that follow from the files and options as they were typed.
    on_command_line: Callable[[Sequence[str], dict[str, Any]], OwnFields] = lambda files, typed: {}
    for_summary: "Job | None" = None  # a quicker one, where nobody reads the rest of the report
    records: list[KeptRow] = field(default_factory=list)

    def run(self, batches: Sequence[Tables], watcher: Watcher = unwatched) -> Iterator[BatchResult]:
        """Callers silence NumPy's warnings, since NaN and infinity carry meaning here."""
        options, law = self.options, METHODS[self.options.law].law
        needs_partner = options.coherent or options.from_deaths is not None
        needs_partner |= bool(law and law.female_at_most_male)
        batches = METHODS[options.law].survey(batches, options, watcher)
        related = Related(
            batches, options.base_year, needs_partner, self.follows_years, keeps_order(options)
        )
        cut = related.chunks_of_whole_series if self.whole_series else related.chunks
        for chunk in cut(self.chunk):
            result = self.study(chunk)
            if self.kept_columns:
                keys = [result.tables.origins[row].key for row in result.owner.tolist()]
                columns = (result.columns[name] for name in self.kept_columns)
                self.records.extend(zip(keys, *columns, strict=True))
            yield result

    def conclusion(self) -> OwnFields:
        """The report's fields that speak of the whole run."""
        return self.conclude(self.records)
