"""One local search: owns a state and drives the kernels."""

import numpy as np

from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.sides import Sides, side_of
from fairhaul.engine.search.anneal import anneal, utility_of
from fairhaul.engine.search.coupling import MATTERING_SHARE, Coupling, listed_w
from fairhaul.engine.search.descent import descend, new_tally
from fairhaul.engine.search.graph import thin
from fairhaul.engine.search.repair import NO_LIFTS, Lifts, repair
from fairhaul.engine.search.sets import items_of
from fairhaul.engine.search.state import (
    BLAMES,
    FORGIVEN,
    MAX_RETUNES,
    MAX_VISITS,
    NO_LIMIT,
    RETUNES,
    VISITS,
    WORK,
    new_space,
    new_state,
    rebuild,
)
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, owners

_SMALL_NETWORK_PATHS = 100
_MOST_MEASUREMENTS = 20
"""In one `settle`. Each finds less that the estimates hid."""
_ANCHOR_DOUBT = 0.3
"""How far an estimate may be off, as a share of the load, because edges are worked out at one tuning of each path."""
_BACKGROUND_DOUBT = 3.0
"""How many times its last value the background may have grown by, while other links moved."""
_THINNING_DOUBT = 10.0
"""How many of the strongest dropped edges may have come onto a receiver's channel."""
_SAFE_SHARE = 0.9
"""A load that stays under this share of its budget, with all those doubts, is not measured."""
_TIE_SLOPE = 1e-4
_WORK_PER_LISTED, _WORK_PER_REMEASURED = 2, 4


class Search:
    """Holds an assignment to budgets. Its loads are estimates until `measure` sets them from the full physics."""

    def __init__(self, problem: Problem, sides: Sides, coupling: Coupling, start: Assignment, seed: int) -> None:
        self.problem, self.sides, self.coupling = problem, sides, coupling
        self.small = len(problem.paths) <= _SMALL_NETWORK_PATHS
        """Small enough to keep every edge, and to spend work on the last hundredths of a decibel."""
        self.random = np.random.default_rng(seed)
        self.state = new_state(problem, start, int(self.random.integers(2**62)))
        self._space = new_space(problem, sides, start)
        self._utility = utility_of(problem.receivers)
        self._unlisted_w = np.zeros(len(problem.paths))
        """For each path: what arrives from beyond the coupling's lists, as last measured."""
        self.upkeep = 0
        """The work of measuring and of choosing edges, which on a large network can outweigh that of the moves."""
        self._least_w = np.full(len(problem.paths), np.inf)
        self.refit(self.mattering_w(problem.limit_w))

    @property
    def assignment(self) -> Assignment:
        return self.state.option.copy()

    @property
    def broken(self) -> Ints:
        return items_of(self.state.broken)

    @property
    def edges(self) -> tuple[Ints, Ints]:
        """The sending and the receiving path of each."""
        return self.graph.incoming.other, owners(self.graph.incoming.first)

    @property
    def work(self) -> int:
        return int(self.state.counters[WORK])

    @property
    def whole_work(self) -> int:
        return self.work + self.upkeep

    @property
    def retunes(self) -> int:
        return int(self.state.counters[RETUNES])

    @property
    def max_retunes(self) -> int:
        return int(self.state.counters[MAX_RETUNES])

    @max_retunes.setter
    def max_retunes(self, count: int) -> None:
        self.state.counters[MAX_RETUNES] = count

    @property
    def visits(self) -> int:
        return int(self.state.counters[VISITS])

    @property
    def max_visits(self) -> int:
        return int(self.state.counters[MAX_VISITS])

    @max_visits.setter
    def max_visits(self, count: int) -> None:
        self.state.counters[MAX_VISITS] = count

    @property
    def within_caps(self) -> bool:
        return self.retunes <= self.max_retunes and self.visits <= self.max_visits

    @property
    def whole(self) -> bool:
        return len(self.broken) == 0 and self.within_caps

    def scores_db(self) -> Floats:
        return self.problem.objective.scores_db(self.state.tuning, self.state.load_w)

    def level_db(self) -> float:
        return float(self.scores_db().min())

    def hold_to(self, budget_w: Floats, refit: bool = False) -> None:
        """Sets every tuning's budget. With `refit`, also makes sure of the edges that matter to those budgets."""
        self.state.budget_w[:] = budget_w
        if refit and (self.mattering_w(budget_w) < self._least_w).any():
            self.refit(self.mattering_w(budget_w) / 2)  # with room for the next, slightly tighter budgets
        else:
            self._rebuild()

    def mattering_w(self, budget_w: Floats) -> Floats:
        """For each path, the least interference that deserves an edge under these budgets."""
        return MATTERING_SHARE * np.minimum.reduceat(budget_w, self.problem.decisions.first_tuning[:-1])

    def refit(self, least_w: Floats) -> None:
        """Keeps the edges that can bring their receiver `least_w`. What the others bring now becomes background."""
        dropped_w = np.zeros(len(least_w))
        if least_w.any() or self._least_w.any():
            self.graph, dropped_w = thin(self.problem, self.coupling, least_w, self.problem.tunings(self.state.option))
            self.upkeep += _WORK_PER_LISTED * self.coupling.source.size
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
        exact_w = self.problem.heard(state.tuning, tunings).total_w
        self.upkeep += len(paths) * (len(state.tuning) + _WORK_PER_REMEASURED * self.coupling.source.shape[1]) // 2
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
        doubt_w = _ANCHOR_DOUBT * state.load_w + _BACKGROUND_DOUBT * np.abs(state.background_w[state.tuning])
        doubt_w += _THINNING_DOUBT * self._least_w
        close = np.isfinite(state.allowed_w) & (self.small | (state.load_w + doubt_w >= _SAFE_SHARE * state.allowed_w))
        return ints(np.flatnonzero(close | np.isfinite(self.problem.limit_w[state.tuning])))

    def adopt(self, assignment: Assignment) -> None:
        regroup = (
            len(self.sides.hops)
            and (side_of(self.problem, assignment) != side_of(self.problem, self.state.option)).any()
        )
        self.state.option[:] = assignment
        if regroup:
            self._space = new_space(self.problem, self.sides, assignment)
        self._rebuild()

    def forget(self) -> None:
        """Drops what earlier repairs learnt about which receivers are hard."""
        self.state.weight[:] = 1.0
        self.state.counters[FORGIVEN] = self.state.counters[BLAMES]
        self.state.activity[:] = 0.0
        self.state.retune_weight[:] = 0.0

    def repair(self, work: float) -> bool:
        """Tries to mend everything that is broken. On failure the state stays where the attempt ended."""
        return repair(self._space, self.graph, self.state, int(work), NO_LIFTS)

    def settle(self, work: float) -> bool:
        """Like `repair`, but success holds under the full physics."""
        for _ in range(_MOST_MEASUREMENTS):
            if not self.repair(work):
                return False
            self.measure(self.at_risk())
            if self.whole:
                return True
        return False

    def lift(self, paths: Ints, wanted_w: Floats, work_each: float, most_failures: int = NO_LIMIT) -> Bools:
        """Holds each path in turn to a new budget if a repair allows it, and says for which it did."""
        lifts = Lifts(ints(paths), wanted_w.copy(), np.zeros(len(paths), dtype=bool), most_failures)
        repair(self._space, self.graph, self.state, int(work_each), lifts)
        return lifts.lifted

    def descend(self, price_db: float, chain_work: float = 0) -> int:
        """Lowers the sum of excess degradation, at a price for each retune. Returns how many last moves it made."""
        return descend(self._space, self.graph, self.state, new_tally(self.problem), float(price_db), int(chain_work))

    def anneal(self, temperatures: Floats, growth: float = 2.0) -> None:
        anneal(self._space, self.graph, self.state, self._utility, np.array(temperatures, dtype=float), float(growth))

    def flatten_ladders(self) -> None:
        """From now on, margin within a mode only breaks ties."""
        self._utility = self._utility._replace(slope=_TIE_SLOPE)

    def sum_rate_mbps(self) -> float:
        return float(self.problem.receivers.rate_mbps(self.state.tuning, self.state.load_w).sum())

    def _rebuild(self) -> None:
        self.upkeep += len(self.graph.incoming.other)
        rebuild(self._space, self.graph, self.state)
