"""A command's work as one value, so that the command line and the Python API share it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.report.study import Entry, Study
from closetable.tables.batch import Tables, key_names
from closetable.tables.relations import Related

Record = tuple[Any, ...]  # a key, and the values of the kept columns


@dataclass(frozen=True, eq=False)
class Job:
    study: Callable[[Tables], Study]
    columns: Callable[[Sequence[Tables]], Sequence[str]]
    chunk: int  # tables at a time, which bounds the memory
    conclude: Callable[[list[Record]], Entry] = lambda records: {}
    kept_columns: tuple[str, ...] = ()
    options: Options = field(default_factory=Options)  # they say which tables are related
    whole_series: bool = False  # a chunk must hold every year of its series
    follows_years: bool = False  # each table needs the one of the year before
    key_names: Callable[[Sequence[Tables]], Sequence[str]] = key_names
    records: list[Record] = field(default_factory=list)

    def run(self, batches: Sequence[Tables]) -> Iterator[Study]:
        """Callers silence NumPy's warnings, since NaN and infinity carry meaning here."""
        options, law = self.options, METHODS[self.options.law].law
        needs_partner = options.coherent or options.from_deaths is not None
        needs_partner |= bool(law and law.female_at_most_male)
        batches = METHODS[options.law].survey(batches, options)
        related = Related(batches, options.base_year, needs_partner, self.follows_years)
        cut = related.chunks_of_whole_series if self.whole_series else related.chunks
        for chunk in cut(self.chunk):
            study = self.study(chunk)
            if self.kept_columns:
                keys = [study.tables.origins[row].key for row in study.owner.tolist()]
                columns = (study.columns[name] for name in self.kept_columns)
                self.records.extend(zip(keys, *columns, strict=True))
            yield study

    def conclusion(self) -> Entry:
        """The report's fields that speak of the whole run."""
        return self.conclude(self.records)
