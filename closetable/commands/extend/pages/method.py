"""How a table was closed, as labelled facts: the run's settings, its outcome, and the detail."""

from closetable.closing.endings.registry import ENDINGS
from closetable.commands.extend.pages import experience, fit, years
from closetable.methods.registry import METHODS
from closetable.report import sections
from closetable.report.blocks import percent
from closetable.report.study import Entry
from closetable.tables.ages import age_list

Fact = tuple[str, str]
_PAYMENTS = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}


def settings(report: Entry, table: Entry) -> list[Fact]:
    """What holds for every table of the run."""
    method, preset = METHODS[table["law"]], report.get("preset")
    what = method.phrase if method.needs_reference else None if method.law else method.summary
    converge = table["reference"] and table["reference"]["converge"]
    is_later = converge is not None and table["reference"]["converge_from"] > table["join"]["from"]
    start = f"age {table['reference']['converge_from']}" if is_later else "the join"
    return _present(
        ("Preset", preset and f"{preset['name']}: {preset['stands_for']}"),
        ("Method", f"{method.name}: {what}" if what else method.name),
        (
            "Converges",
            converge is not None
            and f"from {start}, the gap to the reference shrinks by {percent(converge)} a year",
        ),
        ("Base year", table["base_year"] and years.base_year_rule(table["base_year"])),
        ("Cohorts", "cohort" in table and years.COHORT_RULE),
    )


def terms(table: Entry) -> list[Fact]:
    annuity = table["annuity"]
    return _present(("Annuity", annuity and f"1 a year for life, {annuity_terms(annuity)}"))


def of_batch(report: Entry, table: Entry) -> list[Fact]:
    """The settings, with the file of references from which each table takes its own."""
    reference = table["reference"] and report["inputs"][-1]["name"]
    return [*settings(report, table), *_present(("Reference", reference)), *terms(table)]


def outcome(table: Entry) -> list[Fact]:
    reference, base = table["reference"], table["base_year"]
    return _present(
        ("Join", _join(table)),
        ("Ending", ending(table)),
        ("Reference", reference and reference["name"]),
        ("A/E", experience.in_brief(table)),
        ("Theta", experience.theta(table)),
        ("Open group", table["open_group"] and _open_group(table)),
        ("Carried", base and "cohort" not in table and years.carried(table)),
    )


def detail(table: Entry) -> list[Fact]:
    return _present(
        ("Input", input_text(table)),
        ("Law", table["formula"] and f"{table['law']}: {table['formula']}"),
        ("Fitted on", table["fit"] and _window(table)),
        ("Chi-square", table["fit"] and fit.chi_square_text(table)),
        ("Tests", table["fit"] and fit.verdict(table["fit"])),
        ("Table", assumption(table)),
        ("Limits", table["interval"] and limits_cover(table)),
    )


def _present(*facts: tuple[str, str | bool | None]) -> list[Fact]:
    return [(label, text) for label, text in facts if isinstance(text, str)]


def input_text(table: Entry) -> str:
    if cohort := table.get("cohort"):
        return f"the closed tables of {cohort['first_year']} to {cohort['last_year']}"
    return sections.input_text(table)


def has_tail(table: Entry) -> bool:
    reference = table["reference"]
    return bool(table["fit"] or (reference and reference["converge"] is not None))


def _join(table: Entry) -> str:
    join = table["join"]
    if not has_tail(table):
        return _replaced(table)
    blend = f", blended from {join['from'] - join['blend']}" if join["blend"] else ""
    return f"{'law' if table['fit'] else 'tail'} from {join['from']}{blend}; {_replaced(table)}"


def opened_from(table: Entry) -> int | None:
    """The age of an open group that the closed table splits into single ages."""
    given = table["input"]
    is_opened = given["last_row"] == "open group" and table["ending"]["max_age"] > given["last_age"]
    return given["last_age"] if is_opened else None


def _replaced(table: Entry) -> str:
    opened = opened_from(table)
    ages = [age for age in table["replaced_ages"] if age != opened]
    if not ages:
        return f"replaces the open group {opened}+" if opened else "no input rate replaced"
    if table["input"]["age_groups"]:
        return f"replaces the input's groups from age {ages[0]}"
    return f"replaces input ages {age_list(ages)}" + f" and {opened}+" * bool(opened)


def _window(table: Entry) -> str:
    own = table["key"]
    source = table["cohort"]["method_of"] if "cohort" in table else own
    source = table["base_year"]["key"] if table["base_year"] else source
    whose = f" of {years.period_of(source)}" if source != own else ""
    ages = table["fit_ages"]
    window = f"ages {age_list(ages)}"
    if table["input"]["age_groups"] and len(ages) > 1:
        window = f"{len(ages)} groups that start at ages {ages[0]} to {ages[-1]}"
    together = ", together with the other sex" * table["coherent"]
    return f"{window}{whose}, {table['fit']['loss']} loss{together}"


def ending(table: Entry) -> str:
    end = table["ending"]
    cap = f"the law's q capped at {end['cap']:g}; " if end["cap"] else ""
    if not end["grade"]:
        return cap + ENDINGS[end["kind"]].wording.format(**end)
    curvature = f" (curvature {end['curvature']:g})" if end["curvature"] else ""
    return (
        f"{cap}{end['grade']}{curvature} grading from {end['grade_from']} to q = 1 at "
        f"{end['max_age']}"
    )


def assumption(table: Entry) -> str:
    own = " (the file's own ax at kept ages)" * table["own_ax"]
    smooth = "; kept rates smoothed by Whittaker-Henderson" * bool(table["smooth"])
    return f"ax {table['ax']}{own}, radix {table['radix']:,.7g}{smooth}"


def annuity_terms(annuity: Entry) -> str:
    payments = annuity["payments"]
    often = _PAYMENTS.get(payments, f"{payments} times a year")
    return f"paid {often} in advance, at {percent(annuity['interest'])} interest"


def _open_group(table: Entry) -> str:
    group = table["open_group"]
    source = "the file's own e(x)" if group["stated"] else "the file's 1/m"
    if group["growth"] is not None and not group["stated"]:
        source += f", corrected for growth of {percent(group['growth'])} a year"
    if not group["matched"]:
        return f"e({group['age']}) does not match {group['target']:.2f}, {source}"
    pace = f"; the tail is run at {group['pace']:.2f} times its fitted pace" * has_tail(table)
    return f"e({group['age']}) is matched to {group['target']:.2f}, {source}{pace}"


def limits_cover(table: Entry) -> str:
    counted, level = table["input"]["exposure"], percent(table["interval"]["level"])
    doubts = ["the tail's doubt"] * has_tail(table)
    doubts += ["the kept rates' sampling error"] * bool(counted)
    exact = ["the kept rates"] * (not counted) + ["the reference's rates"] * bool(
        table["reference"]
    )
    exact += ["the change since the base year"] * bool(table["base_year"])
    text = f"{level}, for {' and '.join(doubts) or 'nothing: the rates have no known error'}"
    text += f"; {' and '.join(exact)} count as exact" if exact and doubts else ""
    return text + "; matching the open group does not narrow them" * bool(
        table["open_group"] and table["fit"]
    )
