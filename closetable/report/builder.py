"""The one report structure. The JSON report is this; every other rendering draws on it."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import orjson

from closetable.commands.inspect.study import input_entry
from closetable.report.study import Entry, Study
from closetable.tables.batch import Origin
from closetable.tables.notices import Notice
from closetable.version import __version__

Item = TypeVar("Item")

SCHEMA = 1
SHOWN_IN_SUMMARY = 8
DETAILED = 100  # tables that carry their rows and curves; as many again if they are flagged
LISTED_FAILURES = 20
# Warnings that say how the fit went, and leave the user nothing to do.
ASKS_NOTHING = frozenset({"parameter-on-bound", "members-left-out"})
OTHER_MESSAGES = 5  # of one code, where each speaks of a different part of the input


class ReportBuilder:
    """Every table is counted, but only `described` of them get an entry, which takes time."""

    def __init__(
        self, head: Entry, unreadable: Sequence[str], described: int, detail: bool
    ) -> None:
        self.head, self.described, self.detail = head, described, detail
        self.tables: list[Entry] = []
        self.counts = {"tables": 0, "failed": 0, "warned": 0, "need_attention": 0}
        self.unreadable = list(unreadable)
        self.failures: list[str] = []
        self.kinds: dict[tuple[str, str], Entry] = {}
        self.closes = head["command"][0] == "extend"
        self.surfaces = None
        if detail and self.closes:
            from closetable.report.surfaces import Surfaces

            self.surfaces = Surfaces()

    def add(self, study: Study) -> None:
        rows, lists = np.flatnonzero(study.tables.chosen).tolist(), study.notices.lists
        detailed = set(rows[: max(DETAILED - self.counts["tables"], 0)])
        self.counts["tables"] += len(rows)
        for row in filter(lists.__getitem__, rows):
            origin = study.tables.origins[row]
            if error := study.notices.error(row):
                self.counts["failed"] += 1
                if len(self.failures) < LISTED_FAILURES:
                    self.failures.append(f"{origin.name}: {error}")
            elif self._count(lists[row], origin):
                detailed.add(row)
        room = self.described - len(self.tables)
        for row in spread(rows, room) if self.closes else rows[:room]:
            self.tables.append(_entry(study, row, self.detail and row in detailed))
        if self.surfaces:
            self.surfaces.add(study)

    def _count(self, notices: Sequence[Notice], origin: Origin) -> bool:
        """Returns whether the table is among the first to be flagged."""
        counted, warned, needs_attention = [], False, False
        for level, code, message in notices:
            kind = self.kinds.get(identity := (level, code))
            if kind is None:
                first: Entry = {
                    "code": code,
                    "tables": 0,
                    "example": origin.key,
                    "message": message,
                }
                kind = self.kinds[identity] = first | {"same_for_all": True, "others": []}
            if identity not in counted:
                counted.append(identity)
                kind["tables"] += 1
            if message != kind["message"]:
                kind["same_for_all"] = False
                if code in ("not-read", "reference-doubtful") or code.endswith("-guessed"):
                    _add_other(kind["others"], origin, message)
            if level == "warning":
                warned = True
                needs_attention |= code not in ASKS_NOTHING
        counts = self.counts
        counts["warned"] += warned
        counts["need_attention"] += needs_attention
        return warned and counts["need_attention" if needs_attention else "warned"] <= DETAILED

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
            **(self.surfaces.build() if self.surfaces else {}),
            "tables": self.tables,
        }


def spread(items: Sequence[Item], count: int) -> Sequence[Item]:
    """So many, evenly from the first to the last: the first years alone say little of a series."""
    if count >= len(items):
        return items
    return [items[at] for at in np.linspace(0, len(items) - 1, count).round().astype(int)]


def _add_other(others: list[Entry], origin: Origin, message: str) -> None:
    if len(others) < OTHER_MESSAGES and all(each["message"] != message for each in others):
        others.append({"example": origin.key, "message": message})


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
