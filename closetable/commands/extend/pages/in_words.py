"""A closed table in plain sentences, for the head of its report."""

from closetable.closing.endings.registry import ENDINGS
from closetable.commands.extend.pages import correction, experience, method, years
from closetable.commands.extend.questions import actual_to_expected
from closetable.commands.extend.schema import ClosedTable, IntervalEntry, OpenGroupEntry
from closetable.methods.registry import METHODS
from closetable.report.blocks import is_number, percent
from closetable.tables.ages import age_list


def opening(table: ClosedTable) -> str:
    cohort = table.get("cohort")
    sentences = [
        years.cohort_in_words(cohort) if cohort else None,
        _closing(table),
        _bending(table),
    ]
    return " ".join(filter(None, [*sentences, *_figures(table)]))


def pace(table: ClosedTable, group: OpenGroupEntry) -> str:
    """What --match-open-group did to the tail."""
    start, speed = table["join"]["from"] - 1, group["pace"]
    return (
        f"To meet the open group, the tail is run at {speed:.3f} times its fitted pace: ten years "
        f"after age {start} it has the rate that the fitted curve has after {10 * speed:.2f} "
        "years. At a pace of 1 the curve would be unchanged."
    )


def _closing(table: ClosedTable) -> str:
    end, base = table["ending"], table["base_year"]
    verb = "is closed" if ENDINGS[end["kind"]].closes else "stops"
    text = f"The table {verb} at age {end['max_age']}"
    if "overstated_ages" in table:
        how = correction.in_brief(table) or "for overstated ages"
        return f"{text}. Its rates are corrected {how}."
    if not table["fit"]:
        return f"{text} without a fitted law."
    ages = f"ages {age_list(table['fit_ages'])}"
    if table["input"]["age_groups"]:
        ages = f"the age groups from {table['fit_ages'][0]}"
    when = f" in {years.period_of(base['key'])}" if base else ""
    return (
        f"{text}. From age {table['join']['from']} its rates come from "
        f"{METHODS[table['law']].phrase}, fitted to {ages}{when}."
    )


def _bending(table: ClosedTable) -> str | None:
    group, reference = table["open_group"], table["reference"]
    if group:
        verb = "is matched to" if group["matched"] else "could not be matched to"
        return f"Its e({group['age']}) {verb} the open group's, {group['target']:.2f}."
    if reference and reference["converge"] is not None:
        return (
            f"From age {reference['converge_from']} the gap to the reference shrinks by "
            f"{percent(reference['converge'])} a year."
        )
    return None


def _figures(table: ClosedTable) -> list[str]:
    sentences = []
    if found := actual_to_expected(table):
        share = experience.overall_ratio(found)
        sentences.append(f"Deaths are {share} of those that the reference expects.")
    e, band = table["e"], table["interval"]
    if figures := [f"{e[age]:.2f} years at {age}" for age in ("65", "90", "100") if age in e]:
        listed = " and ".join(filter(None, [", ".join(figures[:-1]), figures[-1]]))
        sentences.append(f"Life expectancy is {listed}.")
    if (annuity := table["annuity"]) and "65" in e:
        value = f"{annuity['values']['65']:.3f}"
        if band:
            value += _limits(band, band["annuity_low"]["65"], band["annuity_high"]["65"], ".3f")
        terms = method.annuity_terms(annuity)
        sentences.append(f"A life annuity of 1 a year from 65, {terms}, is worth {value}.")
    elif table["q"].get("110", 1) < 1:
        value = f"{table['q']['110']:.2f}"
        if band:
            value += _limits(band, band["qx_low"]["110"], band["qx_high"]["110"], ".2f")
        sentences.append(f"At 110 the probability of dying within a year is {value}.")
    return sentences


def _limits(band: IntervalEntry, low: float, high: float, style: str) -> str:
    return f" {experience.limits_text(band['level'], low, high, style)}" if is_number(low) else ""
