"""The rule for deaths and exposures, which are known by their ratio: a human death rate."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from closetable.reading.labels.vocabulary import ALL_WORDS, EXPOSURE_LETTERS
from closetable.reading.meaning.arithmetic import MOST_AGES, SAME_Q, SAME_TABLE
from closetable.reading.meaning.roles.column import Column, Ground, Verdict
from closetable.reading.meaning.roles.evidence import RoleEvidence, SectionView, guess_notice
from closetable.reading.meaning.roles.role import (
    EXPOSURES,
    NOUNS,
    SELF_SUFFICIENT,
    SUMS_OF_SURVIVORS,
    Role,
)
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import as_typed
from closetable.tables.arrays import row_median

_MOST_CANDIDATES = 200  # of one population; every two of them are tried
_ROUNDED_RATE = 0.02  # counts give the rate beside them within this, if it was only rounded

Pair = tuple[Column, Column]  # deaths, exposure


def by_ratio(view: SectionView) -> Iterator[RoleEvidence]:
    """The deaths or exposures that no heading names, where only one reading fits."""
    shapes, populations = view.shapes, defaultdict(list)
    for column in view.candidates:
        populations[column.population, column.amounts].append(column)
    for own in (each for each in populations.values() if 1 < len(each) <= _MOST_CANDIDATES):
        pairs = [
            (one, other) for one in _with(own, Role.DEATHS) for other in _with(own, *EXPOSURES)
        ]
        if view.overrides.measure in SELF_SUFFICIENT or _has_life_table(own, shapes):
            yield from _sources_of_rates(own, shapes)
        elif not pairs or (len(own) == 2 and human_pairs([pairs[0][1]], [pairs[0][0]], shapes)):
            pairs = _unnamed_pairs(own, shapes)
            yield from (each for pair in pairs for each in _as_counts(*pair, shapes))
        yield from _parts_of_deaths(own, shapes) if len(_with(own, *EXPOSURES)) == 1 else ()
        doubted = [each for each in own if each.is_undecided] + _with(own, Role.DEATHS)[1:]
        for pair in pairs if doubted else ():
            for column in set(_rates_near(pair, doubted, shapes, _ROUNDED_RATE)) - set(pair):
                yield RoleEvidence(
                    column, Verdict(Ground.RATIO, explanation="deaths over exposure")
                )


def _with(columns: list[Column], *roles: Role | None) -> list[Column]:
    return [each for each in columns if each.role in roles]


def _parts_of_deaths(columns: list[Column], shapes: Shapes) -> Iterator[RoleEvidence]:
    """Over one exposure, fewer deaths than "all deaths" are those of a cause, or a place."""
    deaths = _with(columns, Role.DEATHS)
    for whole in (each for each in deaths if each.says(ALL_WORDS) in each.labels):
        for part in (each for each in deaths if each is not whole):
            if not (shapes.values[part.position] > shapes.values[whole.position]).any():
                reason = f"a part of the deaths in column {whole.name}"
                yield RoleEvidence(part, Verdict(Ground.RATIO, explanation=reason))


def _has_life_table(columns: list[Column], shapes: Shapes) -> bool:
    """Beside deaths that are not its decrements, a column headed l(x) may be their exposure."""
    has_functions = any(each.verdict.explanation for each in columns)
    return bool(_with(columns, Role.Q, Role.M)) or any(
        each.is_firm or shapes.from_radix[each.position] or has_functions
        for each in _with(columns, Role.SURVIVORS)
    )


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


def _unnamed_pairs(columns: list[Column], shapes: Shapes) -> list[Pair]:
    """Pairs that share no column; failing that, those whose ratio the file itself gives."""
    unknown = [each for each in columns if each.is_undecided]
    deaths, exposures = _with(columns, Role.DEATHS), _with(columns, *EXPOSURES)
    unsure = [each for each in columns if each.verdict.ground >= Ground.HEADING]
    misnamed = _with(unsure, Role.SURVIVORS, *SUMS_OF_SURVIVORS)
    loose = _with(unsure, Role.DEATHS, *EXPOSURES)
    lettered = [each for each in (*unknown, *misnamed) if each.letter in EXPOSURE_LETTERS]
    pairs = human_pairs(deaths or unknown, exposures or [*unknown, *misnamed], shapes)
    pairs = pairs or human_pairs([*deaths, *loose], [*exposures, *loose], shapes)
    if not pairs and len(deaths) == len(lettered) == 1 and not shapes.telling[deaths[0].position]:
        pairs = [(deaths[0], lettered[0])]
    pairs = list(dict.fromkeys(pairs))
    for chosen in (pairs, [pair for pair in pairs if _rates_near(pair, columns, shapes, SAME_Q)]):
        if len({each for pair in chosen for each in pair}) == 2 * len(chosen) > 0:
            return chosen
    return []


def _as_counts(dying: Column, at_risk: Column, shapes: Shapes) -> Iterator[RoleEvidence]:
    role = at_risk.role if at_risk.role in EXPOSURES else None
    role = role or (Role.INITIAL if _dwindles_by(dying, at_risk, shapes) else Role.EXPOSURE)
    is_usual = dying.role == Role.DEATHS and at_risk.letter in EXPOSURE_LETTERS
    other = at_risk.option("initial-exposure" if role == Role.EXPOSURE else "exposure")
    message = (
        f"Columns {dying.name} and {at_risk.name} are read as deaths and {NOUNS[role]}, since "
        f"their ratio is a human death rate. If not, {as_typed([other])}."
    )
    ground = min(Ground.RATIO, dying.verdict.ground)
    yield RoleEvidence(dying, Verdict(ground, Role.DEATHS, notice=guess_notice(message, is_usual)))
    yield RoleEvidence(at_risk, Verdict(Ground.RATIO, role))


def _dwindles_by(deaths: Column, lives: Column, shapes: Shapes) -> bool:
    """A closed group: each age's lives are the last one's less its deaths."""
    lost, died = -np.diff(shapes.values[lives.position]), shapes.values[deaths.position, :-1]
    close = np.abs(lost - died) <= shapes.units[lives.position] + SAME_Q * died
    return bool(close.sum() >= MOST_AGES * np.isfinite(lost).sum())


def _rates_near(pair: Pair, among: list[Column], shapes: Shapes, tolerance: float) -> list[Column]:
    """The columns that are the pair's ratio, at some scale."""
    factor = np.log10(shapes.values[[each.position for each in among]] / _ratios([pair], shapes))
    usable = np.isfinite(factor)
    power = np.rint(row_median(factor, usable))
    off = row_median(np.abs(factor - power[:, None]), usable) * np.log(10)
    return [among[row] for row in np.flatnonzero((off < tolerance) & (power >= 0))]


def _sources_of_rates(columns: list[Column], shapes: Shapes) -> Iterator[RoleEvidence]:
    """Offices print the counts from which they made the rates."""
    unexplained = [each for each in columns if not each.verdict.explanation]
    unknown = _with(unexplained, None, Role.YEARS_LIVED, Role.YEARS_TO_LIVE)
    deaths, exposures = _with(unexplained, Role.DEATHS), _with(columns, *EXPOSURES)
    for column in deaths if _with(columns, Role.SURVIVORS) else ():
        if column.letter == "D" or not shapes.survivor_like[column.position]:
            reason = "deaths, or their discounted value, beside a whole life table"
            yield RoleEvidence(column, column.verdict._replace(explanation=reason))
    rates = _with(columns, Role.Q, Role.M) or _with(columns, None, Role.RATE)
    for pair in human_pairs([*deaths, *unknown], [*exposures, *unknown], shapes) if unknown else ():
        if _rates_near(pair, rates, shapes, SAME_TABLE):
            verdict = Verdict(Ground.RATIO, None, "counts whose ratio the rates already give")
            yield from (RoleEvidence(each, verdict) for each in pair if each in unknown)
