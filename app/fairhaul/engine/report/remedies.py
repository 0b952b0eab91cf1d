"""Names the changes that act on what holds a bottleneck's worst receiver back. Advice is what tries them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.model.physics import bind
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.scene.upgrades import MOST_XPIC_DB, better_class
from fairhaul.engine.wording import cast_of, ids_of, named
from fairhaul.network.setting import Owner
from fairhaul.radio.arrays import ints, members
from fairhaul.schema.more_carriers import with_one_more
from fairhaul.schema.topology import ExternalStation
from fairhaul.wording import joined

_FELT_SHARE = 0.1
"""Of a receiver's noise and interference. Taking away less gains under 0.5 dB."""
_LEAST_GAIN_DB = 2 * OPTIMAL_GAP_DB
_STRONGER = 2.0
"""What a step of power or dish size does to a signal."""
_POINTER = "Ask for advice to have changes tried."


def remedy_sentence(evaluation: Evaluation, proof: Proof) -> str:
    remedies = list(_remedies(evaluation, proof))
    if not remedies:
        return _POINTER
    return f"It may help to {' or '.join(filter(None, [', '.join(remedies[:-1]), remedies[-1]]))}. {_POINTER}"


def _remedies(evaluation: Evaluation, proof: Proof) -> Iterator[str]:
    problem, cast = evaluation.problem, cast_of(evaluation.problem, proof.variables)
    paths = members(problem.decisions.first_path, proof.variables)
    worst = int(paths[evaluation.scores_db[paths].argmin()])
    if len(cast.planned) == 1 and not cast.stations:
        yield from _for_one_alone(evaluation, worst)
        return
    if proof.capped:
        yield "allow more retunes" if problem.max_retunes is not None else "allow more work"
    sending = int(evaluation.heard.worst[worst])
    if sending < 0 or evaluation.heard.worst_w[worst] < _felt_w(evaluation, worst):
        return
    sender = int(problem.decisions.tuning_path[sending])
    victim, culprit = problem.paths[worst].owner, problem.paths[sender].owner
    if culprit is not victim and not proof.capped:
        yield from _freedoms(evaluation, proof, [victim, culprit])
    if problem.kind[worst] == TERMINAL:
        yield f"shield or move terminal {victim.id}"
    elif end := next(_better_antennas(evaluation, sender, worst), None):
        yield f"give link {end[0]} an antenna with lower side lobes at {end[1]}"


def _freedoms(evaluation: Evaluation, proof: Proof, pair: list[Owner]) -> Iterator[str]:
    """What could part the worst receiver from its worst interferer.

    One pin alone costs little, since the others can swap carriers around it. But a pin may stand on the very
    channel that would be added, or keep a site mixed, so with one nothing else is named.
    """
    problem = evaluation.problem
    ours = [owner for owner in pair if not isinstance(owner, ExternalStation)]
    if problem.max_retunes == 0 and all(owner.current for owner in ours):
        return
    if all(owner.pinned for owner in ours):
        yield f"unpin {joined(ids_of(ours))}"
    if any(owner.pinned for owner in (*ours, *cast_of(problem, proof.variables).planned)):
        return
    if all(with_one_more(owner.carriers or problem.parameters.carriers) for owner in ours):
        yield "add a carrier"
    if len(proof.tying) and not find_sides(problem).mixed(side_of(problem, evaluation.assignment)).any():
        tied = cast_of(problem, np.append(proof.variables, proof.tying))
        if passed := [site for site in cast_of(problem, proof.tying).sites if tied.site_counts[site] > 1]:
            yield f"set allow_mixed at {'one of ' * (len(passed) > 1)}{named('site', passed)}"


def _for_one_alone(evaluation: Evaluation, path: int) -> Iterator[str]:
    """It hears only noise, its own other polarisation, and its own other direction."""
    problem, tunings = evaluation.problem, evaluation.tunings
    owner = problem.paths[path].owner
    mates = [index for index, other in enumerate(problem.paths) if other.owner is owner]
    heard_w = problem.received_w(tunings[mates], np.full(len(mates), tunings[path]))
    same_way = np.array([problem.paths[mate].reverse == problem.paths[path].reverse for mate in mates])
    felt_w = _felt_w(evaluation, path)
    if heard_w[same_way].sum() >= felt_w and problem.parameters.polarization.xpic_gain_db < MOST_XPIC_DB:
        yield "use radios with more XPIC gain"
    if heard_w[~same_way].sum() >= felt_w:
        yield "put the two directions further apart in frequency"
    stronger, own = replace(problem.receivers, signal_w=_STRONGER * problem.receivers.signal_w), tunings[[path]]
    steps_up = stronger.rate_mbps(own, evaluation.interference_w[[path]])[0] > evaluation.rate_mbps[path]
    signal_counts = {"degradation": False, "demand": steps_up}.get(problem.objective.basis, True)
    if problem.receivers.noise_w[tunings[path]] >= felt_w and signal_counts:
        yield "improve the link budget"


def _felt_w(evaluation: Evaluation, path: int) -> float:
    floor_w = evaluation.problem.receivers.floor_w[evaluation.tunings[path]]
    return float(_FELT_SHARE * (floor_w + evaluation.interference_w[path]))


def _better_antennas(evaluation: Evaluation, sender: int, receiver: int) -> Iterator[tuple[str, str]]:
    """The link and site at each end of an interference path where a better class lifts this very plan."""
    problem, scene, tunings = evaluation.problem, evaluation.problem.scene, evaluation.tunings
    wanted_db = evaluation.scores_db.min() + _LEAST_GAIN_DB
    short = tunings[evaluation.scores_db < wanted_db]
    for path, antenna in ((receiver, problem.paths[receiver].rx_antenna), (sender, problem.paths[sender].tx_antenna)):
        owner, mount = problem.paths[path].owner, scene.mounts[antenna]
        own = (problem.physics.tx_antenna == antenna) | (problem.physics.rx_antenna == antenna)
        frequencies_mhz = tuple(sorted(set(problem.channels.centre_mhz[evaluation.channel[own]].tolist())))
        if problem.kind[path] != LINK or not (better := better_class(scene.catalogue, mount.type, frequencies_mhz)):
            continue
        type_of = ints(np.where(np.arange(len(scene.mounts)) == antenna, len(scene.types), scene.type_of))
        changed = replace(scene, types=(*scene.types, better), type_of=type_of)
        physics = bind(changed, problem.paths, problem.channels, problem.decisions, problem.network)
        heard = replace(problem, physics=physics._replace(power_w=problem.physics.power_w)).heard(tunings, short)
        if problem.objective.scores_db(short, heard.total_w).min() >= wanted_db:
            yield owner.id, mount.place
