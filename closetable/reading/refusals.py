"""Why a file gives no tables."""

from closetable.reading.layout.account import Part, quoted
from closetable.reading.meaning.accounting import resemblance
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.roles.bystanders import SELECT_RATES
from closetable.reading.meaning.roles.role import EXPOSURES, SOURCES, Role
from closetable.reading.overrides import Overrides
from closetable.tables.ages import OLDEST_AGE

_HEADINGS_NAMED = 8


def refusal(contents: Contents, overrides: Overrides) -> str | None:
    """The cause, without the options that would mend it; None if the file is not refused."""
    wanted = EXPOSURES if overrides.measure == "exposure" else SOURCES
    if not contents.sections:
        return _set_aside(contents.parts) or (
            "no column or row of ages with numbers beside it. Ages must be whole years from 0 to "
            f"{OLDEST_AGE}, best headed 'age'."
        )
    if unknown := _unknown_column(contents, overrides):
        return unknown
    roles = {role for block, _ in contents.blocks for role in block.columns}
    if roles.intersection(wanted):
        return None
    if overrides.measure == "exposure":
        return "it holds no exposures. Head their column 'exposure'."
    unread = [
        column for column in contents.columns if column.is_undecided or column.verdict.obstacle
    ]
    if roles.intersection(EXPOSURES) and not unread:
        remedy = "Give it with --exposures, beside a file of deaths or rates."
        return f"it holds only exposures, and no rates. {remedy}"
    shapes = contents.columns
    like = {resemblance(each, shapes[each]) for each in unread} or roles - {Role.WIDTH, Role.AX}
    if like and like <= {Role.EX, Role.YEARS_LIVED, Role.YEARS_TO_LIVE}:
        held = "life expectancies, e(x)" if Role.EX in like else "person-years, L(x) or T(x)"
        opening = "its numbers look like" if unread else "it holds only"
        return f"{opening} {held}, which give no rates. Use the publisher's table of q, m or l."
    if dismissed := [each for each in shapes if each.is_dismissed]:
        column = max(dismissed, key=lambda each: bool(each.verdict.obstacle))
        return (
            f"it holds no life table. Column {column.name}: "
            f"{column.verdict.obstacle or column.verdict.explanation}. If that is wrong, say what "
            "the column is with --column."
        )
    if any(each.verdict.obstacle == SELECT_RATES for each in unread):
        return (
            "it holds select rates, by age at entry and duration, which make no life table. Use "
            "the publisher's ultimate rates."
        )
    names = list(dict.fromkeys(filter(None, (each.strip.name for each in shapes))))
    seen = f" (its headings: {', '.join(names[:_HEADINGS_NAMED])})" if names else ""
    hindered = (each for each in unread if each.verdict.obstacle)
    why = next((f" Of column {each.name}: {each.verdict.obstacle}." for each in hindered), "")
    return f"no column of rates was recognised{seen}.{why} Head one qx, mx, lx or deaths."


def _set_aside(parts: list[Part]) -> str | None:
    """What the format left out, if that is all there is."""
    for part in parts:
        if part.state == "not read" and isinstance(part.where, str):
            return f"{part.where}: {part.reason}. {part.remedy}".strip()
    return None


def _unknown_column(contents: Contents, overrides: Overrides) -> str | None:
    if not overrides.columns:
        return None
    headings = {
        text for each in contents.sections for row in each.headings for text in row.values()
    }
    headings.update(label for each in contents.columns for label in each.strip.row_labels)
    known = {heading.casefold() for heading in headings}
    for name in overrides.columns:
        if not name.isdigit() and name not in known:
            listed = ", ".join(map(quoted, sorted(headings)[:_HEADINGS_NAMED]))
            return f"--column names '{name}', but its headings are: {listed}."
    return None
