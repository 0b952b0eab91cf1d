"""A plan's warnings: a line for each kind of finding, and what limits how far the plan can be trusted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.run import Run
from fairhaul.engine.wording import counted, joined, named
from fairhaul.schema.completion import Completed
from fairhaul.schema.plan import Finding, FindingCode

_MOST_NAMED = 3
_KINDS: dict[FindingCode, tuple[str, str]] = {
    "send_receive_overlap": ("Transmitting and receiving on overlapping channels", "sites"),
    "mixed_site_guard": ("Transmitting and receiving on channels too close together", "sites"),
    "beam_overlap": ("Overlapping channels in one beam", "terminals"),
    "protection_limit": ("Interference above the protection limit", "external_stations"),
    "mixed_site": ("Sending in both halves of a band, as odd rings or today's channels require", "sites"),
    "no_modulation": ("No modulation works, so the rate is 0", "links"),
    "target_missed": ("Under the target even with no interference", "links"),
    "band_change": ("Moved to another band, which takes new radios", "links"),
    "blocked_path": ("The ground is in the way of a hop", "links"),
    "ground_mismatch": ("The given ground is far from the terrain's", "sites"),
    "missing_terrain": ("Terrain tiles are missing", "sites"),
    "availability_missed": ("Under the availability target", "links"),
}
"""How each kind is headed, and which of its lists names whom it concerns."""


def warnings_of(problem: Problem, findings: Sequence[Finding], run: Run) -> Iterator[str]:
    yield from _by_kind(findings)
    yield from profile_warnings(problem.completed)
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


def profile_warnings(completed: Completed) -> Iterator[str]:
    """These hold for a request that has no plan too."""
    parameters, links = completed.parameters, completed.topology.links
    if parameters.profile != "live" and not parameters.current_is_legal and any(link.current for link in links):
        yield (
            f'This network has frequencies, but the profile is "{parameters.profile}". The profile "live" keeps each '
            "link in its band, assumes radios typical of it, and changes as little as it can."
        )


def _by_kind(findings: Sequence[Finding]) -> Iterator[str]:
    grouped: dict[FindingCode, list[Finding]] = defaultdict(list)
    for finding in findings:
        grouped[finding.code].append(finding)
    for code, group in grouped.items():
        heading, field = _KINDS[code]
        names = list(dict.fromkeys(name for one in group for name in getattr(one, field) or _others(one)))
        yield f"{heading}: {counted(len(group), 'finding')}" + (f" ({joined(names, _MOST_NAMED)})." if names else ".")


def _others(finding: Finding) -> list[str]:
    return finding.terminals or finding.external_stations
