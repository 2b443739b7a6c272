"""The options that a refusal offers give the table. The tables are simulated."""

import re
import shlex

import numpy as np
import pytest
from reading.simulated import MEN, WOMEN, Read, as_text, by_age, rows_of, table

from closetable import ClosetableError

AGES, Q = MEN["age"], by_age(MEN)
CRUDE = dict(zip(AGES, np.divide(MEN["deaths"], MEN["exposure"]), strict=True))
FEW, SPARSE = [60, 63, 71, 88], [60, 65, 70, 75]
SMALL = [2.0, 3.1, 4.5, 12.0]
REFUSALS = {
    "no ages": (table("zq,qx", FEW, [Q[age] for age in FEW]), {age: Q[age] for age in FEW}),
    "neither ages nor rates": (
        table("zq,zr", FEW, [Q[age] for age in FEW]),
        {age: Q[age] for age in FEW},
    ),
    "no rates": (table("age,Some thing", AGES, MEN["q"]), Q),
    "no rates, and no scale": (
        table("age,zq", [62, 66, 71, 85], SMALL),
        {62: 0.02, 66: 0.031, 71: 0.045, 85: 0.12},
    ),
    "survivors of no radix": (
        table("age,zq", [80, 81, 82, 83, 84, 85], [777, 700, 621, 541, 461, 383]),
        None,
    ),
    "several pairs of counts": (
        table("age,A1,B1,B2", AGES, MEN["deaths"], MEN["exposure"], WOMEN["exposure"]),
        CRUDE,
    ),
    "several exposures": (
        table("age,deaths,B1,B2", AGES, MEN["deaths"], MEN["exposure"], WOMEN["exposure"]),
        CRUDE,
    ),
    "q above 1": (
        table("age,qx", [97, 98, 99, 100], [0.6, 0.7, 0.9, 1.1]),
        {97: 0.6, 98: 0.7, 99: 0.9, 100: 1.1},
    ),
    "groups or years": (
        table("age,qx", SPARSE, [0.04, 0.06, 0.09, 0.12]),
        {60: 0.04, 65: 0.06, 70: 0.09, 75: 0.12},
    ),
    "deaths above lives": (
        table("age,deaths,initial exposure", [98, 99, 100], [5, 4, 3], [9, 6, 2.5]),
        None,
    ),
    "rising survivors": (
        table("age,lx", [80, 81, 82], [0.08, 0.09, 0.1]),
        {80: 0.08, 81: 0.09, 82: 0.1},
    ),
    "repeated ages": (
        as_text(
            [["n", "age", "qx"], *rows_of("1", AGES, MEN["q"]), *rows_of("2", AGES, WOMEN["q"])]
        ),
        Q,
    ),
}


def message_of(path, **options):
    try:
        return " ".join(Read(path, **options).said("error").values())
    except ClosetableError as error:
        return str(error)


def offered(message):
    for way in re.search(r"It can be read with (.*)\.$", message)[1].split(" or "):
        options = {"column": []}
        for flag, *value in map(shlex.split, re.split(r" (?=--)", way)):
            if flag == "--column":
                options["column"] += value
            elif value:
                options[flag[2:]] = float(*value) if flag == "--per" else value[0]
            else:
                options["age_groups"] = flag == "--age-groups"
        yield options


@pytest.mark.parametrize("kind", REFUSALS)
def test_every_option_offered_reads_the_file(kind, write):
    text, wanted = REFUSALS[kind]
    path = write(text)
    reads = [Read(path, **options) for options in offered(message_of(path))]
    assert not any(read.said("error") for read in reads)
    assert wanted is None or any(read.rates[0] == pytest.approx(wanted) for read in reads)


def test_unnamed_deaths_beside_a_file_of_exposures(write):
    path = write(table("age,zq", AGES, MEN["deaths"]))
    exposures = write(table("age,exposure", AGES, MEN["exposure"]), "lives.csv")
    (options,) = offered(message_of(path, exposures=exposures))
    assert Read(path, exposures=exposures, **options).rates == [pytest.approx(CRUDE)]


@pytest.mark.parametrize(
    "text", [table("age,ex", AGES, MEN["e"]), table("age,qx", AGES, [-1, *MEN["q"][1:]])]
)
def test_no_option_is_offered_where_none_helps(text, write):
    assert (message := message_of(write(text))) and "--" not in message
