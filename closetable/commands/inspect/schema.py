"""The report of `inspect`. The comments become the manual's list of fields."""

from typing import TypedDict

from closetable.report.schema import ReportOf, SucceededTable


class InspectionFields(TypedDict):
    last_reliable_age: int | None  # the last age whose rate would be kept by default


class InspectedTable(SucceededTable, InspectionFields):
    """A table's whole entry."""


class InspectReport(ReportOf[InspectedTable]):
    """The whole report."""
