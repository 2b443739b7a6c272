"""A file of the Society of Actuaries' repository, as either of its two formats describes it."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from closetable.reading.labels.numbers import parse_number

_AGE_AXIS = re.compile(r"(?i)(attained )?age")
_EARLIEST_YEAR = 1500


class Axis(NamedTuple):
    name: str
    lowest: str = ""
    highest: str = ""

    @property
    def is_years(self) -> bool:
        """By its values, since some files give their two axes each other's names."""
        return parse_number(self.lowest) >= _EARLIEST_YEAR


class SoaValue(NamedTuple):
    place: tuple[str, ...]  # along each axis, outermost first
    text: str
    line: int


@dataclass
class SoaTable:
    description: str = ""
    scaling: str = ""
    axes: list[Axis] = field(default_factory=list)
    values: list[SoaValue] = field(default_factory=list)

    @property
    def is_by_age_alone(self) -> bool:
        """An ultimate table may keep an axis for its one duration."""
        return (
            bool(self.axes and _AGE_AXIS.fullmatch(self.axes[0].name.strip()))
            and all(axis.lowest == axis.highest != "" for axis in self.axes[1:])
            and not any(axis.is_years for axis in self.axes)
        )

    @property
    def is_by_age_and_year(self) -> bool:
        names = [axis.name.strip().lower() for axis in self.axes]
        return len(names) == 2 and "age" in names and sum(axis.is_years for axis in self.axes) == 1

    @property
    def duration(self) -> float:
        """Of a table by age alone. Rates with no duration hold for ever."""
        return parse_number(self.axes[1].lowest) if len(self.axes) > 1 else math.inf


@dataclass
class SoaFile:
    name: str
    title: str = ""
    content_type: str = ""
    tables: list[SoaTable] = field(default_factory=list)
    sheet: str | None = None  # if it is one of a workbook
