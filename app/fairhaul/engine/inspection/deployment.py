"""A finished plan as a network on the air."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.report.evaluate import Evaluation, evaluate
from fairhaul.errors import TerrainError
from fairhaul.network.network import Network, resolve
from fairhaul.network.setting import Key, Settings, settings_of
from fairhaul.radio.arrays import Ints
from fairhaul.schema.plan import Plan, TerrainUse
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.terrain_choice import with_terrain_decided


@dataclass(frozen=True)
class Deployment:
    """Keep one to ask many questions of a plan: it is made once, and each answer then costs little."""

    network: Network
    settings: Settings

    @classmethod
    def of(cls, request: PlanRequest, plan: Plan) -> Self:
        """Raises `LookupError` for a plan that has no frequencies, and `TerrainError` if its tiles have changed."""
        if plan.status != "succeeded":
            raise LookupError(f"the plan is {plan.status}, so it has no frequencies")
        network = resolve(request.model_copy(update={"parameters": with_terrain_decided(plan.parameters, False)}))
        if plan.terrain is not None:
            _check_tiles(network, plan.terrain)
        return cls(network, settings_of(plan))

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.network, self.settings)

    @property
    def problem(self) -> Problem:
        """Every path has one tuning here, so the two are numbered alike."""
        return self.evaluation.problem

    @property
    def tunings(self) -> Ints:
        return self.evaluation.tunings

    def paths_of(self, key: Key) -> list[int]:
        """Raises `LookupError` if there is no such link or terminal."""
        if key not in self.problem.paths_of:
            raise LookupError(f"the plan has no {key[0]} {key[1]!r}")
        return self.problem.paths_of[key]


def _check_tiles(network: Network, used: TerrainUse) -> None:
    try:
        assert network.land is not None
        now = network.land.terrain
    except TerrainError as error:
        raise TerrainError(f"the terrain tiles have changed since this plan was made: {error}") from None
    if now.fingerprint != used.fingerprint:
        then = ", ".join(used.tiles) or "none"
        raise TerrainError(
            f"the terrain tiles have changed since this plan was made (it used {then}); put them back, or plan again"
        )
