"""Checks of the rates that are kept from the input."""

import numpy as np

from closetable.closing.checks.tail import NOISE_MULTIPLE
from closetable.closing.join.assembly import RateSource
from closetable.closing.result import Closed
from closetable.fit.counts import local_rate
from closetable.methods.misreporting.heaping import heaping_in
from closetable.tables.ages import age_list
from closetable.tables.arrays import first_where, shifted
from closetable.tables.lifetable import hazard_of_q, q_of_hazard

FALL = 0.02  # in ln q
YEARS_BEFORE_JOIN, RISING_FROM = 10, 60
# A wild rate is so many times its neighbours', and changes the survivors by so much.
WILD_FACTOR, WILD_EXCESS, WILD_SHORTFALL = 4, 0.08, 0.2
FIRST_SMOOTH_AGE = 10


def check_falling(closed: Closed) -> None:
    q, ages, tables = closed.life.qx, closed.grid, closed.tables
    kept_to = np.minimum(closed.join - closed.options.blend, closed.assembly.span.first_graded)
    recent = ages >= np.maximum(closed.join - YEARS_BEFORE_JOIN, RISING_FROM)[:, None]
    falls = recent & (ages < kept_to[:, None]) & closed.rows & np.roll(closed.rows, 1, axis=1)
    falls &= q < shifted(q, -1) * np.exp(-FALL)
    if tables.counts and falls.any():
        cell = tables.cell_of(ages)
        # Inside a group the rates are our own split: it is the groups that must not fall.
        hazard = (closed.data.hazard / tables.widths)[:, cell] if tables.grouped else hazard_of_q(q)
        exposure = closed.data.cells("poisson")[1][:, cell]
        root, variance = np.sqrt(hazard + 3 / 8 / exposure), 0.25 / exposure  # Anscombe's
        noise = np.sqrt(variance + shifted(variance, -1))
        falls &= ~(shifted(root, -1) - root < NOISE_MULTIPLE * noise)
    closed.notices.warn(
        falls.any(axis=1),
        "falling-input",
        lambda row: (
            f"The input's rates fall with age at {age_list(ages[falls[row]])}, and are kept. "
            "--from replaces them."
        ),
    )


def check_counts(closed: Closed) -> None:
    tables, data = closed.tables, closed.data
    if not tables.counts:
        return
    unit = data.units
    scatters = unit != 1
    if scatters.any():
        scatters &= ~heaping_in(data).found  # which has a message of its own
    closed.notices.warn(
        scatters | tables.by_amounts,
        "not-lives",
        lambda row: (
            ("The counts are amounts" if tables.by_amounts[row] else "The counts are not lives")
            + f": they scatter as if {_rounded(unit[row])} were one death. Tests, standard "
            "errors and limits are scaled for that, and are approximate."
        ),
    )
    usual = local_rate(tables).beside
    if tables.counts.kind == "central":
        usual = q_of_hazard(usual * tables.widths)
    q, ages = data.q, tables.ages
    wild = (q > WILD_FACTOR * usual) & (q - usual > WILD_EXCESS * np.sqrt(tables.widths))
    wild |= (usual > WILD_FACTOR * q) & (usual - q > WILD_SHORTFALL * np.sqrt(tables.widths))
    wild &= data.keepable & (ages >= FIRST_SMOOTH_AGE) & (not closed.options.smooth)
    wild &= ages < np.minimum(closed.join, closed.assembly.span.last)[:, None]
    deaths, exposure = (each * unit[:, None] for each in tables.counts[:2])
    # A wild rate makes its neighbours look low beside it, so the thinnest is the one to name.
    worst = np.where(wild, exposure, np.inf).argmin(axis=1)

    def message(row: int) -> str:
        at, law = worst[row], "" if closed.tail else "--law learned with "
        return (
            f"The kept q({ages[at]}) = {q[row, at]:.2f} is wild: it rests on deaths of "
            f"{deaths[row, at]:,.6g} in an exposure of {exposure[row, at]:,.6g}, and its "
            f"neighbours suggest {usual[row, at]:.2g}. Check that row, or replace the rates by "
            f"{law}--from {ages[wild[row]][0]}."
        )

    closed.notices.warn(wild.any(axis=1), "wild-rate", message)


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.10g}"


def check_input(closed: Closed) -> None:
    tables, ages = closed.tables, closed.grid
    if not tables.grouped:
        filled = closed.rows & (closed.source == RateSource.interpolated)
        closed.notices.note(
            filled.any(axis=1),
            "interpolated",
            lambda row: f"Interpolated where the input has no rate: {age_list(ages[filled[row]])}.",
        )
    first = first_where(closed.rows, ages)
    closed.notices.warn(
        first > tables.listed_from,
        "starts-late",
        lambda row: (
            f"Age {tables.listed_from[row]} has no rate, so the table starts at {first[row]}."
        ),
    )
