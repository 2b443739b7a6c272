"""How many lives a label says that its rates are for: per 1,000, ‰, 1000qx."""

import re

from closetable.reading.labels import vocabulary
from closetable.reading.labels.words import folded, mentions, spaced

_POWER_OF_TEN = r"(1(?:[ ,.']?0){2,6})(?!\d)"
_SCALE = re.compile(
    rf"(?:(?<![a-z])(?:{vocabulary.PER_WORDS})|x)[ _]*{_POWER_OF_TEN}"  # per 1,000
    rf"|^{_POWER_OF_TEN}[ *x×]*n?[qm]"  # 1000qx
)


def stated_per(label: str) -> float | None:
    if match := _SCALE.search(folded(label)):
        return float(re.sub(r"\D", "", match[1] or match[2]))
    if "‰" in label or "%" in label:
        return 1000.0 if "‰" in label else 100.0
    return next(
        (per for per, each in vocabulary.SCALE_WORDS.items() if mentions(spaced(label), each)), None
    )


def is_per_population(label: str) -> bool:
    """As anything per 1,000 population, or person-years, is."""
    scale = _SCALE.search(folded(label))
    if not scale:
        return False
    before, after = spaced(scale.string[: scale.start()]), spaced(scale.string[scale.end() :])
    kinds = vocabulary.ROLE_WORDS["exposure"], vocabulary.ROLE_WORDS["L"]
    is_base = any(mentions(after, each) for each in (*kinds, vocabulary.PEOPLE_WORDS))
    return is_base and not any(mentions(before, each) for each in kinds)
