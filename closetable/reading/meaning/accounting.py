"""Close a file's account. A column that no table uses and nothing explains is not read."""

from collections.abc import Mapping

from closetable.reading.labels.meanings import ASIDE_ROLES
from closetable.reading.layout.account import Part, with_neighbours_joined
from closetable.reading.meaning.arithmetic import HUMAN_SHARE
from closetable.reading.meaning.blocks import TableBlock
from closetable.reading.meaning.contents import Contents
from closetable.reading.meaning.roles.column import Column, Ground
from closetable.reading.meaning.roles.leftovers import STUB
from closetable.reading.meaning.roles.role import COUNTS, EXPOSURES, NOUNS, Role
from closetable.reading.meaning.roles.shapes import Shapes
from closetable.reading.overrides import TypedOption, as_typed
from closetable.tables.plausible import is_plausible

_ALWAYS_USED = (Role.AX, Role.EX, Role.WIDTH, *EXPOSURES)


def close_account(contents: Contents, measures: Mapping[TableBlock, set[str]]) -> list[Part]:
    """`measures` has what the tables of each block were built on, for blocks that gave any."""
    fates: dict[Column, Part] = {}
    for block, _ in contents.blocks:
        for role, column in block.columns.items() if block in measures else ():
            if column not in fates or fates[column].state != "used":
                fates[column] = _fate_in_table(role, column, block, measures[block])
    several_sheets = len(contents.grids) > 1
    parts = [
        fates.get(column) or _fate_outside(column, shapes, several_sheets)
        for column, shapes in contents.columns.items()
    ]
    return [*with_neighbours_joined(parts), *contents.parts]


def _fate_in_table(role: Role, column: Column, block: TableBlock, measures: set[str]) -> Part:
    strip, noun = column.strip, NOUNS[Role.P if column.verdict.complement_of else role]
    exposed = Role.SURVIVORS not in block.columns and not block.columns.keys().isdisjoint(EXPOSURES)
    is_rate = role == Role.RATE and not measures.isdisjoint(("q", "m"))
    if role in measures or role in _ALWAYS_USED or is_rate or (role == Role.DEATHS and exposed):
        return Part("used", strip.area, strip.name, noun)
    return Part("explained", strip.area, strip.name, f"{noun}, which the table already gives")


def _fate_outside(column: Column, shapes: Shapes, several_sheets: bool) -> Part:
    strip, (_, role, explanation, obstacle, *_) = column.strip, column.verdict
    if role and role in (*ASIDE_ROLES, Role.EX, Role.AX, Role.WIDTH) and not explanation:
        explanation = (
            NOUNS[role] if role in ASIDE_ROLES else f"{NOUNS[role]}, with no rates to go with"
        )
    if explanation:
        return Part("explained", strip.area, strip.name, explanation)
    options = options_for(column, shapes)
    reason = obstacle or (
        f"{NOUNS[role]} of no table that was read" if role else _describe(column, shapes)
    )
    sheet = strip.section.grid.sheet
    on_sheet = [("--sheet", sheet)] if several_sheets and sheet else []
    remedies = []
    if options:
        or_m = " (m= for central rates)" if len(options) > 1 else ""
        remedies.append(f"To read it, give {as_typed([*on_sheet, options[0]])}{or_m}.")
    if not on_sheet:
        remedies.append(f"To leave it out, give {as_typed([column.option('ignore')])}.")
    return Part("not read", strip.area, strip.name, reason, " ".join(remedies))


def _describe(column: Column, shapes: Shapes) -> str:
    if shapes.rate_like[column.position]:
        return "it climbs like death rates, but nothing says what it is"
    if role := resemblance(column, shapes):
        return f"it looks like {NOUNS[role]}, from which no table is built"
    return "nothing says what it is, and it does not follow from the rates"


def resemblance(column: Column, shapes: Shapes) -> Role | None:
    """Both fall as survivors do, and would give a false table if they were read so."""
    row = column.position
    return (
        Role.EX
        if shapes.expectancy_like[row]
        else Role.YEARS_LIVED
        if shapes.lived_like[row]
        else None
    )


def options_for(column: Column, shapes: Shapes) -> list[TypedOption]:
    """The roles in which its numbers would be human mortality."""
    row, verdict = column.position, column.verdict
    is_judged = verdict.ground == Ground.JUDGED
    if column.role in COUNTS or verdict.obstacle == STUB or is_judged:
        return []  # a count has its role already, and lacks its other half
    if column.proposed == Role.EXPECTED:
        return [column.option(Role.DEATHS)]
    values = shapes.values[row]
    human = is_plausible(values, shapes.ages.astype(float)).sum()
    if shapes.rate_like[row] or human > HUMAN_SHARE * (values > 0).sum():
        roles = [column.proposed] if column.proposed in (Role.Q, Role.M) else [Role.Q, Role.M]
        return [column.option(str(role)) for role in roles]
    could_survive = shapes.survivor_like[row] or (
        shapes.from_radix[row] and not shapes.telling[row]
    )
    if could_survive and shapes.first[row] >= 1 and not resemblance(column, shapes):
        return [column.option(Role.SURVIVORS)]
    return []
