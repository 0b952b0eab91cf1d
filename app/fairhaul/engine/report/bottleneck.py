"""Turns a proof into a sentence that a planner can act on."""

import numpy as np

from fairhaul.engine.model.paths import LINK
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.scene.antennas import AIM
from fairhaul.engine.wording import Cast, cast_of, ids_of, joined, named, sentence, spectrum_of
from fairhaul.radio.arrays import Ints, ints, members
from fairhaul.schema.plan import Bottleneck

AT_LEAST_POWERS = "This holds for the least powers that the plan gave the senders; other powers may do better."
_CLOSE_DEG = 15.0
_ADVISED_GAP_DB = 2.0
"""Further from the bound, something else may be what holds the plan back."""


def describe_bottleneck(evaluation: Evaluation, proof: Proof | None) -> Bottleneck | None:
    problem = evaluation.problem
    if proof is None:
        return _worst_receiver(evaluation)
    cast = cast_of(problem, proof.variables)
    limits = [f"on {spectrum_of(problem, cast)}"]
    limits += [f"beside {named('external station', ids_of(cast.stations))}"] if cast.stations else []
    limits += [f"with max_retunes {problem.max_retunes}"] if problem.max_retunes is not None else []
    verb = {1: "cannot", 2: "cannot both"}.get(len(cast.planned), "cannot all")
    goal = problem.objective.goal_words(proof.level_db)
    text = [sentence(f"{_subject(cast)} {verb} {goal} {', '.join(limits)}, whatever the rest of the network does")]
    if problem.parameters.power == "least":
        text.append(AT_LEAST_POWERS)
    gap_db = proof.level_db - evaluation.scores_db.min()
    if gap_db > OPTIMAL_GAP_DB:
        text.append(f"This plan is {gap_db:.2f} dB short of that, and more effort may narrow the gap.")
    if gap_db <= _ADVISED_GAP_DB:
        text += [_closest_pair(problem, proof.variables, cast), _remedy(problem, cast)]
    return Bottleneck(**cast.ids(), explanation=" ".join(filter(None, text)))


def _worst_receiver(evaluation: Evaluation) -> Bottleneck | None:
    problem, worst = evaluation.problem, int(evaluation.scores_db.argmin())
    if problem.parameters.algorithm != "fair" or np.isinf(evaluation.scores_db[worst]):
        return None
    cast = cast_of(problem, ints([problem.decisions.path_variable[worst]]))
    explanation = (
        f"The worst receiver is on {cast.names()}, at {problem.objective.score_words(evaluation.scores_db[worst])}. "
        "Nothing was proved about better plans; more effort or time may find one."
    )
    return Bottleneck(**cast.ids(), explanation=explanation)


def _subject(cast: Cast) -> str:
    terminals = named("terminal", ids_of(cast.terminals))
    if len(cast.links) < 3:
        links = named("link", ids_of(cast.links))
    elif cast.site_counts[cast.sites[0]] >= len(cast.links):
        links = f"these {len(cast.links)} links at site {cast.sites[0]}"
    else:
        hubs = [site for site in cast.sites[:3] if cast.site_counts[site] > 1] or cast.sites[:3]
        links = f"these {len(cast.links)} links around {named('site', hubs)}"
    return " and ".join(filter(None, [links, terminals]))


def _closest_pair(problem: Problem, variables: Ints, cast: Cast) -> str:
    """The two hops that leave the busiest site at the smallest angle, if it is small."""
    physics, site = problem.physics, problem.places.index(cast.sites[0])
    paths = members(problem.decisions.first_path, variables)
    aims = {}
    for path in paths[problem.kind[paths] == LINK]:
        for antenna in (physics.tx_antenna[path], physics.rx_antenna[path]):
            if physics.antennas.place[antenna] == site:
                aims[problem.paths[path].owner.id] = physics.antennas.rows[antenna, AIM]
    if len(aims) < 2:
        return ""
    cosines = np.array(list(aims.values())) @ np.array(list(aims.values())).T - 3 * np.eye(len(aims))
    pair = sorted(list(aims)[index] for index in np.unravel_index(cosines.argmax(), cosines.shape))
    angle_deg = np.degrees(np.arccos(min(cosines.max(), 1.0)))
    apart = f"only {angle_deg:.1f}° apart" if angle_deg >= 0.05 else "in the same direction"
    return f"{joined(pair)} leave {cast.sites[0]} {apart}." if angle_deg < _CLOSE_DEG else ""


def _remedy(problem: Problem, cast: Cast) -> str:
    if len(cast.planned) == 1 and not cast.stations:
        return "Only a better link budget would help."
    pinned = [member.id for member in cast.planned if member.pinned]
    remedies = ["allow more retunes"] if problem.max_retunes is not None else []
    remedies += [f"unpin {joined(pinned)}"] if pinned else []
    remedies += ["add a carrier"] if len(pinned) < len(cast.planned) else []
    remedies += [f"shield or move {named('terminal', ids_of(cast.terminals))}"] if cast.terminals else []
    remedies += [f"fit antennas with lower side lobes at {cast.sites[0]}"] if cast.links else []
    return f"To do better, {' or '.join(filter(None, [', '.join(remedies[:-1]), remedies[-1]]))}."
