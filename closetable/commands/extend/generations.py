"""`extend --cohorts`: each generation's table, with the method of one of its years."""

from collections.abc import Sequence

from closetable.closing.pipeline import extend
from closetable.closing.years.cohorts import COHORT, cohorts
from closetable.commands.extend.schema import ClosingFields, CohortEntry
from closetable.commands.extend.study import Describer, result_of
from closetable.options.closing import Options
from closetable.report.batch_result import BatchResult
from closetable.tables.batch import Tables, key_names
from closetable.tables.periods import time_key


def generations(tables: Tables, options: Options) -> BatchResult:
    years = extend(tables, options)
    found = cohorts(years)
    result = result_of(found.closed)
    of_cohorts, of_years = Describer(found.closed), Describer(years)

    def describe(row: int, detailed: bool) -> ClosingFields:
        home, span = int(found.home[row]), found.spans[row]
        assert span
        birth = int(result.tables.origins[row].key[COHORT])
        ages = found.closed.grid[found.closed.rows[row]]
        first_assumed = max(span[1] + 1 - birth, int(ages[0]))
        cohort: CohortEntry = {
            "birth_year": birth,
            "first_age": int(ages[0]),
            "first_year": span[0],
            "last_year": span[1],
            "assumed_from_age": first_assumed if first_assumed <= ages[-1] else None,
            "method_of": tables.origins[home].key,
        }
        own, year = of_cohorts.describe(row, detailed), of_years.describe(home, False)
        entry: ClosingFields = {
            **own,
            **of_years.tail_entry(home),
            "parameters": year["parameters"],
            "fit_ages": year["fit_ages"],
            "fit": year["fit"],
            "coherent": year["coherent"],
            "own_ax": year["own_ax"],
            "base_year": year["base_year"],
            "open_group": year["open_group"],
            "cohort": cohort,
        }
        if reference := year["reference"]:
            entry["reference"] = {**reference, "actual_to_expected": None}
        return entry

    return result._replace(describe=describe)


def cohort_key_names(batches: Sequence[Tables]) -> list[str]:
    dating = {time_key(tables.origins[0].key) for tables in batches}
    return list(dict.fromkeys(COHORT if name in dating else name for name in key_names(batches)))
