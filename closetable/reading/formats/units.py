"""The unit that a cube declares for a measure: rates per so many, or counts in thousands."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from closetable.reading.labels.meanings import meaning_of
from closetable.reading.labels.words import folded

_RATE_ROLES = ("q", "m", "rate")
_MULTIPLES = {
    3: r"thousands?|ths|tusen(tal)?|tusinde?|tuhat(ta)?|tausend|tsd|milliers?|miles|milhares"
    r"|migliaia|duizend(tallen)?|1[ ,.']?000(s|-tal)?|['’]?000s?",
    6: r"millions?|millionen|mio|miljon(er|a+)|millioner|millones|milioni|1([ ,.']?000){2}",
}
# Such as "thousands", "x 1 000", "1000 persons" or "number, in thousands"; not "per thousand".
_IN_MULTIPLES = {
    power: re.compile(rf"(^|(?<!\d), ?|\( ?|\b(in|en|i|em) )([x×] ?)?({words})(?![ ,.']?\d|\w)")
    for power, words in _MULTIPLES.items()
}


class Unit(NamedTuple):
    names: Sequence[str] = ()  # its label and its symbol, or its name in several languages
    power: int = 0  # of the ten by which the values must be multiplied, if that is declared


class Measure(NamedTuple):
    heading: str  # with its unit, if that gives the scale of a rate
    factor: float = 1.0  # which turns the values into single persons or events


def measure_in(label: str, units: Sequence[Unit]) -> Measure:
    """The first of the units that gives a scale holds."""
    meaning = meaning_of(label)
    for unit in units:
        scale = next((name for name in unit.names if meaning_of(name).per), None)
        power = unit.power or _power_in_words(unit.names)
        is_rate = meaning.role in _RATE_ROLES or (scale and not meaning.role)
        if power > 0 and not is_rate:
            return Measure(label, 10.0**power)
        if scale or power < 0:
            return Measure(label if meaning.per else f"{label} ({scale or f'per {10**-power}'})")
    return Measure(label)


def _power_in_words(names: Sequence[str]) -> int:
    texts = [" ".join(folded(name).split()) for name in names]
    found = (power for power, words in _IN_MULTIPLES.items() if any(map(words.search, texts)))
    return next(found, 0)
