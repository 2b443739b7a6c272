"""Close life tables. Each function takes a path or a DataFrame, and returns a DataFrame."""

# The subpackage `read` is loaded first, or its first use would replace the function of that name.
import closetable.read  # noqa: F401
from closetable.api import ClosetableWarning, compare, extend, lifespan, max_age, read
from closetable.errors import ClosetableError
from closetable.version import __version__

__all__ = [
    "ClosetableError",
    "ClosetableWarning",
    "__version__",
    "compare",
    "extend",
    "lifespan",
    "max_age",
    "read",
]
