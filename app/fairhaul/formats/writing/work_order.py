"""The work order: a workbook to print, with only what must be done."""

import io

from fairhaul.formats.text import refusal
from fairhaul.formats.writing import work_tables
from fairhaul.formats.writing.report_sheets import add_report_sheet
from fairhaul.formats.writing.report_tables import overview
from fairhaul.network.views import work_of
from fairhaul.schema.plan import Plan


def write_work_order(plan: Plan, network_name: str | None) -> bytes:
    from xlsxwriter import Workbook

    work = work_of(plan)
    if plan.summary is None or plan.summary.retunes is None:
        raise refusal("a work order needs a network that is on the air, and this one has no current frequencies")
    if plan.summary.retunes and not work:
        raise refusal("this plan was made by release 1.0, which kept no list of changes. Plan the network again")
    parts = (work_tables.remote_steps, work_tables.visits, work_tables.licence_changes, work_tables.margins)
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        for table in (overview(plan, network_name, is_brief=True), *(part(work) for part in parts)):
            add_report_sheet(workbook, table)
    return file.getvalue()
