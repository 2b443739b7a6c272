"""Keys for the blocks of a file, from their headings, captions and sheets."""

import re
from collections import defaultdict
from collections.abc import Iterator

from closetable.reading.labels.meanings import is_total, key_kind, meaning_of, names_age
from closetable.reading.labels.sexes import sexes_of_letters
from closetable.reading.layout.select_tables import is_ultimate
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.roles.role import COUNTS, SELF_SUFFICIENT, SOURCES, Role
from closetable.tables.batch import Key

_AgesByTable = dict[frozenset[tuple[str, str]], frozenset[int]]
_WORD = re.compile(r"[^\W\d_]+?(?:(?<=[a-z])(?=[A-Z])|(?![^\W\d_]))")  # DeathsMale is two
_RATES = frozenset(SELF_SUFFICIENT)


def block_keys(blocks: list[TableBlock]) -> list[Key]:
    """Sex and year where labels give them, and further names only to tell tables apart."""
    keys: list[Key] = []
    sheets = [(block.section.grid.sheet or "").casefold() for block in blocks]
    letters = sexes_of_letters(sheets) if {"m", "f"} <= set(sheets) <= set("mft") else {}
    for number, (block, year) in enumerate(zip(blocks, _years(blocks), strict=True)):
        sex = _sex(block) or letters.get(sheets[number])
        dating = "cohort" if block.section.heads_cohorts else "year"
        found = {dating: year, "sex": sex, "basis": block.basis}
        in_rows = block.arrangement.keys[0]
        key = {name: value for name, value in found.items() if value and name not in in_rows}
        keys.append(keys[-1] | key if number and _continues(block, blocks[number - 1]) else key)
    if len(blocks) <= 1:
        return keys

    # First by labels that name no measure, since q and l of one table may stand apart.
    for same_role in (False, True):
        clashing = _clashes(blocks, keys, same_role)
        for name, labels in _label_slots(blocks, same_role):
            if not clashing:
                break
            trial = [_extended(key, name, label) for key, label in zip(keys, labels, strict=True)]
            if len(left := _clashes(blocks, trial, same_role)) < len(clashing):
                keys, clashing = trial, left
    if _clashes(blocks, keys, same_role=True):
        keys = [_extended(key, "table", str(number)) for number, key in enumerate(keys, 1)]
    return _without_blank_sex(blocks, keys)


def _without_blank_sex(blocks: list[TableBlock], keys: list[Key]) -> list[Key]:
    """A table that only its want of a sex tells from others takes its own word, or "total"."""

    def others(key: Key) -> frozenset[tuple[str, str]]:
        return frozenset(item for item in key.items() if item[0] != "sex")

    sexed: dict[object, dict[str, TableBlock]] = defaultdict(dict)
    for block, key in zip(blocks, keys, strict=True):
        if "sex" in key:
            sexed[others(key)][key["sex"]] = block
    filled = []
    for block, key in zip(blocks, keys, strict=True):
        peers = sexed.get(others(key), {})
        sex = ""
        if peers and "sex" not in key and "sex" not in block.arrangement.keys[0]:
            word = " ".join(own := _own_words(block, next(iter(peers.values()))))
            if peers.keys() == {"male", "female"}:
                sex = word if word and not is_total(word) else "total"
            elif len(own) == 1:
                sex = word
        filled.append(key | {"sex": sex} if sex and sex not in peers else key)
    return filled


def _own_words(block: TableBlock, peer: TableBlock) -> list[str]:
    """Those of its nearest label that the other lacks."""

    def labels(each: TableBlock) -> list[str]:
        return [*each.lead.labels, *each.section.context]

    shared = set(_WORD.findall(" ".join(labels(peer))))
    own = ([word for word in _WORD.findall(label) if word not in shared] for label in labels(block))
    return next(filter(None, own), [])


def _sex(block: TableBlock) -> str | None:
    """A bare "total" gives way to a sex that is stated further out."""
    own = next((each.sex for each in block.columns.values() if each.sex), None)
    around = sorted(map(meaning_of, block.section.context), key=lambda each: each.bare_total)
    sex = next((each.sex for each in around if each.sex), None)
    if own == "total" and _total_heads_person_years(block):
        return sex or own
    is_bare = own == "total" and any(
        each.bare_total and each.role for each in map(meaning_of, block.lead.labels)
    )
    return (
        (sex or own) if is_bare and len(block.section.columns) == len(block.columns) else own or sex
    )


def _total_heads_person_years(block: TableBlock) -> bool:
    """The heading "Total number of person-years", split over rows, leaves its first word alone."""
    lived = block.columns.get(Role.YEARS_TO_LIVE)
    headings = block.section.own_headings(lived.strip.index) if lived else []
    return any(meaning_of(each).bare_total for each in headings)


def _continues(block: TableBlock, before: TableBlock) -> bool:
    """Whether it is the next panel of a folded table, whose headings it may not repeat."""
    same_rows = block.section.grid is before.section.grid and block.section is not before.section
    gap = block.arrangement.ages[0] - before.arrangement.ages[-1]
    return bool(same_rows and gap == 1 and block.columns.keys() == before.columns.keys())


def _years(blocks: list[TableBlock]) -> list[str | None]:
    """A year in a caption counts only where it varies: titles also carry dates of release."""
    in_captions = [
        next(
            filter(None, (meaning_of(each).year for each in reversed(block.section.captions))), None
        )
        for block in blocks
    ]
    by_sheet = defaultdict(set)
    for block, year in zip(blocks, in_captions, strict=True):
        by_sheet[block.section.grid.sheet].add(year)
    varies = len(set(in_captions)) > 1
    years = []
    for block, year in zip(blocks, in_captions, strict=True):
        sheet = block.section.grid.sheet
        within_sheet = year if len(by_sheet[sheet]) > 1 else None
        of_sheet = meaning_of(sheet or "").year
        own = next((each.year for each in block.columns.values() if each.year), None)
        around = within_sheet or of_sheet or (year if varies else None)
        years.append(own or (None if block.section.has_year_column else around))
    return years


def _label_slots(blocks: list[TableBlock], with_measures: bool) -> Iterator[tuple[str, list[str]]]:
    """For each place that a label can stand, a key's name and every block's label there."""

    def cleaned(labels: list[str]) -> list[str]:
        return [_name_in(*pair, with_measures) for pair in zip(labels, blocks, strict=True)]

    def nth(labels: tuple[str, ...] | list[str], position: int) -> str:
        return labels[position] if position < len(labels) else ""

    section = blocks[0].section
    for row in reversed(range(max(len(block.lead.strip.headings) for block in blocks))):
        corner = (
            section.headings[-1 - row].get(section.ages.index, "")
            if row < len(section.headings)
            else ""
        )
        name = corner if key_kind(corner) == "other" and not names_age(corner) else "table"
        yield name, cleaned([nth(block.lead.strip.headings, row) for block in blocks])
    yield "table", cleaned([nth(block.lead.strip.row_labels, 0) for block in blocks])
    yield (
        "table",
        cleaned(_without_shared_symbol([each.section.grid.sheet or "" for each in blocks])),
    )
    for row in range(max(len(block.section.captions) for block in blocks)):
        yield "table", cleaned([nth(block.section.captions[::-1], row) for block in blocks])


def _without_shared_symbol(sheets: list[str]) -> list[str]:
    """As the "mx" with which --wide ends the name of every sheet."""
    ending = sheets[0].rpartition(" ")[2]
    is_shared = all(sheet.endswith(f" {ending}") for sheet in sheets)
    if not (is_shared and len(ending) > 1 and meaning_of(ending).symbol):
        return sheets
    return [sheet.removesuffix(f" {ending}") for sheet in sheets]


def _name_in(label: str, block: TableBlock, with_measures: bool) -> str:
    """A word for a measure is part of the name where the numbers overruled it."""
    meaning, lead = meaning_of(label), block.lead
    overruled = meaning.role == lead.proposed != lead.role
    if overruled and lead.proposed == Role.BOUND and lead.role in COUNTS:  # Deaths_Low is "Low"
        words = label.replace("_", " ").split()
        return " ".join(word for word in words if meaning_of(word).role != lead.role)
    names_measure = is_ultimate(label) or (meaning.role and lead.proposed and not overruled)
    return meaning.rest if with_measures or not names_measure else ""


def _extended(key: Key, name: str, label: str) -> Key:
    if not label or key.get(name) == label:
        return key
    return {name: ""} | key | {name: f"{key.get(name, '')} {label}".strip()}


def _clashes(blocks: list[TableBlock], keys: list[Key], same_role: bool) -> set[int]:
    """The blocks that give ages which an earlier block has given for the same table."""
    given: dict[object, _AgesByTable] = defaultdict(dict)
    clashing = set()
    for number, (block, key) in enumerate(zip(blocks, keys, strict=True)):
        roles = {role if same_role or role not in _RATES else Role.RATE for role in block.columns}
        ages, tables = frozenset(block.arrangement.ages.tolist()), block.arrangement.identities
        for role in roles.intersection(SOURCES) or roles:
            earlier = given[role, frozenset(key.items())]
            merged = {table: earlier[table] | ages for table in tables if table in earlier}
            if any(not ages.isdisjoint(earlier[table]) for table in merged):
                clashing.add(number)
            earlier.update(dict.fromkeys(tables, ages))
            earlier.update(merged)
    return clashing
