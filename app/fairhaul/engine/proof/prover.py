"""Decides whether a subset of the variables can keep its budgets, and shrinks a subset that cannot."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairhaul.engine.model.decisions import cheapest_options
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED, Result, backtrack
from fairhaul.engine.proof.counts import Counts
from fairhaul.engine.proof.orientation import Orientation
from fairhaul.engine.proof.relaxation import Relaxation, relax, value_counts
from fairhaul.engine.proof.shuffle import shuffle
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members, owners

MOST_VALUES = 2400
"""In one subset: its relaxation is dense."""
_WORK_PER_CPSAT_TERM = 400
_WORK_PER_CHECK = 100_000
"""Fixed costs, in the units of the solvers' own work."""
_WEIGHT_SPREAD = 10.0
"""The hardest variable weighs so much more than one that never gave trouble."""
_COUNTING_PATIENCE, _RETRY_PATIENCE = 30.0, 0.5
"""CP-SAT is asked if loading its model takes at most so many times the allowed work. Only it can count, so a solution
that breaks a count is worth far more than a second try at what backtracking left open."""
_FIRST_BATCH_SHARE, _SHRINK_STEP_SHARE = 4, 8
"""Shrinking first tries to drop one in so many variables at once. One try may take one in so many parts of the work."""


@dataclass(frozen=True)
class Question:
    budget_w: Floats
    max_retunes: int | None
    near: Assignment
    """A solution should differ little from this."""
    max_visits: int | None = None

    @property
    def is_capped(self) -> bool:
        return (self.max_retunes, self.max_visits) != (None, None)

    def uncapped(self) -> "Question":
        return replace(self, max_retunes=None, max_visits=None)


@dataclass(frozen=True)
class Answer:
    status: int
    variables: Ints
    """When REFUTED, those that the proof needs."""
    work: float
    solution: Assignment | None = None
    """When SOLVED, a whole assignment that keeps the high/low rule and in which the subset keeps its budgets."""
    final: bool = False
    """The proof is not one that `Prover.check` could repeat on fewer variables."""
    by_cases: bool = False
    """The proof goes through the sites that odd rings may mix."""


class Prover:
    def __init__(self, problem: Problem, orientation: Orientation, run: Run) -> None:
        self.problem, self.orientation, self.run = problem, orientation, run
        self.values = value_counts(problem.decisions)
        self.least_retunes = problem.option_retunes[cheapest_options(problem.decisions, problem.option_retunes)]
        self.forced_retunes = int(self.least_retunes.sum())
        self.has_counted = False
        """Some refutation so far may rest on the count of retunes, visits or mixed sites."""
        self._weight = np.ones(problem.variable_count)
        self._random = np.random.default_rng(problem.parameters.seed)
        self._latest: tuple[Floats, Relaxation] | None = None

    def suspect(self, activity: Floats) -> None:
        """Starts the next searches from the variables with which a local search struggled most."""
        self._weight = 1 + _WEIGHT_SPREAD * activity / max(activity.max(), 1)

    def under(self, orientation: Orientation) -> "Prover":
        """A prover for other ties, which shares what this one has learnt."""
        other = copy(self)
        other.orientation, other._latest = orientation, None
        return other

    def mixes_no_more(self, assignment: Assignment) -> bool:
        return self.orientation.extra(side_of(self.problem, assignment)) <= self.orientation.spare

    def check(self, variables: Ints, question: Question, work: float, counting: bool = True) -> Answer:
        """Tries the cheapest relaxation first. REFUTED by any of them is a proof.

        Without `counting`, a solution may have too many retunes, visits or mixed sites.
        """
        relaxation = self._relaxation(variables, question.budget_w)
        preferred = self._preferred(relaxation, variables, question)
        spent, equalized = _WORK_PER_CHECK + relaxation.share.size, relaxation.with_equal_carriers
        result = None if equalized is None else self._backtrack(equalized, work, np.zeros_like(preferred))
        if result is None or result.status == SOLVED:
            spent += result.work if result else 0
            result = self._backtrack(relaxation, work, preferred)
        spent += result.work
        if result.status == REFUTED:
            return Answer(REFUTED, ints(np.unique(relaxation.variable[result.used])), spent)
        if result.status == SOLVED:
            solution = self.merge(variables, relaxation.tunings[result.values], question.near)
            if not counting or self._within_counts(variables, solution, question):
                return Answer(SOLVED, variables, spent, solution)
        loading = _WORK_PER_CPSAT_TERM * np.count_nonzero(relaxation.share) / len(relaxation.share)
        if self.run.stopped() or work * (_COUNTING_PATIENCE if result.status == SOLVED else _RETRY_PATIENCE) < loading:
            return Answer(UNDECIDED, variables, spent)
        return self._ask_cpsat(variables, relaxation, question, preferred, work, spent + loading)

    def guess(self, variables: Ints, question: Question, work: float) -> Answer:
        """Looks for a solution by local search, and so never refutes. One such call may run beside a `check`."""
        relaxation = self._relaxation(variables, question.budget_w)
        result = shuffle(relaxation, work, self._preferred(relaxation, variables, question), self._random)
        if result.status == SOLVED:
            solution = self.merge(variables, relaxation.tunings[result.values], question.near)
            if self._within_counts(variables, solution, question):
                return Answer(SOLVED, variables, _WORK_PER_CHECK + result.work, solution)
        return Answer(UNDECIDED, variables, _WORK_PER_CHECK + result.work)

    def shrink(self, variables: Ints, question: Question, work: float) -> Ints:
        """Drops variables from a refuted subset for as long as it stays refuted and the work lasts."""
        needed, doubtful, batch = ints([]), variables, max(1, len(variables) // _FIRST_BATCH_SHARE)
        work_each = work / _SHRINK_STEP_SHARE
        whole = (question.budget_w, self._relaxation(variables, question.budget_w))
        while len(doubtful) and len(doubtful) + len(needed) > 1 and work > 0 and not self.run.stopped():
            doubtful = doubtful[np.argsort(self._weight[doubtful], kind="stable")]
            batch, self._latest = min(batch, len(doubtful), len(doubtful) + len(needed) - 1), whole
            answer = self.check(ints(np.union1d(needed, doubtful[batch:])), question, work_each)
            work -= answer.work
            if answer.status == REFUTED:
                needed, doubtful = (ints(np.intersect1d(part, answer.variables)) for part in (needed, doubtful))
            elif batch > 1:
                batch //= 2
            else:
                needed, doubtful = np.append(needed, doubtful[0]), doubtful[1:]
        return ints(np.union1d(needed, doubtful))

    def _relaxation(self, variables: Ints, budget_w: Floats) -> Relaxation:
        """Cut from the latest relaxation if that holds these variables under the same budgets."""
        if (
            self._latest is not None
            and self._latest[0] is budget_w
            and np.isin(variables, self._latest[1].variable).all()
        ):
            relaxation = self._latest[1]
            relaxation = relaxation if np.isin(relaxation.variable, variables).all() else relaxation.of(variables)
        else:
            relaxation = relax(self.problem, variables, budget_w, self.orientation.ties)
        self._latest = (budget_w, relaxation)
        return relaxation

    def _preferred(self, relaxation: Relaxation, variables: Ints, question: Question) -> Bools:
        return np.isin(relaxation.tunings[:, 0], self.problem.tunings(question.near[variables]))

    def _backtrack(self, relaxation: Relaxation, work: float, preferred: Bools) -> Result:
        weight = self._weight[relaxation.variable]
        result = backtrack(relaxation, work, weight, preferred)
        self._weight[relaxation.variable] = 1 + _WEIGHT_SPREAD * weight / weight.max()
        return result

    def _spare_retunes(self, variables: Ints, question: Question) -> int | None:
        """The retunes left for a subset when all other variables take as few as they can."""
        if question.max_retunes is None:
            return None
        return question.max_retunes - self.forced_retunes + int(self.least_retunes[variables].sum())

    def _within_counts(self, variables: Ints, solution: Assignment, question: Question) -> bool:
        spare = self._spare_retunes(variables, question)
        if spare is not None and self.problem.option_retunes[solution[variables]].sum() > spare:
            return False
        if question.max_visits is not None:
            visits = self._side_visits[np.arange(len(solution)), side_of(self.problem, solution)]
            visits[variables] = self.problem.decisions.option_visits[solution[variables]]
            if visits.sum() > question.max_visits:
                return False
        return self.mixes_no_more(solution)

    @cached_property
    def _side_visits(self) -> Ints:
        """[variable, side]: the fewest visits with which it faces that way. The last column is for NO_SIDE."""
        decisions, fewest = self.problem.decisions, np.ones((self.problem.variable_count, 3), dtype=np.int32)
        np.minimum.at(fewest, (owners(decisions.first_option), decisions.option_side), decisions.option_visits)
        return fewest

    def counts(self, variables: Ints, question: Question) -> Counts:
        """What the caps and the high/low rule leave to a subset."""
        orientation, sides = self.orientation, self.orientation.sides
        touched = np.unique(sides.component[sides.ends[np.intersect1d(variables, sides.hops), 0]])
        if orientation.spare > 0:
            touched = np.arange(len(orientation.least))
        hops, max_visits = sides.hops[np.isin(sides.component[sides.ends[sides.hops, 0]], touched)], question.max_visits
        if max_visits is not None:
            max_visits -= int(np.delete(self._side_visits.min(axis=1), np.union1d(variables, hops)).sum())
        return Counts(
            max_retunes=self._spare_retunes(variables, question),
            max_visits=max_visits,
            side_visits=self._side_visits,
            hops=hops,
            max_mixed=int(orientation.least[touched].sum()) + orientation.spare,
            side=side_of(self.problem, question.near),
        )

    def merge(self, variables: Ints, tunings: Ints, near: Assignment, side: Ints | None = None) -> Assignment:
        """Puts a subset's tunings into an assignment. Other hops swap ends as given, or along with their groups."""
        decisions, solution = self.problem.decisions, near.copy()
        options = members(decisions.first_option, variables)
        solution[variables] = options[np.isin(decisions.option_tunings[options], np.append(tunings, -1)).all(axis=1)]
        swapped = side_of(self.problem, solution) != side_of(self.problem, near)
        if side is not None:
            following = side != side_of(self.problem, solution)
        elif swapped.any():
            group = self.orientation.sides.groups(side_of(self.problem, near))[0]
            following = np.isin(group, group[swapped]) & (decisions.option_mirror[near] >= 0)
            following[variables] = False
        else:
            return solution
        return ints(np.where(following, decisions.option_mirror[near], solution))

    def _ask_cpsat(
        self, variables: Ints, relaxation: Relaxation, question: Question, preferred: Bools, work: float, spent: float
    ) -> Answer:
        from fairhaul.engine.proof.cpsat import solve_relaxation

        sides, counts = self.orientation.sides, self.counts(variables, question)
        result, side = solve_relaxation(self.problem, sides, relaxation, counts, preferred, work, self.run)
        self.has_counted |= result.status == REFUTED
        if result.status != SOLVED:
            return Answer(result.status, ints(np.unique(relaxation.variable[result.used])), spent + result.work)
        solution = self.merge(variables, relaxation.tunings[result.values], question.near, side)
        return Answer(SOLVED, variables, spent + result.work, solution)
