"""The errors a user can cause. Each message names the place and the remedy."""

from collections.abc import Iterable


class ClosetableError(ValueError):
    """Bad data, or a file that cannot be read or written."""

    exit_status = 1

    def __str__(self) -> str:
        return "\n".join(self.args)  # one message for each file or table at fault


class UsageError(ClosetableError):
    """An option that makes no sense whatever the data."""

    exit_status = 2


def unknown_name(option: str, name: str, choices: Iterable[str]) -> UsageError:
    from difflib import get_close_matches

    names = list(choices)
    nearest = get_close_matches(name, names, n=1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return UsageError(f"{option}: unknown name '{name}'.{hint} Choose from: {', '.join(names)}.")


def require_choice(option: str, name: str | None, choices: Iterable[str]) -> None:
    if name is not None and name not in choices:
        raise unknown_name(option, name, choices)


def require_range(option: str, value: float | None, lowest: float, highest: float) -> None:
    if value is not None and not lowest <= value <= highest:
        raise UsageError(f"{option} {value:g}: give a value from {lowest:g} to {highest:g}.")
