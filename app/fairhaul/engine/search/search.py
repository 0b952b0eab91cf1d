"""One local search: owns a state and drives the kernels."""

import numpy as np

from fairhaul.engine.model.interference import interference_w
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.sides import Sides, side_of
from fairhaul.engine.search import state as counter
from fairhaul.engine.search.anneal import anneal, utility_of
from fairhaul.engine.search.coupling import Coupling, listed_w
from fairhaul.engine.search.graph import thin
from fairhaul.engine.search.repair import repair
from fairhaul.engine.search.state import Space, State, listed, new_set, rebuild
from fairhaul.radio.arrays import Bools, Floats, Ints, ints

NO_LIMIT = 2**40
_NO_PATHS = ints([])
_MATTERING_SHARE = 4e-3
_SMALL_NETWORK_PATHS = 100


class Search:
    """Holds an assignment to budgets. Its loads are estimates until `measure` sets them from the full physics."""

    def __init__(self, problem: Problem, sides: Sides, coupling: Coupling, start: Assignment, seed: int) -> None:
        self.problem, self.sides, self.coupling = problem, sides, coupling
        self.small = len(problem.paths) <= _SMALL_NETWORK_PATHS
        """Small enough to keep every edge, and to spend work on the last hundredths of a decibel."""
        self.random = np.random.default_rng(seed)
        self.state = _new_state(problem, start, int(self.random.integers(2**62)))
        self._space = _space(problem, sides, start)
        self._utility = utility_of(problem.objective)
        self._unlisted_w = np.zeros(len(problem.paths))
        """For each path: what arrives from beyond the coupling's lists, as last measured."""
        self._least_w = np.full(len(problem.paths), np.inf)
        self.state.budget_w[:] = problem.limit_w
        self.refit(self.mattering_w(problem.limit_w))

    @property
    def assignment(self) -> Assignment:
        return self.state.option.copy()

    @property
    def broken(self) -> Ints:
        return listed(self.state.broken)

    @property
    def work(self) -> int:
        return int(self.state.counters[counter.WORK])

    @property
    def retunes(self) -> int:
        return int(self.state.counters[counter.RETUNES])

    @property
    def max_retunes(self) -> int:
        return int(self.state.counters[counter.MAX_RETUNES])

    @max_retunes.setter
    def max_retunes(self, count: int) -> None:
        self.state.counters[counter.MAX_RETUNES] = count

    @property
    def whole(self) -> bool:
        return len(self.broken) == 0 and self.retunes <= self.max_retunes

    def scores_db(self) -> Floats:
        return self.problem.objective.scores_db(self.state.tuning, self.state.load_w)

    def level_db(self) -> float:
        return float(self.scores_db().min())

    def hold_to(self, budget_w: Floats, refit: bool = False) -> None:
        """Sets every tuning's budget. With `refit`, also makes sure of the edges that matter to those budgets."""
        self.state.budget_w[:] = budget_w
        if refit and (self.mattering_w(budget_w) < self._least_w).any():
            self.refit(self.mattering_w(budget_w) / 2)
        else:
            self._rebuild()

    def mattering_w(self, budget_w: Floats) -> Floats:
        """For each path, the least interference that deserves an edge under these budgets."""
        return _MATTERING_SHARE * np.minimum.reduceat(budget_w, self.problem.decisions.first_tuning[:-1])

    def refit(self, least_w: Floats) -> None:
        """Keeps the edges that can bring their receiver `least_w`. What the others bring now becomes background."""
        dropped_w = np.zeros(len(least_w))
        if least_w.any() or self._least_w.any():
            self.graph, dropped_w = thin(self.problem, self.coupling, least_w, self.problem.tunings(self.state.option))
        self._least_w = least_w
        self.state.background_w[:] = (dropped_w + self._unlisted_w)[self.problem.decisions.tuning_path]
        self._rebuild()

    def sharpen(self, paths: Ints) -> None:
        """Keeps every edge into some paths: near the limit, the sum of many weak interferers decides."""
        if self._least_w[paths].max(initial=0.0) > 0:
            least_w = self._least_w.copy()
            least_w[paths] = 0.0
            self.refit(least_w)

    def measure(self, paths: Ints | None = None) -> None:
        """Makes the loads of some paths, or of all, exact for the present assignment."""
        state, decisions = self.state, self.problem.decisions
        paths = ints(np.arange(len(state.tuning))) if paths is None else paths
        tunings, variables = state.tuning[paths], decisions.path_variable[paths]
        exact_w = interference_w(self.problem, state.tuning, paths)
        own_w = self.problem.own_w[state.option[variables], paths - decisions.first_path[variables]]
        self._unlisted_w[paths] = np.maximum(
            exact_w - own_w - listed_w(self.problem, self.coupling, state.tuning, paths), 0.0
        )
        state.background_w[tunings] = 0.0
        self._rebuild()
        state.background_w[tunings] = exact_w - state.load_w[paths]
        self._rebuild()

    def at_risk(self) -> Ints:
        """The paths whose estimated load could hide a broken budget, and all that have a hard limit."""
        state = self.state
        doubt_w = 0.3 * state.load_w + 3 * np.abs(state.background_w[state.tuning]) + 10 * self._least_w
        close = np.isfinite(state.allowed_w) & (self.small | (state.load_w + doubt_w >= 0.9 * state.allowed_w))
        return ints(np.flatnonzero(close | np.isfinite(self.problem.limit_w[state.tuning])))

    def adopt(self, assignment: Assignment) -> None:
        regroup = (
            len(self.sides.hops)
            and (side_of(self.problem, assignment) != side_of(self.problem, self.state.option)).any()
        )
        self.state.option[:] = assignment
        if regroup:
            self._space = _space(self.problem, self.sides, assignment)
        self._rebuild()

    def forget(self) -> None:
        """Drops what earlier repairs learnt about which receivers are hard."""
        self.state.weight[:] = 1.0
        self.state.activity[:] = 0.0
        self.state.retune_weight[:] = 0.0

    def repair(self, work: float) -> bool:
        """Tries to mend everything that is broken. On failure the state stays where the attempt ended."""
        return repair(
            self._space, self.graph, self.state, int(work), _NO_PATHS, self.state.budget_w, self.state.locked, 0
        )

    def settle(self, work: float) -> bool:
        """Like `repair`, but success holds under the full physics."""
        for _ in range(20):
            if not self.repair(work):
                return False
            self.measure(self.at_risk())
            if self.whole:
                return True
        return False

    def lift(self, paths: Ints, wanted_w: Floats, work_each: float, most_failures: int = NO_LIMIT) -> Bools:
        """Holds each path in turn to a new budget if a repair allows it, and says for which it did."""
        lifted = np.zeros(len(paths), dtype=bool)
        repair(self._space, self.graph, self.state, int(work_each), ints(paths), wanted_w.copy(), lifted, most_failures)
        return lifted

    def anneal(self, temperatures: Floats, growth: float = 2.0) -> None:
        anneal(self._space, self.graph, self.state, self._utility, np.array(temperatures, dtype=float), float(growth))

    def flatten_ladders(self) -> None:
        """From now on, margin within a mode only breaks ties."""
        self._utility = self._utility._replace(slope=1e-4)

    def sum_rate_mbps(self) -> float:
        return float(self.problem.objective.rate_mbps(self.state.tuning, self.state.load_w).sum())

    def _rebuild(self) -> None:
        rebuild(self._space, self.graph, self.state)


def _space(problem: Problem, sides: Sides, assignment: Assignment) -> Space:
    decisions, channels = problem.decisions, problem.channels
    group, first_member, member = sides.groups(side_of(problem, assignment))
    return Space(
        first_option=decisions.first_option,
        first_path=decisions.first_path,
        first_tuning=decisions.first_tuning,
        path_variable=decisions.path_variable,
        option_tunings=decisions.option_tunings,
        option_side=decisions.option_side,
        option_mirror=decisions.option_mirror,
        option_retunes=problem.option_retunes,
        usable=problem.usable,
        own_w=problem.own_w,
        first_neighbour=channels.first_neighbour,
        neighbour=channels.neighbour,
        clash=channels.clash,
        rivals=problem.rivals,
        group=group,
        first_member=first_member,
        member=member,
    )


def _new_state(problem: Problem, start: Assignment, random_state: int) -> State:
    paths, variables, tunings = len(problem.paths), problem.variable_count, len(problem.limit_w)
    counters = np.zeros(counter.RANDOM + 1, dtype=np.int64)
    counters[counter.MAX_RETUNES] = NO_LIMIT if problem.max_retunes is None else problem.max_retunes
    counters[counter.RANDOM] = random_state
    return State(
        option=ints(start).copy(),
        tuning=np.zeros(paths, dtype=np.int32),
        slot=np.zeros(paths, dtype=np.int32),
        load_w=np.zeros(paths),
        allowed_w=np.zeros(paths),
        clashes=np.zeros(paths, dtype=np.int32),
        weight=np.ones(paths),
        retune_weight=np.zeros(variables),
        budget_w=np.zeros(tunings),
        background_w=np.zeros(tunings),
        broken=new_set(paths),
        retuned=new_set(variables),
        journal=new_set(variables),
        journal_option=np.zeros(variables, dtype=np.int32),
        activity=np.zeros(variables),
        locked=np.zeros(variables, dtype=bool),
        tabu_until=np.zeros(len(problem.usable), dtype=np.int64),
        counters=counters,
        by_slot=np.zeros(2 * len(problem.channels.centre_mhz)),
        tuning_load_w=np.zeros(tunings),
        tuning_cost=np.zeros(tunings),
    )
