"""A statistical office's cube of values, and what its dimensions hold."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from closetable.reading.formats.units import Measure, Unit, measure_in
from closetable.reading.labels.ages import parse_age
from closetable.reading.labels.meanings import ASIDE_ROLES, key_kind, meaning_of, names_age
from closetable.tables.arrays import Floats

_FEWEST_AGES = 3
_LABELS_SEARCHED = 300  # a dimension of places may have thousands
_AGES_FOR_A_SHAPE = 15
_MOST_MEASURES = 12
_STEEP = 3  # from youth to old age, q rises and l(x) falls by far more than this factor
_UNIT_DIMENSION = re.compile(r"(?i)units?( of measure)?")


class Dimension(NamedTuple):
    name: str
    labels: Sequence[str]
    codes: Sequence[str]  # the labels again, if it has none
    role: str = ""  # "time" or "metric"
    units: Sequence[Unit] = ()  # of each measure
    totals: frozenset[int] = frozenset()  # the labels that stand for a sum of others

    @property
    def is_unit(self) -> bool:
        return len(self.labels) == 1 and bool(_UNIT_DIMENSION.fullmatch(self.name))

    @property
    def is_frequency(self) -> bool:
        """Eurostat says of every annual table that it is annual."""
        return len(self.labels) == 1 and self.name == "freq"


@dataclass(frozen=True, eq=False)
class Cube:
    title: str
    dimensions: Sequence[Dimension]
    values: Floats  # the last dimension varies fastest; NaN is missing
    unit: Unit = Unit()

    def arranged(self, *groups: Sequence[int]) -> Floats:
        """The values, with one axis for each group of dimensions."""
        sizes = [len(each.labels) for each in self.dimensions]
        # Dimensions of one label change no position, and NumPy limits the number of axes.
        long_axes = [axis for axis, size in enumerate(sizes) if size > 1]
        order = [long_axes.index(axis) for group in groups for axis in group if axis in long_axes]
        values = self.values.reshape([sizes[axis] for axis in long_axes]).transpose(order)
        return values.reshape([math.prod(sizes[axis] for axis in group) for group in groups])


def cube_size(dimensions: Sequence[Dimension]) -> int:
    return math.prod(len(each.labels) for each in dimensions)


def age_axis(cube: Cube) -> int | None:
    """Among the dimensions whose labels are mostly ages: one so named, else the longest."""
    ranks = {}
    for axis, dimension in enumerate(cube.dimensions):
        ages = {age.start for age in map(parse_age, dimension.labels[:_LABELS_SEARCHED]) if age}
        is_named = names_age(dimension.name)
        could_be = is_named or not (dimension.role or key_kind(dimension.name))
        if could_be and len(ages) >= max(_FEWEST_AGES, len(dimension.labels) / 3):
            ranks[axis] = is_named, len(ages)
    return max(ranks, key=ranks.__getitem__, default=None)


def metric_axis(cube: Cube, ages: int) -> int | None:
    """The dimension that lists measures. Eurostat and many .px files do not declare it."""
    ranks = {}
    for axis, dimension in enumerate(cube.dimensions):
        names = _measure_names(dimension)[:_LABELS_SEARCHED]
        named = len({meaning_of(each).role for each in names} - {None, *ASIDE_ROLES})
        is_lone = named == len(dimension.labels) == 1 and not key_kind(dimension.name)
        if axis != ages and (named > 1 or is_lone or dimension.role == "metric"):
            ranks[axis] = named > 1, dimension.role == "metric", named
    if ranks or meaning_of(cube.title).role:
        return max(ranks, key=ranks.__getitem__, default=None)
    others = (axis for axis in range(len(cube.dimensions)) if axis != ages)
    return next((axis for axis in others if _rises_and_falls(cube, axis, ages)), None)


def _rises_and_falls(cube: Cube, axis: int, ages: int) -> bool:
    """In any language, one measure of a life table climbs with age while another drops."""
    if len(cube.dimensions[axis].labels) > _MOST_MEASURES or cube.dimensions[axis].role:
        return False
    rest = [other for other in range(len(cube.dimensions)) if other not in (axis, ages)]
    is_age = [bool(parse_age(label)) for label in cube.dimensions[ages].labels]
    if sum(is_age) < _AGES_FOR_A_SHAPE:
        return False
    by_age = np.nansum(cube.arranged([axis], [ages], rest), axis=2)[:, is_age]
    young, _, old = (third.mean(axis=1) for third in np.array_split(by_age, 3, axis=1))
    return bool((old > _STEEP * young).any() and (young > _STEEP * old).any())


def _measure_names(dimension: Dimension) -> list[str]:
    """A code such as qx is surer than a label in a language that is not known."""
    return [
        f"{label} ({code})" if re.fullmatch("n?[qmlpdeaLT]x", code) and code not in label else label
        for label, code in zip(dimension.labels, dimension.codes, strict=True)
    ]


def measures_of(cube: Cube, metric: int | None) -> list[Measure]:
    labels = [""] if metric is None else _measure_names(cube.dimensions[metric])
    units = (metric is not None and cube.dimensions[metric].units) or [Unit()] * len(labels)
    # With several measures, the cube's own unit is that of the first, or a list.
    common = [Unit((each.labels[0],)) for each in cube.dimensions if each.is_unit]
    common += [cube.unit] if len(labels) == 1 else []
    if len(labels) == 1 and not meaning_of(labels[0]).role:
        labels = [" ".join(filter(None, [cube.title, labels[0]])) or "value"]
    return [measure_in(label, [unit, *common]) for label, unit in zip(labels, units, strict=True)]
