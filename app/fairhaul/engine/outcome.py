"""What an algorithm hands to the evaluator."""

from dataclasses import dataclass, field

from fairhaul.engine.model.problem import Assignment
from fairhaul.errors import FairhaulError
from fairhaul.radio.arrays import Ints
from fairhaul.schema.plan import PlanError

OPTIMAL_GAP_DB = 0.1
"""A plan is optimal when no plan reaches its level plus this."""


@dataclass(frozen=True)
class Proof:
    """These variables cannot all reach this level, whatever the rest of the network does."""

    level_db: float
    variables: Ints


@dataclass
class Outcome:
    assignment: Assignment
    proof: Proof | None = None
    proof_time_s: float | None = None
    retunes_minimal: bool | None = None
    warnings: list[str] = field(default_factory=list)


class NoPlanError(FairhaulError):
    """No legal plan was found. It is `proved` if none exists."""

    def __init__(self, error: PlanError, proved: bool = True, carriers_help: bool = False) -> None:
        super().__init__(error.detail)
        self.error, self.proved, self.carriers_help = error, proved, carriers_help
