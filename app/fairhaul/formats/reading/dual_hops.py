"""Joins a horizontal and a vertical row on one channel and path into one dual-polarised hop."""

from collections import defaultdict, deque
from collections.abc import Hashable

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.row import FREQUENCY, Row

_OTHER_PLANE = {"horizontal": "vertical", "vertical": "horizontal"}


def join_polarizations(links: list[Row], journal: Journal) -> list[Row]:
    if not {link.own.get("polarization") for link in links} >= _OTHER_PLANE.keys():
        return links
    waiting: dict[tuple[Hashable, str], deque[Row]] = defaultdict(deque)
    kept = []
    for link in links:
        plane = link.own.get("polarization", "")
        if plane in _OTHER_PLANE and (channel := _channel(link)) is not None:
            if twins := waiting.get((channel, _OTHER_PLANE[plane])):
                first = twins.popleft()
                _absorb(first, link)
                message = "Horizontal and vertical rows on one channel and path were joined into a dual hop"
                journal.warn(message, f"{first.place} and {link.place}")
                continue
            waiting[channel, plane].append(link)
        kept.append(link)
    return kept


def _channel(link: Row) -> Hashable:
    """What the two rows share. With no frequency, only their id shows that they are on one channel."""
    if link.source.is_export or "fixed_polarization" in link.own or not (link.frequency_mhz or link.label):
        return None
    sent = frozenset((end["at"], end.get(FREQUENCY)) for end in (link.a, link.b))
    sender = None if link.own.get("bidirectional", True) else link.a["at"]
    return (
        sent,
        sender,
        link.own.get("bandwidth_mhz"),
        link.own.get("status"),
        None if link.frequency_mhz else link.label,
    )


def _absorb(first: Row, second: Row) -> None:
    """The hop stays dual in a plan, which would otherwise be free to take away half of its capacity."""
    is_horizontal = first.own["polarization"] == "horizontal"
    ends = (second.a, second.b) if second.a["at"] is first.a["at"] else (second.b, second.a)
    for own, twin in zip((first.a, first.b), ends, strict=True):
        if "interface" in own and twin.get("interface", own["interface"]) != own["interface"]:
            horizontal, vertical = (own, twin) if is_horizontal else (twin, own)
            own["interface"] = f"{horizontal['interface']},{vertical['interface']}"
        own |= twin | own
    if "demand_mbps" in first.own and "demand_mbps" in second.own:
        first.own["demand_mbps"] += second.own["demand_mbps"]
    pinned = {"pinned": True} if second.own.get("pinned") else {}
    first.own = second.own | first.own | pinned | {"polarization": "dual", "fixed_polarization": "dual"}
