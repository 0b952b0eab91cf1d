"""Network managers, and pulling a topology from one."""

from typing import Literal

from fairhaul.schema.base import Input, LatitudeDeg, LongitudeDeg, Name, Output


class ManagerSummary(Output):
    """A manager that the administrator has set up. Its address and credentials are never shown."""

    name: str
    kind: Literal["restconf", "netbox"]


class ManagerList(Output):
    """Every manager, by name."""

    items: list[ManagerSummary]


class Coordinates(Input):
    """Where a site is, in WGS84 degrees."""

    lat: LatitudeDeg
    lon: LongitudeDeg


class PullRequest(Input):
    """Where a manager's topology goes."""

    topology_id: Name | None = None
    """The stored topology that gets a new revision. Without it, a new topology is made."""
    name: Name | None = None
    """The default is the previous revision's name, or else the manager's."""
    coordinates: dict[Name, Coordinates] = {}
    """For sites whose position the manager does not hold, by site id."""
