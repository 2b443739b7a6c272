"""Read a well-formed command line without typer, which takes longer to load than a table to close.

Anything else is left to typer, so that help and every usage error come from one place.
"""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from closetable.commands.command import Command
from closetable.commands.registry import COMMANDS
from closetable.options.declaring import Option


class Call(NamedTuple):
    command: Command
    given: dict[str, Any]


def plain_call(words: Sequence[str]) -> Call | None:
    command = COMMANDS.get(words[0]) if words else None
    if not isinstance(command, Command) or os.name == "nt":  # on Windows typer expands *.csv
        return None
    try:
        given = _parsed(words[1:], command.options)
    except (KeyError, StopIteration):  # no such flag, or no value
        return None
    return Call(command, given) if given["files"] else None


def _parsed(words: Sequence[str], options: Sequence[Option]) -> dict[str, Any]:
    by_flag = {flag: option for option in options for flag in option.flags}
    by_flag |= {option.negation: option for option in options if option.negatable}
    given: dict[str, Any] = {"files": [], **dict.fromkeys(option.name for option in options)}
    rest = iter(words)
    for word in rest:
        if word == "-" or not word.startswith("-"):
            given["files"].append(word)
            continue
        option = by_flag[word]
        if option.kind is bool:
            given[option.name] = word in option.flags
        elif option.kind == list[str]:
            given[option.name] = [*(given[option.name] or ()), next(rest)]
        else:
            given[option.name] = next(rest)
    return given
