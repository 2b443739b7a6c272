"""From the options that were given to those that close a table: presets, and what conflicts."""

from collections.abc import Iterator, Mapping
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
_NO_LIMITS_FOR_COHORTS = (
    "has no limits, since the errors of the years go together in unknown ways; drop --interval."
)
_WOULD_UNDO = "would undo --base-year and --converge, which also set the tail; give one."
_NO_TAIL_TO_BEND = "needs a tail to bend: choose a law with --law, or give --ending open."
_UNDO_CORRECTION = {
    "match_open_group": "the file's own life expectancies are the overstated ones; give one.",
    "fit_ages": "the correction needs all the old ages; give one.",
    "from_deaths": "the correction starts where the harm does; give one, or --from.",
    "base_year": "each year is corrected by itself; give one.",
}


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
    for name, reason in _conflicts(options):
        value = given.get(name, inherited.get(name))
        if value is not None and value is not False and value != {}:
            raise UsageError(f"{flag(name)} {reason}")
    if law and "M" in law.fixable and options.max_age and ENDINGS[options.ending].grade:
        return replace(options, fix={"M": float(options.max_age), **(options.fix or {})})
    return options


def suited_to(tables: Tables, options: Options, notices: Notices) -> Options:
    """An abridged table seldom comes with counts, so there a preset does without them."""
    if options.cap is not None and not _has_tail(options):
        message = (
            "--cap has no effect, since no law is fitted. Choose one with --law, or drop --cap."
        )
        notices.warn(True, "cap-not-used", message)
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


def _conflicts(options: Options) -> Iterator[tuple[str, str]]:
    """The options that cannot be used beside the others, each with the reason."""
    method, ending = METHODS[options.law], ENDINGS[options.ending]
    law = method.law
    if options.reference is None:
        needs_reference = "needs a standard table; give --reference FILE."
        if method.needs_reference:
            yield "law", f"{method.name} {needs_reference}"
        yield from ((name, needs_reference) for name in ("converge", "reference_select"))
    if not method.can_correct_ages:
        yield "overstated_ages", f"needs --law joint, not {options.law}; or use `closetable close`."
    if options.overstated_ages:
        yield from (
            (name, f"and --overstated-ages: {why}") for name, why in _UNDO_CORRECTION.items()
        )
    if not method.can_pool:
        yield "pool", f"needs --law joint, not {options.law}; or use `closetable close`."
    if not law:
        yield "fix", f"needs one named law, not --law {options.law}."
    if options.loss == "moments" and (not law or not law.by_moments or options.fix):
        yield "loss", "moments only fits --law negative-binomial, without --fix."
    if not (law and law.force):
        yield "midpoint", f"needs a law stated for the force of mortality, not {options.law}."
    if options.from_age is not None:
        yield "from_deaths", "and --from both set the join; give one."
    if options.converge is None or not method.fit:
        yield "converge_from", "needs --converge, and a law to stand before it."
    if options.base_year is None:
        yield "fade_to", "needs --base-year."
    if not options.match_open_group:
        yield "growth", "needs --match-open-group."
    if options.interest is None:
        yield "payments", "needs --interest."
    if options.interval is not None:
        yield "cohorts", _NO_LIMITS_FOR_COHORTS
    if options.base_year is not None or options.converge is not None:
        yield "match_open_group", _WOULD_UNDO
    if not _has_tail(options) and not ending.inside_group:
        yield "match_open_group", _NO_TAIL_TO_BEND
    if not method.fit:
        needing = ("blend", "coherent") if options.blend else ("coherent",)
        yield from ((name, "needs a fitted law; choose one with --law.") for name in needing)
    if not options.smooth:
        yield from ((name, "needs --smooth whittaker.") for name in ("smooth_h", "smooth_order"))
    if not ending.grade:
        only_graded = "only applies to --ending grade; drop one of them."
        yield from ((name, only_graded) for name in ("grade", "grade_from"))
    if not (ending.grade and SHAPES[options.grade or DEFAULT_SHAPE].has_curvature):
        yield "curvature", "needs --grade cmi."


def _has_tail(options: Options) -> bool:
    return METHODS[options.law].fit is not None or options.converge is not None
