"""Every law. Help, `laws`, `compare`, the docs' checks and the property tests read this."""

from closetable.errors import require_choice
from closetable.laws.coale_kisker import COALE_KISKER
from closetable.laws.distributions import LEXIS, NEGATIVE_BINOMIAL
from closetable.laws.gompertz import GOMPERTZ, MAKEHAM
from closetable.laws.heligman_pollard import HELIGMAN_POLLARD
from closetable.laws.law import Law
from closetable.laws.logistic import BEARD, KANNISTO, KANNISTO_MAKEHAM, PERKS
from closetable.laws.pareto import PARETO
from closetable.laws.recursions import FEDERAL, SSA
from closetable.laws.thomson import COMPOUND_GOMPERTZ, THOMSON
from closetable.laws.weibull import WEIBULL
from closetable.laws.wittstein import DENUIT_GODERNIAUX, WITTSTEIN

LAWS: dict[str, Law] = {
    law.name: law
    for law in (
        GOMPERTZ,
        MAKEHAM,
        KANNISTO,
        KANNISTO_MAKEHAM,
        BEARD,
        PERKS,
        WEIBULL,
        HELIGMAN_POLLARD,
        WITTSTEIN,
        DENUIT_GODERNIAUX,
        COMPOUND_GOMPERTZ,
        THOMSON,
        FEDERAL,
        NEGATIVE_BINOMIAL,
        LEXIS,
        COALE_KISKER,
        SSA,
        PARETO,
    )
}
DEFAULT_LAW = KANNISTO_MAKEHAM.name
OTHER_CHOICES = {
    "auto": "a weighted average of several laws, tuned for accuracy beyond the data",
    "none": "fit nothing, and only end the table",
}


def require_law(option: str, name: str) -> None:
    require_choice(option, name, [*LAWS, *OTHER_CHOICES])
