"""One table's entry in the report."""

from closetable.report.batch_result import BatchResult
from closetable.report.schema import InputEntry, NoticeEntry, OwnFields
from closetable.tables.ages import NO_AGE
from closetable.tables.batch import Tables
from closetable.tables.notices import Level


def table_entry(result: BatchResult, row: int, detailed: bool) -> OwnFields:
    own, error = result.notices.lists[row], result.notices.error(row)

    def notices(level: Level) -> list[NoticeEntry]:
        return [{"code": each.code, "message": each.message} for each in own if each.level == level]

    return {
        "key": result.tables.origins[row].key,
        "status": "failed" if error else "ok",
        **({"error": error} if error else result.describe(row, detailed)),
        "warnings": notices("warning"),
        "notes": notices("note"),
        "input": input_entry(result.tables, row),
    }


def input_entry(tables: Tables, row: int) -> InputEntry:
    origin, ends = tables.origins[row], tables.end_age[row] != NO_AGE
    return {
        "file": origin.file,
        "place": origin.place,
        "measure": origin.measure,
        "per": origin.per,
        "first_age": int(tables.listed_from[row]),
        "last_age": int(min(tables.listed_to[row], tables.end_age[row])),
        "age_groups": tables.grouped,
        "last_row": "open group" if tables.ends_open[row] else "q = 1" if ends else "rate",
        "exposure": tables.counts.kind if tables.counts else None,
    }
