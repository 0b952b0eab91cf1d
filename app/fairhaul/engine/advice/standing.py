"""A plan of the whole network, and the links and receivers that hold its level down."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fairhaul.engine.advice.quick_search import quick_search
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.report.assemble import assemble
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.run import Run
from fairhaul.engine.solve import solve
from fairhaul.network.network import Network, resolve
from fairhaul.radio.arrays import ints
from fairhaul.schema.plan import Plan, Summary
from fairhaul.schema.request import PlanRequest

_WORK = 2e7
"""For each level of a quick search: about a tenth of a second."""
_MEND_SHARE = 0.1
"""Of a mend's effort."""
_WORST_RECEIVERS = 3
_NEAR_DB = 3.0
"""A receiver further over the level than this is not what holds it down."""
_MOST_SENDERS, _LEAST_SHARE = 2, 0.2
"""For each such receiver: how many of its interferers count, and the share of its interference that each must bring."""


@dataclass(frozen=True)
class Standing:
    request: PlanRequest
    plan: Plan

    @classmethod
    def quickly(cls, request: PlanRequest, start: Plan, over_db: float, cancelled: Callable[[], bool]) -> Self | None:
        """Only a search for a level over `over_db`, which is a small part of a solve. None with no legal plan."""
        problem, run = problem_of(resolve(request)), Run(request.parameters.time_limit_s, cancelled=cancelled)
        if request.parameters.algorithm == "as_is":
            return cls(request, assemble(problem, Outcome(problem.decisions.first_option[:-1]), run))
        if request.parameters.is_mend():  # its powers follow its channels, which only a mend works out
            hasty = request.parameters.model_copy(update={"effort": request.parameters.effort * _MEND_SHARE})
            plan = solve(request.model_copy(update={"parameters": hasty}), start=start, cancelled=cancelled)
            return cls(request, plan.model_copy(update={"parameters": problem.parameters})) if plan.summary else None
        found = quick_search(problem, start, over_db, _WORK, run)
        return None if found is None else cls(request, assemble(problem, Outcome(found.assignment, found.refuted), run))

    @property
    def summary(self) -> Summary:
        assert self.plan.summary is not None
        return self.plan.summary

    @property
    def level_db(self) -> float:
        """Infinite when every receiver is clear."""
        return math.inf if self.summary.fair_level_db is None else self.summary.fair_level_db

    @property
    def bound_db(self) -> float:
        """No plan reaches this. Infinite where that is not known of any level."""
        if self.request.parameters.algorithm == "as_is":
            return self.level_db
        return (
            math.inf
            if self.summary.upper_bound_db is None or self.summary.bound_is_ceiling
            else self.summary.upper_bound_db
        )

    @cached_property
    def deployment(self) -> Deployment:
        """Raises `TerrainError` if the plan's tiles have changed."""
        return Deployment.of(self.request, self.plan)

    @property
    def network(self) -> Network:
        return self.deployment.network

    @property
    def on_air(self) -> Evaluation:
        return self.deployment.evaluation

    @cached_property
    def limiting(self) -> dict[int, list[int]]:
        """The paths of the worst receivers, those of the bottleneck first, each with its strongest interferers."""
        scores_db, problem, named = self.on_air.scores_db, self.on_air.problem, self._bottleneck_ids
        near = np.flatnonzero(scores_db <= scores_db.min() + _NEAR_DB).tolist()
        near.sort(key=lambda path: (problem.paths[path].owner.id not in named, scores_db[path]))
        worst = dict.fromkeys([*near[:_WORST_RECEIVERS], int(scores_db.argmin())])
        return {path: self._senders(path) for path in worst}

    @cached_property
    def member_ids(self) -> frozenset[str]:
        """Of the links and terminals of the bottleneck, and of the limiting paths."""
        paths = [path for receiver, senders in self.limiting.items() for path in (receiver, *senders)]
        return self._bottleneck_ids | {self.on_air.problem.paths[path].owner.id for path in paths}

    @cached_property
    def _bottleneck_ids(self) -> frozenset[str]:
        found = self.plan.bottleneck
        return frozenset([*found.links, *found.terminals] if found else [])

    def _senders(self, receiver: int) -> list[int]:
        tunings = self.on_air.tunings
        power_w = self.on_air.problem.received_w(tunings, ints(np.full(len(tunings), receiver)))
        strongest = np.argsort(-power_w, kind="stable")[:_MOST_SENDERS].tolist()
        return [sender for sender in strongest if power_w[sender] > _LEAST_SHARE * power_w.sum()]
