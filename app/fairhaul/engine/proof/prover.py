"""Decides whether a subset of the variables can keep its budgets, and shrinks a subset that cannot."""

from dataclasses import dataclass

import numpy as np

from fairhaul.engine.model.decisions import cheapest_options
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED, backtrack
from fairhaul.engine.proof.orientation import Orientation
from fairhaul.engine.proof.table import Table, tabulate, with_equal_carriers
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members

MOST_VALUES = 2400
"""Tunings in one subset: its table is dense."""
_WORK_PER_CPSAT_S = 1e9
_WORK_PER_CPSAT_TERM = 1500
"""What building and loading one term of a model costs, in the units of the other solvers."""


@dataclass(frozen=True)
class Question:
    budget_w: Floats
    max_retunes: int | None
    near: Assignment
    """A solution should differ little from this."""


@dataclass(frozen=True)
class Answer:
    status: int
    variables: Ints
    """When REFUTED, those that the proof needs."""
    solution: Assignment | None = None
    """When SOLVED, a whole assignment that keeps the high/low rule and in which the subset keeps its budgets."""
    work: float = 0.0


class Prover:
    def __init__(self, problem: Problem, orientation: Orientation, run: Run) -> None:
        self.problem, self.orientation, self.run = problem, orientation, run
        self._weight = np.ones(len(problem.paths))
        decisions = problem.decisions
        self.values = np.diff(decisions.first_tuning[decisions.first_path])
        """For each variable."""
        self._least_retunes = problem.option_retunes[cheapest_options(decisions, problem.option_retunes)]
        self.forced_retunes = int(self._least_retunes.sum())

    def suspect(self, activity: Floats) -> None:
        """Starts the next searches from the variables with which a local search struggled most."""
        self._weight = 1 + 10 * activity[self.problem.decisions.path_variable] / max(activity.max(), 1)

    def check(self, variables: Ints, question: Question, work: float) -> Answer:
        """Tries the cheap relaxations first. REFUTED by any of them is a proof."""
        problem = self.problem
        table = tabulate(problem, variables, question.budget_w, self.orientation.ties)
        preferred = np.isin(table.tunings, problem.tunings(question.near[variables]))
        spent, status = float(table.share.size), UNDECIDED
        for relaxation in filter(None, (with_equal_carriers(problem, table), table)):
            weight = self._weight[table.paths]
            result = backtrack(relaxation, work, weight, preferred & (relaxation is table))
            self._weight[table.paths] = 1 + 10 * weight / weight.max()
            spent, status = spent + result.work, result.status
            if status == REFUTED:
                return Answer(REFUTED, ints(np.unique(problem.decisions.path_variable[table.paths[result.used]])), work=spent)
            if status == UNDECIDED and relaxation is not table:
                break
        solution = self._merge(variables, table.tunings[result.values], question.near) if status == SOLVED else None
        if solution is not None and self._within_counts(variables, solution, question):
            return Answer(SOLVED, variables, solution, spent)
        load_work = np.count_nonzero(table.share) * _WORK_PER_CPSAT_TERM / 10
        if load_work > work * (30 if status == SOLVED else 1) or self.run.stopped():
            return Answer(UNDECIDED, variables, work=spent)
        return self._ask_cpsat(variables, table, question, preferred, work, spent + load_work)

    def shrink(self, variables: Ints, question: Question, work: float) -> Ints:
        """Drops variables from a refuted subset for as long as it stays refuted and the work lasts."""
        needed, doubtful, batch = ints([]), variables, max(1, len(variables) // 4)
        each = work / 8
        while len(doubtful) and len(doubtful) + len(needed) > 1 and work > 0 and not self.run.stopped():
            weight = np.maximum.reduceat(self._weight, self.problem.decisions.first_path[:-1])
            doubtful = doubtful[np.argsort(weight[doubtful], kind="stable")]
            batch = min(batch, len(doubtful), len(doubtful) + len(needed) - 1)
            answer = self.check(ints(np.union1d(needed, doubtful[batch:])), question, each)
            work -= answer.work
            if answer.status == REFUTED:
                needed, doubtful = (ints(np.intersect1d(part, answer.variables)) for part in (needed, doubtful))
            elif batch > 1:
                batch //= 2
            else:
                needed, doubtful = np.append(needed, doubtful[0]), doubtful[1:]
        return ints(np.union1d(needed, doubtful))

    def _spare_retunes(self, variables: Ints, question: Question) -> int | None:
        """The retunes left for a subset when all other variables take as few as they can."""
        if question.max_retunes is None:
            return None
        return question.max_retunes - self.forced_retunes + int(self._least_retunes[variables].sum())

    def _within_counts(self, variables: Ints, solution: Assignment, question: Question) -> bool:
        spare = self._spare_retunes(variables, question)
        if spare is not None and self.problem.option_retunes[solution[variables]].sum() > spare:
            return False
        return self.orientation.extra(side_of(self.problem, solution)) <= self.orientation.spare

    def _merge(self, variables: Ints, tunings: Ints, near: Assignment, side: Ints | None = None) -> Assignment:
        """Puts a subset's tunings into an assignment. Other hops swap ends as given, or along with their groups."""
        decisions, solution = self.problem.decisions, near.copy()
        options = members(decisions.first_option, variables)
        chosen = decisions.option_tunings[options]
        solution[variables] = options[(np.isin(chosen, tunings) | (chosen < 0)).all(axis=1)]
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
        self, variables: Ints, table: Table, question: Question, preferred: Bools, work: float, spent: float
    ) -> Answer:
        from fairhaul.engine.proof.cpsat import Counts, solve_table

        orientation, sides = self.orientation, self.orientation.sides
        touched = np.unique(sides.component[sides.ends[np.intersect1d(variables, sides.hops), 0]])
        if orientation.spare > 0:
            touched = np.arange(len(orientation.least))
        counts = Counts(
            max_retunes=self._spare_retunes(variables, question),
            hops=sides.hops[np.isin(sides.component[sides.ends[sides.hops, 0]], touched)],
            max_mixed=int(orientation.least[touched].sum()) + orientation.spare,
            side=side_of(self.problem, question.near),
        )
        effort_s = max(work / _WORK_PER_CPSAT_S, 0.02)
        status, values, side = solve_table(self.problem, sides, table, counts, preferred, effort_s, self.run)
        solution = self._merge(variables, table.tunings[values], question.near, side) if status == SOLVED else None
        return Answer(status, variables, solution, spent + 5e6)
