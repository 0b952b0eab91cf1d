"""Turns a proof into a sentence that a planner can act on."""

import numpy as np

from fairhaul.engine.model.paths import LINK
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.report.remedies import remedy_sentence
from fairhaul.engine.scene.antennas import AIM
from fairhaul.engine.wording import Cast, caps_in_force, caps_of, cast_of, ids_of, named, spectrum_of
from fairhaul.radio.arrays import Ints, ints, members
from fairhaul.schema.plan import Bottleneck
from fairhaul.wording import joined, sentence

AT_LEAST_POWERS = "This holds for the least powers that the plan gave the senders; other powers may do better."
_CLOSE_DEG = 15.0
_ADVISED_GAP_DB = 2.0
"""Further from the bound, something else may be what holds the plan back."""


def describe_bottleneck(evaluation: Evaluation, proof: Proof | None) -> Bottleneck | None:
    if proof is None:
        return None
    if proof.is_ceiling:
        return _worst_receiver(evaluation, proof)
    problem = evaluation.problem
    cast, tying, forced = (cast_of(problem, variables) for variables in (proof.variables, proof.tying, proof.forced))
    everyone = cast_of(problem, np.concatenate([proof.variables, proof.tying, proof.forced]))
    paired = [link for link in everyone.links if (link.carriers or problem.parameters.carriers).duplex_spacing_mhz]
    ends = [site for link in paired if link.duplex != "tdd" for site in (link.a, link.b)]
    high_low = len(set(ends)) < len(ends)
    limits = [f"on {spectrum_of(problem, cast)}"]
    limits += [f"beside {named('external station', ids_of(cast.stations))}"] if cast.stations else []
    limits += ["under the high/low rule"] if high_low else []
    limits += [f"with {caps_of(problem)}"] if proof.capped else []
    limits += ["with no visit"] if problem.scope.max_visits == 0 else []
    limits += ["at any power that they can bear"] if problem.parameters.power == "chosen" else []
    verb = {1: "cannot", 2: "cannot both"}.get(len(cast.planned), "cannot all")
    goal = problem.objective.goal_words(proof.level_db)
    text = [sentence(f"{_subject(cast)} {verb} {goal} {', '.join(limits)}, whatever the rest of the network does")]
    if problem.parameters.power == "least":
        text.append(AT_LEAST_POWERS)
    if tying.links:
        text.append(f"That rule binds their high and low ends through {tying.names()}.")
    if high_low and find_sides(problem).mixed(side_of(problem, evaluation.assignment)).any():
        text.append("No further site may be mixed, even where that would give a higher level.")
    if forced.planned:
        text.append(f"Some of the retunes go to {forced.names()} in every plan.")
    gap_db = proof.level_db - evaluation.scores_db.min()
    if gap_db > OPTIMAL_GAP_DB:
        text.append(
            f"This plan is {gap_db:.2f} dB short of that, so it is not proved to be the best. The best level lies "
            "between the two, and more effort may narrow the gap."
        )
    if gap_db <= _ADVISED_GAP_DB:
        text += [_closest_pair(problem, proof.variables, cast), remedy_sentence(evaluation, proof)]
    return Bottleneck(
        **everyone.ids() | {"sites": list(dict.fromkeys(cast.sites + everyone.sites))},
        supporting_links=[link for link in ids_of(everyone.links) if link not in ids_of(cast.links)],
        rules=[*(["high_low"] if high_low else []), *(caps_in_force(problem) if proof.capped else [])],
        explanation=" ".join(filter(None, text)),
    )


def _worst_receiver(evaluation: Evaluation, proof: Proof) -> Bottleneck:
    problem, worst = evaluation.problem, int(evaluation.scores_db.argmin())
    cast, words = cast_of(problem, ints([problem.decisions.path_variable[worst]])), problem.objective.score_words
    explanation = (
        f"The worst receiver is on {cast.names()}, at {words(evaluation.scores_db[worst])}. No bottleneck was proved, "
        f"so the bound of {words(proof.level_db)} is not tight: a plan passes it only if every receiver is clear, and "
        "that was not ruled out. More effort or time may find a better plan or a better bound."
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
