"""Close life tables. Each function takes a path or a DataFrame, and returns a DataFrame."""

from typing import TYPE_CHECKING

from closetable.errors import ClosetableError
from closetable.version import __version__

__all__ = [
    "ClosetableError",
    "ClosetableWarning",
    "__version__",
    "close",
    "compare",
    "extend",
    "lifespan",
    "max_age",
    "read",
]

if TYPE_CHECKING:
    from closetable.api import ClosetableWarning, close, compare, extend, lifespan, max_age, read
else:

    def __getattr__(name):
        """The API is loaded when it is first used, which the command line never does."""
        if name not in __all__:
            raise AttributeError(f"module 'closetable' has no attribute {name!r}")
        from closetable import api

        return getattr(api, name)

    def __dir__():
        return sorted({*globals(), *__all__})
