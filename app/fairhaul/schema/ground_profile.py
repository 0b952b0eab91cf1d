"""The ground under one path."""

from typing import Literal

from pydantic import Field

from fairhaul.schema.base import Output

LossBasis = Literal["terrain", "listed", "in_sight", "same_site", "off_tiles", "too_weak"]


class GroundProfile(Output):
    """From a sender to a receiver. The lists are empty within one site, and where the path leaves the tiles."""

    from_: str = Field(alias="from")
    to: str
    frequency_mhz: float
    tx_altitude_m: float
    """Of the antenna, above the sea."""
    rx_altitude_m: float
    loss_db: float
    """The whole loss between isotropic antennas, as the plan used it: the sum of the next three."""
    free_space_loss_db: float
    gas_loss_db: float
    extra_loss_db: float
    loss_basis: LossBasis
    """Where `extra_loss_db` comes from."""
    note: str | None
    """Why that is not the terrain."""
    clearance: float | None = None
    """The least height of the ray above the ground, as a share of the first Fresnel radius. Negative if blocked."""
    tightest_m: float | None = None
    """The distance at which that is."""
    needed_clearance: float
    """What the next three aim for."""
    tx_mast_m: float | None = None
    """The least height above the ground at which the sender clears the path, while the receiver stays."""
    rx_mast_m: float | None = None
    raise_both_m: float | None = None
    """How far both antennas would have to rise together. 0 on a clear path."""
    distance_m: list[float] = []
    ground_m: list[float] = []
    """Above the sea."""
    bulge_m: list[float] = []
    """What the Earth's curve adds to the ground under a straight ray."""
    fresnel_radius_m: list[float] = []
