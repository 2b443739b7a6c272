"""`closetable compare`."""

from typing import Any

from closetable.cli.declaring import takes_options_of
from closetable.commands.compare.options import RANKING
from closetable.options.commands import TAKEN_BY
from closetable.options.outputs import OUTPUT


@takes_options_of("compare")
def compare(files: list[str], **given: Any) -> None:
    """Fit several laws to the same window, and rank their tails.

    The first is the one expected to err least, given the table and what is known of many
    populations. With --interest, see what the choice of law does to annuities.

    \b
    Example:
      closetable compare sample_tables/elt14.csv --select male --fit-ages 75-95
    """
    from closetable.cli.run import run
    from closetable.commands.compare.choices import not_for_learned

    arguments = {
        # --fix depends on the law, so the pages add it.
        "extend_arguments": [*files, *_repeated(given, but=("fix",))],
        "learned_arguments": [*files, *_repeated(given, but=not_for_learned(given))],
    }
    run("compare", files, given, arguments)


def _repeated(given: dict[str, Any], but: tuple[str, ...]) -> list[str]:
    """What `extend` needs to read and close the tables in the same way."""
    words = []
    for option in TAKEN_BY["compare"]:
        flag, value = option.flag, given[option.name]
        if option.panel in (RANKING, OUTPUT) or option.name in but:
            continue
        if isinstance(value, bool):
            words.append(flag if value else flag.replace("--", "--no-"))
        elif value is not None:
            words += [
                word
                for each in (value if isinstance(value, list) else [value])
                for word in (flag, str(each))
            ]
    return words
