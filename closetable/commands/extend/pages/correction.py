"""What --overstated-ages did: the reported rates beside the corrected, and how far e(65) moved."""

from collections.abc import Sequence

from closetable.commands.extend.schema import ClosedTable, CorrectedGroup, CorrectionEntry
from closetable.report.blocks import TextTable, is_number, number
from closetable.report.sections import table_label

PENSION_AGE = 65
GROUPS_IN_BRIEF = 6  # what fits a terminal
TELLING_AGE = 80  # of the one group that is shown for each of many tables


def in_brief(table: ClosedTable) -> str | None:
    if not (found := table.get("correction")):
        return None
    text = f"for overstated ages, from {table['join']['from']}"
    if found["evened_from"] is not None:
        text += f"; heaping evened out from {found['evened_from']}"
    age = _age(found)
    if age is None:
        return text
    before, after = found["e_uncorrected"][age], table["e"][age]
    return f"{text}; e({age}) moves by {after - before:+.2f}, from {before:.2f} to {after:.2f}"


def _age(found: CorrectionEntry) -> str | None:
    ages = [age for age, value in found["e_uncorrected"].items() if is_number(value)]
    return min(ages, key=lambda age: abs(int(age) - PENSION_AGE), default=None)


def by_group(table: ClosedTable, caption: str = "", in_full: bool = False) -> list[TextTable]:
    groups = table["correction"]["groups"] if "correction" in table else []
    if not groups:
        return []
    if in_full:
        rows = [[_name(group), *_cells(group)] for group in groups]
        return [TextTable(["ages", "reported m", "corrected m", "change"], rows, caption)]
    if len(groups) > GROUPS_IN_BRIEF:
        groups = groups[::-2][::-1]
    labels = ("reported", "corrected", "change")
    rows = [list(row) for row in zip(labels, *map(_cells, groups), strict=True)]
    return [TextTable(["death rate at", *map(_name, groups)], rows, caption)]


def by_table(tables: Sequence[ClosedTable]) -> list[TextTable]:
    rows = []
    for table in tables:
        if (found := table.get("correction")) and found["groups"] and (age := _age(found)):
            group = min(found["groups"], key=lambda group: abs(group["first_age"] - TELLING_AGE))
            moved = table["e"][age] - found["e_uncorrected"][age]
            rows.append(
                [table_label(table), _name(group), *_cells(group)[:2], f"e({age}) {moved:+.2f}"]
            )
    headings = ["table", "ages", "reported m", "corrected m", "moves"]
    caption = "The correction for overstated ages."
    if any("pool" in table for table in tables):
        caption += " A small part's move is mostly chance in its deaths, which the curve removes."
    return [TextTable(headings, rows, caption)] if rows else []


def _name(group: CorrectedGroup) -> str:
    last = group["last_age"]
    return f"{group['first_age']}+" if last is None else f"{group['first_age']}-{last}"


def _cells(group: CorrectedGroup) -> list[str]:
    reported, corrected = group["reported"], group["corrected"]
    change = f"{corrected / reported - 1:+.0%}" if reported else "-"
    return [number(reported, ".4f"), number(corrected, ".4f"), change]
