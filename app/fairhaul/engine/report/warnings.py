"""A plan's warnings: a line for each kind of finding, and what limits how far the plan can be trusted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.run import Run
from fairhaul.engine.wording import named
from fairhaul.network.network import Network
from fairhaul.schema.finding import FINDING_TITLES, Finding, FindingCode
from fairhaul.wording import counted, joined

_MOST_NAMED = 3
_NAMED_BY: dict[FindingCode, str] = {
    "send_receive_overlap": "sites",
    "mixed_site_guard": "sites",
    "mixed_site": "sites",
    "ground_mismatch": "sites",
    "missing_terrain": "sites",
    "beam_overlap": "terminals",
    "protection_limit": "external_stations",
}
"""Which of a finding's lists names whom it concerns, where that is not `links`."""
_REMARKS: dict[FindingCode, str] = {
    "mixed_site": ", which odd rings or today's channels call for",
    "band_change": ", which takes new radios",
}
"""For a reader who sees the warning alone."""


def warnings_of(problem: Problem, findings: Sequence[Finding], run: Run) -> Iterator[str]:
    yield from _by_kind(findings)
    yield from profile_warnings(problem.network)
    parameters, links = problem.parameters, problem.topology.links
    choosing = parameters.polarization.mode == "optimize" and parameters.algorithm != "as_is"
    if choosing and not parameters.current_is_legal:
        free = [link for link in links if not (link.pinned or link.polarization)]
        if unknown := [link.id for link in free if link.current and link.current.polarization is None]:
            yield (
                f"A polarisation was chosen for {named('link', unknown)}, whose current one is not given. Any antenna "
                "that has to be turned is not counted as a retune."
            )
    if parameters.power == "least":
        yield (
            "Each sender that is not pinned was first given the least power that its availability needs. The figures "
            "and any proof hold for those powers, so set each radio to its tx_power_dbw."
        )
    if run.time_limit_hit:
        limit_s = parameters.time_limit_s
        yield f"The time limit of {limit_s:g} s cut the search short, so another run may give another plan."


def profile_warnings(network: Network) -> Iterator[str]:
    """These hold for a request that has no plan too."""
    parameters, links = network.parameters, network.topology.links
    if supposed := network.topology.supposed_changes:
        yield f"This plan supposes changes that have not been made, so it cannot be rolled out: {' '.join(supposed)}"
    if not parameters.is_live() and not parameters.current_is_legal and any(link.current for link in links):
        yield (
            f'This network has frequencies, but the profile is "{parameters.profile}". The profile "live" keeps each '
            "link in its band, assumes radios typical of it, and changes as little as it can."
        )


def _by_kind(findings: Sequence[Finding]) -> Iterator[str]:
    grouped: dict[FindingCode, list[Finding]] = defaultdict(list)
    for finding in findings:
        grouped[finding.code].append(finding)
    for code, group in grouped.items():
        heading, field = FINDING_TITLES[code] + _REMARKS.get(code, ""), _NAMED_BY.get(code, "links")
        names = list(dict.fromkeys(name for one in group for name in getattr(one, field) or _others(one)))
        yield f"{heading}: {counted(len(group), 'finding')}" + (f" ({joined(names, _MOST_NAMED)})." if names else ".")


def _others(finding: Finding) -> list[str]:
    return finding.terminals or finding.external_stations
