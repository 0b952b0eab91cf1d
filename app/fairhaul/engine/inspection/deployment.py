"""A finished plan as a network on the air."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from fairhaul.engine.model.problem import Problem, build_problem
from fairhaul.engine.scene.scene import Scene, scene_of
from fairhaul.errors import TerrainError
from fairhaul.radio.arrays import Ints
from fairhaul.schema.completion import complete, with_terrain_decided
from fairhaul.schema.diff import with_plan_as_current
from fairhaul.schema.plan import Plan, TerrainUse
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link, Terminal, Topology


@dataclass(frozen=True)
class Deployment:
    """Keep one to ask many questions of a plan: it is made once, and each answer then costs little."""

    request: PlanRequest
    """Completed, with the plan as `current`."""
    scene: Scene

    @classmethod
    def of(cls, request: PlanRequest, plan: Plan) -> Self:
        """Raises `LookupError` for a plan that has no frequencies, and `TerrainError` if its tiles have changed."""
        if plan.status != "succeeded":
            raise LookupError(f"the plan is {plan.status}, so it has no frequencies")
        completed = complete(request.model_copy(update={"parameters": with_terrain_decided(plan.parameters, False)}))
        if plan.terrain is not None:
            _check_tiles(completed.topology, plan.terrain)
        deployed = {"topology": with_plan_as_current(completed.topology, plan)}
        scene = scene_of(completed.topology, completed.parameters, request.antennas)
        return cls(completed.request.model_copy(update=deployed), scene)

    @cached_property
    def problem(self) -> Problem:
        """Every path has one tuning here, so the two are numbered alike."""
        parameters = self.request.parameters.model_copy(update={"algorithm": "as_is", "target": None})
        return build_problem(self.request.model_copy(update={"parameters": parameters}), self.scene)

    @property
    def tunings(self) -> Ints:
        return self.problem.decisions.first_tuning[:-1]

    def paths_of(self, kind: type[Link | Terminal], name: str | None) -> list[int]:
        """Raises `LookupError` if there is no such link or terminal."""
        if (kind, name) not in self._paths:
            raise LookupError(f"the plan has no {kind.__name__.lower()} {name!r}")
        return self._paths[kind, name]

    @cached_property
    def _paths(self) -> Mapping[tuple[type, str | None], list[int]]:
        found: dict[tuple[type, str | None], list[int]] = {}
        for index, path in enumerate(self.problem.paths):
            found.setdefault((type(path.owner), path.owner.id), []).append(index)
        return found


def _check_tiles(topology: Topology, used: TerrainUse) -> None:
    from fairhaul.engine.scene.land import land_under

    try:
        now = land_under(topology).terrain
    except TerrainError as error:
        raise TerrainError(f"the terrain tiles have changed since this plan was made: {error}") from None
    if now.fingerprint != used.fingerprint:
        then = ", ".join(used.tiles) or "none"
        raise TerrainError(
            f"the terrain tiles have changed since this plan was made (it used {then}); put them back, or plan again"
        )
