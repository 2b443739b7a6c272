"""The encoding of a text: marked, UTF-8, or a guess at a legacy code page."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import filterfalse, islice
from typing import Any, NamedTuple

from closetable.reading.labels.meanings import key_kind, sex_of_value
from closetable.tables.notices import Notice

WESTERN = "cp1252"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In files and on the web, these names stand for these wider code pages.
_WEB_NAMES = {
    "iso-8859-1": WESTERN,
    "shift_jis": "cp932",
    "euc-kr": "cp949",
    "gbk": "gb18030",
    "big5": "cp950",
    "windows-874": "cp874",
}
_OTHER_SCRIPTS = ("cp932", "gb18030", "cp949", "cp950", "cp1251")
_WESTERN_ALPHABETS = (
    "äöüß",  # German
    "àâçéèêëîïôùûœ",  # French
    "áéíñóúüªº",  # Spanish
    "áàâãçéêíóôõúªº",  # Portuguese
    "àèéìòù",  # Italian
    "åäöæøé",  # Nordic
)
_WESTERN_SIGNS = "\xa0‘’“”„«»–—…•‰°±×·§©®£€µ²½†‡´"
# A word of nothing but accents is another script, and a lone õ is the Hungarian ő.
_NOT_WESTERN = re.compile(r"\b[^\W\d_a-z]{2,}\b|õ(?!e)")
_SEPARATORS = bytes.maketrans(b'\r\t,;"', b"\n\n\n\n\n")  # none is ever part of a character
_STRAY_BYTES = "closetable-stray-bytes"
_LETTERS_FOR_A_STRAY = 4  # in a legacy code page, far fewer happen to be valid UTF-8
_PIECES_SAMPLED, _CELLS_SAMPLED, _CELLS_LOOKED_UP = 4, 2000, 20


class Encoding(NamedTuple):
    name: str
    notices: tuple[Notice, ...] = ()
    is_guess: bool = False
    errors: str = "replace"  # for bytes that it has no character for


def encoding_of(pieces: Callable[[], Iterator[bytes]]) -> Encoding:
    head = next(pieces(), b"")[:2000]
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return Encoding(encoding)
    if head.count(0) > len(head) // 4:
        return Encoding("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be")
    try:
        for _ in codecs.iterdecode(pieces(), "utf-8"):
            pass
    except UnicodeDecodeError:
        cells = _foreign_cells(pieces())
        return _utf8_with_strays() if _is_mostly_utf8(cells) else _legacy_code_page(cells)
    return Encoding("utf-8")


def legacy_codec(label: str) -> str | None:
    """Python's name for a code page; None for Unicode, and for what it does not know."""
    try:
        name = codecs.lookup(_WEB_NAMES.get(label.lower(), label)).name
        b"\xff".decode(name, "replace")
    except (LookupError, ValueError):
        return None
    return None if name.startswith(("utf", "ascii")) else name


def _foreign_cells(pieces: Iterable[bytes]) -> list[bytes]:
    """Figures and repeated keys would only drown the evidence."""
    cells: dict[bytes, None] = {}
    for piece in islice(filterfalse(bytes.isascii, pieces), _PIECES_SAMPLED):
        written = piece.translate(_SEPARATORS).split(b"\n")
        # The edge of a piece may cut a character in two, which rules out its code page.
        whole = list(filterfalse(bytes.isascii, written[bool(cells) : -1]))
        cells |= dict.fromkeys(whole or filterfalse(bytes.isascii, written))
    return list(cells)[:_CELLS_SAMPLED]


def _is_mostly_utf8(cells: list[bytes]) -> bool:
    text = b" ".join(cells).decode(errors="replace")
    strays = text.count("\ufffd")
    return sum(not each.isascii() for each in text) - strays > _LETTERS_FOR_A_STRAY * strays


def _utf8_with_strays() -> Encoding:
    """As when a line was pasted in from an older file."""

    def as_western(error: Any) -> tuple[str, int]:
        return error.object[error.start : error.end].decode(WESTERN, "replace"), error.end

    codecs.register_error(_STRAY_BYTES, as_western)
    return Encoding("utf-8", _guessed(f"UTF-8, with stray bytes as {WESTERN}"), errors=_STRAY_BYTES)


def _guessed(name: str) -> tuple[Notice]:
    message = f"The text is read as {name}. If its words look garbled, give --encoding."
    return (Notice("note", "encoding-guessed", message),)


def _legacy_code_page(cells: list[bytes]) -> Encoding:
    """A table holds too few words for the detector alone, so plainer evidence comes first."""
    sample = b" ".join(cells)
    detected = _detected(sample)
    likely = filter(None, (detected, *_OTHER_SCRIPTS))
    spelling = (name for name in likely if _spells_known_word(cells, name))
    name = next(spelling, WESTERN if all(map(_is_western, cells)) else detected)
    if name is None:
        message = (
            "The text is not UTF-8, and its code page could not be told, so its words may be "
            "garbled. Give --encoding, such as cp1250, cp1251 or shift-jis, or save it as UTF-8."
        )
        return Encoding(WESTERN, (Notice("warning", "encoding-unknown", message),), is_guess=True)
    if name == detected == WESTERN and not re.search(rb"[\x80-\xff]{2}", sample):
        return Encoding(name, is_guess=True)
    return Encoding(name, _guessed(name), is_guess=True)


def _detected(sample: bytes) -> str | None:
    """None where the detector is not installed: it is not built for every platform."""
    try:
        from chardetng_py import detect  # type: ignore[import-untyped]
    except ImportError:
        return None
    return legacy_codec(detect(sample)) or WESTERN


def _spells_known_word(cells: list[bytes], encoding: str) -> bool:
    """A sex or the heading of a key, in a script other than Latin."""
    words = (cell.decode(encoding, "replace") for cell in cells[:_CELLS_LOOKED_UP])
    return any(
        sex_of_value(word) or key_kind(word)
        for word in words
        if not re.search("[A-Za-zÀ-ɏ\ufffd]", word)
    )


def _is_western(cell: bytes) -> bool:
    """Its accents are those of one language."""
    text = cell.decode(WESTERN, "replace").lower()
    letters = set(filterfalse(str.isascii, text)) - set(_WESTERN_SIGNS)
    return not _NOT_WESTERN.search(text) and any(
        letters <= set(each) for each in _WESTERN_ALPHABETS
    )
