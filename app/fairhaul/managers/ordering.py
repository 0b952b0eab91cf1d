"""The order in which a rollout retunes its hops. A rollback takes them in reverse."""

from collections.abc import Iterable, Mapping

from fairhaul.schema.rollout import RolloutStep


def order_steps(steps: Iterable[RolloutStep], hops_from_gateway: Mapping[str, int]) -> list[RolloutStep]:
    """The deepest first, so that a hop that goes wrong never lies on the way to the hops still to do."""
    return sorted(steps, key=lambda step: (-max(hops_from_gateway[radio.site] for radio in step.radios), step.link))
