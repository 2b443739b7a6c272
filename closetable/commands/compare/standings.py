"""The outcome of a comparison, as rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from closetable.commands.compare.entrant import Entrant
from closetable.methods.registry import METHODS
from closetable.report.batch_result import OutputColumn
from closetable.tables.arrays import Ints, Mask

COLUMNS = (
    *("law", "rank", "status", "chi_square", "df", "p_value", "aic", "bic", "holdout_error"),
    *("q110", "e90", "e100", "tail", "warnings", "reason", "expected_error"),
)


@dataclass(frozen=True, eq=False)
class Standings:
    entrants: list[Entrant]
    listed: Mask  # entrants x tables
    order: Ints  # places x tables
    ranked_by: list[str]

    def ranked(self, row: int) -> list[Entrant]:
        return [self.entrants[index] for index in self.order[:, row] if self.listed[index, row]]

    def rows(self, shown: Mask) -> tuple[Ints, dict[str, OutputColumn]]:
        """The table of each row, and the columns; among them `extend_options`, for the job."""
        entrants = self.entrants
        owner, place = np.nonzero((np.take_along_axis(self.listed, self.order, axis=0) & shown).T)
        entrant = self.order[place, owner]

        def text(by_entrant: list[Any]) -> list[str]:
            cells = np.array(by_entrant, dtype=object).reshape(len(entrants), -1)
            return np.broadcast_to(cells, self.order.shape)[entrant, owner].tolist()

        fitted = np.array([each.fitted for each in entrants])[entrant, owner]
        reasons = [""] * len(owner)
        for at in np.flatnonzero(~fitted).tolist():
            reasons[at] = entrants[entrant[at]].notices.error(owner[at]) or ""
        columns: dict[str, OutputColumn] = {
            name: np.array([each.figures[name] for each in entrants])[entrant, owner]
            for name in entrants[0].figures
        }
        return owner, columns | {
            "law": text([each.name for each in entrants]),
            "rank": np.where(fitted, place + 1, np.nan),
            "df": np.rint(columns["df"]),  # learned's effective number is a fraction
            "status": np.where(fitted, "ok", "failed").tolist(),
            "tail": text([METHODS[each.name].tail_kind for each in entrants]),
            "warnings": text([list(map(" ".join, each.warnings)) for each in entrants]),
            "reason": reasons,
            "extend_options": text([each.extend_options for each in entrants]),
        }
