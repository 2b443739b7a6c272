"""The keywords at the head of a PC-Axis file: KEYWORD[language]("subkey")="value","value";"""

import re
from dataclasses import dataclass

from closetable.errors import ClosetableError

_DATA = re.compile(r"\s*DATA\s*=")
_STATEMENT = re.compile(
    r"""[\s;]*+ (?P<keyword>[\w-]++) \s*+
    (?: \[ (?P<language>[^\]]*+) \] )? \s*+
    (?: \( (?P<subkeys>(?:"[^"]*+"|[^")])*+) \) )? \s*+
    = (?P<value>(?:"[^"]*+"|[^";]++)*+) ;""",
    re.VERBOSE,
)
_ITEM = re.compile(r'(?:"[^"]*"\s*)++|[^\s,"]+')  # a long text is split into several quotations
_QUOTED = re.compile(r'"([^"]*)"')


@dataclass(frozen=True, eq=False)
class Keywords:
    """Their values as written, by keyword, language and first subkey."""

    written: dict[tuple[str, str, str], str]
    language: str = ""  # the file's default

    def raw(self, keyword: str, subkey: str = "") -> str:
        return self.written.get((keyword, self.language, subkey), "")

    def values(self, keyword: str, subkey: str = "") -> list[str]:
        return _items(self.raw(keyword, subkey))

    def value(self, keyword: str, subkey: str = "") -> str:
        return next(iter(self.values(keyword, subkey)), "")

    @property
    def variables(self) -> list[str]:
        """In the order of the data: the last varies fastest."""
        return self.values("STUB") + self.values("HEADING")


def split_keywords(file: str, text: str) -> tuple[Keywords, int]:
    """And the position at which the data begin."""
    statements, position = [], 0
    while not (data := _DATA.match(text, position)):
        statement = _STATEMENT.match(text, position)
        if not statement:
            skipped = len(text[position:]) - len(text[position:].lstrip())
            line = text.count("\n", 0, position + skipped) + 1
            raise ClosetableError(
                f"{file}: line {line} is not a PC-Axis keyword ending in a semicolon, and DATA= "
                "has not come. Look for a stray quotation mark, or fetch the file again."
            )
        statements.append(statement)
        position = statement.end()
    default = next(
        (_items(each["value"]) for each in statements if each["keyword"] == "LANGUAGE"), []
    )
    written = {
        (
            each["keyword"].upper(),
            "" if each["language"] in (None, *default) else each["language"],
            next(iter(_items(each["subkeys"] or "")), ""),
        ): each["value"]
        for each in statements
    }
    return Keywords(written), data.end()


def _items(written: str) -> list[str]:
    return [
        ("".join(_QUOTED.findall(item)) if item[0] == '"' else item).strip()
        for item in _ITEM.findall(written)
    ]
