"""The fields that every command's report has. A command adds its own in its `schema.py`.

These are a promise to users: add fields, and never rename or remove one. The comment beside or
above a field is its entry in the manual, which `python docs/generate.py` writes.
"""

from collections.abc import Mapping
from typing import Any, Generic, Literal, NotRequired, TypeAlias, TypedDict, TypeVar

from closetable.tables.batch import Key
from closetable.tables.provenance import InputAccount, InputFile

SCHEMA = 1
ByAge = dict[str, float]  # JSON's keys are text
OwnFields = Mapping[str, object]  # a command's part, as seen by code that serves every command


class NoticeEntry(TypedDict):
    code: str  # one of [the codes](warnings.md)
    message: str  # what was found, and what to do


class InputEntry(TypedDict):
    file: str  # the file that holds the table
    place: str  # where in the file
    measure: str  # what the rates were taken from: `q`, `m`, `l` or `deaths`
    per: float  # the scale of the file's rates, such as 1000
    first_age: int  # the first age in the input
    last_age: int  # the last age, or the first age of an open group
    age_groups: bool  # whether the rows are groups of ages
    last_row: Literal["open group", "q = 1", "rate"]  # how the input ends
    exposure: str | None  # `central`, `initial` or `cohort`; `null` without counts


class TableEntry(TypedDict):
    key: Key  # what tells the table from the others, such as its sex and year
    warnings: list[NoticeEntry]  # what needs your attention
    notes: list[NoticeEntry]  # what was done, and asks nothing of you
    input: InputEntry  # how the table was read


class FailedTable(TableEntry):
    status: Literal["failed"]  # `ok`, or `failed` for a table with no result
    error: str  # why it failed; only for a failed table, which has none of its command's fields


class SucceededTable(TableEntry):
    status: Literal["ok"]  # `ok`, or `failed` for a table with no result


class NoticeExample(TypedDict):
    example: Key  # the key of the first table that has it
    message: str  # that table's message


class NoticeKind(NoticeExample):
    code: str  # one of [the codes](warnings.md)
    tables: int  # how many tables have it
    same_for_all: bool  # whether they all have the same message
    others: list[NoticeExample]  # further messages, where each is of another guess or unread part


class TableCounts(TypedDict):
    tables: int  # how many tables there were
    failed: int  # how many gave no result
    warned: int  # how many have a warning
    need_attention: int  # how many have a warning that asks something of you


class Overview(TableCounts):
    unreadable: list[str]  # an error for each file that gave no table
    failures: list[str]  # the errors of the first tables that failed
    warnings: list[NoticeKind]  # each kind of warning, the most common first
    notes: list[NoticeKind]  # each kind of note, the most common first


class ReportHead(TypedDict):
    command: list[str]  # the words of the command line; from Python, the command's name alone
    inputs: list[InputFile]  # the files that were read; a reference comes last
    account: list[InputAccount]  # what became of each input's numbers
    law_given: bool  # whether `--law` or `--preset` was given


Table = TypeVar("Table", bound=SucceededTable)


class ReportOf(ReportHead, Generic[Table]):
    schema: int  # the version of this format, which is 1
    version: str  # the version of closetable
    overview: Overview  # the run as a whole
    tables: list[Table | FailedTable]  # one entry a table
    extend_command: NotRequired[list[str]]  # from `close`: the command that keeps these numbers


Report: TypeAlias = ReportOf[Any]  # of any command
