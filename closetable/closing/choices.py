"""From the options that were given to those that close a table: presets, and what conflicts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from closetable.closing.endings.registry import ENDINGS
from closetable.closing.endings.shapes import DEFAULT_SHAPE, SHAPES
from closetable.closing.presets import PRESETS
from closetable.errors import UsageError, require_range, unknown_name
from closetable.fit.losses import LOSS_NAMES
from closetable.fit.model import assign_holds
from closetable.laws.law import Law
from closetable.methods.registry import METHODS
from closetable.options.closing import Options
from closetable.options.declaring import Registries, accepted, declared
from closetable.tables.batch import Tables
from closetable.tables.lifetable import ASSUMPTIONS
from closetable.tables.notices import Notices

REGISTRIES: Registries = {
    "law": METHODS,
    "preset": PRESETS,
    "loss": LOSS_NAMES,
    "ending": ENDINGS,
    "grade": SHAPES,
    "ax": ASSUMPTIONS,
}
_GRADING = ("grade", "grade_from", "curvature")
_NEEDING_COUNTS = ("loss", "from_deaths")


def flag(name: str) -> str:
    return declared(Options)[name].flag


def build_options(**given: Any) -> Options:
    """Lay the given options over their preset, and refuse what cannot work on any table."""
    given = accepted(Options, given, REGISTRIES)
    inherited = _left_of_preset(given)
    options = Options(**accepted(Options, inherited) | given, from_preset=inherited)
    law = METHODS[options.law].law
    if law:
        _check_fixes(law, options.fix or {})
    for name, reason in _conflicts(options).items():
        value = given.get(name, inherited.get(name))
        if reason and value is not None and value is not False and value != {}:
            raise UsageError(f"{flag(name)} {reason}")
    if law and "M" in law.fixable and options.max_age and ENDINGS[options.ending].grade:
        return replace(options, fix={"M": float(options.max_age), **(options.fix or {})})
    return options


def suited_to(tables: Tables, options: Options, notices: Notices) -> Options:
    """An abridged table seldom comes with counts, so there a preset does without them."""
    dropped = [name for name in _NEEDING_COUNTS if name in options.from_preset]
    if tables.counts or not tables.grouped or "from_deaths" not in dropped:
        return options
    notices.warn(
        True,
        "preset-without-counts",
        f"--preset {options.preset} is meant for deaths and exposures (--exposures). Without them "
        "the rates are fitted with equal weights, and all the groups are kept.",
    )
    return replace(options, **dict.fromkeys(dropped))  # type: ignore[arg-type]


def _left_of_preset(given: Mapping[str, Any]) -> dict[str, Any]:
    if "preset" not in given:
        return {}
    overridden, method = set(given), METHODS.get(given.get("law", ""))
    if "from_age" in given:
        overridden.add("from_deaths")
    if overridden.intersection(_GRADING):
        overridden.add("ending")
    if "ending" in given and ENDINGS[given["ending"]].chooses_last_age:
        overridden.update(("max_age", "cap"))
    if method and not (method.law and method.law.force):
        overridden.add("midpoint")
    if method and not method.fit:
        overridden.update(("cap", "coherent"))
    bundle = PRESETS[given["preset"]]
    return {name: value for name, value in bundle.items() if name not in overridden}


def _check_fixes(law: Law, fixes: Mapping[str, float]) -> None:
    for name in fixes:
        if name not in law.fixable:
            raise unknown_name(f"--fix for {law.name}", name, law.fixable)
    assign_holds(law, fixes)
    for parameter in law.parameters:
        require_range(f"--fix {parameter.name} =", fixes.get(parameter.name), *parameter.allowed)


def _conflicts(options: Options) -> dict[str, str | bool]:
    """For each option that depends on others: why it cannot be used, or False if it can."""
    method, ending = METHODS[options.law], ENDINGS[options.ending]
    law, has_reference = method.law, options.reference is not None
    has_tail = method.fit is not None or options.converge is not None
    needs_law = "needs a fitted law; choose one with --law."
    needs_reference = not has_reference and "needs a standard table; give --reference FILE."
    by_moments = options.loss == "moments" and (not law or not law.by_moments or bool(options.fix))
    return {
        "law": method.needs_reference and needs_reference and f"{method.name} {needs_reference}",
        "fix": not law and f"needs one named law, not --law {options.law}.",
        "loss": by_moments and "moments only fits --law negative-binomial, without --fix.",
        "midpoint": not (law and law.force)
        and f"needs a law stated for the force of mortality, not {options.law}.",
        "from_deaths": options.from_age is not None and "and --from both set the join; give one.",
        "converge_from": (options.converge is None or not method.fit)
        and "needs --converge, and a law to stand before it.",
        "fade_to": options.base_year is None and "needs --base-year.",
        "growth": not options.match_open_group and "needs --match-open-group.",
        "payments": options.interest is None and "needs --interest.",
        "cohorts": (options.interval is not None)
        and "has no limits, since the errors of the years go together in unknown ways; drop "
        "--interval.",
        "match_open_group": _cannot_match(options, has_tail),
        "cap": not has_tail and needs_law,
        "blend": options.blend > 0 and not method.fit and needs_law,
        "coherent": not method.fit and needs_law,
        **dict.fromkeys(("converge", "reference_select"), needs_reference),
        **dict.fromkeys(
            ("smooth_h", "smooth_order"), not options.smooth and "needs --smooth whittaker."
        ),
        **dict.fromkeys(
            _GRADING[:2], not ending.grade and "only applies to --ending grade; drop one of them."
        ),
        "curvature": not (ending.grade and SHAPES[options.grade or DEFAULT_SHAPE].has_curvature)
        and "needs --grade cmi.",
    }


def _cannot_match(options: Options, has_tail: bool) -> str | bool:
    if options.base_year is not None or options.converge is not None:
        return "would undo --base-year and --converge, which also set the tail; give one."
    if not has_tail and not ENDINGS[options.ending].inside_group:
        return "needs a tail to bend: choose a law with --law, or give --ending open."
    return False
