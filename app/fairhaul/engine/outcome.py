"""What an algorithm hands to the evaluator."""

from dataclasses import dataclass, field

from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.errors import FairhaulError
from fairhaul.radio.arrays import Ints, ints
from fairhaul.schema.plan import PlanError

OPTIMAL_GAP_DB = 0.1
"""A plan is optimal when no plan reaches its level plus this."""


@dataclass(frozen=True)
class Proof:
    """These variables cannot all reach this level, whatever the rest of the network does.

    With no variables, it is the level that no receiver reaches short of being clear. That proves no plan optimal.
    """

    level_db: float
    variables: Ints
    capped: bool = False
    """It rests on the caps."""
    forced: Ints = field(default_factory=lambda: ints([]))
    """Other variables that use up part of that cap in every plan."""
    tying: Ints = field(default_factory=lambda: ints([]))
    """Other hops, through which the high/low rule binds these."""

    @property
    def is_ceiling(self) -> bool:
        return len(self.variables) == 0

    def is_tight_at(self, level_db: float) -> bool:
        return not self.is_ceiling and self.level_db <= level_db + OPTIMAL_GAP_DB


@dataclass
class Outcome:
    assignment: Assignment
    proof: Proof | None = None
    proof_time_s: float | None = None
    retunes_minimal: bool | None = None
    warnings: list[str] = field(default_factory=list)
    powered: Problem | None = None
    """The problem at the powers that were chosen, if any were."""
    band_bounds_db: dict[str, float] = field(default_factory=dict)
    """By name: a level that the band's receivers cannot all reach."""


class NoPlanError(FairhaulError):
    """No legal plan was found. It is `proved` if none exists."""

    def __init__(self, error: PlanError, proved: bool = True, carriers_help: bool = False) -> None:
        super().__init__(error.detail)
        self.error, self.proved, self.carriers_help = error, proved, carriers_help
        self.spare: int | None = None
        """Where only a target was ruled out: the mixed sites that the rules called for beyond those of odd rings."""
