"""Every check of a closed batch."""

from closetable.closing.checks import kept, open_group, related, tail
from closetable.closing.result import Closed


def check_closed(closed: Closed) -> None:
    if closed.hazard is not None:
        tail.check_join(closed)
        tail.check_plausible(closed)
    tail.check_falling(closed)
    kept.check_falling(closed)
    kept.check_counts(closed)
    kept.check_input(closed)
    open_group.check_against_file(closed)
    open_group.check_last_row(closed)
    related.check_sexes(closed)
    related.check_years(closed)
    related.check_reference(closed)
    if not closed.assembly.ending.closes:
        message = "The table is not closed, so Tx and ex count only the years up to its last age."
        closed.notices.note(True, "not-closed", message)
