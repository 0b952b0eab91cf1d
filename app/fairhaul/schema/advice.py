"""Advice: changes to a network that would raise a plan's level, each tried on the whole network."""

from datetime import datetime
from typing import Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from fairhaul.schema.base import Output
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan, PlanError, Progress, Summary
from fairhaul.schema.request import PlanRequest

ChangeKind = Literal[
    "carrier",
    "antenna_class",
    "larger_dish",
    "less_power",
    "more_power",
    "xpic",
    "unpin",
    "retunes",
    "visits",
    "allow_mixed",
    "shield",
]
Kind = ChangeKind | Literal["together"]
Outcome = Literal["no_gain", "no_gain_at_bottleneck", "no_plan", "unavailable", "not_planned"]


class Change(Output):
    """One thing to buy, set or allow."""

    kind: ChangeKind
    description: str


class AdviceOption(Output):
    """A change that raises the level, or several that only do so `together`."""

    kind: Kind
    description: str
    fair_level_db: float | None
    """Of the whole changed network. Null when every receiver is clear."""
    gain_db: float | None
    """Over `unchanged_level_db`. Null when every receiver is clear."""
    gain_proved: bool
    """Proved: no plan reaches this level without a change. Otherwise none was found, by a search from this plan too."""
    plan_id: str | None = None
    """The stored plan of the changed network. Null once that is deleted, and without the service."""
    changes: list[Change]
    summary: Summary
    """That plan's. Its `optimal` says whether the level is proved to be the best that the change allows."""
    plan: SkipJsonSchema[Plan | None] = Field(None, exclude=True, repr=False)
    request: SkipJsonSchema[PlanRequest | None] = Field(None, exclude=True, repr=False)
    """These two are for the library, which stores nothing: the plan itself, and the request that it answers."""


class Tried(Output):
    """A change that is not among the options, and why."""

    kind: Kind
    description: str
    outcome: Outcome
    """`no_gain`: the whole network was planned with it, and gained under 0.1 dB. `no_gain_at_bottleneck`: so it was
    with the limiting links alone. `no_plan`: no legal plan was found with it. `unavailable`: there is no such thing to
    try. `not_planned`: it may gain, but others promised more."""


class Advice(Output):
    """What would raise a plan's level. Ids and times are null for advice that was made without the service."""

    id: str | None = None
    plan_id: str | None = None
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    created_at: datetime | None = None
    finished_at: datetime | None = None
    progress: Progress | None = None
    summary: Summary | None = None
    """Of the plan that was asked about."""
    unchanged_level_db: float | None = None
    """The best level that was found with no change. It is the plan's, unless more searching passed that."""
    explanation: str | None = None
    options: list[AdviceOption] = []
    """The best first. Each starts from the plan that was asked about, so their gains do not add up."""
    tried: list[Tried] = []
    time_s: float | None = None
    time_limit_hit: bool = False
    """The clock cut the work short, so another run may give other advice."""
    error: PlanError | None = None
    plan: SkipJsonSchema[Plan | None] = Field(None, exclude=True, repr=False)
    """For the library: the plan that was asked about."""


def why_no_advice(parameters: Parameters) -> str | None:
    """Only a plan whose aim is the level, or that cannot choose at all, shows what a change does to the level."""
    if parameters.algorithm in ("paper", "sum_rate"):
        return (
            f"the {parameters.algorithm!r} algorithm does not aim at the best level, so a gain would say nothing about "
            "the change. Plan with 'fair', and ask for advice on that plan"
        )
    if parameters.target is not None:
        return (
            "a plan with a target seeks the fewest carriers, and advice seeks a higher level. Plan without the target, "
            "on the count of carriers that you would like, and ask for advice on that plan"
        )
    return None
