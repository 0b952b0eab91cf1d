"""What one variable's change would do to an assignment, by the full physics, without scoring everything again."""

import numpy as np

from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.rules import breaks_rule
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members


class Trial:
    """Holds all variables still but those on trial."""

    def __init__(self, problem: Problem, assignment: Assignment, variables: Ints) -> None:
        """Several variables can be tried as one, such as the two directions of an unpaired hop."""
        self.problem, self.tunings = problem, problem.tunings(assignment)
        self.paths = members(problem.decisions.first_path, variables)
        self.others: Bools = np.ones(len(self.tunings), dtype=bool)
        self.others[self.paths] = False
        self._sent_w: dict[int, Floats] = {}
        self._heard_w: dict[int, float] = {}

    def sent_w(self, tunings: Ints) -> Floats:
        """For each path, what it would receive from these tunings. 0 for the paths on trial."""
        for tuning in set(tunings.tolist()) - self._sent_w.keys():
            self._sent_w[tuning] = (
                self.problem.received_w(np.full_like(self.tunings, tuning), self.tunings) * self.others
            )
        return np.asarray(sum(self._sent_w[tuning] for tuning in tunings.tolist()))

    def heard_w(self, tunings: Ints) -> Floats:
        """What each of these tunings would receive, from the rest of the network and from each other."""
        rest, count = self.tunings[self.others], len(tunings)
        for tuning in set(tunings.tolist()) - self._heard_w.keys():
            self._heard_w[tuning] = float(self.problem.received_w(rest, np.full_like(rest, tuning)).sum())
        own_w = self.problem.received_w(np.tile(tunings, count), np.repeat(tunings, count)).reshape(count, count)
        return np.asarray(own_w.sum(axis=1) + [self._heard_w[tuning] for tuning in tunings.tolist()])

    def clashes(self, tunings: Ints) -> list[tuple[int, int]]:
        """Each path on trial and rival that would break a rule with these tunings."""
        problem, rivals, tried = self.problem, self.problem.rivals, self.tunings.copy()
        tried[self.paths] = tunings
        channel = problem.decisions.tuning_channel[tried]
        path = ints(np.repeat(self.paths, np.diff(rivals.first)[self.paths]))
        rival = rivals.path[members(rivals.first, self.paths)]
        broken = breaks_rule(rivals, path, rival, problem.channels.clash[channel[path], channel[rival]])
        return list(zip(path[broken].tolist(), rival[broken].tolist(), strict=True))
