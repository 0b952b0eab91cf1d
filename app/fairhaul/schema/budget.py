"""One receiver's link budget and its strongest interferers."""

from typing import Literal

from pydantic import Field

from fairhaul.schema.base import Output


class Interferer(Output):
    """One transmitter, as a receiver hears it."""

    link: str | None
    """Null for an external station."""
    external_station: str | None = None
    from_: str = Field(alias="from")
    """The site or station where it stands."""
    to: str | None
    frequency_mhz: float
    polarization: Literal["horizontal", "vertical"] | None = None
    distance_m: float
    tx_off_axis_deg: float
    rx_off_axis_deg: float
    tx_gain_dbi: float
    """Towards the receiver."""
    rx_gain_dbi: float
    """Towards the transmitter."""
    tx_power_dbw: float
    tx_feeder_loss_db: float
    free_space_loss_db: float
    gas_loss_db: float
    extra_loss_db: float
    """A listed loss, the terrain's, or the Earth's curvature. The terrain's can be slightly negative. A terminal's
    shielding is added."""
    filter_discrimination_db: float
    power_dbw: float
    """After the receiver's filter."""
    interference_to_noise_db: float
    share: float
    """Of all terrestrial interference at this receiver."""


class ModeBudget(Output):
    """One modulation, with the plan's interference."""

    mode: str
    rate_mbps: float
    fade_margin_db: float
    """How far the signal may fade before this mode fails."""
    availability_percent: float | None
    """The share of a year in which this mode or a faster one works. Null when no weather is given."""
    availability_bound: Literal["at_least", "at_most"] | None = None


class LinkBudget(Output):
    """From the transmitter's output to the receiver's SINR."""

    link: str | None = None
    terminal: str | None = None
    from_: str | None = Field(None, alias="from")
    to: str
    """The receiving site."""
    frequency_mhz: float
    bandwidth_mhz: float
    polarization: Literal["horizontal", "vertical"] | None = None
    distance_m: float
    tx_power_dbw: float
    tx_feeder_loss_db: float
    tx_gain_dbi: float
    free_space_loss_db: float
    gas_loss_db: float
    extra_loss_db: float
    rx_gain_dbi: float
    rx_feeder_loss_db: float
    signal_dbw: float
    noise_dbw: float
    other_beams_dbw: float | None = None
    other_polarization_dbw: float | None = None
    """What a dual hop hears of itself. Under the `sinr` objective it is one of the interferers instead."""
    interference_dbw: float | None
    """From every terrestrial transmitter. Null when none reaches this channel."""
    sinr_db: float
    degradation_db: float
    interferers: list[Interferer]
    """The strongest first."""
    modes: list[ModeBudget] = []
    """The most robust first."""
