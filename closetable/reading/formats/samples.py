"""The sample tables that come with closetable: sample:elt14.csv is an input like any file."""

from pathlib import Path

from closetable.errors import ClosetableError

PREFIX = "sample:"
_PACKAGE = Path(__file__).parents[2]


def sample_path(given: str) -> Path:
    """A wheel has them inside the package, and a checkout beside it."""
    folders = (each / "sample_tables" for each in (_PACKAGE.parent, _PACKAGE))
    samples = {path.name: path for folder in folders for path in sorted(folder.glob("*.csv"))}
    name = given.removeprefix(PREFIX)
    if found := samples.get(name) or samples.get(f"{name}.csv"):
        return found
    raise ClosetableError(f"{given}: no such sample. Choose from: {', '.join(samples)}.")
