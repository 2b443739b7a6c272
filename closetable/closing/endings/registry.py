"""Every ending: the choices of --ending."""

from closetable.closing.endings.ending import Ending
from closetable.closing.endings.force import FORCE
from closetable.closing.endings.grade import GRADE
from closetable.closing.endings.natural import NATURAL
from closetable.closing.endings.open_group import OPEN
from closetable.closing.endings.unclosed import UNCLOSED

ENDINGS: dict[str, Ending] = {each.name: each for each in (GRADE, FORCE, OPEN, NATURAL, UNCLOSED)}
