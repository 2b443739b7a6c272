"""The commands as typer sees them: for help, completion and usage errors."""

from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from closetable.cli.carrying_out import carry_out
from closetable.cli.help import GroupedCommand, Program
from closetable.cli.names import registered_names
from closetable.commands.command import Command, Lookup
from closetable.commands.registry import COMMANDS
from closetable.options.declaring import Option
from closetable.version import __version__

app = typer.Typer(
    cls=Program,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["--help", "-h"]},
    epilog="A command's usual options: closetable close -h. All of them: --help.",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"closetable {__version__}")
        raise typer.Exit


@app.callback()
def _closetable(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Show the version and exit.", callback=_show_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Close life tables: extend their death rates to the end of life.

    Example: closetable close sample:elt14.csv
    """


def _add(command: Command | Lookup) -> None:
    """Typer reads a command's options from the signature of its callback."""

    def callback(**given: Any) -> None:
        carry_out(command, given)

    kind: Any
    if isinstance(command, Lookup):
        name, kind, default = "name", str | None, typer.Argument(None)
    else:
        name, kind, default = "files", list[str], typer.Argument(..., metavar="FILE...")
    first = Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=kind)
    parameters = [first, *map(_parameter, command.options)]
    callback.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    callback.__annotations__ = {each.name: each.annotation for each in parameters}
    app.command(command.name, cls=GroupedCommand, help=command.about)(callback)


def _parameter(option: Option) -> Parameter:
    """None means that it was not given, so that a preset or the table can supply the default."""

    def complete(incomplete: str) -> list[str]:
        choices = option.choices or registered_names().get(option.name, ())
        return [choice for choice in choices if choice.startswith(incomplete)]

    default = typer.Option(
        None,
        *([f"{option.flag}/{option.negation}"] if option.negatable else option.flags),
        help=option.text,
        metavar=option.metavar,
        show_default=False,
        autocompletion=complete if option.metavar in ("NAME", "SEX") else None,
    )
    kind = str if option.is_number else option.kind  # typer's versions read numbers differently
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=default, annotation=kind | None)


for _command in COMMANDS.values():
    _add(_command)
