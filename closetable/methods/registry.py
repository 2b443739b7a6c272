"""Every method: the choices of --law."""

from collections import UserDict
from collections.abc import MutableMapping
from importlib import import_module
from typing import Any, cast

from closetable.laws.registry import LAWS
from closetable.methods.method import Method
from closetable.methods.one_law import of_law


class _Registry(UserDict[str, Any]):
    """A method that is listed as "module:NAME" is imported when it is first asked for."""

    def __getitem__(self, name: str) -> Method:
        if isinstance(listed := self.data[name], str):
            module, _, value = listed.partition(":")
            self.data[name] = getattr(import_module(f"{__package__}.{module}"), value)
        return self.data[name]


_LISTED = _Registry(
    {
        "joint": "joint.method:JOINT",
        "learned": "learned.method:LEARNED",
        "auto": "average:AUTO",
        **{name: of_law(law) for name, law in LAWS.items()},
        "ratio": "relational:RATIO",
        "brass": "relational:BRASS",
        "none": "no_tail:NONE",
    }
)
METHODS = cast(MutableMapping[str, Method], _LISTED)
