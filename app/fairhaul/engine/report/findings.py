"""What a planner should know about a plan besides its figures: broken rules, mixed sites and dead links."""

import numpy as np

from fairhaul.engine.model.channels import OVERLAP
from fairhaul.engine.model.graphs import odd_ring
from fairhaul.engine.model.objective import LINK, STATION
from fairhaul.engine.model.rules import clashing_pairs
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.wording import cast_of, joined, named, sentence
from fairhaul.radio.arrays import ints
from fairhaul.schema.plan import MixedSite

_MOST_LISTED = 50
_WIDEST_BAND_RATIO = 1.22
"""E-band, from 71 to 86 GHz."""


def broken_rules(evaluation: Evaluation) -> list[str]:
    """A sentence for each hard rule or limit that the assignment breaks. Only `as_is` may have any."""
    problem = evaluation.problem
    pairs = clashing_pairs(problem.rivals, problem.channels, evaluation.channel)
    found = list(dict.fromkeys(_clash(evaluation, one, other) for one, other in pairs[:_MOST_LISTED].tolist()))
    if len(pairs) > _MOST_LISTED:
        found.append(f"{len(pairs) - _MOST_LISTED} more pairs clash in the same way.")
    for path in np.flatnonzero(evaluation.interference_w > problem.limit_w[evaluation.tunings] * (1 + 1e-9)):
        limit = "its protection limit" if problem.kind[path] == STATION else "what the target allows"
        found.append(f"Interference at {problem.paths[path].owner.id} exceeds {limit}.")
    return found


def mixed_sites(evaluation: Evaluation) -> tuple[list[MixedSite], list[str]]:
    """The sites that send in both halves of a band, and a warning for each."""
    problem = evaluation.problem
    sides = find_sides(problem)
    mixed = set(np.flatnonzero(sides.mixed(side_of(problem, evaluation.assignment))).tolist())
    found, warnings = [], []
    for node in sorted(mixed):
        site, ring = problem.places[sides.node_place[node]], odd_ring(sides.neighbours, node, mixed)
        ring = ring if node in ring else []
        found.append(MixedSite(site=site, ring=[problem.places[place] for place in sides.node_place[ring]]))
        cause = f", because the ring through {joined(found[-1].ring)} has an odd number of hops" if ring else ""
        warnings.append(f"Site {site} sends in both halves of the band{cause}.")
    if len(warnings) > _MOST_LISTED:
        warnings[_MOST_LISTED:] = [f"{len(warnings) - _MOST_LISTED} more sites are mixed; mixed_sites lists them all."]
    return found, warnings


def dead_receivers(evaluation: Evaluation) -> list[str]:
    problem = evaluation.problem
    dead = (evaluation.rate_mbps == 0) & (problem.kind != STATION)
    if not dead.any():
        return []
    names = cast_of(problem, ints(np.unique(problem.decisions.path_variable[dead]))).names()
    return [sentence(f"no modulation works, so the rate is 0, on {names}")]


def hidden_work(evaluation: Evaluation) -> list[str]:
    """Changes that take more than a retune."""
    problem, found = evaluation.problem, []
    frequency_mhz = problem.channels.centre_mhz[evaluation.channel]
    ratio = frequency_mhz / np.where(problem.live, problem.current_mhz, frequency_mhz)
    if len(moved := np.flatnonzero(np.maximum(ratio, 1 / ratio) > _WIDEST_BAND_RATIO)):
        names = cast_of(problem, problem.decisions.path_variable[moved]).names()
        found.append(
            f"Another band, and so new radios, is planned for {names}. A link's own carriers keep it in its band."
        )
    if problem.parameters.polarization.mode == "optimize" and problem.parameters.algorithm != "as_is":
        links = [link for link in problem.topology.links if link.current and not (link.pinned or link.polarization)]
        if unknown := [link.id for link in links if link.current and link.current.polarization is None]:
            found.append(
                f"A polarisation was chosen for {named('link', unknown)}, whose current one is not given. Any antenna "
                "that has to be turned is not counted as a retune."
            )
    return found


def _clash(evaluation: Evaluation, one: int, other: int) -> str:
    problem = evaluation.problem
    if problem.kind[one] == LINK and problem.physics.tx_place[one] != problem.physics.rx_place[other]:
        one, other = other, one
    one_id, other_id = problem.paths[one].owner.id, problem.paths[other].owner.id
    channels = evaluation.channel[[one, other]]
    one_mhz, other_mhz = (f"{centre_mhz:.10g} MHz" for centre_mhz in problem.channels.centre_mhz[channels])
    if problem.kind[one] != LINK:
        terminals = f"terminals {one_id} ({one_mhz}) and {other_id} ({other_mhz})"
        return f"Rule 2 is broken: {terminals} of one beam share a carrier."
    rule = "Rule 1" if problem.channels.clash[channels[0], channels[1]] == OVERLAP else "The mixed-site guard"
    site = problem.places[problem.physics.tx_place[one]]
    return f"{rule} is broken: site {site} transmits on {one_mhz} ({one_id}) and receives on {other_mhz} ({other_id})."
