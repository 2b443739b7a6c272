"""The Python API. Keywords are the command line's options; None leaves one at its default."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, TypeAlias

import pandas as pd

from closetable.commands.close.command import CLOSE
from closetable.commands.command import Command
from closetable.commands.compare.command import COMPARE
from closetable.commands.dataframes import run
from closetable.commands.extend.command import EXTEND
from closetable.commands.keyword_help import with_keyword_help
from closetable.commands.lifespan.command import LIFESPAN
from closetable.commands.max_age.command import MAX_AGE
from closetable.commands.older_keywords import without_effect
from closetable.commands.read.command import READ

OneInput: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame | pd.Series
Data: TypeAlias = OneInput | Sequence[OneInput]
Texts: TypeAlias = str | int | Iterable[str | int]
Ages: TypeAlias = str | Iterable[int]
Share: TypeAlias = float | str


class ClosetableWarning(UserWarning):
    """A table that failed in a batch, or a result that needs a second look."""


@with_keyword_help(READ)
def read(
    data: Data,
    *,
    select: Texts | None = None,
    omit: Texts | None = None,
    exposures: OneInput | None = None,
    sex: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
) -> pd.DataFrame:
    """The tables of a published file in tidy form, which the other functions accept.

    >>> closetable.read("sample:elt14.csv", select="female")
    """
    return _run(READ, **locals()).dropna(axis="columns", how="all")


@with_keyword_help(CLOSE)
def close(
    data: Data,
    *,
    select: Texts | None = None,
    omit: Texts | None = None,
    exposures: OneInput | None = None,
    sex: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
    max_age: int | None = None,
    from_age: int | None = None,
    match_open_group: bool | None = None,
    pool: str | None = None,
    overstated_ages: bool | None = None,
    interval: Share | None = None,
    no_interval: bool | None = None,
    interest: Share | None = None,
    payments: int | None = None,
    cohorts: bool | None = None,
    abridged: bool | None = None,
    wide: str | None = None,
) -> pd.DataFrame:
    """Close each table as well as we can, with every choice made for you. One row an age.

    >>> closetable.close("sample:elt14.csv", interest="3%")
    """
    return _run(CLOSE, **locals())


@with_keyword_help(EXTEND)
def extend(
    data: Data,
    *,
    select: Texts | None = None,
    omit: Texts | None = None,
    exposures: OneInput | None = None,
    sex: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
    law: str | None = None,
    preset: str | None = None,
    fit_ages: Ages | None = None,
    loss: str | None = None,
    fix: Mapping[str, float] | Sequence[str] | str | None = None,
    coherent: bool | None = None,
    assume_exposure: float | None = None,
    midpoint: bool | None = None,
    from_age: int | None = None,
    from_deaths: float | None = None,
    blend: int | None = None,
    smooth: str | None = None,
    smooth_h: float | None = None,
    smooth_order: int | None = None,
    max_age: int | None = None,
    ending: str | None = None,
    grade: str | None = None,
    grade_from: int | None = None,
    curvature: float | None = None,
    cap: float | None = None,
    match_open_group: bool | None = None,
    growth: Share | None = None,
    fit_open_group: bool | None = None,
    one_year_from: int | None = None,
    reference: OneInput | None = None,
    reference_select: Texts | None = None,
    converge: Share | None = None,
    converge_from: int | None = None,
    pool: str | None = None,
    overstated_ages: bool | None = None,
    base_year: int | None = None,
    fade_to: int | None = None,
    cohorts: bool | None = None,
    interest: Share | None = None,
    payments: int | None = None,
    ax: str | None = None,
    radix: float | None = None,
    abridged: bool | None = None,
    interval: Share | None = None,
    seed: int | None = None,
    wide: str | None = None,
) -> pd.DataFrame:
    """Close each table: fit a tail, join it to the data, and end it. One row an age.

    >>> closetable.extend("sample:elt14.csv", law="learned", interval=0.9)
    """
    return _run(EXTEND, **locals())


@with_keyword_help(COMPARE)
def compare(
    data: Data,
    *,
    select: Texts | None = None,
    omit: Texts | None = None,
    exposures: OneInput | None = None,
    sex: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
    laws: str | Iterable[str] | None = None,
    holdout: int | None = None,
    rank_by: str | None = None,
    preset: str | None = None,
    fit_ages: Ages | None = None,
    loss: str | None = None,
    fix: Mapping[str, float] | Sequence[str] | str | None = None,
    coherent: bool | None = None,
    assume_exposure: float | None = None,
    midpoint: bool | None = None,
    from_age: int | None = None,
    from_deaths: float | None = None,
    blend: int | None = None,
    smooth: str | None = None,
    smooth_h: float | None = None,
    smooth_order: int | None = None,
    max_age: int | None = None,
    ending: str | None = None,
    grade: str | None = None,
    grade_from: int | None = None,
    curvature: float | None = None,
    cap: float | None = None,
    match_open_group: bool | None = None,
    growth: Share | None = None,
    fit_open_group: bool | None = None,
    one_year_from: int | None = None,
    reference: OneInput | None = None,
    reference_select: Texts | None = None,
    converge: Share | None = None,
    converge_from: int | None = None,
    interest: Share | None = None,
    payments: int | None = None,
    ax: str | None = None,
    **older: Any,
) -> pd.DataFrame:
    """Fit several laws to one window, and rank them. One row a table and law, best first.

    >>> closetable.compare("sample:elt14.csv", laws=["kannisto", "beard"])
    """
    return _run(COMPARE, **locals())


@with_keyword_help(MAX_AGE)
def max_age(
    data: Data,
    *,
    select: Texts | None = None,
    omit: Texts | None = None,
    exposures: OneInput | None = None,
    sex: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
    fit_ages: Ages | None = None,
    pivot: float | None = None,
    factor: float | None = None,
    wittstein_ages: Ages | None = None,
    trend: bool | None = None,
    loss: str | None = None,
    ax: str | None = None,
    **older: Any,
) -> pd.DataFrame:
    """Thomson's maximum age, and a direct estimate. One row a table.

    >>> closetable.max_age("sample:thomson.csv", trend=True, omit="1959-61")
    """
    return _run(MAX_AGE, **locals())


@with_keyword_help(LIFESPAN)
def lifespan(
    data: Data,
    *,
    select: Texts | None = None,
    omit: Texts | None = None,
    exposures: OneInput | None = None,
    sex: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str] | Sequence[str] | str | None = None,
    measure: str | None = None,
    per: float | None = None,
    age_groups: bool | None = None,
    k: int | None = None,
    lives: float | None = None,
    bootstrap: int | None = None,
    law: str | None = None,
    preset: str | None = None,
    fit_ages: Ages | None = None,
    loss: str | None = None,
    fix: Mapping[str, float] | Sequence[str] | str | None = None,
    coherent: bool | None = None,
    assume_exposure: float | None = None,
    midpoint: bool | None = None,
    from_age: int | None = None,
    from_deaths: float | None = None,
    blend: int | None = None,
    smooth: str | None = None,
    smooth_h: float | None = None,
    smooth_order: int | None = None,
    max_age: int | None = None,
    ending: str | None = None,
    grade: str | None = None,
    grade_from: int | None = None,
    curvature: float | None = None,
    cap: float | None = None,
    match_open_group: bool | None = None,
    growth: Share | None = None,
    fit_open_group: bool | None = None,
    one_year_from: int | None = None,
    reference: OneInput | None = None,
    reference_select: Texts | None = None,
    converge: Share | None = None,
    converge_from: int | None = None,
    ax: str | None = None,
    seed: int | None = None,
    **older: Any,
) -> pd.DataFrame:
    """The modal age, compression, percentiles and oldest age. One row a table.

    >>> closetable.lifespan("sample:elt14.csv", bootstrap=0)
    """
    return _run(LIFESPAN, **locals())


def _run(
    command: Command, data: Data, older: Mapping[str, Any] | None = None, **options: Any
) -> pd.DataFrame:
    idle = without_effect(command, older or {})
    result, complaints = run(command, data, {**options, **(older or {})})
    for complaint in (*idle, *complaints):
        warnings.warn(complaint, ClosetableWarning, stacklevel=3)
    return result
