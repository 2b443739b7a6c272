"""The one report structure. The JSON report is this; every other rendering draws on it."""

from collections.abc import Sequence
from typing import TypeVar, cast

import numpy as np
import orjson

from closetable.report.batch_result import BatchResult, ReportPlan
from closetable.report.entries import table_entry
from closetable.report.schema import (
    SCHEMA,
    NoticeExample,
    NoticeKind,
    Overview,
    OwnFields,
    Report,
    ReportHead,
    TableCounts,
)
from closetable.tables.batch import Origin
from closetable.tables.notices import Level, Notice
from closetable.version import __version__

Item = TypeVar("Item")

SHOWN_IN_SUMMARY = 8
DETAILED = 100  # tables that carry their rows and curves; as many again if they are flagged
LISTED_FAILURES = 20
# Warnings that say how the fit went, and leave the user nothing to do.
ASKS_NOTHING = frozenset({"parameter-on-bound", "members-left-out"})
OTHER_MESSAGES = 5  # of one code, where each speaks of a different part of the input


class ReportBuilder:
    """Every table is counted, but only `described` of them get an entry, which takes time."""

    def __init__(
        self,
        head: ReportHead,
        unreadable: Sequence[str],
        plan: ReportPlan,
        described: int,
        detail: bool,
    ) -> None:
        self.head, self.plan, self.described, self.detail = head, plan, described, detail
        self.tables: list[OwnFields] = []
        self.counts = TableCounts(tables=0, failed=0, warned=0, need_attention=0)
        self.unreadable = list(unreadable)
        self.failures: list[str] = []
        self.kinds: dict[tuple[Level, str], NoticeKind] = {}
        self.appendix = plan.appendix() if detail and plan.appendix else None

    def add(self, result: BatchResult) -> None:
        rows, lists = np.flatnonzero(result.tables.chosen).tolist(), result.notices.lists
        detailed = set(rows[: max(DETAILED - self.counts["tables"], 0)])
        self.counts["tables"] += len(rows)
        for row in filter(lists.__getitem__, rows):
            origin = result.tables.origins[row]
            if error := result.notices.error(row):
                self.counts["failed"] += 1
                if len(self.failures) < LISTED_FAILURES:
                    self.failures.append(f"{origin.name}: {error}")
            elif self._count(lists[row], origin):
                detailed.add(row)
        room = self.described - len(self.tables)
        for row in evenly_spaced(rows, room) if self.plan.samples_evenly else rows[:room]:
            self.tables.append(table_entry(result, row, self.detail and row in detailed))
        if self.appendix:
            self.appendix.add(result)

    def _count(self, notices: Sequence[Notice], origin: Origin) -> bool:
        """Returns whether the table is among the first to be flagged."""
        counted, warned, needs_attention = [], False, False
        for level, code, message in notices:
            kind = self.kinds.get(identity := (level, code))
            if kind is None:
                kind = self.kinds[identity] = {
                    "code": code,
                    "tables": 0,
                    "example": origin.key,
                    "message": message,
                    "same_for_all": True,
                    "others": [],
                }
            if identity not in counted:
                counted.append(identity)
                kind["tables"] += 1
            if message != kind["message"]:
                kind["same_for_all"] = False
                if _speaks_of_a_part(code):
                    _add_other(kind["others"], origin, message)
            if level == "warning":
                warned = True
                needs_attention |= code not in ASKS_NOTHING
        counts = self.counts
        counts["warned"] += warned
        counts["need_attention"] += needs_attention
        return warned and counts["need_attention" if needs_attention else "warned"] <= DETAILED

    def build(self, conclusion: OwnFields) -> Report:
        def kinds(level: Level) -> list[NoticeKind]:
            found = [kind for (own, _), kind in self.kinds.items() if own == level]
            return sorted(found, key=lambda kind: -kind["tables"])

        overview: Overview = {
            **self.counts,
            "unreadable": self.unreadable,
            "failures": self.failures,
            "warnings": kinds("warning"),
            "notes": kinds("note"),
        }
        report = {
            "schema": SCHEMA,
            "version": __version__,
            **self.head,
            **conclusion,
            "overview": overview,
            **(self.appendix.build() if self.appendix else {}),
            "tables": self.tables,
        }
        return cast(Report, report)  # the command's own fields were checked where it made them


def evenly_spaced(items: Sequence[Item], count: int) -> Sequence[Item]:
    """So many, evenly from the first to the last: the first years alone say little of a series."""
    if count >= len(items):
        return items
    return [items[at] for at in np.linspace(0, len(items) - 1, count).round().astype(int)]


def _add_other(others: list[NoticeExample], origin: Origin, message: str) -> None:
    if len(others) < OTHER_MESSAGES and all(each["message"] != message for each in others):
        others.append({"example": origin.key, "message": message})


def _speaks_of_a_part(code: str) -> bool:
    return code in ("not-read", "reference-doubtful") or code.endswith("-guessed")


def to_json(report: Report) -> bytes:
    """Strict JSON: orjson writes null for NaN and infinity."""
    options = orjson.OPT_INDENT_2 if len(report["tables"]) <= DETAILED else 0
    return orjson.dumps(
        report, option=options | orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY
    )
