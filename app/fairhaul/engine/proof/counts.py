"""The limits that span a whole subset of the network."""

from dataclasses import dataclass

from fairhaul.radio.arrays import Ints


@dataclass(frozen=True)
class Counts:
    max_retunes: int | None
    max_visits: int | None
    """For the subset, and for the other `hops` that swap their ends with it."""
    side_visits: Ints
    """[variable, side]: the visits that such a hop needs at least."""
    hops: Ints
    """Paired hops whose sides are left open, in the subset or not: whole components."""
    max_mixed: int
    side: Ints
    """For each variable, the side to prefer."""

    @property
    def is_capped(self) -> bool:
        return (self.max_retunes, self.max_visits) != (None, None)
