"""A request for a plan."""

from pydantic import Field

from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.base import Input, Name
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Topology


class PlanRequest(Input):
    """A topology, or the id of a stored one, and how to plan it."""

    topology: Topology | None = None
    topology_id: Name | None = None
    """A stored topology, in place of `topology`."""
    topology_revision: int | None = Field(None, ge=1, le=2**31 - 1)
    """Its revision. The default is the latest."""
    base_plan_id: Name | None = None
    """A stored plan whose frequencies stand in for `current`. Its topology is used if none is given."""
    parameters: Parameters = Field(default_factory=Parameters)
    antennas: list[AntennaPattern] = []
    """Vendor patterns for this request, beside those uploaded to the service."""
