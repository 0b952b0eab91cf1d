"""What a planner should know about a plan besides its figures: broken rules, mixed sites and dead links."""

import numpy as np

from fairhaul.engine.model.channels import OVERLAP
from fairhaul.engine.model.objective import LINK, STATION
from fairhaul.engine.model.rules import clashing_pairs
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.wording import cast_of, joined, sentence
from fairhaul.radio.arrays import ints
from fairhaul.schema.plan import MixedSite

_MOST_LISTED = 50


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
    mixed = sides.mixed(side_of(problem, evaluation.assignment))
    found, warnings = [], []
    for node in np.flatnonzero(mixed).tolist():
        site, ring = problem.places[sides.node_place[node]], sides.odd_ring(node, mixed)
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


def _clash(evaluation: Evaluation, one: int, other: int) -> str:
    problem = evaluation.problem
    if problem.kind[one] == LINK and problem.physics.tx_place[one] != problem.physics.rx_place[other]:
        one, other = other, one
    one_id, other_id = problem.paths[one].owner.id, problem.paths[other].owner.id
    channels = evaluation.channel[[one, other]]
    one_mhz, other_mhz = (f"{centre_mhz:.10g} MHz" for centre_mhz in problem.channels.centre_mhz[channels])
    if problem.kind[one] != LINK:
        return f"Rule 2 is broken: terminals {one_id} ({one_mhz}) and {other_id} ({other_mhz}) of one beam share a carrier."
    overlap = problem.channels.clash[channels[0], channels[1]] == OVERLAP
    return (
        f"{'Rule 1' if overlap else 'The mixed-site guard'} is broken: site {problem.places[problem.physics.tx_place[one]]} "
        f"transmits on {one_mhz} ({one_id}) and receives on {other_mhz} ({other_id})."
    )
