"""Names the changes that act on what holds a bottleneck's worst receiver back. None of them has been tried."""

from collections.abc import Iterator

import numpy as np

from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.model.physics import Terms, fill_terms
from fairhaul.engine.outcome import Proof
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.wording import cast_of, joined, named
from fairhaul.radio.arrays import from_db, ints, members

_MAIN_BEAM_DB = -20.0
"""Down to this gain, relative to the peak, a better class of antenna changes little."""
_FELT_SHARE = 0.1
"""Of a receiver's noise and interference. Taking away less gains under 0.5 dB."""


def remedy_sentence(evaluation: Evaluation, proof: Proof) -> str:
    remedies = list(_remedies(evaluation, proof))
    if not remedies:
        return ""
    return f"It may help to {' or '.join(filter(None, [', '.join(remedies[:-1]), remedies[-1]]))}."


def _remedies(evaluation: Evaluation, proof: Proof) -> Iterator[str]:
    problem, cast = evaluation.problem, cast_of(evaluation.problem, proof.variables)
    paths = members(problem.decisions.first_path, proof.variables)
    worst = int(paths[evaluation.scores_db[paths].argmin()])
    tuning, own = evaluation.tunings[worst], problem.paths[worst]
    if len(cast.planned) == 1 and not cast.stations:
        yield from _for_one_alone(evaluation, worst)
        return
    pinned = [member.id for member in cast.planned if member.pinned]
    may_move = problem.max_retunes != 0 or any(member.current is None for member in cast.planned)
    if proof.capped:
        yield "allow more retunes"
    if pinned and problem.max_retunes != 0:
        yield f"unpin {joined(pinned)}"
    if len(pinned) < len(cast.planned) and may_move and not proof.capped:
        yield "add a carrier"
    if len(proof.tying) and may_move:
        tied = cast_of(problem, np.append(proof.variables, proof.tying))
        passed = [site for site in cast_of(problem, proof.tying).sites if tied.site_counts[site] > 1]
        yield f"set allow_mixed at one of {named('site', passed)}" if len(passed) > 1 else "allow a mixed site"
    sender = int(evaluation.heard.worst[worst])
    if sender < 0 or evaluation.heard.worst_w[worst] < _felt_w(evaluation, worst):
        return
    if problem.kind[worst] == TERMINAL:
        yield f"shield or move terminal {own.owner.id}"
    elif sites := _side_lobe_sites(evaluation, sender, tuning):
        yield f"fit antennas with lower side lobes at {' or '.join(sites)}"


def _for_one_alone(evaluation: Evaluation, path: int) -> Iterator[str]:
    """It hears only noise, its own other polarisation, and its own other direction."""
    problem, tunings = evaluation.problem, evaluation.tunings
    owner = problem.paths[path].owner
    mates = [index for index, other in enumerate(problem.paths) if other.owner is owner]
    heard_w = problem.received_w(tunings[mates], np.full(len(mates), tunings[path]))
    same_way = np.array([problem.paths[mate].reverse == problem.paths[path].reverse for mate in mates])
    felt_w = _felt_w(evaluation, path)
    if heard_w[same_way].sum() >= felt_w:
        yield "use radios with more XPIC gain"
    if heard_w[~same_way].sum() >= felt_w:
        yield "put the two directions further apart in frequency"
    if problem.receivers.noise_w[tunings[path]] >= felt_w and problem.objective.basis != "degradation":
        yield "improve the link budget"


def _felt_w(evaluation: Evaluation, path: int) -> float:
    floor_w = evaluation.problem.receivers.floor_w[evaluation.tunings[path]]
    return float(_FELT_SHARE * (floor_w + evaluation.interference_w[path]))


def _side_lobe_sites(evaluation: Evaluation, sender: int, receiver: int) -> list[str]:
    """The ends of an interference path that it passes outside the main beam of a link's antenna."""
    problem, rows = evaluation.problem, np.empty((1, len(Terms._fields)))
    physics, of_tuning = problem.physics, problem.decisions.tuning_path
    fill_terms(physics, problem.channels, problem.decisions, ints([sender]), int(receiver), rows)
    terms = Terms(*rows[0])
    ends = (
        (receiver, terms.rx_gain, physics.rx_pattern, problem.rx_place),
        (sender, terms.tx_gain, physics.tx_pattern, problem.tx_place),
    )
    sites = [
        problem.places[place[of_tuning[tuning]]]
        for tuning, gain, pattern, place in ends
        if problem.kind[of_tuning[tuning]] == LINK
        and gain < physics.patterns.peak_gain[pattern[tuning]] * from_db(_MAIN_BEAM_DB)
    ]
    return list(dict.fromkeys(sites))
