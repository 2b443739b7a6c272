"""How much input is accepted. Each limit lies far above any published file."""

from closetable.errors import ClosetableError

MAX_BYTES = 500_000_000  # also once unpacked
MAX_WORKBOOK_BYTES = 200_000_000  # unpacked
MAX_DOCUMENT_BYTES = 100_000_000  # XML and JSON, which are held as trees
MAX_LINES = 15_000_000
MAX_CELLS = 60_000_000  # in all the cubes of a file
MAX_DISTINCT_CELLS = 16_000_000  # that are kept as texts; enough to number every line
MAX_WORKBOOK_CELLS = 20_000_000  # in all the sheets that are loaded
MAX_WORKBOOK_CHARACTERS = 200_000_000  # with a shared text counted at every use
MAX_COLUMNS = 200_000
MAX_LINE_CHARACTERS = 30 * MAX_COLUMNS
MAX_TABLES = 1_000_000
MAX_SECTIONS = 20_000  # blocks of one sheet that have their own headings
MAX_NESTING = 50


def require_within(file: str, amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise ClosetableError(
            f"{file}: more than {limit:,} {unit}, which is the limit. Split the file, "
            "or remove what is not a life table."
        )
