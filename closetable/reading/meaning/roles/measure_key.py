"""In a long table, the key column that names the measure: an indicator, element or unit."""

from dataclasses import replace

import numpy as np

from closetable.reading.labels.meanings import ASIDE_ROLES, meaning_of
from closetable.reading.labels.vocabulary import FORM_WORDS
from closetable.reading.labels.words import is_one_of, spaced
from closetable.reading.layout.key_names import KeyColumn
from closetable.reading.layout.row_keys import RowKeys
from closetable.reading.layout.sections import Section
from closetable.reading.layout.strips import Strip, find_strips, value_columns
from closetable.reading.meaning.roles.column import proposed_columns
from closetable.reading.meaning.roles.counts import human_pairs
from closetable.reading.meaning.roles.role import SOURCES, Role
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import Overrides

_MOST_MEASURES = 40
_COLUMNS_TRIED = 3


def measure_strips(section: Section, keys: RowKeys, overrides: Overrides) -> list[Strip]:
    """A measure given as a number, a share and a rate is three measures."""
    key = _measure_key(section, keys, overrides)
    form = next((each for each in keys.columns if each is not key and _names_forms(each)), None)
    if key and form:
        pairs, codes = np.unique(np.stack([key.codes, form.codes]), axis=1, return_inverse=True)
        names = (f"{key.values[one]} {form.values[other]}" for one, other in pairs.T.tolist())
        others = [each for each in keys.columns if each is not key and each is not form]
        key = key._replace(codes=codes.ravel(), values=dict(enumerate(names)))
        keys = keys._replace(columns=[key, *others])
    return find_strips(section, keys, key)


def _names_forms(key: KeyColumn) -> bool:
    return len(key.values) > 1 and all(
        is_one_of(spaced(value), FORM_WORDS) for value in key.values.values()
    )


def _measure_key(section: Section, keys: RowKeys, overrides: Overrides) -> KeyColumn | None:
    indices = value_columns(section, keys)
    if not indices or any(section.declared_role(index) in SOURCES for index in indices):
        return None
    possible = [
        key
        for key in keys.columns
        if len(key.values) <= _MOST_MEASURES and key.name not in ("sex", "year")
    ]
    for key in possible:
        if any(
            overrides.columns.get(value.casefold(), "key") != "key" for value in key.values.values()
        ):
            return key
    if any(section.told_role(index, overrides) in SOURCES for index in indices):
        return None
    headed = {meaning_of(text).role for index in indices for text in section.own_headings(index)}
    is_headed = bool(headed - {None, Role.WIDTH, *ASIDE_ROLES})
    if is_headed and len(indices) > 1:
        return None
    tried = replace(section, columns=indices[:_COLUMNS_TRIED])
    possible.sort(key=lambda key: -len(_roles(key)))
    for key in possible:
        # Tables too may be called "Survivor" or "Population 1", so under qx the numbers must agree.
        if _names_measures(key) and (not is_headed or _parts_shapes(tried, keys, key, overrides)):
            return key
    varied = (key for key in possible if len(key.values) > 1 and not is_headed)
    return next((key for key in varied if _parts_shapes(tried, keys, key, overrides)), None)


def _roles(key: KeyColumn) -> set[str]:
    return {role for value in key.values.values() if (role := meaning_of(value).role)} - {Role.NOTE}


def _names_measures(key: KeyColumn) -> bool:
    roles = _roles(key)
    named = sum(bool(meaning_of(value).role) for value in key.values.values())
    is_telling = len(roles) > 1 or named * 2 >= len(key.values)
    return is_telling and not roles.isdisjoint((*SOURCES, Role.P, Role.EXPOSURE, Role.EX))


def _parts_shapes(section: Section, keys: RowKeys, key: KeyColumn, overrides: Overrides) -> bool:
    """Whether its values part rates from survivors, or deaths from exposures."""
    strips = find_strips(section, keys, key)
    columns, shapes = proposed_columns(strips), Shapes.of(strips)
    if np.any(shapes.rate_like) and np.any(shapes.falls & shapes.telling):
        return True
    same_column = [each for each in columns if each.strip.index == strips[0].index]
    return bool(human_pairs(same_column, same_column, shapes))
