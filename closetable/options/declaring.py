"""An option is a field of a dataclass that also carries its help and what it accepts."""

import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import field, fields
from functools import cache
from typing import Any, NamedTuple, TypeVar, get_args

from closetable.errors import ClosetableError, UsageError, require_choice, require_range

Registries = Mapping[str, Collection[str]]  # by option: the names that it accepts
Settings = TypeVar("Settings")


class Option(NamedTuple):
    help: str  # "{default}" stands for the default
    panel: str
    metavar: str | None = None
    default: Any = None
    choices: Collection[str] = ()  # unless a registry in a higher layer lists them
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
    def is_number(self) -> bool:
        return self.kind in (int, float)

    @property
    def text(self) -> str:
        return self.help.format(default=self.default)

    def words(self, value: Any) -> list[str]:
        """As it is typed, for a value that the command line gave."""
        if isinstance(value, bool):
            return [self.flag if value else self.negation]
        values = [] if value is None else value if isinstance(value, list) else [value]
        return [word for each in values for word in (self.flag, str(each))]


def option(help: str, panel: str, metavar: str | None = None, **more: Any) -> Any:
    declaration = Option(help, panel, metavar, **more)
    return field(default=declaration.default, metadata={"option": declaration})


@cache
def declared(settings: Any) -> dict[str, Option]:
    found = {}
    for each in fields(settings):
        if own := each.metadata.get("option"):
            kind = own.kind or (get_args(each.type) or [each.type])[0]
            found[each.name] = own._replace(name=each.name, kind=kind)
    return found


def options_of(settings: Any, *wanted: str) -> list[Option]:
    """Those with one of these names or panels; by default, all."""
    return [
        each
        for each in declared(settings).values()
        if not wanted or each.name in wanted or each.panel in wanted
    ]


def accepted(
    settings: Any, given: Mapping[str, Any], registries: Registries | None = None
) -> dict[str, Any]:
    """The values that were given, parsed and checked. None means that one was not given."""
    values = {}
    for name, raw in given.items():
        if raw is None:
            continue
        own = declared(settings)[name]
        value = parsed(own, raw)
        if choices := (registries or {}).get(name, own.choices):
            value = str(value).lower()
            require_choice(own.flag, value, choices)
        if own.limits:
            require_range(own.flag, value, *own.limits)
        values[name] = value
    return values


def parsed(own: Option, raw: Any) -> Any:
    """A Python caller may pass anything at all."""
    try:
        return own.parse(own.flag, raw) if own.parse else _as_kind(own.kind, raw)
    except ClosetableError:
        raise
    except (TypeError, ValueError, AttributeError, OverflowError):
        wanted = {int: "a whole number", float: "a number", bool: "True or False"}.get(own.kind)
        remedy = f"give {wanted}." if wanted else f"not a value for this option. {own.text}"
        raise UsageError(f"{own.flag} {reprlib.repr(raw)}: {remedy}") from None


def _as_kind(kind: Any, raw: Any) -> Any:
    if kind == list[str]:
        if isinstance(raw, Mapping):
            return [f"{name}={value}" for name, value in raw.items()]
        is_several = isinstance(raw, Iterable) and not isinstance(raw, str)
        return [str(each) for each in (raw if is_several else [raw])]
    if kind is int and float(raw) % 1:
        raise ValueError
    return kind(raw)


def pop_options(settings: Any, given: dict[str, Any]) -> dict[str, Any]:
    """Remove from `given` the options that `settings` declares, and return them."""
    return {name: given.pop(name) for name in declared(settings) if name in given}


def pop_settings(
    settings: type[Settings], given: dict[str, Any], registries: Registries | None = None
) -> Settings:
    """`settings` from its own options, which are removed from `given`."""
    return settings(**accepted(settings, pop_options(settings, given), registries))
