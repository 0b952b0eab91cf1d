"""A mend as text: what is gained, the work, what is stuck, and what visits would add."""

from fairhaul.cli.report_view import assumption_lines, degraded_lines, finding_lines
from fairhaul.cli.terminal import aligned
from fairhaul.cli.work_view import comparison_lines, stuck_lines, verdict_lines, work_lines
from fairhaul.schema.plan import Plan
from fairhaul.wording import counted

_LEAST_GAIN_DB = 0.1


def mend_lines(plan: Plan, every_row: bool) -> list[str]:
    return [
        *verdict_lines(plan),
        *comparison_lines(plan),
        *_band_lines(plan),
        *work_lines(plan, every_row),
        *stuck_lines(plan, every_row),
        *(degraded_lines(plan, every_row) if every_row else ()),
        *finding_lines(plan, every_row),
        *assumption_lines(plan.assumptions),
    ]


def _band_lines(plan: Plan) -> list[str]:
    if plan.summary is None or len(plan.summary.bands) < 2:
        return []
    worst_db = {band.band: (band.before_worst_degradation_db, band.worst_degradation_db) for band in plan.summary.bands}
    rows = [[band, *("" if db is None else f"{db:.1f}" for db in both_db)] for band, both_db in worst_db.items()]
    return [*aligned(["Worst in each band (dB)", "Before", "After"], rows, text_columns=1), ""]


def visit_lines(plan: Plan, with_visits: list[Plan]) -> list[str]:
    """`with_visits` holds the plans under ever wider caps."""
    if not with_visits:
        return []
    if not any(_gains(plan, other) for other in with_visits):
        return [f"No better plan was found with up to {counted(with_visits[-1].parameters.max_visits or 0, 'visit')}."]
    headers = ["--max-visits", "Visits", "Remote changes", "Degraded receivers", "Worst dB"]
    headers.append(f"Sum above {plan.parameters.tolerance_db:g} dB")
    table = aligned(headers, [_visit_cells(each) for each in (plan, *with_visits)], text_columns=1)
    return ["What visits would add. The first row is the mend above:", *table]


def _gains(plan: Plan, other: Plan) -> bool:
    own, theirs = plan.summary, other.summary
    assert own is not None and theirs is not None
    names = ("worst_degradation_db", "excess_degradation_db", "not_clear")
    return any(getattr(own, name) - getattr(theirs, name) >= _LEAST_GAIN_DB for name in names)


def _visit_cells(plan: Plan) -> list[str]:
    summary = plan.summary
    assert summary is not None and summary.work is not None
    counts = (plan.parameters.max_visits, summary.work.visit, summary.work.remote, summary.not_clear)
    figures_db = (summary.worst_degradation_db, summary.excess_degradation_db)
    return [*(f"{count:,}" for count in counts), *(f"{db:,.1f}" for db in figures_db)]
