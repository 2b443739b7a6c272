"""In version 0.1 every function took every option of `extend`. Such calls must still run."""

from collections.abc import Mapping
from typing import Any

from closetable.commands.command import Command

_OF_EXTEND_IN_0_1 = frozenset(
    """law preset fit_ages fit_open_group loss fix midpoint coherent assume_exposure from_age
    from_deaths blend smooth smooth_h smooth_order max_age ending grade grade_from curvature cap ax
    radix abridged interval seed""".split()  # noqa: SIM905
)


def without_effect(command: Command, older: Mapping[str, Any]) -> list[str]:
    """A warning for each of these keywords, which are not options of the command."""
    function = command.name.replace("-", "_")
    for name in older:
        if name not in _OF_EXTEND_IN_0_1:
            raise TypeError(f"{function}() got an unexpected keyword argument '{name}'")
    return [
        f"{name} has no effect on {function}(); leave it out."
        for name, value in older.items()
        if value is not None and name != "preset"  # which may set the window and the loss
    ]
