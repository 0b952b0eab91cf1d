"""What is wrong with a network, in the order in which a planner should read it."""

import re
from collections import defaultdict

from fairhaul.schema.plan import Finding, LinkResult, Plan, TerminalResult

Receiver = LinkResult | TerminalResult

_KINDS = {
    "send_receive_overlap": "Sending and receiving on overlapping channels",
    "mixed_site_guard": "Sending and receiving too close together",
    "mixed_site": "High/low clash",
    "beam_overlap": "Overlapping channels in one beam",
    "protection_limit": "Protection limit exceeded",
    "band_change": "Moved to another band",
    "no_modulation": "No modulation works",
    "blocked_path": "The ground is in the way",
    "availability_missed": "Under the availability target",
    "ground_mismatch": "The given ground is far from the terrain's",
    "missing_terrain": "Terrain tiles are missing",
    "target_missed": "Target missed",
}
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
    """Under a title for each kind, with the broken rules first."""
    grouped: dict[str, list[Finding]] = defaultdict(list, {title: [] for title in _KINDS.values()})
    for finding in plan.findings:
        grouped[_KINDS.get(finding.code) or finding.code.replace("_", " ").capitalize()].append(finding)
    return {title: findings for title, findings in grouped.items() if findings}


def other_warnings(plan: Plan) -> list[str]:
    """Without those that only count findings, for a reader who is shown the findings themselves."""
    return [warning for warning in plan.warnings if not (plan.findings and _COUNT_OF_FINDINGS.fullmatch(warning))]
