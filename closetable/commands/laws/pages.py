"""The page of `laws`."""

from collections.abc import Mapping

from closetable.laws.law import Law, Parameter
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.report.blocks import Block, Facts, Heading, Paragraph, TextTable
from closetable.tables.ages import age_list


def all_laws() -> list[Block]:
    facts = []
    for name, method in METHODS.items():
        is_default = name == Options().law
        facts.append((name, f"{method.summary} (the default)" if is_default else method.summary))
        if law := method.law:
            facts.append(("", f"{law.tail}; {law.source}"))
    return [
        Facts(facts),
        Paragraph("`closetable laws NAME` explains the parameters of one."),
    ]


def one_law(name: str) -> list[Block]:
    law = METHODS[name].law
    if law is None:
        return [Heading(name), Paragraph(METHODS[name].summary)]
    facts = [
        ("Formula", law.formula),
        ("Tail", law.tail),
        ("Limit of q", law.limit_of_q),
        ("Window", _window(law)),
        ("Source", law.source),
    ]
    rows = [[each.name, each.meaning, _use(each)] for each in law.shown_parameters]
    rows += [[each.name, each.meaning, "derived"] for each in law.figures]
    return [Heading(name), Facts(facts), TextTable(["parameter", "meaning", ""], rows)]


def _window(law: Law) -> str:
    if law.anchored:
        return "the two ages before the join"
    usual = f"{law.window} ages up to the last reliable one"
    return f"{age_list(law.own_ages)}, or else {usual}" if law.own_ages else usual


def _use(parameter: Parameter) -> str:
    if isinstance(parameter.default, Mapping):
        return (
            f"held at {parameter.default['female']:g} (female), {parameter.default['male']:g} "
            "(male)"
        )
    if parameter.default is not None:
        return f"held at {parameter.default:g}"
    return "fitted" if parameter.holds else "derived"
