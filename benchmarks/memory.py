"""Time and peak memory at the size limits, on simulated tables, under a cap on memory."""

import json
import resource
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
from speed import COMMAND, measure

from closetable.reading.formats import limits
from closetable.tables.batch import KEYS_PREFIX

CAP_BYTES = 6 * 10**9  # of address space: the figure in docs/formats.md
AGES = range(60, 96)
RATES = np.round(0.01 * np.exp(0.09 * np.arange(len(AGES))), 3).tolist()
TABLES_OF_MOST_LINES = limits.MAX_LINES // len(AGES) - 1


def long_csv(tables: int, ages: int = len(AGES), numbered: bool = False) -> Iterator[str]:
    yield "row," * numbered + "table,age,qx\n"
    for table in range(tables):
        for row, (age, q) in enumerate(zip(AGES[-ages:], RATES[-ages:], strict=True), table * ages):
            yield f"{row}," * numbered + f"t{table},{age},{q}\n"


def json_stat(tables: int) -> Iterator[str]:
    labels = {"table": [f"t{table}" for table in range(tables)], "age": list(map(str, AGES))}
    dimensions = {name: {"category": {"index": own}} for name, own in labels.items()}
    layout = {"label": "qx", "id": list(labels), "size": [tables, len(AGES)]}
    yield json.dumps(layout | {"dimension": dimensions, "value": RATES * tables}).replace(" ", "")


def xtbml(tables: int) -> Iterator[str]:
    values = "".join(f'<Y t="{age}">{q}</Y>' for age, q in zip(AGES, RATES, strict=True))
    yield "<XTbML>"
    for table in range(tables):
        description = f"<TableDescription>{KEYS_PREFIX}table={table}</TableDescription>"
        yield f'<Table>{description}<AxisDef id="Age"/>{values}</Table>'
    yield "</XTbML>"


FILES: dict[str, Callable[[], Iterable[str]]] = {
    "CSV, 12 million lines": lambda: long_csv(333_333),
    "CSV, most lines and tables": lambda: long_csv(limits.MAX_TABLES - 1, ages=15),
    "CSV, most lines, each numbered": lambda: long_csv(TABLES_OF_MOST_LINES, numbered=True),
    "JSON-stat, 93 MB": lambda: json_stat(TABLES_OF_MOST_LINES),
    "XTbML, 94 MB": lambda: xtbml(120_000),
}


def main(path: Path, wanted: list[str]) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    for name in (name for name in FILES if all(word in name for word in wanted)):
        with path.open("w") as file:
            file.writelines(FILES[name]())
        cost = measure([COMMAND, "extend", str(path), "--law", "kannisto", "-q"], repeats=1)
        print(f"{name:35}{cost.seconds:6.0f} s {cost.megabytes:6.0f} MB", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "tables"), sys.argv[1:])
