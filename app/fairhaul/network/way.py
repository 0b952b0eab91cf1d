"""The way from today's frequencies to a plan's: what a rollout asks the engine, and what it is told."""

from typing import NamedTuple

from fairhaul.network.setting import Setting
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.rollout import ReceiverScore


class Way(NamedTuple):
    today: PlanRequest
    """The network before the first retune."""
    retunes: dict[str, Setting]
    """By link, in an allowed order: the frequencies and width that it is given. Its feeds stay as they are."""
    waits_for: dict[str, list[str]]
    """For each of those links, the ones that must be retuned before it."""
    lifelines: set[str]
    """The links over which the controller reaches the radios that it retunes."""


class ScoredStep(NamedTuple):
    link: str
    worst_receiver: ReceiverScore
    takes_down: list[ReceiverScore]
