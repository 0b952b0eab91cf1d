"""What a solver process can be asked to do. Tasks take and return plain data, and import the engine when they run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Literal, Protocol

from pydantic import BaseModel

from fairhaul.errors import FairhaulError, Fault, InvalidInputError, NoClimateError, TerrainError
from fairhaul.network.way import ScoredStep, Way
from fairhaul.schema.plan import LinkResult, Plan, Progress, Reception, TerminalResult
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link

if TYPE_CHECKING:
    from fairhaul.engine.inspection.deployment import Deployment
    from fairhaul.radio.arrays import Singles

Question = Literal["budget", "candidates", "profile"]
_deployed: dict[str, "Deployment"] = {}
"""The plan that was last asked about, by its id."""


class Supervisor(Protocol):
    """The parent process, as a task sees it."""

    def report(self, progress: Progress) -> None: ...

    def cancelled(self) -> bool: ...


@dataclass(frozen=True)
class Outcome:
    """A finished plan in the form in which it is stored."""

    head: dict[str, Any]
    """Every field but the two below, as JSON values."""
    links: list[tuple[Any, ...]]
    terminals: list[tuple[Any, ...]]

    @classmethod
    def of(cls, plan: Plan) -> "Outcome":
        return cls(
            plan.model_dump(mode="json", exclude={"links", "satellite_links"}),
            _as_tuples(LinkResult, plan.links),
            _as_tuples(TerminalResult, plan.satellite_links),
        )


def _as_tuples(model: type[Reception], rows: Sequence[Reception]) -> list[tuple[Any, ...]]:
    values_of, nested = attrgetter(*model.model_fields), list(model.model_fields).index("worst_interferer")
    return [
        (*values[:nested], values[nested] and values[nested].model_dump_json(), *values[nested + 1 :])
        for values in map(values_of, rows)
    ]


def warm(supervisor: Supervisor) -> None:
    from fairhaul.engine.warm import warm_up

    warm_up(supervisor.report)


def warm_audit(_supervisor: Supervisor) -> None:
    from fairhaul.engine.warm import warm_audit

    warm_audit()


def solve(supervisor: Supervisor, request_json: bytes) -> Outcome:
    from fairhaul.engine.solve import solve

    request = PlanRequest.model_validate_json(request_json)
    return Outcome.of(solve(request, progress=supervisor.report, cancelled=supervisor.cancelled))


@dataclass(frozen=True)
class OptionOutcome:
    """The plan of an option of advice, and all that it was made from."""

    request: PlanRequest
    plan: Outcome
    changes_topology: bool


def advise(
    supervisor: Supervisor, request_json: bytes, plan_json: bytes, most_s: float
) -> tuple[dict[str, Any], list[OptionOutcome]]:
    """The advice as JSON values, and its options in their order."""
    from fairhaul.engine.advice.advise import advise

    request, plan = PlanRequest.model_validate_json(request_json), Plan.model_validate_json(plan_json)
    advice = advise(request, plan, most_s=most_s, progress=supervisor.report, cancelled=supervisor.cancelled)
    options = []
    for option in advice.options:
        assert option.request is not None and option.plan is not None
        changes_topology = option.request.topology != request.topology
        options.append(OptionOutcome(option.request, Outcome.of(option.plan), changes_topology))
    return advice.model_dump(mode="json"), options


def inspect(
    _supervisor: Supervisor, question: Question, plan_id: str, asked: dict[str, Any], stored: tuple[bytes, bytes] | None
) -> str | LookupError | FairhaulError | None:
    """The answer as JSON, or why the plan has no such link or receiver, or why its terrain or climate cannot be had.

    `stored` is the JSON of the plan's request and of the plan. Without it, the answer is None unless this process still
    holds the plan from the last question. A plan never changes once it has succeeded.
    """
    from fairhaul.engine.inspection.candidates import candidates
    from fairhaul.engine.inspection.deployment import Deployment
    from fairhaul.engine.inspection.link_budget import link_budget

    if plan_id not in _deployed and stored is None:
        return None
    answers: dict[Question, Callable[..., BaseModel]] = {"budget": link_budget, "candidates": candidates}
    if question == "profile":
        from fairhaul.engine.inspection.ground_profile import ground_profile

        answers["profile"] = ground_profile
    try:
        if stored is not None and plan_id not in _deployed:
            _deployed.clear()
            _deployed[plan_id] = Deployment.of(
                PlanRequest.model_validate_json(stored[0]), Plan.model_validate_json(stored[1])
            )
        return answers[question](_deployed[plan_id], **asked).model_dump_json()
    except LookupError as error:
        return LookupError(str(error))
    except (TerrainError, NoClimateError) as error:
        return FairhaulError(str(error))


def try_hop(
    _supervisor: Supervisor, request_json: bytes, plan_json: bytes, link: Link
) -> str | tuple[Fault, ...] | FairhaulError:
    """A new link's candidates as JSON, or its faults, or why the plan's terrain or climate cannot be had."""
    from fairhaul.engine.inspection.hop_trial import try_hop_on_plan

    request, plan = PlanRequest.model_validate_json(request_json), Plan.model_validate_json(plan_json)
    try:
        return try_hop_on_plan(request, plan, link).model_dump_json()
    except InvalidInputError as error:
        return error.faults
    except (TerrainError, NoClimateError) as error:
        return FairhaulError(str(error))


def score_way(_supervisor: Supervisor, way: Way) -> list[ScoredStep] | str:
    """A rollout's steps in their best order; or why they cannot be scored."""
    from fairhaul.engine.inspection.way import best_way

    try:
        return best_way(way)
    except FairhaulError as error:
        return str(error)


def relief(_supervisor: Supervisor, box_deg: tuple[float, float, float, float]) -> "tuple[Singles, float] | str":
    """The heights within a south, north, west and east edge, and their spacing; or why the tiles cannot be read."""
    from fairhaul.terrain.area import Box
    from fairhaul.terrain.relief import relief_of
    from fairhaul.terrain.setting import required_folder

    try:
        heights_m, spacing_m = relief_of(required_folder(), Box(*box_deg))
    except TerrainError as error:
        return str(error)
    return heights_m, spacing_m
