"""One direction of a link, as its record has it today."""

from typing import NamedTuple

from fairhaul.schema.topology import Link


class Direction(NamedTuple):
    link: str
    end: int
    """The one that sends: 0 for a, and 1 for b."""
    sender: str
    receiver: str
    frequency_mhz: float | None


def directions_of(link: Link) -> list[Direction]:
    current = link.current
    there = Direction(link.id, 0, link.a, link.b, current.a_to_b_mhz if current else None)
    if not link.bidirectional:
        return [there]
    return [there, Direction(link.id, 1, link.b, link.a, current.b_to_a_mhz if current else None)]


def polarization_today(link: Link) -> str | None:
    return (link.current.polarization if link.current else None) or link.polarization
