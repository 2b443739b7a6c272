"""The job of `extend`."""

from dataclasses import replace
from typing import Any

from closetable.closing.choices import build_options, flag
from closetable.closing.columns import column_names
from closetable.commands.extend.pages import summary
from closetable.commands.extend.schema import ExtendConclusion, ExtendReport, PresetEntry
from closetable.commands.extend.study import extension
from closetable.commands.extend.surfaces import Surfaces
from closetable.commands.job import Job, SummaryUse
from closetable.report.batch_result import ReportPlan
from closetable.report.blocks import Block, Figure
from closetable.report.rendering import Pages


def _page(report: ExtendReport, brief: bool) -> list[Block]:
    from closetable.commands.extend.pages.page import page

    return page(report, brief)


def _figure(report: ExtendReport) -> Figure:
    from closetable.commands.extend.pages.page import figure

    return figure(report)


PAGES = Pages(summary.summary, _page, _figure)


def extend_job(given: dict[str, Any], tests_fit: bool = True) -> Job:
    options = build_options(**given)
    words = [
        flag(name) + ("" if value is True else f" {value}")
        for name, value in options.from_preset.items()
    ]
    preset = (
        PresetEntry(name=options.preset, stands_for=" ".join(words)) if options.preset else None
    )
    job = Job(
        lambda tables: extension(tables, options, tests_fit),
        lambda batches: column_names(options, batches),
        PAGES,
        conclude=lambda records: ExtendConclusion(preset=preset),
        options=options,
        follows_years=True,
        report_plan=ReportPlan(samples_evenly=True, appendix=Surfaces),
        summary_use=SummaryUse.BESIDE_THE_TABLE,
    )
    if options.pool is not None and not options.cohorts:
        from closetable.commands.extend.pools import with_pools

        return with_pools(job)
    if not options.cohorts:
        return job
    from closetable.commands.extend.births import read_for_cohorts
    from closetable.commands.extend.generations import cohort_key_names, generations

    return replace(
        job,
        study=lambda tables: generations(tables, options),
        read=read_for_cohorts,
        whole_series=True,
        key_names=cohort_key_names,
    )
