"""What is wrong with a network, in the order in which a planner should read it."""

import re

from fairhaul.schema.finding import FINDING_TITLES, Finding
from fairhaul.schema.plan import LinkResult, Plan, TerminalResult

Receiver = LinkResult | TerminalResult

_COUNT_OF_FINDINGS = re.compile(r"[^:]+: [0-9,]+ findings? \(.*\)\.")


def receivers(plan: Plan) -> list[Receiver]:
    return [*plan.links, *plan.satellite_links]


def degraded(plan: Plan) -> list[Receiver]:
    """The receivers that lose more than the tolerance, worst first."""
    found = [row for row in receivers(plan) if row.degradation_db > plan.parameters.tolerance_db]
    return sorted(found, key=lambda row: -row.degradation_db)


def names_of(row: Receiver) -> tuple[str, str, str]:
    """Its link or terminal, who sends to it, and the site where it stands."""
    return (row.link, row.from_, row.to) if isinstance(row, LinkResult) else (row.terminal, "satellite", row.site)


def findings_by_kind(plan: Plan) -> dict[str, list[Finding]]:
    """Under a title for each kind, the gravest first."""
    grouped: dict[str, list[Finding]] = {title: [] for title in FINDING_TITLES.values()}
    for finding in plan.findings:
        grouped[FINDING_TITLES[finding.code]].append(finding)
    return {title: findings for title, findings in grouped.items() if findings}


def other_warnings(plan: Plan) -> list[str]:
    """Without those that only count findings, for a reader who is shown the findings themselves."""
    return [warning for warning in plan.warnings if not (plan.findings and _COUNT_OF_FINDINGS.fullmatch(warning))]
