"""Find a table's reference by the keys that both have."""

from collections.abc import Callable

from closetable.tables.batch import Key, Origin
from closetable.tables.notices import Notice

LISTED = 12  # values of one key, in an error
_OF_OTHER_TABLES = "not-read"  # speaks of the rest of the reference's file


class Matcher:
    def __init__(self, origins: list[Origin], was_selected: Callable[[Origin], bool]) -> None:
        self.origins = origins
        # A key that the user chose, such as another year, need not agree with the table's.
        self.keys = [
            {
                name: value
                for name, value in _key_of(origin).items()
                if not was_selected(origin._replace(key={name: value}, labels=()))
            }
            for origin in origins
        ]
        self.names = {name for key in self.keys for name in key}
        self.known: dict[object, tuple[int, tuple[Notice, ...]]] = {}

    def __call__(self, origin: Origin) -> tuple[int, Origin]:
        """The reference's row, or -1; and the origin, with what there is to say of the match."""
        key = {name: value for name, value in _key_of(origin).items() if name in self.names}
        identity = frozenset(key.items())
        if identity not in self.known:
            self.known[identity] = self._match(key)
        row, notices = self.known[identity]
        if row >= 0 and {origin.sex, self.origins[row].sex} == {"female", "male"}:
            message = "The reference is of the other sex, as --reference-select asks."
            notices += (Notice("warning", "reference-doubtful", message),)
        return row, origin._replace(notices=(*origin.notices, *notices))

    def _match(self, key: Key) -> tuple[int, tuple[Notice, ...]]:
        rows = [
            row
            for row, own in enumerate(self.keys)
            if all(
                own.get(name, value).casefold() == value.casefold() for name, value in key.items()
            )
        ]
        if len(rows) != 1:
            return -1, (Notice("error", "no-reference", self._choices(rows, key)),)
        reference = self.origins[rows[0]]
        for notice in reference.notices:
            if notice.level == "error":
                message = f"the reference {reference.name} cannot be used: {notice.message}"
                return -1, (Notice("error", "no-reference", message),)
        return rows[0], tuple(
            Notice(each.level, "reference-doubtful", f"In the reference: {each.message}")
            for each in reference.notices
            if (each.level == "warning" or "guessed" in each.code) and each.code != _OF_OTHER_TABLES
        )

    def _choices(self, rows: list[int], key: Key) -> str:
        file, values = self.origins[0].file, dict[str, dict[str, None]]()
        for row in rows or range(len(self.origins)):
            for name, value in self.keys[row].items():
                values.setdefault(name, {})[value] = None
        offered = [
            ", ".join(f"{name}={value}" for value in list(own)[:LISTED])
            + (f" and {len(own) - LISTED} more" if len(own) > LISTED else "")
            for name, own in values.items()
            if len(own) > 1 or (name in key and key[name] not in own)
        ]
        wanted = ", ".join(f"{name}={value}" for name, value in key.items())
        found = (
            f"{len(rows)} tables of {file} match" if rows else f"no table of {file} has {wanted}"
        )
        return (
            f"{found}. Choose with --reference-select, once for a key: {'; '.join(offered)}. "
            "`closetable inspect` lists the tables."
        )


def _key_of(origin: Origin) -> Key:
    key = {name.casefold(): value for name, value in origin.key.items() if name != "file"}
    return key | ({"sex": origin.sex} if origin.sex else {})
