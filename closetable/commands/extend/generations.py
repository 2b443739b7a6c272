"""`extend --cohorts` as a study."""

from collections.abc import Sequence

from closetable.closing.pipeline import extend
from closetable.closing.years.cohorts import COHORT, cohorts
from closetable.commands.extend.study import study_of
from closetable.options.closing import Options
from closetable.report.study import Entry, Study
from closetable.tables.batch import Tables, key_names
from closetable.tables.periods import time_key

_OF_THE_YEARS = (
    *("law", "formula", "parameters", "derived", "members", "explanation", "learned"),
    *("fit_ages", "fit", "coherent", "own_ax", "base_year", "open_group"),
)


def generations(tables: Tables, options: Options) -> Study:
    years = extend(tables, options)
    found = cohorts(years)
    study, of_years = study_of(found.closed), study_of(years)

    def describe(row: int, detailed: bool) -> Entry:
        home, span = int(found.home[row]), found.spans[row]
        assert span
        method = of_years.describe(home, False)
        birth = int(study.tables.origins[row].key[COHORT])
        ages = found.closed.grid[found.closed.rows[row]]
        first_assumed = max(span[1] + 1 - birth, int(ages[0]))
        cohort = {
            "birth_year": birth,
            "first_age": int(ages[0]),
            "first_year": span[0],
            "last_year": span[1],
            "assumed_from_age": first_assumed if first_assumed <= ages[-1] else None,
            "method_of": tables.origins[home].key,
        }
        shared = {name: method[name] for name in _OF_THE_YEARS if name in method}
        if reference := method["reference"]:
            shared["reference"] = reference | {"actual_to_expected": None}
        return study.describe(row, detailed) | shared | {"cohort": cohort}

    return study._replace(describe=describe)


def cohort_key_names(batches: Sequence[Tables]) -> list[str]:
    dating = {time_key(tables.origins[0].key) for tables in batches}
    return list(dict.fromkeys(COHORT if name in dating else name for name in key_names(batches)))
