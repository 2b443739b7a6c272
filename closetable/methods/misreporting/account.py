"""The correction in words, and its notices."""

from dataclasses import dataclass

from closetable.methods.joint.account import NAME
from closetable.methods.learned.account import Explanation
from closetable.methods.misreporting.correction import Correction
from closetable.methods.misreporting.diagnosis import largest_misfit
from closetable.methods.misreporting.groups import has_population
from closetable.methods.schema import TailEntry
from closetable.tables.notices import Notices

LOOKS_TRUE_FROM = 0.5


@dataclass(frozen=True, eq=False)
class CorrectionExplanation(Explanation):
    correction: Correction

    name = NAME

    def describe(self, row: int) -> TailEntry:
        seen = "rates and numbers living" if has_population(self.correction.evened) else "rates"
        return {
            **super().describe(row),
            "derived": {},
            "explanation": (
                "The ages of trusted populations (Human Mortality Database) were misreported in "
                "many simulated ways. The corrected curve is the average true curve of those whose "
                f"reported {seen}, in groups from age 50, are like this table's, and the limits "
                "span them. Other years and the other sex are not used."
            ),
        }

    def check(self, notices: Notices) -> None:
        found = self.correction
        heaping, counted = found.heaping, has_population(found.evened)
        notices.note(
            heaping.found & (heaping.rates == 0),
            "heaping-evened",
            lambda row: f"Heaping is evened out: {heaping.evidence(row)}.",
        )
        notices.warn(
            heaping.rates != 0,
            "heaped-rates",
            lambda row: (
                f"Heaping is evened out ({heaping.evidence(row)}), but rates alone do not show how "
                "many were moved, so the level may still be several per cent out. Give deaths and "
                "exposures if you can."
            ),
        )
        notices.note(
            not counted,
            "corrected-from-rates",
            "Rates alone show only part of the overstating, so the correction leans on what is "
            "usual, and falls short where it is heavy. Deaths and exposures would show more.",
        )
        notices.note(
            (found.true_ages > LOOKS_TRUE_FROM) & ~heaping.found,
            "ages-look-true",
            "The table looks as one with true ages does, so little was corrected.",
        )
        notices.warn(
            found.misfit > largest_misfit(counted),
            "unlike-known-records",
            "This table is unlike all the true and misreported ones that the correction was "
            "learned from, so it and its limits may be far out. Look at it with --plot.",
        )
        notices.warn(
            self.join > found.start,
            "overstated-rates-kept",
            lambda row: (
                f"The rates look harmed from age {found.start[row]}, but those below "
                f"{self.join[row]} are kept. Drop --from, or give --from {found.start[row]}."
            ),
        )
