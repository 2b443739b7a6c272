"""The one report structure. The JSON report is this; every other rendering draws on it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson

from closetable.notices import Notice
from closetable.studies.inspection import input_entry
from closetable.studies.study import Entry, Study
from closetable.version import __version__

SCHEMA = 1
SHOWN_IN_SUMMARY = 8
DETAILED = 100  # tables that carry their rows and curves; as many again if they are flagged
LISTED_FAILURES = 20


class ReportBuilder:
    """Every table is counted, but only the first `described` get an entry, which takes time."""

    def __init__(
        self, head: Entry, unreadable: Sequence[str], described: int, detail: bool
    ) -> None:
        self.head, self.described, self.detail = head, described, detail
        self.tables: list[Entry] = []
        self.counts = {"tables": 0, "failed": 0, "warned": 0}
        self.unreadable = list(unreadable)
        self.failures: list[str] = []
        self.kinds: dict[tuple[str, str], Entry] = {}

    def add(self, study: Study) -> None:
        for row in np.flatnonzero(study.tables.chosen).tolist():
            origin, notices = study.tables.origins[row], study.notices.lists[row]
            error = study.notices.error(row)
            warned = not error and any(notice.level == "warning" for notice in notices)
            self.counts["tables"] += 1
            self.counts["failed"] += bool(error)
            self.counts["warned"] += warned
            if error and len(self.failures) < LISTED_FAILURES:
                self.failures.append(f"{origin.name}: {error}")
            for notice in () if error else notices:
                self._count(notice, origin)
            if len(self.tables) < self.described:
                early = self.counts["tables"] <= DETAILED or (
                    warned and self.counts["warned"] <= DETAILED
                )
                self.tables.append(_entry(study, row, self.detail and early))

    def _count(self, notice: Notice, origin: Any) -> None:
        kind = self.kinds.get((notice.level, notice.code))
        if kind is None:
            first = {
                "code": notice.code,
                "tables": 0,
                "example": origin.key,
                "message": notice.message,
            }
            kind = self.kinds[notice.level, notice.code] = first | {"same_for_all": True}
        kind["tables"] += 1
        kind["same_for_all"] &= notice.message == kind["message"]

    def build(self, conclusion: Entry) -> Entry:
        def kinds(level: str) -> list[Entry]:
            found = [kind for (own, _), kind in self.kinds.items() if own == level]
            return sorted(found, key=lambda kind: -kind["tables"])

        overview = self.counts | {
            "unreadable": self.unreadable,
            "failures": self.failures,
            "warnings": kinds("warning"),
            "notes": kinds("note"),
        }
        return {
            "schema": SCHEMA,
            "version": __version__,
            **self.head,
            **conclusion,
            "overview": overview,
            "tables": self.tables,
        }


def _entry(study: Study, row: int, detailed: bool) -> Entry:
    error = study.notices.error(row)
    entry: Entry = {"key": study.tables.origins[row].key, "status": "failed" if error else "ok"}
    entry |= {"error": error} if error else study.describe(row, detailed)
    for level in ("warning", "note"):
        notices = study.notices.at_level(row, level)
        entry[f"{level}s"] = [{"code": each.code, "message": each.message} for each in notices]
    return entry | {"input": input_entry(study.tables, row)}


def to_json(report: Entry) -> bytes:
    """Strict JSON: orjson writes null for NaN and infinity."""
    options = orjson.OPT_INDENT_2 if len(report["tables"]) <= DETAILED else 0
    return orjson.dumps(
        report, option=options | orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY
    )
