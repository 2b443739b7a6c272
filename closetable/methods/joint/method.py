"""The entry of --law joint in the registry."""

from collections.abc import Sequence
from dataclasses import replace

from closetable.fit.observations import Observations
from closetable.methods.joint.account import NAME, JointExplanation
from closetable.methods.joint.join import Seam
from closetable.methods.joint.lending import Lent
from closetable.methods.joint.posterior import jointly
from closetable.methods.joint.survey import survey, survey_of
from closetable.methods.joint.tail import JointTail
from closetable.methods.learned.account import Explanation
from closetable.methods.learned.plan import chooses_join, plan, reaches_open_group
from closetable.methods.learned.posterior import Posterior
from closetable.methods.learned.prior import shipped_prior
from closetable.methods.learned.rows import Rows
from closetable.methods.learned.tail import EVERY_AGE
from closetable.methods.method import Method, Plan, Watcher
from closetable.methods.pooling.suggestion import with_suggestion
from closetable.options.closing import Options
from closetable.tables.batch import Tables
from closetable.tables.notices import Notices, Which


def fit(data: Observations, found: Plan, options: Options, notices: Notices) -> JointTail:
    if options.loss:
        notices.warn(True, "loss-not-used", "joint has its own weights: --loss is not used.")
    correction = None
    if options.overstated_ages:
        from closetable.methods.misreporting.account import CorrectionExplanation
        from closetable.methods.misreporting.correction import correction_of
        from closetable.methods.misreporting.tail import CorrectedTail

        correction = correction_of(data, notices.ok)
    posterior = believed(correction.evened if correction else data, found, options, notices)
    if correction:
        posterior, found = correction.applied(posterior, found, options)
    pooled = (surveyed := survey_of(data.tables)) and surveyed.pooled
    leans: Which = False
    if pooled:
        from closetable.methods.pooling.leaning import leaning, share_alone

        posterior, leans = leaning(posterior, pooled), share_alone(pooled, data.tables.number) < 0.5
    seam, join = Seam(posterior), found.join
    # These options smooth the join in their own ways.
    is_bare = not (options.blend or options.smooth)
    if is_bare and not (chooses_join(options) or options.match_open_group):
        join = seam.join(join)
    lead = seam.lead(join, EVERY_AGE) * is_bare
    account: Explanation = JointExplanation(posterior, shipped_prior(), join, _lent_to(data.tables))
    if correction:
        correction.refuse_the_rest(leans, notices)
        account = CorrectionExplanation(posterior, account.prior, join, correction)
    if pooled:
        from closetable.methods.pooling.account import PartExplanation

        account = PartExplanation(posterior, account.prior, join, account, pooled)
    if correction:
        return CorrectedTail(posterior, account, join - options.blend, join, lead, correction)
    return JointTail(posterior, account, join - options.blend, join, lead)


def believed(data: Observations, found: Plan, options: Options, notices: Notices) -> Posterior:
    """Each table's curve, from its own rows and what the survey found for it."""
    may_use_open = reaches_open_group(data, found, options) & notices.ok
    return jointly(Rows(data, found.window), shipped_prior(), may_use_open, _lent_to(data.tables))


def _lent_to(tables: Tables) -> Lent:
    found = survey_of(tables)
    return found.lent.take(tables.number) if found else Lent.nothing(len(tables))


def _survey_with_pools(
    batches: Sequence[Tables], options: Options, watcher: Watcher
) -> Sequence[Tables]:
    batches = survey(batches, options, watcher)
    if options.pool is None:
        return with_suggestion(batches)
    from closetable.methods.pooling.pooled import pooled

    surveyed = survey_of(batches[0])
    assert surveyed
    found = replace(surveyed, pooled=pooled(batches, options, JOINT))
    if options.overstated_ages:
        as_reported = replace(options, overstated_ages=False)
        found = replace(found, pooled_uncorrected=pooled(batches, as_reported, JOINT))
    return [replace(tables, survey=found) for tables in batches]


JOINT = Method(
    name=NAME,
    summary="a curve learned from many populations, and from the file's other sex and years",
    phrase="a curve learned from many populations and from the related tables",
    plan=plan,
    fit=fit,
    tail_kind="plateau",
    keeps_order=True,
    can_correct_ages=True,
    can_pool=True,
    survey=_survey_with_pools,
)
