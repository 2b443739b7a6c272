"""Which command takes which options."""

from typing import Any

from closetable.commands.compare.options import RankingOptions
from closetable.options import closing
from closetable.options.closing import Options
from closetable.options.declaring import Option, declared
from closetable.options.inputs import InputOptions
from closetable.options.outputs import OutputOptions
from closetable.options.studies import LifespanOptions, ThomsonOptions


def _all(settings: Any, but: tuple[str, ...] = ()) -> list[Option]:
    return [each for each in declared(settings).values() if each.name not in but]


def _only(settings: Any, *wanted: str) -> list[Option]:
    """By name or by panel."""
    return [each for each in _all(settings) if each.name in wanted or each.panel in wanted]


_INPUT = _all(InputOptions)
_OUTPUT = _all(OutputOptions, but=("wide",))
_CLOSING = (closing.FIT, closing.JOIN, closing.END, closing.OPEN_GROUP, closing.REFERENCE, "ax")

TAKEN_BY: dict[str, list[Option]] = {
    "extend": [*_INPUT, *_all(Options), *_all(OutputOptions)],
    "compare": [
        *_INPUT,
        *_all(RankingOptions),
        *(each for each in _only(Options, *_CLOSING, closing.MONEY) if each.name != "law"),
        *_OUTPUT,
    ],
    "max-age": [*_INPUT, *_all(ThomsonOptions), *_only(Options, "ax"), *_OUTPUT],
    "lifespan": [*_INPUT, *_all(LifespanOptions), *_only(Options, *_CLOSING, "seed"), *_OUTPUT],
    "inspect": [
        *_INPUT,
        *_only(OutputOptions, "output", "format", "columns", "report", "quiet", "strict"),
    ],
    "read": _INPUT,
}
