"""A common cause of death has rates that a whole population might have; only labels tell."""

import numpy as np

from closetable.reading.labels import vocabulary
from closetable.reading.labels.meanings import words_apart
from closetable.reading.labels.words import mentions, spaced
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.column import Ground
from closetable.tables.notices import Notices


def warn_of_single_causes(raw: RawTables, notices: Notices) -> None:
    for name in (each for each in raw.keys[0] if mentions(spaced(each), vocabulary.CAUSE_WORDS)):
        is_one = np.array([_is_one_cause(key.get(name, "")) for key in raw.keys])
        message = "One cause of death makes no life table. Choose all causes with --select."
        notices.warn(is_one, "not-mortality", message)
    notices.warn(
        raw.by_block(_is_headed_by_cause),
        "not-mortality",
        lambda row: (
            f"Column {raw.block_of(row).source.name} seems to hold one cause of death, which makes "
            "no life table. If it holds all the deaths of some patients, add 'patients' to its "
            "heading."
        ),
    )


def _is_one_cause(value: str) -> bool:
    return any(map(str.isalpha, value)) and not mentions(spaced(value), vocabulary.ALL_WORDS)


def _is_headed_by_cause(block: TableBlock) -> bool:
    words = words_apart(" ".join(block.source.labels))
    is_cause = mentions(words, vocabulary.COMMON_CAUSE_WORDS)
    is_told = block.source.verdict.ground == Ground.TOLD
    return is_cause and not (is_told or mentions(words, vocabulary.PATIENT_WORDS))
