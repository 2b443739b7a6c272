"""How well age groups are split, on large populations that the shapes were not learned from.

    python benchmarks/splitting.py DATA_FOLDER

Each decade's single ages are summed into groups and split again. The figure is the mean absolute
error of ln m, in per cent.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parent.parent))

import closetable
from closetable.closing.join import shapes
from training.hmd import World, read_world
from training.shapes import by_decade, train

LEFT_OUT = ("AUS", "ESP", "GBRTENW", "POL", "USA")
DECADES = (1970, 1990, 2010)
GROUPINGS = {
    "0, 1-4, 5-9 ...": [0, 1, *range(5, 86, 5)],
    "0-4, 5-9 ...": [*range(0, 86, 5)],
    "0, 1-4, 5-14 ...": [0, 1, *range(5, 86, 10)],
}
BANDS = {"0-9": slice(0, 10), "10-29": slice(10, 30), "30-84": slice(30, 85)}


def errors(world: World, starts: list[int]) -> dict[str, float]:
    labels = [f"{low}-{high - 1}" for low, high in zip(starts, starts[1:], strict=False)] + ["85+"]
    file = pd.DataFrame(
        {
            "place": np.repeat([f"p{row:03}" for row in range(len(world))], len(starts)),
            "sex": world.sex.repeat(len(starts)),
            "age": labels * len(world),
            "deaths": np.add.reduceat(world.deaths, starts, axis=1).ravel(),
            "exposure": np.add.reduceat(world.exposure, starts, axis=1).ravel(),
        }
    )
    m = closetable.extend(file).pivot(index="place", columns="age", values="mx").to_numpy()
    miss = np.abs(np.log(m[:, :85] * world.exposure[:, :85] / world.deaths[:, :85]))
    return {name: 100 * miss[:, ages].mean() for name, ages in BANDS.items()}


def main() -> None:
    world = read_world(Path(sys.argv[1]))
    scored = by_decade(world.where(world.among(LEFT_OUT)))
    scored = scored.where(np.isin(scored.year, DECADES))
    with tempfile.TemporaryDirectory() as folder:
        shapes.FILE = Path(folder, "shapes.json")
        shapes.FILE.write_text(json.dumps(train(world.where(~world.among(LEFT_OUT)))))
        found = {name: errors(scored, starts) for name, starts in GROUPINGS.items()}
    print(pd.DataFrame(found).T.round(1))


if __name__ == "__main__":
    main()
