"""Refuse numbers that cannot be what their column says, naming the cell."""

import numpy as np

from closetable.reading.meaning.measures import Measures
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.tables.ages import age_list
from closetable.tables.arrays import Mask
from closetable.tables.notices import Notices

RAW_RATES_ABOVE = 100  # beyond this age a raw q can pass 1 by chance


def validate(raw: RawTables, measures: Measures, notices: Notices) -> None:
    def refuse(bad: Mask, role: Role, code: str, complaint: str) -> None:
        def message(row: int) -> str:
            age = int(raw.ages[bad[row].argmax()])
            place, text = raw.cell(row, role, age)
            return f"{place}: " + complaint.format(text=text, age=age)

        notices.fail(bad.any(axis=1), code, message)

    counted = raw.has_exposure
    for role, values in raw.values.items():
        used = measures.measure == role
        if role in (Role.DEATHS, Role.EXPOSURE, Role.INITIAL):
            used = used | (counted & (~raw.has(Role.SURVIVORS) | (role != Role.DEATHS)))
        if used.any():
            not_number = (
                "'{text}' at age {age} is not a number. Correct it, or leave the cell empty."
            )
            refuse(np.isinf(values) & used[:, None], role, "not-a-number", not_number)
            negative = "{text} at age {age} is negative. Correct it, or leave the cell empty."
            if role == Role.Q:
                negative = "q = {text} at age {age} lies outside 0..1. Correct it."
            refuse((values < 0) & used[:, None], role, "negative", negative)

    lx = raw.role(Role.SURVIVORS)
    if (from_l := measures.measure == "l").any():
        refuse(
            from_l[:, None] & (lx > np.fmin.accumulate(lx, axis=1)),
            Role.SURVIVORS,
            "rising-survivors",
            "l(x) rises to {text} at age {age}; survivors can only fall. Correct it.",
        )
    too_high = (measures.measure == "q")[:, None] & (measures.q > 1)
    refuse(
        too_high & (raw.ages <= RAW_RATES_ABOVE),
        Role.Q,
        "q-out-of-range",
        "q = {text} at age {age} lies outside 0..1. Correct it.",
    )
    notices.warn(
        too_high.any(axis=1),
        "q-above-one",
        lambda row: f"q is above 1 at age {age_list(raw.ages[too_high[row]])}, and is not used.",
    )
    if Role.INITIAL in raw.values:
        refuse(
            (raw.role(Role.DEATHS) > raw.role(Role.INITIAL)) & (raw.ages <= RAW_RATES_ABOVE),
            Role.DEATHS,
            "deaths-exceed-lives",
            "{text} deaths at age {age} exceed the initial exposure. Correct them.",
        )
