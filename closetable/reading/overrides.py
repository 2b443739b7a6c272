"""What the user tells the reader about a file."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from closetable.errors import UsageError, require_choice, require_range, unknown_name
from closetable.reading.cell_range import CellRange, parse_range
from closetable.reading.labels.meanings import sex_of_value

TypedOption = tuple[str, str]  # a flag and its value, if it takes one
MEASURES = ("q", "m", "l", "deaths")
COLUMN_ROLES = {
    "age": "age",
    "key": "key",
    "ignore": "ignore",
    **{name: name[0] for name in ("q", "qx", "m", "mx", "l", "lx", "px", "ax", "ex")},
    "width": "width",
    "deaths": "deaths",
    "exposure": "exposure",
    "initial-exposure": "initial",
}


@dataclass(frozen=True, eq=False)
class Overrides:
    """The reading options, checked and parsed."""

    select: tuple[str, ...] = ()
    omit: tuple[str, ...] = ()
    sheet: str | None = None
    cell_range: CellRange | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # heading, in lower case -> role
    measure: str | None = None
    per: float | None = None
    age_groups: bool | None = None
    exposures: Any = None  # an input, as the files are
    sex: str | None = None


def build_overrides(
    select: Iterable[str] | None = None,
    omit: Iterable[str] | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Iterable[str] | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
    exposures: Any = None,
    sex: str | None = None,
) -> Overrides:
    require_choice("--measure", measure, MEASURES)
    require_range("--per", per, 1e-9, 1e12)
    if sex is not None and not sex_of_value(sex):
        raise unknown_name("--sex", sex, ("female", "male", "total"))
    try:
        "x".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise UsageError(
            f"--encoding {encoding}: give a name such as cp1251 or shift-jis."
        ) from None
    return Overrides(
        select=_texts(select),
        omit=_texts(omit),
        sheet=sheet,
        cell_range=None if range is None else parse_range(range),
        encoding=encoding,
        columns=_parse_columns(column or ()),
        measure=measure,
        per=per,
        age_groups=age_groups,
        exposures=exposures,
        sex=sex and sex_of_value(sex),
    )


def with_options(overrides: Overrides, options: Iterable[TypedOption]) -> Overrides:
    for flag, value in options:
        if flag == "--column":
            overrides = replace(overrides, columns={**overrides.columns, **_parse_columns(value)})
        elif flag == "--measure":
            overrides = replace(overrides, measure=value)
        elif flag == "--per":
            overrides = replace(overrides, per=float(value))
        else:
            overrides = replace(overrides, age_groups=flag == "--age-groups")
    return overrides


def as_typed(options: Iterable[TypedOption]) -> str:
    return shlex.join(word for option in options for word in option if word)


def _texts(given: Iterable[object] | int | None) -> tuple[str, ...]:
    return (str(given),) if isinstance(given, str | int) else tuple(map(str, given or ()))


def _parse_columns(given: Mapping[str, str] | Iterable[str]) -> dict[str, str]:
    if isinstance(given, Mapping):
        given = [f"{role}={name}" for role, name in given.items()]
    columns = {}
    for text in [given] if isinstance(given, str) else given:
        role, _, name = (part.strip() for part in text.casefold().partition("="))
        if not name:
            raise UsageError(f"--column {text}: write ROLE=NAME, as in --column q=Rate.")
        require_choice("--column", role, COLUMN_ROLES)
        columns[name] = COLUMN_ROLES[role]
    return columns
