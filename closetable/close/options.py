"""The choices that close a table, checked once for the command line and the Python API."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from closetable.close.presets import PRESETS
from closetable.errors import UsageError, require_choice, require_range
from closetable.fit.losses import LOSS_NAMES
from closetable.fit.model import assign_holds
from closetable.laws.law import Law
from closetable.laws.registry import DEFAULT_LAW, LAWS, require_law
from closetable.lifetable import ASSUMPTIONS
from closetable.plausible import OLDEST_AGE

ENDINGS = ("grade", "force", "open", "natural", "none")
GRADES = ("cubic", "geometric", "linear", "cmi")
GRADING_OPTIONS = ("grade", "grade_from", "curvature")
_RANGES = {
    "from_age": (0, OLDEST_AGE),
    "from_deaths": (0, 1e9),
    "blend": (0, 100),
    "max_age": (1, OLDEST_AGE),
    "grade_from": (0, OLDEST_AGE),
    "curvature": (0.01, 10),
    "cap": (0.001, 1),
    "radix": (1e-6, 1e15),
    "smooth_h": (0, 1e18),
    "smooth_order": (1, 6),
    "interval": (0.5, 0.99),
    "seed": (0, 2**63),
    "assume_exposure": (1, 1e12),
}


class AgeWindow(NamedTuple):
    ages: tuple[int, ...]
    to_the_end: bool = False


@dataclass(frozen=True)
class Options:
    """None stands for the default, which may depend on the table."""

    law: str = DEFAULT_LAW
    preset: str | None = None
    fit_ages: AgeWindow | None = None
    fit_open_group: bool = False
    loss: str | None = None
    fix: Mapping[str, float] = field(default_factory=dict)
    midpoint: bool = False
    coherent: bool = False
    assume_exposure: float | None = None
    from_age: int | None = None
    from_deaths: float | None = None
    blend: int = 0
    smooth: str | None = None
    smooth_h: float | None = None
    smooth_order: int = 3
    max_age: int | None = None
    ending: str = "grade"
    grade: str | None = None
    grade_from: int | None = None
    curvature: float = 1.25
    cap: float | None = None
    ax: str | None = None
    radix: float | None = None
    abridged: bool = False
    interval: float | None = None
    seed: int = 0
    from_preset: Mapping[str, Any] = field(default_factory=dict)  # what was not overridden

    @property
    def named_law(self) -> Law | None:
        return LAWS.get(self.law)


def flag(name: str) -> str:
    return "--from" if name == "from_age" else "--" + name.replace("_", "-")


def build_options(**given: Any) -> Options:
    """Lay the given options over their preset, and refuse what cannot work on any table."""
    given = {name: value for name, value in given.items() if value is not None}
    for name in ("law", "preset", "loss", "ending", "grade", "ax", "smooth"):
        if name in given:
            given[name] = str(given[name]).lower()
    inherited = _left_of_preset(given)
    merged = inherited | given
    if "fit_ages" in merged:
        merged["fit_ages"] = parse_ages("--fit-ages", merged["fit_ages"])
    merged["fix"] = parse_fixes(merged.get("fix", {}))
    options = Options(**merged, from_preset=inherited)
    _check_values(options)
    _check_combinations(options, given)
    return options


def parse_ages(option: str, ages: str | Iterable[int]) -> AgeWindow:
    text = ages if isinstance(ages, str) else ",".join(map(str, ages))
    chosen: set[int] = set()
    parts = text.replace("–", "-").replace(" ", "").split(",")
    for part in parts:
        match = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?\+?", part)
        if not match or not int(match[1]) <= int(match[2] or match[1]) <= OLDEST_AGE:
            raise UsageError(
                f"{option} {text}: give whole ages in rising order, as 70-100, 70,75,80 or 80+."
            )
        chosen.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return AgeWindow(tuple(sorted(chosen)), parts[-1].endswith("+"))


def _left_of_preset(given: Mapping[str, Any]) -> dict[str, Any]:
    require_choice("--preset", given.get("preset"), PRESETS)
    if "preset" not in given:
        return {}
    overridden = set(given)
    if "from_age" in given:
        overridden.add("from_deaths")
    if overridden.intersection(GRADING_OPTIONS):
        overridden.add("ending")
    if given.get("ending") == "natural":
        overridden.update(("max_age", "cap"))
    if "law" in given and not getattr(LAWS.get(given["law"]), "force", None):
        overridden.add("midpoint")
    bundle = PRESETS[given["preset"]]
    return {name: value for name, value in bundle.items() if name not in overridden}


def parse_fixes(fixes: Mapping[str, float] | Iterable[str]) -> dict[str, float]:
    if isinstance(fixes, Mapping):
        return {name: float(value) for name, value in fixes.items()}
    parsed = {}
    for text in [fixes] if isinstance(fixes, str) else fixes:
        name, _, value = text.partition("=")
        try:
            parsed[name.strip()] = float(value)
        except ValueError:
            raise UsageError(f"--fix {text}: write NAME=VALUE, as in --fix c=1.074.") from None
    return parsed


def _check_values(options: Options) -> None:
    require_law("--law", options.law)
    require_choice("--loss", options.loss, LOSS_NAMES)
    require_choice("--ending", options.ending, ENDINGS)
    require_choice("--grade", options.grade, GRADES)
    require_choice("--ax", options.ax, ASSUMPTIONS)
    require_choice("--smooth", options.smooth, ("whittaker",))
    for name, limits in _RANGES.items():
        require_range(flag(name), getattr(options, name), *limits)
    if law := options.named_law:
        assign_holds(law, options.fix)
        for parameter in law.parameters:
            value = options.fix.get(parameter.name)
            require_range(f"--fix {parameter.name} =", value, *parameter.allowed)


def _check_combinations(options: Options, given: Mapping[str, Any]) -> None:
    law = options.named_law
    grading = [name for name in GRADING_OPTIONS if name in given]
    tuning = [name for name in ("smooth_h", "smooth_order") if name in given]
    needs_law = [name for name in ("blend", "interval", "coherent") if given.get(name)]
    conflicts = (
        (options.fix and not law, f"--fix needs one named law, not --law {options.law}."),
        (
            grading and options.ending != "grade",
            f"{', '.join(map(flag, grading))} only applies to --ending grade; drop one of them.",
        ),
        ("curvature" in given and options.grade != "cmi", "--curvature needs --grade cmi."),
        (
            tuning and not options.smooth,
            f"{', '.join(map(flag, tuning))} needs --smooth whittaker.",
        ),
        (
            needs_law and options.law == "none",
            f"{', '.join(map(flag, needs_law))} needs a fitted law; choose one with --law.",
        ),
        (
            options.from_age is not None and options.from_deaths is not None,
            "--from and --from-deaths both set the join; give one of them.",
        ),
        (
            options.loss == "moments" and (not law or not law.by_moments or options.fix),
            "--loss moments only fits --law negative-binomial, without --fix.",
        ),
        (
            options.midpoint and not (law and law.force),
            f"--midpoint needs a law stated for the force of mortality, not {options.law}.",
        ),
    )
    for found, message in conflicts:
        if found:
            raise UsageError(message)
