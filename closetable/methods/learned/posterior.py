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
    weighed = own_evidence(rows, prior)
    evidence = own = weighed.evidence
    if (partner >= 0).any():
        theirs = Evidence(*(each[partner] for each in own))
        sex = sex_index(rows.data.tables)
        evidence = own.plus(across_sexes(theirs, own.at, prior, sex, partner >= 0))
    groups = open_groups(rows, weighed, may_use_open)
    return conclude(rows, prior, weighed, evidence, groups)._replace(partner=partner)


def own_evidence(rows: Rows, prior: Prior) -> ScaledEvidence:
    sex, widest = sex_index(rows.data.tables), np.linalg.inv(prior.families.covariance)[:, -1]
    return weigh(rows, prior.families.mean[sex, -1], widest[sex])


def conclude(
    rows: Rows, prior: Prior, weighed: ScaledEvidence, evidence: Evidence, groups: OpenGroups
) -> Posterior:
    """`evidence` is that of the table's own rows, with any that other tables add."""
    sex = sex_index(rows.data.tables)
    precision_by_sex = np.linalg.inv(prior.families.covariance)
    mean, precision = prior.families.mean[sex], precision_by_sex[sex]
    for_each = Evidence(*(each[:, None] for each in evidence))
    beforehand = np.log(prior.weights) + log_height(precision_by_sex)
    families = shares(beforehand[sex] + log_probability(mean, precision, for_each))
    by_family = updated(mean, precision, for_each)
    parameters = (by_family.covariance * weighed.evidence.information[:, None]).sum(axis=(2, 3))

    belief, intake = take_in(merged(by_family, families), groups, prior, sex)
    effective, alone = (families * parameters).sum(axis=1), np.full(len(sex), -1)
    return Posterior(rows, alone, belief, families, effective, weighed, groups, intake)


def across_sexes(theirs: Evidence, at: Floats, prior: Prior, sex: Ints, paired: Mask) -> Evidence:
    """The other sex's evidence, seen through the learned link between the two curves."""
    intercept, slopes, covariance = (each[np.where(paired, sex, 0)] for each in prior.other_sex)
    _, score, information = theirs.around(intercept + each_times(at, slopes))
    blur = np.linalg.inv(np.eye(at.shape[1]) + information @ covariance)
    seen = slopes @ blur * paired[:, None, None]
    return Evidence(
        at, (seen @ score[..., None])[..., 0], seen @ information @ slopes.swapaxes(1, 2)
    )
