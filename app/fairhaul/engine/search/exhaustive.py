"""Branch and bound over every plan of a small network, by the full physics.

Interference only grows as variables are chosen. So what each receiver hears so far bounds what it can be worth.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, kernel
from fairhaul.engine.model.menus import MAX_MEMBERS, NO_SIDE
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.rules import breaks_rule
from fairhaul.engine.model.sides import Sides, Ties
from fairhaul.engine.search.anneal import Utility, utility_of, worth_of
from fairhaul.radio.arrays import NEPERS_PER_DB, Bools, Floats, Ints, Longs, ints, owners

ANY_PLAN, MOST_RATE, LEAST_DEGRADATION = range(3)
_LEAST_GAIN = 1e-6
"""In bit/s/Hz or in dB. Less is rounding."""
_WORK_PER_NODE, _WORK_PER_OPTION, _WORK_PER_WORTH, _TUNINGS_PER_WORK = 20, 3, 4, 8


class Space(NamedTuple):
    first_option: Ints
    tunings: Ints
    retunes: Ints
    own_w: Floats
    added_w: Floats
    """[option, tuning of another variable]."""
    conflict: Bools
    """[option, option]. On the diagonal, that it is illegal by itself."""
    halves: Ints
    """[option, end]: twice the node plus the half that it sends in, or -1 where it may mix freely."""
    floor_w: Floats
    """Infinite for external stations, which have no degradation."""
    tolerance_db: float
    utility: Utility


class Goal(NamedTuple):
    kind: int
    budget_w: Floats
    """[rank, tuning], tighter with each rank. At most `rank` receivers may exceed those of a rank."""
    most_retunes: int
    most_mixed: int
    retune_price_db: float = 0.0


class _Tree(NamedTuple):
    """Arrays have a row for each depth, but for the last four."""

    load_w: Floats
    worth: Floats
    """By option: the most that it can add, or minus infinity if it is ruled out or was tried."""
    without: Floats
    """The most that all variables but the depth's own can be worth."""
    variable: Ints
    uses: Ints
    """The number of chosen hops in each entry of `Space.halves`."""
    live: Ints
    over: Ints
    chosen: Ints
    failures: Floats
    best: Ints
    work: Longs


def space_of(problem: Problem, sides: Sides, ties: Ties) -> Space:
    decisions, rivals, count = problem.decisions, problem.rivals, len(problem.limit_w)
    variable, path, channel = owners(decisions.first_option), decisions.tuning_path, decisions.tuning_channel
    apart = decisions.path_variable[path][:, None] != decisions.path_variable[path]
    power_w = problem.received_w(*np.divmod(np.arange(count * count), count)).reshape(count, count) * apart
    are_rivals = np.zeros((len(problem.paths),) * 2, dtype=bool)
    are_rivals[owners(rivals.first), rivals.path] = True
    clash = breaks_rule(rivals, path[:, None], path, problem.channels.clash[np.ix_(channel, channel)])
    clash &= are_rivals[np.ix_(path, path)] & apart
    tunings = decisions.option_tunings
    clashes_with = np.vstack([clash, np.zeros(count, dtype=bool)])[tunings].any(axis=1)
    conflict = np.asarray((np.asarray(clashes_with)[:, tunings] & (tunings >= 0)).any(axis=2))

    side, group, nodes = decisions.option_side, ties.group[variable], sides.ends[variable]
    sided, flip = side != NO_SIDE, side ^ ties.parity[variable]
    conflict |= sided & sided[:, None] & (group == group[:, None]) & (flip != flip[:, None])
    np.fill_diagonal(conflict, ~problem.usable | (sided & (group == ties.anchored) & (flip == 1)))
    halves = 2 * nodes + np.column_stack([side, 1 - side])
    return Space(
        *(decisions.first_option, tunings, problem.option_retunes, problem.own_w),
        added_w=np.vstack([power_w, np.zeros(count)])[tunings].sum(axis=1),
        conflict=np.ascontiguousarray(conflict),
        halves=ints(np.where(np.append(sides.waived, True)[nodes], -1, halves)),
        floor_w=np.where(problem.receivers.kind == STATION, np.inf, problem.receivers.floor_w),
        tolerance_db=float(problem.parameters.tolerance_db),
        utility=utility_of(problem.receivers)._replace(slope=0.0),
    )


def best_plan(space: Space, goal: Goal, to_beat: Assignment, work: float) -> tuple[Assignment | None, bool, int]:
    """The best plan found that beats another, or for ANY_PLAN the first. Then whether that is final, and the work."""
    variables, (options, tunings) = len(to_beat), space.added_w.shape
    tree = _Tree(
        load_w=np.zeros((variables + 1, tunings)),
        worth=np.zeros((variables + 1, options)),
        without=np.zeros(variables + 1),
        variable=np.zeros(variables + 1, dtype=np.int32),
        uses=np.zeros((variables + 1, space.halves.max() + 3), dtype=np.int32),
        live=np.zeros(variables * MAX_MEMBERS, dtype=np.int32),
        over=np.zeros(len(goal.budget_w), dtype=np.int32),
        chosen=np.full(variables, -1, dtype=np.int32),
        failures=np.ones(variables),
        best=np.full(variables, -1, dtype=np.int32),
        work=np.zeros(1, dtype=np.int64),
    )
    finished = _explore(space, goal, tree, ints(to_beat), space.added_w[to_beat].sum(axis=0), int(work))
    return tree.best if tree.best[0] >= 0 else None, finished, int(tree.work[0])


@inline
def _worth(space: Space, goal: Goal, load_w: Floats, option: int) -> float:
    """For ANY_PLAN it only puts the options with the most room first."""
    worth = -goal.retune_price_db * space.retunes[option]
    for member in range(MAX_MEMBERS):
        tuning = space.tunings[option, member]
        if tuning < 0:
            break
        heard_w = load_w[tuning] + space.own_w[option, member]
        if goal.kind == MOST_RATE:
            worth += worth_of(space.utility, tuning, heard_w)
        elif goal.kind == LEAST_DEGRADATION:
            worth -= max(math.log1p(heard_w / space.floor_w[tuning]) / NEPERS_PER_DB - space.tolerance_db, 0.0)
        else:
            worth -= heard_w / (heard_w + space.floor_w[tuning] + max(goal.budget_w[-1, tuning], 0.0))
    return float(worth)


@inline
def _exceeds(goal: Goal, tree: _Tree, tuning: int, heard_w: float) -> bool:
    """Counts a receiver at each rank whose budget it breaks, and says whether that is one too many."""
    for rank in range(len(tree.over) - 1, -1, -1):
        if heard_w <= goal.budget_w[rank, tuning]:
            break
        tree.over[rank] += 1
        if tree.over[rank] > rank:
            return True
    return False


@inline
def _fits(space: Space, goal: Goal, tree: _Tree, depth: int, live: int, option: int) -> bool:
    """Whether an option keeps the budgets, its own and those of the first so many entries of `tree.live`."""
    load_w = tree.load_w[depth]
    for rank in range(len(tree.over)):
        tree.over[rank] = 0
    for member in range(MAX_MEMBERS):
        tuning = space.tunings[option, member]
        if tuning >= 0 and _exceeds(goal, tree, tuning, load_w[tuning] + space.own_w[option, member]):
            return False
    for index in range(live):
        chosen, member = tree.live[index] // MAX_MEMBERS, tree.live[index] % MAX_MEMBERS
        tuning = space.tunings[chosen, member]
        if _exceeds(goal, tree, tuning, load_w[tuning] + space.own_w[chosen, member] + space.added_w[option, tuning]):
            return False
    return True


@inline
def _newly_mixed(space: Space, uses: Ints, option: int) -> int:
    count = 0
    for half in space.halves[option]:
        count += half >= 0 and uses[half] == 0 and uses[half ^ 1] > 0
    return count


@inline
def _open(space: Space, goal: Goal, tree: _Tree, depth: int) -> float:
    """Works out what is left at a depth, and picks its variable. Returns the most that any plan below is worth."""
    total, live, retunes, mixed, uses = 0.0, 0, 0, 0, tree.uses[depth]
    for above in range(depth):
        option = tree.chosen[tree.variable[above]]
        total += _worth(space, goal, tree.load_w[depth], option)
        retunes, mixed = retunes + space.retunes[option], mixed + _newly_mixed(space, tree.uses[above], option)
        for member in range(MAX_MEMBERS):
            tree.live[live] = option * MAX_MEMBERS + member
            live += space.tunings[option, member] >= 0
    last, fewest, its_best = tree.chosen[tree.variable[depth - 1]] if depth else -1, math.inf, 0.0
    tree.work[0] += _WORK_PER_NODE + _WORK_PER_WORTH * live + tree.load_w.shape[1] // _TUNINGS_PER_WORK
    for variable in range(len(tree.chosen)):
        if tree.chosen[variable] >= 0:
            continue
        count, best = 0, -math.inf
        for option in range(space.first_option[variable], space.first_option[variable + 1]):
            worth = -math.inf
            if not space.conflict[last if depth else option, option] and tree.worth[max(depth - 1, 0), option] > worth:
                within = retunes + space.retunes[option] <= goal.most_retunes
                within &= mixed + _newly_mixed(space, uses, option) <= goal.most_mixed
                tree.work[0] += _WORK_PER_OPTION + live // 2
                if within and _fits(space, goal, tree, depth, live, option):
                    worth, count = _worth(space, goal, tree.load_w[depth], option), count + 1
                    tree.work[0] += 2 * _WORK_PER_WORTH
            tree.worth[depth, option], best = worth, max(best, worth)
        if count == 0:
            tree.failures[variable] += 1
            return -math.inf
        total += best
        if (count - 1) / tree.failures[variable] < fewest:
            tree.variable[depth], fewest, its_best = variable, (count - 1) / tree.failures[variable], best
    tree.without[depth] = total - its_best
    return total


@inline
def _next_option(space: Space, tree: _Tree, depth: int, least: float) -> int:
    """Removes and returns the best option left to a depth's variable, or -1 if none can lead above `least`."""
    variable, best, best_worth = tree.variable[depth], -1, least - tree.without[depth]
    for option in range(space.first_option[variable], space.first_option[variable + 1]):
        if tree.worth[depth, option] > best_worth:
            best, best_worth = option, tree.worth[depth, option]
    if best >= 0:
        tree.worth[depth, best] = -math.inf
    return best


@kernel
def _explore(space: Space, goal: Goal, tree: _Tree, to_beat: Ints, its_load_w: Floats, work: int) -> bool:
    least, depth = -math.inf if goal.kind == ANY_PLAN else _LEAST_GAIN, 0
    for option in to_beat:
        least += _worth(space, goal, its_load_w, option)
    if _open(space, goal, tree, 0) <= least:
        return True
    while depth >= 0 and tree.work[0] < work:
        option = tree.chosen[tree.variable[depth]] = _next_option(space, tree, depth, least)
        if option < 0:
            depth -= 1
            continue
        for tuning in range(tree.load_w.shape[1]):
            tree.load_w[depth + 1, tuning] = tree.load_w[depth, tuning] + space.added_w[option, tuning]
        for half in range(tree.uses.shape[1]):
            taken = (half == space.halves[option, 0]) + (half == space.halves[option, 1])
            tree.uses[depth + 1, half] = tree.uses[depth, half] + taken
        most = _open(space, goal, tree, depth + 1)
        if most <= least:
            tree.failures[tree.variable[depth]] += 1
        elif depth + 1 < len(tree.chosen):
            depth += 1
        else:
            least = most + _LEAST_GAIN
            for variable in range(len(tree.chosen)):
                tree.best[variable] = tree.chosen[variable]
            if goal.kind == ANY_PLAN:
                return True
    return depth < 0
