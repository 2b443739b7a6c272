"""The posterior as a tail: its rates, and how far they may be out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.methods.learned.account import Explanation
from closetable.methods.learned.curve import AGES, basis, each_times, level_left, rising
from closetable.methods.learned.noise import RIPPLE
from closetable.methods.learned.posterior import Posterior
from closetable.methods.learned.steady_growth import population
from closetable.methods.method import Doubt, Extended, Tail
from closetable.methods.schema import TailEntry
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Floats, Ints
from closetable.tables.notices import Notices

EVERY_AGE = np.arange(OLDEST_AGE + 2)

# In ln hazard. The widths were set by leaving populations out: see benchmarks/backtest.py.
WIDENING_BY_OPEN_AGE = (70, 90), (1.08, 0.83)
PLATEAU_DOUBT = 0.2  # about the hazard of 1 that the curve glides towards
LARGEST_NOISE = 0.35
# The limits of a nation's rates are for those that it recorded at the missing ages, chance and
# all. Rates of few deaths are a sample, and like counts get limits for the rates behind them.
HALF_A_NATION = 4000


@dataclass(frozen=True, eq=False)
class LearnedTail(Tail):
    """The posterior mean curve, made to rise."""

    posterior: Posterior
    account: Explanation
    rises_from: Ints

    @cached_property
    def _log_hazard(self) -> Floats:
        belief, groups = self.posterior.belief, self.posterior.groups
        smooth = each_times(belief.mean, basis(EVERY_AGE).T)
        in_group = groups.used[:, None] & (groups.age[:, None] <= EVERY_AGE)
        luck = np.where(in_group, self.posterior.intake.luck[:, None], 0.0)
        return rising(smooth + luck, EVERY_AGE, self.rises_from)

    def hazard(self, x: Floats | Ints) -> Floats:
        table = self._log_hazard
        whole = np.clip(np.nan_to_num(x), 0, OLDEST_AGE).astype(int)
        rows = np.arange(len(table))[:, None]
        value = table[rows, whole]
        if (part := np.clip(x - whole, 0, 1)).any():
            value += part * (table[rows, whole + 1] - value)
        return np.exp(value)

    @property
    def parameter_count(self) -> Floats:
        return self.posterior.parameters

    def doubt(self, outcome: Extended) -> Doubt:
        posterior, grid = self.posterior, outcome.grid
        groups = posterior.groups
        widening = np.where(groups.used, np.interp(groups.age, *WIDENING_BY_OPEN_AGE), 1.0)
        root = np.linalg.cholesky(posterior.belief.covariance) * widening[:, None, None]
        plateau = np.broadcast_to(PLATEAU_DOUBT * (1 - level_left(grid)), (len(root), 1, len(grid)))
        # On the fixed axis first, so that the length of the grid cannot move the last digit.
        curve = (root.swapaxes(1, 2) @ basis(EVERY_AGE).T)[:, :, grid.clip(max=OLDEST_AGE)]
        return Doubt(np.concatenate([curve, plateau], axis=1), np.hypot(RIPPLE, self._chance(grid)))

    def _chance(self, grid: Ints) -> Floats:
        """The sampling error of the missing rates. An open group has shown what it came to."""
        posterior = self.posterior
        if posterior.rows.exposure is not None:
            return np.zeros((len(posterior.parameters), len(grid)))
        hazard = np.exp(self._log_hazard[:, AGES])
        deaths = posterior.weighed.factor[:, None] * population(hazard) * hazard
        error = np.minimum(deaths**-0.5, LARGEST_NOISE)[:, grid.clip(AGES[0], AGES[-1]) - AGES[0]]
        size = posterior.weighed.deaths
        unknown = ~posterior.groups.used
        return (unknown * size**2 / (size**2 + HALF_A_NATION**2))[:, None] * error

    def describe(self, row: int) -> TailEntry:
        return self.account.describe(row)

    def check(self, notices: Notices) -> None:
        self.account.check(notices)
