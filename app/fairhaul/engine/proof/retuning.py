"""Counts the retunes that a level needs over the whole network, however scattered the trouble is.

In this relaxation a link either stays as it is, or pays a retune and vanishes. Only the links named as `placed` must
find a new channel. The solver adds up disjoint groups of links that each need a retune. Its solution says which links
to retune, and those that the search then finds no room for are placed in the next round.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairhaul.engine.model.decisions import cheapest_options
from fairhaul.engine.model.menus import MAX_MEMBERS, NO_SIDE
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.rules import breaks_rule, rival_pairs
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.prover import Answer, Prover, Question
from fairhaul.engine.proof.relaxation import CONFLICT, SAFETY, WHOLE
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, offsets, owners

_MOST_PAIRS = 4_000_000
"""Of options, whose coupling is worked out."""
_WORK_PER_PAIR, _WORK_PER_TERM = 10, 400
_SMALLEST_SHARE = WHOLE // 500
"""Smaller ones are rounded down to nothing."""


@dataclass(frozen=True)
class Choices:
    """Each variable takes one of its listed options or, if it may, vanishes."""

    options: Ints
    variable: Ints
    retunes: Ints
    """These three are by listed option. Retunes are those beyond the variable's fewest."""
    may_vanish: Bools
    """By variable. It costs one retune."""
    share: sparse.csr_array
    room: Ints
    """A row for each member of each listed option: what it takes from the others, and how much of that it can bear."""
    group: Ints
    flip: Ints
    """By listed option: its group of tied hops or -1, and which way that group then faces."""
    anchored: int


def count_retunes(prover: Prover, question: Question, edges: tuple[Ints, Ints], placed: Bools, work: float) -> Answer:
    """Counts interference only between the paths that `edges` pair. A solution leaves vanished links anywhere."""
    from fairhaul.engine.proof.cpsat import choose_retunes

    assert question.max_retunes is not None
    problem, everything = prover.problem, ints(np.arange(len(placed)))
    choices, spent = _choices(prover, question.budget_w, edges, placed)
    if choices is None:
        return Answer(UNDECIDED, everything, spent)
    result = choose_retunes(choices, question.max_retunes - prover.forced_retunes, work, prover.run)
    spent += result.work + _WORK_PER_TERM * choices.share.nnz
    if result.status == REFUTED:
        return Answer(REFUTED, ints(np.unique(choices.variable)), spent)
    if result.status == UNDECIDED:
        return Answer(UNDECIDED, everything, spent)
    solution = _completed(problem, prover, choices, result.values, question.near)
    return Answer(SOLVED, ints(np.setdiff1d(choices.variable, choices.variable[result.values])), spent, solution)


def _choices(prover: Prover, budget_w: Floats, edges: tuple[Ints, Ints], placed: Bools) -> tuple[Choices | None, float]:
    problem, ties = prover.problem, prover.orientation.ties
    decisions, variable = problem.decisions, owners(problem.decisions.first_option)
    extra = problem.option_retunes - prover.least_retunes[variable]
    may_vanish = (np.bincount(variable, extra) > 0) & ~placed
    stays = may_vanish | (np.diff(decisions.first_option) == 1)
    listed = ints(np.flatnonzero(placed[variable] | (stays[variable] & (extra == 0))))
    senders, receivers = _neighbouring(problem, edges, variable[listed])
    if len(senders) > _MOST_PAIRS:
        return None, 0.0
    share, room = _shares(problem, listed, senders, receivers, budget_w)
    room[~np.repeat(problem.usable[listed], MAX_MEMBERS)] = -1
    binding = np.asarray(share.sum(axis=1) > room)
    share = sparse.csr_array(share * binding[:, None])
    share.eliminate_zeros()

    sided = decisions.option_side[listed] != NO_SIDE
    group = np.where(
        sided & np.isin(ties.group, ties.group[placed])[variable[listed]], ties.group[variable[listed]], -1
    )
    concerned = binding.reshape(-1, MAX_MEMBERS).any(axis=1) | (share.sum(axis=0) > 0) | (group >= 0)
    kept = np.flatnonzero(np.isin(variable[listed], variable[listed[concerned]]))
    rows, options = (kept[:, None] * MAX_MEMBERS + np.arange(MAX_MEMBERS)).ravel(), listed[kept]
    flip = decisions.option_side[options] ^ ties.parity[variable[options]]
    choices = Choices(
        options=options,
        variable=variable[options],
        retunes=extra[options],
        may_vanish=may_vanish,
        share=share[rows][:, kept],
        room=room[rows],
        group=ints(group[kept]),
        flip=ints(flip),
        anchored=ties.anchored,
    )
    return choices, float(_WORK_PER_PAIR * len(senders))


def _neighbouring(problem: Problem, edges: tuple[Ints, Ints], variable: Ints) -> tuple[Ints, Ints]:
    """The pairs of listed options, by position, whose variables have an edge or are rivals."""
    (one, other), of_path, count = rival_pairs(problem.rivals), problem.decisions.path_variable, problem.variable_count
    tx, rx = of_path[np.concatenate([edges[0], one])], of_path[np.concatenate([edges[1], other])]
    tx, rx = np.divmod(np.unique((tx.astype(np.int64) * count + rx)[tx != rx]), count)
    sizes = np.bincount(variable, minlength=count)
    first, pairs = offsets(sizes), np.minimum(sizes[tx] * sizes[rx], _MOST_PAIRS + 1)
    enough = np.searchsorted(np.cumsum(pairs), _MOST_PAIRS) + 1  # more would only be refused
    starts = offsets(pairs[:enough])
    pair = owners(starts)
    row, column = np.divmod(np.arange(len(pair)) - starts[pair], sizes[rx[pair]])
    return ints(first[tx[pair]] + row), ints(first[rx[pair]] + column)


def _shares(
    problem: Problem, listed: Ints, senders: Ints, receivers: Ints, budget_w: Floats
) -> tuple[sparse.csr_array, Ints]:
    """By the full physics, rounded down. A broken rule is a share that nothing can bear."""
    decisions, rivals, paths = problem.decisions, problem.rivals, len(problem.paths)
    tunings = decisions.option_tunings[listed]
    allowed_w = np.where(tunings >= 0, budget_w[tunings] * SAFETY, np.inf)
    rival_keys = owners(rivals.first).astype(np.int64) * paths + rivals.path
    rows, columns, shares = list[Ints](), list[Ints](), []
    for member in range(MAX_MEMBERS):
        power_w, broken = np.zeros(len(senders)), np.zeros(len(senders), dtype=bool)
        for tx_member in range(MAX_MEMBERS):
            both = np.flatnonzero((tunings[senders, tx_member] >= 0) & (tunings[receivers, member] >= 0))
            tx, rx = tunings[senders[both], tx_member], tunings[receivers[both], member]
            power_w[both] += problem.received_w(tx, rx)
            tx_path, clash = (
                decisions.tuning_path[tx],
                problem.channels.clash[tuple(decisions.tuning_channel[[tx, rx]])],
            )
            close = np.flatnonzero(breaks_rule(rivals, tx_path, decisions.tuning_path[rx], clash))
            keys = tx_path[close].astype(np.int64) * paths + decisions.tuning_path[rx[close]]
            broken[both[close[np.isin(keys, rival_keys)]]] = True
        share = np.where(broken, CONFLICT, _in_shares(power_w, allowed_w[receivers, member]))
        felt = share >= _SMALLEST_SHARE
        rows, columns = [*rows, receivers[felt] * MAX_MEMBERS + member], [*columns, senders[felt]]
        shares.append(share[felt])
    entries = np.concatenate(shares).astype(np.int64), (np.concatenate(rows), np.concatenate(columns))
    room = np.where(allowed_w < 0, -1, WHOLE - _in_shares(problem.own_w[listed], allowed_w))
    return sparse.csr_array(entries, shape=(tunings.size, len(listed))), ints(room.ravel())


def _in_shares(power_w: Floats, allowed_w: Floats) -> Ints:
    share = np.divide(WHOLE * power_w, allowed_w, out=np.zeros_like(power_w), where=allowed_w > 0)
    return ints(np.where(power_w > np.maximum(allowed_w, 0.0), CONFLICT, np.minimum(share, WHOLE)))


def _completed(problem: Problem, prover: Prover, choices: Choices, chosen: Ints, near: Assignment) -> Assignment:
    """The chosen options. Other links stay or, if they vanished, move, with their ends as their groups face."""
    decisions, orientation = problem.decisions, prover.orientation
    variable, ties, side = owners(decisions.first_option), orientation.ties, orientation.side.copy()
    taken, moved = choices.options[chosen], np.isin(np.arange(len(near)), choices.variable)
    moved[variable[taken]] = False
    turned = np.bincount(
        ties.group[variable[taken]], decisions.option_side[taken] != side[variable[taken]], len(near) + 1
    )
    side[(turned[ties.group] > 0) & (side != NO_SIDE)] ^= 1
    extra = problem.option_retunes - prover.least_retunes[variable]
    faults = (
        decisions.option_side != side[variable],
        ~np.isin(np.arange(len(variable)), taken),
        ~problem.usable,
        extra != moved[variable],
        np.arange(len(variable)) != near[variable],
    )
    return cheapest_options(decisions, np.packbits(faults, axis=0)[0])  # each fault outweighs all those after it
