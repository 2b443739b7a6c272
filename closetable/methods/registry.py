"""Every method: the choices of --law."""

from collections import UserDict
from collections.abc import MutableMapping
from typing import Any, cast

from closetable.laws.registry import LAWS
from closetable.methods.method import Method
from closetable.methods.no_tail import NONE
from closetable.methods.one_law import of_law


class _Registry(UserDict[str, Any]):
    """A method may be listed as a function that imports it, since a run needs only one."""

    def __getitem__(self, name: str) -> Method:
        listed = self.data[name]
        return listed if isinstance(listed, Method) else listed()


def _joint() -> Method:
    from closetable.methods.joint.method import JOINT

    return JOINT


def _learned() -> Method:
    from closetable.methods.learned.method import LEARNED

    return LEARNED


def _auto() -> Method:
    from closetable.methods.average import AUTO

    return AUTO


def _ratio() -> Method:
    from closetable.methods.relational import RATIO

    return RATIO


def _brass() -> Method:
    from closetable.methods.relational import BRASS

    return BRASS


_LISTED = _Registry(
    {
        "joint": _joint,
        "learned": _learned,
        "auto": _auto,
        **{name: of_law(law) for name, law in LAWS.items()},
        "ratio": _ratio,
        "brass": _brass,
        "none": NONE,
    }
)
METHODS = cast(MutableMapping[str, Method], _LISTED)
