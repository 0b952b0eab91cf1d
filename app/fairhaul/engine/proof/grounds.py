"""Finds all that a proof rests on beyond its own links, so that a bottleneck holds when it is planned alone.

The high/low rule ties the ends of two hops together through the hops between them. A cap on retunes is partly used up
by links that have to move whatever the level.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.problem import Assignment
from fairhaul.engine.model.sides import Sides, Ties, find_sides, side_of
from fairhaul.engine.outcome import Proof
from fairhaul.engine.proof.backtrack import REFUTED
from fairhaul.engine.proof.orientation import orient
from fairhaul.engine.proof.prover import Answer, Prover, Question
from fairhaul.radio.arrays import Bools, Ints, ints


def with_grounds(
    level_db: float, answer: Answer, prover: Prover, question: Question, plan: Assignment, work: float
) -> Proof:
    """`plan` is any legal plan. `work` is for each try at the proof with less to rest on."""
    core, orientation, sides = answer.variables, prover.orientation, prover.orientation.sides

    def holds(by: Prover, asked: Question) -> bool:
        return not answer.final and by.check(core, asked, work).status == REFUTED

    counted, uncapped = prover.has_counted and not answer.final, question.uncapped()
    if question.is_capped and not answer.final and (not counted or holds(prover, uncapped)):
        question = uncapped
    capped = question.is_capped
    named = ints(np.union1d(core, np.flatnonzero(prover.least_retunes * (question.max_retunes is not None))))
    proof = Proof(level_db, core, capped, forced=ints(np.setdiff1d(named, core)))
    own = ints(np.intersect1d(named, sides.hops))
    if len(own) == 0:
        return proof
    counts_mixed = answer.by_cases or (counted and (orientation.may_mix & ~sides.waived).any())
    for hops, has_every_ring in _more_and_more_hops(sides, orientation.may_mix, own):
        alone = orient(find_sides(prover.problem, hops), prover.problem.parameters.effort, prover.run)
        alone = replace(alone, spare=alone.extra(side_of(prover.problem, plan)))
        same_rule = has_every_ring and orientation.spare == 0 and _same_nodes(alone.sides, sides)
        as_tied = not counts_mixed and _ties_as_much(alone.ties, orientation.ties, core)
        if same_rule or as_tied or holds(prover.under(alone), question):
            return replace(proof, tying=ints(np.setdiff1d(hops, own)))
    return replace(proof, tying=ints(np.setdiff1d(sides.hops, own)))


def _same_nodes(some: Sides, every: Sides) -> bool:
    """Leaving hops out can part a range in two, or lose a site the waiver that it has for being mixed today."""
    its_nodes, all_nodes = some.ends[some.hops], every.ends[some.hops]
    same_waivers = (some.waived[its_nodes] == every.waived[all_nodes]).all()
    return bool(same_waivers) and len(some.waived) == len(np.unique(all_nodes))


def _ties_as_much(some: Ties, others: Ties, variables: Ints) -> bool:
    """Both are kept by one plan, so hops that both tie together are tied the same way round."""
    pairs = {*zip(others.group[variables].tolist(), some.group[variables].tolist(), strict=True)}
    pairs.add((others.anchored, some.anchored))
    return len(pairs) == len(dict(pairs))


def _more_and_more_hops(sides: Sides, may_mix: Bools, own: Ints) -> Iterator[tuple[Ints, bool]]:
    """Each with whether it holds every ring and pin that is connected to the first."""
    yield own, False
    pinned = sides.hops[sides.pinned_side[sides.hops] != NO_SIDE]
    yield _joined(sides, own, pinned, ~may_mix, every_anchor=False), False
    in_rings = sides.hops[sides.ringed[sides.ends[sides.hops]].all(axis=1)]
    yield _joined(sides, own, ints(np.union1d(in_rings, pinned)), np.ones_like(may_mix), every_anchor=True), True
    component = sides.component[sides.ends[sides.hops, 0]]
    yield sides.hops[np.isin(component, sides.component[sides.ends[own, 0]])], True


def _joined(sides: Sides, hops: Ints, anchors: Ints, passable: Bools, every_anchor: bool) -> Ints:
    """Adds short chains through passable nodes: between the hops, and to the nearest anchor or to all of them."""
    wanted, anchor, found, before = set(hops.tolist()), set(anchors.tolist()), set[int](), dict[int, int]()
    for root in hops.tolist():
        if root in before:
            continue
        queue, before[root], anchored = [root], root, False
        for hop in queue:
            if hop in wanted or (hop in anchor and (every_anchor or not anchored)):
                anchored, step = anchored or hop in anchor, hop
                while step not in found:
                    found.add(step)
                    step = before[step]
            nodes = (node for node in sides.ends[hop].tolist() if passable[node])
            for other in [other for node in nodes for other, _ in sides.incident[node] if other not in before]:
                before[other] = hop
                queue.append(other)
    return ints(sorted(found))
