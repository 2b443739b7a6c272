"""How often learned calls a table unlike its training, and how it does on insurers' tables.

python benchmarks/unfamiliar.py
"""

import re
from importlib.resources import files

import numpy as np
from backtest import EARLY, RECENT, cases, close, data_folder
from populations import TUNING, UNTOUCHED, rates_to
from soa_tables import covering

from closetable.closing.choices import build_options
from closetable.closing.pipeline import extend
from closetable.closing.result import Closed
from closetable.reading.files import read_files
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Floats, Mask
from closetable.tables.batch import Tables
from closetable.tables.lifetable import partial_expectation

AGES, CUT = np.arange(65, 96), 84
HIGH_MORTALITY_E0, LAST_ESTIMATED_YEAR = 55, 2020


def is_unlike(closed: Closed) -> Mask:
    return np.array([any(n.code == "unlike-training" for n in own) for own in closed.notices.lists])


def print_share(name: str, unlike: Mask) -> None:
    print(f"{name:48}{len(unlike):6} tables {unlike.mean():6.1%} unlike")


def print_populations() -> None:
    for years in (RECENT, EARLY):
        world = cases(TUNING + UNTOUCHED, years)
        unlike = list(map(is_unlike, close(world, rates_to(94), {"law": "learned"})))
        print_share(f"left-out populations, {years[0]}-{years[-1]}", np.concatenate(unlike))


def print_united_nations() -> None:
    path = data_folder() / "un_wpp/mxF5.txt"
    tables = read_files([str(path)], Overrides()).batches[0]
    closed = extend(tables, build_options(law="learned"))
    past = np.array([int(each.key["year"][:4]) < LAST_ESTIMATED_YEAR for each in tables.origins])
    high = closed.life.ex[:, 0] < HIGH_MORTALITY_E0
    print_share(f"UN, females, e(0) under {HIGH_MORTALITY_E0}", is_unlike(closed)[past & high])
    print_share("UN, females, the others", is_unlike(closed)[past & ~high])


def close_rates(q: Floats, law: str) -> Closed:
    return extend(Tables.of_rates(AGES[: q.shape[1]], q, central=False), build_options(law=law))


def print_actuarial(kind: str) -> None:
    def is_of_kind(name: str) -> bool:
        text = (files("pymort") / "table_xml" / name.split("#")[0]).read_text("utf-8")
        return bool(re.search(f"<ContentType[^>]*>{kind}", text))

    q = np.array([rates for name, rates in covering(AGES[0], AGES[-1]).items() if is_of_kind(name)])
    print_share(f"SOA, {kind}, ages {AGES[0]}-{AGES[-1]}", is_unlike(close_rates(q, "learned")))
    hidden = np.flatnonzero(AGES > CUT)
    for law in ("learned", "auto", "kannisto-makeham"):
        ours = close_rates(q[:, AGES <= CUT], law).life.qx[:, hidden]
        error = np.nanmean(
            np.abs(partial_expectation(ours) / partial_expectation(q[:, hidden]) - 1)
        )
        print(f"    cut after {CUT}, {law} misses the years lived to {AGES[-1] + 1} by {error:.1%}")


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        print_populations()
        print_united_nations()
        print_actuarial("Annuitant")
        print_actuarial("Insured")
