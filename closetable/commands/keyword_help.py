"""Add each keyword's help to the docstring of a public function."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from closetable.commands.command import Command

Function = TypeVar("Function", bound=Callable[..., Any])

_DATA = "A path, an open file, a DataFrame or a Series; or a list of them."
_CLOSING = """
    Returns:
        A DataFrame with the command's columns. Its `attrs["report"]` is the JSON report.

    Raises:
        ClosetableError: On bad input. Where only some tables fail, they are left out with a
            ClosetableWarning.
    """


def with_keyword_help(command: Command) -> Callable[[Function], Function]:
    return lambda function: _documented(function, command)


def _documented(function: Function, command: Command) -> Function:
    options = [each for each in command.options if each.name in (function.__kwdefaults__ or {})]
    lines = [f"data: {_DATA}", *(f"{each.name}: {_in_python(each.text)}" for each in options)]
    arguments = "".join(f"        {line}\n" for line in lines)
    function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n\n    Args:\n{arguments}{_CLOSING}"
    return function


def _in_python(text: str) -> str:
    text = text.replace("Repeatable", "Several go in a list")
    return (
        re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), text)
        if "--" in text
        else text
    )
