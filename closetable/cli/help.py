"""-h on one screen, and --help in groups. Typer's own grouping loads rich, which is slow."""

import re
import shlex
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from typer.core import TyperCommand, TyperGroup

from closetable.cli.names import registered_names
from closetable.commands.registry import COMMANDS
from closetable.options.declaring import Option

_WIDTH = 80
_LONGEST_TERM = 20  # a longer one has a line to itself
_FILES = (
    "FILE is a life table as CSV, text, a workbook, XTbML or JSON; - is standard input. "
    "sample:NAME is one of the tables that come with closetable; sample: alone lists them."
)


class Program(TyperGroup):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands and not ctx.resilient_parsing and Path(args[0]).suffix:
            ctx.fail(f"A command comes first, as in: closetable close {shlex.join(args)}")
        return super().resolve_command(ctx, args)


class GroupedCommand(TyperCommand):
    @property
    def declared(self) -> Sequence[Option]:
        return COMMANDS[str(self.name)].options

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["short_help"] = "-h" in args and "--help" not in args
        return super().parse_args(ctx, args)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["FILE...", "[OPTIONS]"] if self.declared else ["[NAME]"]

    def get_help(self, ctx: Any) -> str:
        command = COMMANDS[str(self.name)]
        about = command.about.split("\n\n")
        example = f"Example:\n  closetable {command.name} {command.example}"
        sections: list[Iterable[str]] = [[self.get_usage(ctx)]]
        if self.declared and ctx.meta.get("short_help"):
            usual = [option for option in self.declared if option.common]
            pointer = f"All {len(self.declared)} options: {ctx.command_path} --help"
            sections = [[self.get_usage(ctx), *_wrapped(about[0])], _listed(usual, short=True)]
            sections.append([example, pointer])
        else:
            sections += [*map(_wrapped, about), [example], *self._groups()]
        return "\n\n".join("\n".join(lines) for lines in sections)

    def _groups(self) -> Iterator[Iterable[str]]:
        groups = defaultdict(list)
        for option in self.declared:
            groups[option.panel].append(option)
        if groups:
            yield _wrapped(_FILES)
        for title, options in groups.items():
            yield [f"{title}:", *_listed(options)]
        if any(option.name in ("law", "laws") for option in self.declared):
            yield [
                "Laws (see `closetable laws`):",
                *_wrapped(", ".join(registered_names()["law"]), "  "),
            ]
        if groups:
            yield ["-h shows the usual options alone, on one screen."]


def _listed(options: Sequence[Option], short: bool = False) -> Iterator[str]:
    terms = list(map(_term, options))
    width = max(map(len, terms)) if short else _LONGEST_TERM
    indent = " " * (width + 4)
    for term, option in zip(terms, options, strict=True):
        first, *rest = _wrapped(_gist(option.text) if short else option.text, indent)
        if len(term) > width:
            yield from (f"  {term}", first, *rest)
        else:
            yield from (f"  {term:{width}}  {first.lstrip()}", *rest)


def _gist(text: str) -> str:
    """The first sentence, and the default."""
    first, *rest = re.split(r"(?<=\.) (?=[A-Z])", text)
    return " ".join([first, *(sentence for sentence in rest if sentence.startswith("Default"))])


def _term(option: Option) -> str:
    flags = [option.flag, option.negation] if option.negatable else sorted(option.flags, key=len)
    return f"{', '.join(flags)} {option.metavar or ''}".rstrip()


def _wrapped(text: str, indent: str = "") -> list[str]:
    """An option's name stays whole."""
    return textwrap.wrap(
        text, _WIDTH - 1, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
