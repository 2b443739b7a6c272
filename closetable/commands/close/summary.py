"""The summary of `close`: what it did and why, the answer, and the command that repeats it."""

import shlex
from collections.abc import Iterator, Sequence

from closetable.closing.endings.registry import ENDINGS
from closetable.commands.extend.pages import method
from closetable.commands.extend.pages import summary as of_extend
from closetable.commands.extend.pages.fit import value_range
from closetable.commands.extend.pages.method import Fact
from closetable.commands.extend.schema import ClosedTable, ExtendReport
from closetable.methods.reliable import LAST_TRUSTED_RATE
from closetable.report import sections
from closetable.report.blocks import Block, CommandLine, Facts, Paragraph, percent

_TOLD_IN_OUR_WORDS = ("Method", "Join", "Ending")


def summary(report: ExtendReport) -> list[Block]:
    tables = sections.succeeded(report)
    if not tables:
        return of_extend.summary(report)
    parts = of_extend.parts_of_summary(report, tables)
    facts = [
        ("Read", method.input_text(tables[0])),
        ("Kept", _kept(tables, is_asked="--from" in report["extend_command"])),
        ("Tail", _tail(tables)),
        ("Ends", _ends(tables)),
        ("Limits", _limits(tables[0])),
        *_without(parts.choices, _TOLD_IN_OUR_WORDS),
    ]
    if len(tables) < report["overview"]["tables"] - report["overview"]["failed"]:
        facts.insert(0, ("Shown", f"{len(tables):,} of the tables; --report tells of every one"))
    return [
        parts.heading,
        Facts(facts),
        *parts.answers,
        Paragraph("To get the same numbers in later versions, or to change a choice:"),
        CommandLine(shlex.join(["closetable", *report["extend_command"]])),
    ]


def _without(facts: Sequence[Fact], labels: Sequence[str]) -> Iterator[Fact]:
    """A fact that differs by table goes on in lines with no label."""
    label = ""
    for fact in facts:
        label = fact[0] or label
        if label not in labels:
            yield fact


def _ages(ages: Sequence[int]) -> str:
    return value_range(list(ages), str)


def _ends_by_itself(table: ClosedTable) -> bool:
    return any(note["code"] == "ends-by-itself" for note in table["notes"])


def _kept(tables: Sequence[ClosedTable], is_asked: bool) -> str:
    whose = "each year's" if "cohort" in tables[0] else "the file's"
    if all(map(_ends_by_itself, tables)):
        return f"all {whose} rates, which reach q = 1 by themselves"
    if all(each["join"]["from"] <= each["input"]["first_age"] for each in tables):
        return f"none of {whose} rates: the curve starts where they do"
    joins = [each["join"]["from"] for each in tables]
    age = f"age {joins[0]}" if len(set(joins)) == 1 else f"an age from {_ages(joins)}"
    kept = f"{whose} rates below {age}"
    if any(
        each["correction"]["evened_from"] is not None for each in tables if "correction" in each
    ):
        kept += ", with their heaping evened out"
    if is_asked:
        return f"{kept}, as you asked"
    if "cohort" in tables[0]:  # a generation's entry does not say what its years replaced
        return f"{kept}; any later ones are replaced"
    if "overstated_ages" in tables[0]:
        return f"{kept}; later ones are corrected"
    replaced = [set(each["replaced_ages"]) - {method.opened_from(each)} for each in tables]
    if any(replaced):
        where = "its later ones" if all(replaced) else "any later ones"
        if all(min(ages) > LAST_TRUSTED_RATE for ages in replaced if ages):
            return f"{kept}; {where} are too old to go on from"
        return f"{kept}; {where} are too noisy or uneven to go on from"
    if all(method.opened_from(each) is not None for each in tables):
        return f"{kept}, where its open group starts"
    return f"{kept}, which is all that it has"


def _tail(tables: Sequence[ClosedTable]) -> str:
    tables = [each for each in tables if not _ends_by_itself(each)]
    if not tables:
        return "none is needed"
    pooled = (each["pool"] for each in tables if "pool" in each and "sources" not in each)
    if parts := [each for each in pooled if each["role"] != "total"]:
        weights = value_range([part["own_weight"] for part in parts], "{:.0%}".format)
        return (
            f"that of the pool's summed counts, moved for each {parts[0]['by']} as far as its own "
            f"deaths warrant; they have {weights} of the say"
        )
    sources = [each["sources"] for each in tables if "sources" in each]
    if "overstated_ages" in tables[0]:
        return (
            "a curve corrected for misreported ages, as learned by simulating them in populations "
            "whose true ages are known"
        )
    if not sources:
        return "a curve learned from many populations, and fitted to the file"
    own = "each table" if len(tables) > 1 else "this table"
    lenders = ["each year" if "cohort" in tables[0] else own]
    if any(each["other_years"] or each["open_group_years"] for each in sources):
        lenders.append("the other years")
    if any(each["other_sex"] for each in sources):
        lenders.append("the other sex")
    listed = " and ".join(filter(None, (", ".join(lenders[:-1]), lenders[-1])))
    curve = f"a curve learned from many populations, and fitted to {listed}"
    if any(each["open_group"] and each["open_group"]["matched"] for each in tables):
        return f"{curve}; then bent to give the file's own life expectancy"
    shares = [1 - each["expectancy_at_join"]["prior"] for each in sources]
    return (
        f"{curve}; the file has {value_range(shares, '{:.0%}'.format)} of the say in life "
        "expectancy where it starts"
    )


def _ends(tables: Sequence[ClosedTable]) -> str:
    last = _ages([each["ending"]["max_age"] for each in tables])
    if ENDINGS[tables[0]["ending"]["kind"]].inside_group:
        return f"in the open group {last}+, which has q = 1 and holds all the rest of life"
    return f"q reaches 1 at {last}"


def _limits(table: ClosedTable) -> str:
    if not table["interval"]:
        return "none"
    level = percent(table["interval"]["level"])
    if table["input"]["exposure"]:
        return f"{level}, for the doubt about the tail and for chance in the deaths"
    return f"{level}, for the doubt about the tail; without counts, the kept rates count as exact"
