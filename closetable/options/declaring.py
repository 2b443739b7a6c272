"""An option is a field of a dataclass that also carries its help and what it accepts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, fields
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, TypeVar, get_args

from closetable.errors import require_choice, require_range

Choices = Callable[[], Sequence[str]]
Settings = TypeVar("Settings")


class Option(NamedTuple):
    help: str  # "{default}" stands for the default
    panel: str
    metavar: str | None = None
    default: Any = None
    choices: Choices | None = None
    limits: tuple[float, float] | None = None
    parse: Callable[[str, Any], Any] | None = None  # from the flag and what was given
    kind: Any = None  # on the command line; by default the field's own type
    spelling: str | None = None  # its flags, where they do not follow from its name
    negatable: bool = False
    common: bool = False  # most runs need it, so the short help has it
    name: str = ""

    @property
    def flags(self) -> list[str]:
        return (self.spelling or "--" + self.name.replace("_", "-")).split()

    @property
    def flag(self) -> str:
        return self.flags[0]

    @property
    def negation(self) -> str:
        return f"--no-{self.flag[2:]}"

    @property
    def text(self) -> str:
        return self.help.format(default=self.default)


def option(help: str, panel: str, metavar: str | None = None, **more: Any) -> Any:
    declaration = Option(help, panel, metavar, **more)
    return field(default=declaration.default, metadata={"option": declaration})


def listed_in(module: str, name: str) -> Choices:
    """Choices that are imported only when they are asked for."""
    return lambda: list(getattr(import_module(f"closetable.{module}"), name))


@cache
def declared(settings: Any) -> dict[str, Option]:
    found = {}
    for each in fields(settings):
        if own := each.metadata.get("option"):
            kind = own.kind or (get_args(each.type) or [each.type])[0]
            found[each.name] = own._replace(name=each.name, kind=kind)
    return found


def accepted(settings: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """The values that were given, parsed and checked. None means that one was not given."""
    values = {}
    for name, value in given.items():
        if value is None:
            continue
        own = declared(settings)[name]
        value = own.parse(own.flag, value) if own.parse else value
        if own.choices:
            value = str(value).lower()
            require_choice(own.flag, value, own.choices())
        if own.limits:
            require_range(own.flag, value, *own.limits)
        values[name] = value
    return values


def pop_options(settings: Any, given: dict[str, Any]) -> dict[str, Any]:
    """Remove from `given` the options that `settings` declares, and return them."""
    return {name: given.pop(name) for name in declared(settings) if name in given}


def pop_settings(settings: type[Settings], given: dict[str, Any]) -> Settings:
    """`settings` from its own options, which are removed from `given`."""
    return settings(**accepted(settings, pop_options(settings, given)))
