"""Every command, in the order of the help."""

from closetable.commands.close.command import CLOSE
from closetable.commands.command import Command, Lookup
from closetable.commands.compare.command import COMPARE
from closetable.commands.extend.command import EXTEND
from closetable.commands.inspect.command import INSPECT
from closetable.commands.laws.command import LAWS
from closetable.commands.lifespan.command import LIFESPAN
from closetable.commands.max_age.command import MAX_AGE

_LISTED: tuple[Command | Lookup, ...] = (CLOSE, EXTEND, COMPARE, MAX_AGE, LIFESPAN, INSPECT, LAWS)
COMMANDS = {command.name: command for command in _LISTED}
