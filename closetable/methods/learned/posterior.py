"""From the prior and a table's rows to the belief about its curve."""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import (
    Belief,
    Evidence,
    log_height,
    log_probability,
    merged,
    shares,
    updated,
)
from closetable.methods.learned.curve import each_times
from closetable.methods.learned.last_row import OpenGroups, open_groups
from closetable.methods.learned.noise import ScaledEvidence, weigh
from closetable.methods.learned.open_group import Intake, take_in
from closetable.methods.learned.prior import Prior, sex_index
from closetable.methods.learned.rows import Rows
from closetable.tables.arrays import Floats, Ints, Mask


class Posterior(NamedTuple):
    rows: Rows
    partner: Ints  # the row of the other sex where its rates count too, else -1
    belief: Belief
    families: Floats  # tables x families: the probability of each, the unfamiliar one last
    parameters: Floats  # the effective number fitted to the closed rows
    weighed: ScaledEvidence
    groups: OpenGroups
    intake: Intake


def infer(rows: Rows, prior: Prior, may_use_open: Mask, partner: Ints) -> Posterior:
    sex = sex_index(rows.data.tables)
    precision_by_sex = np.linalg.inv(prior.families.covariance)
    mean, precision = prior.families.mean[sex], precision_by_sex[sex]
    weighed = weigh(rows, mean[:, -1], precision[:, -1])
    evidence = weighed.evidence
    if (partner >= 0).any():
        evidence = _with_partner(evidence, prior, sex, partner)

    for_each = Evidence(*(each[:, None] for each in evidence))
    beforehand = np.log(prior.weights) + log_height(precision_by_sex)
    families = shares(beforehand[sex] + log_probability(mean, precision, for_each))
    by_family = updated(mean, precision, for_each)
    parameters = (by_family.covariance * weighed.evidence.information[:, None]).sum(axis=(2, 3))

    groups = open_groups(rows, weighed, may_use_open)
    belief, intake = take_in(merged(by_family, families), groups, prior, sex)
    effective = (families * parameters).sum(axis=1)
    return Posterior(rows, partner, belief, families, effective, weighed, groups, intake)


def _with_partner(own: Evidence, prior: Prior, sex: Ints, partner: Ints) -> Evidence:
    """Add the other sex's rows, seen through the learned link between the two curves."""
    paired = partner >= 0
    intercept, slopes, covariance = (each[np.where(paired, sex, 0)] for each in prior.other_sex)
    at, score, information = (each[partner] for each in own)
    blur = np.linalg.inv(np.eye(at.shape[1]) + information @ covariance)
    foretold = intercept + each_times(own.at, slopes)
    seen = slopes @ blur * paired[:, None, None]
    score = score - each_times(foretold - at, information)
    return Evidence(
        own.at,
        own.score + (seen @ score[..., None])[..., 0],
        own.information + seen @ information @ slopes.swapaxes(1, 2),
    )
