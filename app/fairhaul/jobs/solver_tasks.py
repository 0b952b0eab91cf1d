"""What a solver process can be asked to do. Tasks take and return plain data, and import the engine when they run."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Protocol

from fairhaul.schema.plan import LinkResult, Plan, Progress, Reception, TerminalResult
from fairhaul.schema.request import PlanRequest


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


def warm(_supervisor: Supervisor) -> None:
    from fairhaul.engine.warm import warm_up

    warm_up()


def solve(supervisor: Supervisor, request_json: bytes) -> Outcome:
    from fairhaul.engine.solve import solve

    request = PlanRequest.model_validate_json(request_json)
    return Outcome.of(solve(request, progress=supervisor.report, cancelled=supervisor.cancelled))


def budget(
    _supervisor: Supervisor, request_json: bytes, plan_json: bytes, receiver: dict[str, Any]
) -> str | LookupError:
    """The budget as JSON, or why the plan has no such receiver."""
    from fairhaul.engine.budget import link_budget

    request, plan = PlanRequest.model_validate_json(request_json), Plan.model_validate_json(plan_json)
    try:
        return link_budget(request, plan, **receiver).model_dump_json()
    except LookupError as error:
        return LookupError(str(error))
