"""Deaths and exposures, known by their ratio, which is a human death rate."""

import numpy as np

from closetable.reading.labels.vocabulary import EXPOSURE_LETTERS
from closetable.reading.meaning.arithmetic import SAME_Q
from closetable.reading.meaning.roles.column import (
    EXPOSURE_ROLES,
    NOUNS,
    Column,
    guess_notice,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import as_typed
from closetable.tables.arrays import row_median

_MOST_CANDIDATES = 200  # of one population; every two of them are tried
_NEAR_RATE = 0.25  # counts give the rate beside them within this, if that was graduated
_ROUNDED_RATE = 0.02  # or within this, if it was only rounded
_AGREEING_SHARE = 0.8  # of the ages

Pair = tuple[Column, Column]  # deaths, exposure


def pair_counts(columns: list[Column], shapes: Shapes) -> None:
    """Find the deaths or exposures that no heading names, where only one reading fits."""
    populations: dict[object, list[Column]] = {}
    for column in columns:
        populations.setdefault((column.population, column.amounts), []).append(column)
    for own in populations.values():
        if not 1 < len(own) <= _MOST_CANDIDATES:
            continue
        roles = {each.role for each in own}
        has_life_table = bool(roles & {"q", "m"}) or any(
            _is_life_tables_l(each, own, shapes) for each in own
        )
        if has_life_table:
            _explain_sources(own, shapes)
        elif not ("deaths" in roles and roles.intersection(EXPOSURE_ROLES)):
            _take_pairs(own, shapes)
        _explain_crude_rates(own, shapes)


def _is_life_tables_l(column: Column, columns: list[Column], shapes: Shapes) -> bool:
    """Beside deaths that are not its decrements, a column headed l(x) may be their exposure."""
    has_functions = any(each.explanation for each in columns)
    certain = column.firm or shapes.from_radix[column.position] or has_functions
    return column.role == "l" and bool(certain)


def human_pairs(deaths: list[Column], exposures: list[Column], shapes: Shapes) -> list[Pair]:
    pairs = [
        (one, other)
        for one in deaths
        for other in exposures
        if one is not other and not shapes.surely_rate[[one.position, other.position]].any()
    ]
    ratios = shapes.like(_ratios(pairs, shapes))
    return [pair for pair, scale in zip(pairs, ratios.rate_scale, strict=True) if scale == 1]


def _ratios(pairs: list[Pair], shapes: Shapes) -> np.ndarray:
    deaths, exposure = (shapes.values[[pair[side].position for pair in pairs]] for side in (0, 1))
    return np.where(exposure > 0, deaths / exposure, np.nan)


def _take_pairs(columns: list[Column], shapes: Shapes) -> None:
    unknown = [each for each in columns if each.is_open]
    deaths = [each for each in columns if each.role == "deaths"]
    exposures = [each for each in columns if each.role in EXPOSURE_ROLES]
    misnamed = [each for each in columns if each.role in ("l", "L", "e", "T") and not each.firm]
    loose = [each for each in (*deaths, *exposures) if not each.firm]
    lettered = [each for each in (*unknown, *misnamed) if each.letter in EXPOSURE_LETTERS]
    pairs = human_pairs(deaths or unknown, exposures or [*unknown, *misnamed], shapes)
    pairs = pairs or human_pairs([*deaths, *loose], [*exposures, *loose], shapes)
    if not pairs and len(deaths) == len(lettered) == 1 and not shapes.telling[deaths[0].position]:
        pairs = [(deaths[0], lettered[0])]
    pairs = _one_reading(list(dict.fromkeys(pairs)), columns, shapes)
    for dying, at_risk in pairs:
        role = at_risk.role if at_risk.role in EXPOSURE_ROLES else None
        role = role or ("initial" if _dwindles_by(dying, at_risk, shapes) else "exposure")
        is_usual = dying.role == "deaths" and at_risk.letter in EXPOSURE_LETTERS
        other = at_risk.option("initial-exposure" if role == "exposure" else "exposure")
        message = (
            f"Columns {dying.name} and {at_risk.name} are read as deaths and {NOUNS[role]}, since "
            f"their ratio is a human death rate. If not, {as_typed([other])}."
        )
        dying.role, at_risk.role = "deaths", role
        dying.notice = guess_notice(message, is_sure=is_usual)


def _one_reading(pairs: list[Pair], columns: list[Column], shapes: Shapes) -> list[Pair]:
    """Pairs that share no column; failing that, those whose ratio the file itself gives."""
    for chosen in (pairs, [pair for pair in pairs if _rates_near([pair], columns, shapes, SAME_Q)]):
        if len({each for pair in chosen for each in pair}) == 2 * len(chosen) > 0:
            return chosen
    return []


def _dwindles_by(deaths: Column, lives: Column, shapes: Shapes) -> bool:
    """A closed group: each age's lives are the last one's less its deaths."""
    lost, died = -np.diff(shapes.values[lives.position]), shapes.values[deaths.position, :-1]
    close = np.abs(lost - died) <= shapes.units[lives.position] + SAME_Q * died
    return bool(close.sum() >= _AGREEING_SHARE * np.isfinite(lost).sum())


def _rates_near(
    pairs: list[Pair], columns: list[Column], shapes: Shapes, tolerance: float
) -> list[Column]:
    """The columns that are the ratio of one of the pairs, at some scale."""
    values, near = shapes.values[[each.position for each in columns]], []
    for ratio in _ratios(pairs, shapes):
        factor = np.log10(values / ratio)
        usable = np.isfinite(factor)
        power = np.rint(row_median(factor, usable))
        off = row_median(np.abs(factor - power[:, None]), usable) * np.log(10)
        near += [columns[row] for row in np.flatnonzero((off < tolerance) & (power >= 0))]
    return near


def _explain_crude_rates(columns: list[Column], shapes: Shapes) -> None:
    deaths = [each for each in columns if each.role == "deaths"]
    exposures = [each for each in columns if each.role in EXPOSURE_ROLES]
    doubted = [each for each in columns if each.is_open or (each in deaths[1:] and not each.firm)]
    for pair in [(one, other) for one in deaths for other in exposures] if doubted else ():
        for column in _rates_near([pair], doubted, shapes, _ROUNDED_RATE):
            if column not in pair:
                column.role, column.explanation = None, "deaths over exposure"


def _explain_sources(columns: list[Column], shapes: Shapes) -> None:
    """Offices print the counts from which they made the rates."""
    unknown = [each for each in columns if each.role in (None, "L", "T") and not each.explanation]
    rates = [each for each in columns if each.role in ("q", "m")]
    deaths = [each for each in columns if each.role == "deaths" and not each.explanation]
    for column in deaths if any(each.role == "l" for each in columns) else ():
        if column.letter == "D" or not shapes.survivor_like[column.position]:
            column.explanation = "deaths, or their discounted value, beside a whole life table"
    if not (unknown and rates):
        return
    exposures = [each for each in columns if each.role in EXPOSURE_ROLES]
    for pair in human_pairs([*deaths, *unknown], [*exposures, *unknown], shapes):
        if _rates_near([pair], rates, shapes, _NEAR_RATE):
            for column in (each for each in pair if each in unknown):
                column.role = None
                column.explanation = "counts whose ratio the rates already give"
