"""A network, or one band of it, whose powers follow from its channels."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairhaul.engine.mend.headroom import Headroom, turned_down
from fairhaul.engine.mend.powers import Powers
from fairhaul.engine.model.interference import heard_by
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import LIMIT_ROUNDING, Assignment, Problem, problem_of
from fairhaul.engine.model.rules import any_clash
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.proof.orientation import Orientation, orient
from fairhaul.engine.proof.prover import Prover
from fairhaul.engine.run import Run
from fairhaul.engine.search.coupling import Coupling, find_coupling
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.legal import Workbench
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, ints, members

_ANY_GAIN_DB = 1e3
"""More than a link can take off the sum of degradation, and less than a broken ceiling costs."""


class Tuned(NamedTuple):
    """Channels and powers, scored by the full physics. All but the assignment is by path."""

    assignment: Assignment
    cut_db: Ints
    """Under today's power."""
    load_w: Floats
    scores_db: Floats

    @property
    def level_db(self) -> float:
        return float(self.scores_db.min())


@dataclass(frozen=True)
class Mending:
    problem: Problem
    """At today's powers."""
    headroom: Headroom
    coupling: Coupling
    orientation: Orientation
    run: Run
    _latest_powers: dict[bytes, Powers] = field(default_factory=dict)

    @cached_property
    def deepest_db(self) -> Ints:
        return self.headroom.deepest_db(self.problem)

    @property
    def max_power_changes(self) -> int | None:
        return self.problem.parameters.max_power_changes

    def powers(self, assignment: Assignment) -> Powers:
        """Several steps in a row ask for those of one plan, and each would sum the whole network."""
        if (key := assignment.tobytes()) not in self._latest_powers:
            self._latest_powers.clear()
            self._latest_powers[key] = Powers(
                self.problem, self.headroom, self.coupling, self.problem.tunings(assignment)
            )
        return self._latest_powers[key]

    def tuned(self, assignment: Assignment, kept: Bools | None = None, ceiling_w: Floats | None = None) -> Tuned:
        """With the least powers. Under a cap on those, with the changes that are `kept`, and those that do the most.

        What does most is what keeps the paths under their ceilings. The default is the level of the least powers.
        """
        if not self.deepest_db.any():
            return self.scored(assignment, self.deepest_db)
        powers = self.powers(assignment)
        cut_db = powers.least()
        if self.max_power_changes is not None and self.power_changes(cut_db) > self.max_power_changes:
            if ceiling_w is None:
                ceiling_w = self.problem.budgets_w(self.scored(assignment, cut_db).level_db)
            kept = np.zeros(len(cut_db), dtype=bool) if kept is None else kept
            cut_db = powers.fewer(
                cut_db, ceiling_w[self.problem.tunings(assignment)], 0.0, self.max_power_changes, kept
            )
        return self.scored(assignment, cut_db)

    def scored(self, assignment: Assignment, cut_db: Ints) -> Tuned:
        problem, tunings = self.problem, self.problem.tunings(assignment)
        physics = problem.physics._replace(power_w=problem.physics.power_w * from_db(-cut_db)[problem.receivers.path])
        load_w = heard_by(physics, problem.channels, problem.decisions, tunings, tunings).total_w
        return Tuned(assignment, cut_db, load_w, problem.objective.scores_db(tunings, load_w))

    def essential(self, tuned: Tuned, ceiling_w: Floats) -> Bools:
        """The paths whose cuts keep all under their ceilings."""
        if not tuned.cut_db.any():
            return tuned.cut_db > 0
        nothing, ceiling_w = np.zeros(len(tuned.cut_db), dtype=bool), ceiling_w[self.problem.tunings(tuned.assignment)]
        return self.powers(tuned.assignment).fewer(tuned.cut_db, ceiling_w, _ANY_GAIN_DB, None, nothing) > 0

    def power_changes(self, cut: Ints | Bools) -> int:
        return len({self.problem.paths[path].key for path in np.flatnonzero(cut).tolist()})

    def keeps_rules(self, assignment: Assignment) -> bool:
        """Those that do not depend on the powers, and the caps on retunes and visits."""
        problem, orientation = self.problem, self.orientation
        channel = problem.decisions.tuning_channel[problem.tunings(assignment)]
        spent = problem.option_retunes[assignment].sum(), problem.decisions.option_visits[assignment].sum()
        caps = (math.inf if cap is None else cap for cap in (problem.max_retunes, problem.max_visits))
        return (
            all(count <= cap for count, cap in zip(spent, caps, strict=True))
            and not any_clash(problem.rivals, problem.channels, channel)
            and orientation.extra(side_of(problem, assignment)) <= orientation.spare
        )

    def is_legal(self, tuned: Tuned, ceiling_w: Floats | None = None) -> bool:
        allowed_w = (self.problem.limit_w if ceiling_w is None else ceiling_w)[self.problem.tunings(tuned.assignment)]
        return bool((tuned.load_w <= allowed_w * LIMIT_ROUNDING).all()) and self.keeps_rules(tuned.assignment)

    def coupling_at(self, cut_db: Ints) -> Coupling:
        if not cut_db.any():
            return self.coupling
        gain = from_db(-cut_db).astype(np.float32).take(self.coupling.source, mode="clip")  # rows end in unused room
        with np.errstate(invalid="ignore"):
            return self.coupling._replace(power=self.coupling.power * gain[:, :, None])

    def bench(self, start: Assignment, cut_db: Ints, limit_w: Floats | None = None) -> Workbench:
        """For a search of the channels from a legal plan, at these powers."""
        problem = turned_down(self.problem if limit_w is None else replace(self.problem, given_limit_w=limit_w), cut_db)
        search = Search(problem, self.orientation.sides, self.coupling_at(cut_db), start, problem.parameters.seed)
        return Workbench(search, Prover(problem, self.orientation, self.run))

    def own_limits_w(self, cut_db: Ints) -> Floats:
        """For each tuning, the interference that its receiver can bear with its sender turned down so far."""
        receivers, its_db = self.problem.receivers, cut_db[self.problem.receivers.path]
        return np.where(its_db > 0, self.headroom.bearable_w * from_db(-its_db) - receivers.noise_w, np.inf)

    def part(self, variables: Ints, start: Assignment) -> "Part":
        """Some whole links and terminals as if they were alone, but for the external stations."""
        whole, decisions = self.problem, self.problem.decisions
        variables = ints(np.union1d(variables, decisions.path_variable[whole.kind == STATION]))
        paths = members(decisions.first_path, variables)
        tunings = members(decisions.first_tuning, paths)
        problem = problem_of(whole.network, whole.scope.only({whole.paths[path].key for path in paths.tolist()}))
        problem = replace(problem, given_limit_w=whole.limit_w[tunings])
        shift = decisions.first_option[variables] - problem.decisions.first_option[:-1]
        orientation = orient(find_sides(problem), problem.parameters.effort, self.run)
        spare = max(self.orientation.spare, orientation.extra(side_of(problem, start[variables] - shift)))
        headroom = Headroom(self.headroom.range_db[paths], self.headroom.bearable_w[tunings])
        alone = Mending(
            problem, headroom, find_coupling(problem, self.run), replace(orientation, spare=spare), self.run
        )
        return Part(alone, variables, paths, shift)


class Part(NamedTuple):
    mending: Mending
    variables: Ints
    paths: Ints
    """Their numbers in the whole."""
    shift: Ints
    """For each variable, from the numbers of its options to those in the whole."""

    def of(self, assignment: Assignment) -> Assignment:
        return ints(assignment[self.variables] - self.shift)

    def put(self, own: Assignment, assignment: Assignment) -> Assignment:
        merged = assignment.copy()
        merged[self.variables] = own + self.shift
        return merged
