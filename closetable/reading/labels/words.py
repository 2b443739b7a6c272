"""Matching the vocabulary against labels."""

import re
import unicodedata
from functools import cache, lru_cache

_ACCENTS = dict.fromkeys(range(0x300, 0x370))
_PLAIN = _ACCENTS | str.maketrans("łŁøØđĐı", "lLoOdDi")  # a stroke is no accent of its own
_FORMULA_STARTS = ("'=", "'+", "'-", "'@")
_FIRST_UNSPACED_SCRIPT = "\u2e80"  # Chinese, Japanese and Korean follow


def folded(text: str) -> str:
    """Lower case without accents."""
    if "&" in text:
        import html  # 3 ms of every start, for a rare need

        text = html.unescape(text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", unicodedata.normalize("NFKD", text).translate(_PLAIN))
    return text.casefold()


@lru_cache(maxsize=8192)
def spaced(text: str) -> str:
    """The folded words, with one space between them and around them."""
    return " " + " ".join(re.findall(r"[^\W\d_]+|\d+", folded(text))) + " "


@cache
def _needles(entries: str) -> tuple[str, ...]:
    needles = []
    for entry in folded(entries).split(","):
        needle = " " + " ".join(entry.rstrip("* \n").split()) + " "
        unspaced_script = needle[1] >= _FIRST_UNSPACED_SCRIPT
        needles.append(
            needle.strip() if unspaced_script else needle[: -1 if "*" in entry else None]
        )
    return tuple(needles)


def mentions(words: str, entries: str) -> bool:
    """`words` is the output of `spaced`."""
    return any(map(words.__contains__, _needles(entries)))


def is_one_of(words: str, entries: str) -> bool:
    return words.strip() in map(str.strip, _needles(entries))


def unescaped(text: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from running a key as a formula."""
    return unicodedata.normalize("NFC", text[1:] if text.startswith(_FORMULA_STARTS) else text)
