"""What the reader records of its inputs, in the form that the report gives it."""

from typing import NotRequired, TypedDict


class InputFile(TypedDict):
    name: str  # the file, as it was named
    sha256: str  # the checksum of its bytes


class PartEntry(TypedDict):
    place: str  # the sheet, column or rows
    heading: str  # its heading or label, if it has one
    reason: str  # what it was taken for, or why it was not read
    remedy: NotRequired[str]  # how to have it read; only under `not_read`


class InputAccount(TypedDict):
    name: str  # the file
    used: list[PartEntry]  # the parts that the tables were made from
    explained: list[PartEntry]  # the parts that were understood, and not needed
    not_read: list[PartEntry]  # the parts that hold numbers and were not understood
