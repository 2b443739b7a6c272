"""How a table was closed, as labelled facts: the run's settings, its outcome, and the detail."""

from closetable.closing.endings.registry import ENDINGS
from closetable.commands.extend.pages import correction, experience, fit, years
from closetable.commands.extend.questions import has_tail
from closetable.commands.extend.schema import (
    AnnuityEntry,
    ClosedTable,
    ExtendReport,
    OpenGroupEntry,
)
from closetable.methods.registry import METHODS
from closetable.report import sections
from closetable.report.blocks import percent
from closetable.tables.ages import age_list

Fact = tuple[str, str]
_PAYMENTS = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}


def settings(report: ExtendReport, table: ClosedTable) -> list[Fact]:
    """What holds for every table of the run."""
    method, preset = METHODS[table["law"]], report.get("preset")
    what = method.phrase if method.needs_reference else None if method.law else method.summary
    if "overstated_ages" in table:
        what = "corrected for overstated ages"
    base = table["base_year"]
    return _present(
        ("Preset", f"{preset['name']}: {preset['stands_for']}" if preset else None),
        ("Method", f"{method.name}: {what}" if what else method.name),
        ("Converges", _convergence(table)),
        ("Base year", years.base_year_rule(base) if base else None),
        ("Cohorts", years.COHORT_RULE if "cohort" in table else None),
    )


def _convergence(table: ClosedTable) -> str | None:
    reference = table["reference"]
    if not reference or reference["converge"] is None:
        return None
    age, rate = reference["converge_from"], percent(reference["converge"])
    start = f"age {age}" if age > table["join"]["from"] else "the join"
    return f"from {start}, the gap to the reference shrinks by {rate} a year"


def terms(table: ClosedTable) -> list[Fact]:
    annuity = table["annuity"]
    return [("Annuity", f"1 a year for life, {annuity_terms(annuity)}")] if annuity else []


def of_batch(report: ExtendReport, table: ClosedTable) -> list[Fact]:
    """The settings, with the file of references from which each table takes its own."""
    reference = report["inputs"][-1]["name"] if table["reference"] else None
    return [*settings(report, table), *_present(("Reference", reference)), *terms(table)]


def outcome(table: ClosedTable) -> list[Fact]:
    reference, base, group = table["reference"], table["base_year"], table["open_group"]
    return _present(
        ("Join", _join(table)),
        ("Corrected", correction.in_brief(table)),
        ("Ending", ending(table)),
        ("Reference", reference["name"] if reference else None),
        ("A/E", experience.in_brief(table)),
        ("Theta", experience.theta(table)),
        ("Open group", _open_group(table, group) if group else None),
        ("Carried", years.carried(table, base) if base and "cohort" not in table else None),
    )


def detail(table: ClosedTable) -> list[Fact]:
    formula, fitted, band = table["formula"], table["fit"], table["interval"]
    return _present(
        ("Input", input_text(table)),
        ("Law", f"{table['law']}: {formula}" if formula else None),
        ("Fitted on", _window(table, fitted["loss"]) if fitted else None),
        ("Chi-square", fit.chi_square_text(table, fitted) if fitted else None),
        ("Tests", fit.verdict(fitted) if fitted else None),
        ("Table", assumption(table)),
        ("Limits", _limits_cover(table, band["level"]) if band else None),
    )


def _present(*facts: tuple[str, str | None]) -> list[Fact]:
    return [(label, text) for label, text in facts if text is not None]


def input_text(table: ClosedTable) -> str:
    if cohort := table.get("cohort"):
        return f"the closed tables of {cohort['first_year']} to {cohort['last_year']}"
    return sections.input_text(table)


def _join(table: ClosedTable) -> str:
    join = table["join"]
    if not has_tail(table):
        return _replaced(table)
    blend = f", blended from {join['from'] - join['blend']}" if join["blend"] else ""
    return f"{'law' if table['fit'] else 'tail'} from {join['from']}{blend}; {_replaced(table)}"


def opened_from(table: ClosedTable) -> int | None:
    """The age of an open group that the closed table splits into single ages."""
    given = table["input"]
    is_opened = given["last_row"] == "open group" and table["ending"]["max_age"] > given["last_age"]
    return given["last_age"] if is_opened else None


def _replaced(table: ClosedTable) -> str:
    opened = opened_from(table)
    ages = [age for age in table["replaced_ages"] if age != opened]
    if not ages:
        return f"replaces the open group {opened}+" if opened else "no input rate replaced"
    if table["input"]["age_groups"]:
        return f"replaces the input's groups from age {ages[0]}"
    return f"replaces input ages {age_list(ages)}" + (f" and {opened}+" if opened else "")


def _window(table: ClosedTable, loss: str) -> str:
    own = table["key"]
    source = table["cohort"]["method_of"] if "cohort" in table else own
    source = table["base_year"]["key"] if table["base_year"] else source
    whose = f" of {years.period_of(source)}" if source != own else ""
    ages = table["fit_ages"]
    window = f"ages {age_list(ages)}"
    if table["input"]["age_groups"] and len(ages) > 1:
        window = f"{len(ages)} groups that start at ages {ages[0]} to {ages[-1]}"
    together = ", together with the other sex" if table["coherent"] else ""
    return f"{window}{whose}, {loss} loss{together}"


def ending(table: ClosedTable) -> str:
    end = table["ending"]
    cap = f"the law's q capped at {end['cap']:g}; " if end["cap"] else ""
    if not end["grade"]:
        return cap + ENDINGS[end["kind"]].wording.format(**end)
    curvature = f" (curvature {end['curvature']:g})" if end["curvature"] else ""
    return (
        f"{cap}{end['grade']}{curvature} grading from {end['grade_from']} to q = 1 at "
        f"{end['max_age']}"
    )


def assumption(table: ClosedTable) -> str:
    own = " (the file's own ax at kept ages)" if table["own_ax"] else ""
    smooth = "; kept rates smoothed by Whittaker-Henderson" if table["smooth"] else ""
    return f"ax {table['ax']}{own}, radix {table['radix']:,.7g}{smooth}"


def annuity_terms(annuity: AnnuityEntry) -> str:
    payments = annuity["payments"]
    often = _PAYMENTS.get(payments, f"{payments} times a year")
    return f"paid {often} in advance, at {percent(annuity['interest'])} interest"


def _open_group(table: ClosedTable, group: OpenGroupEntry) -> str:
    source = "the file's own e(x)" if group["stated"] else "the file's 1/m"
    if group["growth"] is not None and not group["stated"]:
        source += f", corrected for growth of {percent(group['growth'])} a year"
    if not group["matched"]:
        return f"e({group['age']}) does not match {group['target']:.2f}, {source}"
    text = f"e({group['age']}) is matched to {group['target']:.2f}, {source}"
    if has_tail(table):
        text += f"; the tail is run at {group['pace']:.2f} times its fitted pace"
    return text


def _limits_cover(table: ClosedTable, level: float) -> str:
    doubts, exact = [], []
    if has_tail(table):
        doubts.append("the tail's doubt")
    if table["input"]["exposure"]:
        doubts.append("the kept rates' sampling error")
    else:
        exact.append("the kept rates")
    if table["reference"]:
        exact.append("the reference's rates")
    if table["base_year"]:
        exact.append("the change since the base year")
    covered = " and ".join(doubts) or "nothing: the rates have no known error"
    text = f"{percent(level)}, for {covered}"
    if exact and doubts:
        text += f"; {' and '.join(exact)} count as exact"
    if table["open_group"] and table["fit"]:
        text += "; matching the open group does not narrow them"
    return text
