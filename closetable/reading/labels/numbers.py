"""Numbers as publishers write them."""

import math
import re
from collections.abc import Iterable

MISSING = frozenset(
    {"", ".", "..", "...", "…", "-", "--", "–", "—", ":", "/", "*", "x"}
    | {"na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>"}
    | {"not applicable", "not available", "suppressed", "unreliable", "missing"}
    | {"....", ".....", "......"}  # PC-Axis has six marks
)
_NUMBER = re.compile(
    r"([-+−]?)(?:[$£€¥]\s?)?(\d[\d.,'’\s]*|[.,]\d+)([eE][-+]?\d+)?\s*(?:(%|‰)|[$£€¥])?"
    r"(?:\s*[*†‡]+|\s+[pebrud]{1,2}|\s*[(\[][a-z]{1,2}[)\]])?"  # a quality flag
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[.,'’\s]\d{3})+")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，", "0123456789.,")
_PLAIN_LENGTH = 30  # digits; these cannot overflow
_SHARES = {None: 0, "%": -2, "‰": -3}


def parse_number(text: str, decimal: str = ".") -> float:
    """NaN if it is not a number. `decimal` only settles forms such as 1,234."""
    if decimal == "." and len(text) < _PLAIN_LENGTH and text.replace(".", "", 1).isdecimal():
        return float(text)
    match = _NUMBER.fullmatch(text.translate(_FULL_WIDTH))
    if not match:
        return math.nan
    sign, digits, exponent, share = match.groups()
    digits = digits.strip()
    whole, mark, fraction = digits.rpartition(evident_mark(digits) or decimal)
    if not mark:
        whole, fraction = digits, ""
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    power = int((exponent or "e0")[1:6]) + _SHARES[share]
    try:
        value = float(f"{whole}.{fraction}e{power}")
    except ValueError:
        return math.nan
    return math.nan if math.isinf(value) else -value if sign in ("-", "−") else value


def evident_mark(digits: str) -> str | None:
    """The decimal mark, where the number itself shows it."""
    marks = [character for character in digits if character in ".,"]
    if not marks:
        return None
    if len(marks) > 1:
        return marks[-1] if marks[0] != marks[-1] else ".,".replace(marks[0], "")
    could_be_thousands = _GROUPED.fullmatch(digits) and not re.search(r"['’\s]", digits)
    return None if could_be_thousands else marks[0]


def decimal_mark(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """The mark that most cells show, or else None and a cell that could be read both ways."""
    votes, doubtful = {".": 0, ",": 0}, None
    for cell in cells:
        if (match := _NUMBER.fullmatch(cell.strip())) and not math.isnan(parse_number(match[0])):
            if mark := evident_mark(match[2].strip()):
                votes[mark] += 1
            elif "." in cell or "," in cell:
                doubtful = doubtful or cell.strip()
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), None
    return None, doubtful
