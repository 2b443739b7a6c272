"""How an option is declared once, and lent to the commands that take it."""

import inspect
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, TypeVar

import typer

Group = tuple[inspect.Parameter, ...]
Function = TypeVar("Function", bound=Callable[..., None])


def option(
    flags: str,
    kind: Any,
    help: str,
    panel: str,
    metavar: str | None = None,
    name: str | None = None,
    choices: Callable[[], Iterable[str]] | None = None,
) -> inspect.Parameter:
    """None means that it was not given, so that a preset or the table can supply the default."""
    names = flags.split()

    def complete(incomplete: str) -> list[str]:
        return [
            choice for choice in (choices() if choices else ()) if choice.startswith(incomplete)
        ]

    default = typer.Option(
        None,
        *names,
        help=help,
        metavar=metavar,
        rich_help_panel=panel,
        show_default=False,
        autocompletion=complete if choices else None,
    )
    name = name or names[0].partition("/")[0].lstrip("-").replace("-", "_")
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind | None
    )


def listed_in(module: str, *names: str) -> Callable[[], list[str]]:
    """Choices for shell completion, imported only when they are asked for."""
    return lambda: [
        choice for name in names for choice in getattr(import_module(f"closetable.{module}"), name)
    ]


def takes(*groups: Group) -> Callable[[Function], Function]:
    """Give a function of (files, **options) the signature that typer reads."""

    def declare(function: Function) -> Function:
        files = typer.Argument(
            ..., metavar="FILE...", help="Life tables; - is standard input.", show_default=False
        )
        first = inspect.Parameter(
            "files", inspect.Parameter.KEYWORD_ONLY, default=files, annotation=list[str]
        )
        parameters = [first, *(parameter for group in groups for parameter in group)]
        function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        function.__annotations__ = {each.name: each.annotation for each in parameters}
        return function

    return declare


def taken(given: dict[str, Any], group: Group) -> dict[str, Any]:
    """Remove a group's values from `given`, and return them."""
    return {each.name: given.pop(each.name) for each in group if each.name in given}


def only(group: Group, *names: str) -> Group:
    return tuple(each for each in group if each.name in names)
