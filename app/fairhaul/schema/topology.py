"""The network: sites, hops, satellite terminals and what surrounds them."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from fairhaul.radio.bands import band_named, bands
from fairhaul.schema.assumption import Assumption
from fairhaul.schema.base import (
    MAX_CARRIERS,
    AvailabilityPercent,
    BandwidthMhz,
    DiameterM,
    FeederLossDb,
    FrequencyMhz,
    GainDbi,
    GroundM,
    HeightM,
    HopPolarization,
    Input,
    LatitudeDeg,
    LongitudeDeg,
    LossDb,
    Name,
    NoiseDbw,
    Polarization,
    PowerDbw,
    RateMbps,
    RatioDb,
)
from fairhaul.schema.carriers import Carriers


def _known_band(name: str) -> str:
    if band_named(name) is None:
        raise ValueError(f"unknown band {name!r}; expected one of {', '.join(band.name for band in bands())}")
    return name


def _rising(range_mhz: list[float]) -> list[float]:
    if range_mhz[0] > range_mhz[1]:
        raise ValueError(f"give the lowest frequency first: [{range_mhz[1]:.10g}, {range_mhz[0]:.10g}]")
    return range_mhz


class Site(Input):
    """A mast or roof."""

    id: Name
    lat: LatitudeDeg
    """WGS84 latitude in degrees."""
    lon: LongitudeDeg
    """WGS84 longitude in degrees east, from -180 to 180 or from 0 to 360."""
    ground_m: GroundM | None = None
    """Ground level above the sea. With terrain, the default is that of the tiles."""
    antenna_height_m: HeightM | None = None
    """Height of its antennas above the ground."""
    allow_mixed: bool = False
    """Waives the high/low rule here: the site may send in both halves of a band."""
    passive_repeater: bool | None = None
    """A reflector, or two dishes back to back, with no radio. The default is to tell from the frequencies."""
    reflector_gain_db: Annotated[float, Field(ge=0, le=160)] | None = None
    """Of a passive repeater, in and out together. The default is the sum of the gains that its links state there."""


class Antenna(Input):
    """What a link end, terminal or station may say about its antenna. What is left out comes from the parameters."""

    antenna_gain_dbi: GainDbi | None = None
    """Gain on boresight."""
    antenna_diameter_m: DiameterM | None = None
    """Sets the pattern's D/λ, which otherwise follows from the gain."""
    antenna_pattern: Name | None = None
    """`F.1245`, `F.699`, `S.465`, `S.580`, a class (`ETSI-2` to `ETSI-4`, `FCC-A`, `FCC-B`), or a vendor pattern."""
    feeder_loss_db: FeederLossDb | None = None
    """Loss between radio and antenna, in both directions."""
    noise_dbw: NoiseDbw | None = None
    """The receiver's noise in 56 MHz."""


class LinkEnd(Antenna):
    """The radio at one end of a hop. Its values override the link's."""

    tx_power_dbw: PowerDbw | None = None
    tx_range_mhz: Annotated[list[FrequencyMhz], Field(min_length=2, max_length=2), AfterValidator(_rising)] | None = (
        None
    )
    """The lowest and the highest centre frequency that its diplexer lets it send on. The default is its half of the
    band."""
    device: Name | None = None
    """The device's name in the network manager. The default is the site's id."""
    interface: Name | None = None
    """The radio's interface on that device. The default is the link's id."""


class CurrentLink(Input):
    """What a hop is tuned to today, or as `wanted`, what it is to be tuned to."""

    a_to_b_mhz: FrequencyMhz | None = None
    b_to_a_mhz: FrequencyMhz | None = None
    polarization: HopPolarization | None = None
    bandwidth_mhz: BandwidthMhz | None = None
    """The default is the width of the link's carriers."""


class Link(Input):
    """A hop between two sites."""

    id: Name
    a: Name
    """Id of the site at one end."""
    b: Name
    """Id of the site at the other end."""
    bidirectional: bool = True
    """False means a to b only."""
    a_height_m: HeightM | None = None
    b_height_m: HeightM | None = None
    tx_power_dbw: PowerDbw | None = None
    """For both ends."""
    antenna_gain_dbi: GainDbi | None = None
    """For both ends."""
    a_end: LinkEnd | None = None
    b_end: LinkEnd | None = None
    carriers: Carriers | None = None
    """The channels that this link may use, in place of the network's."""
    band: Annotated[Name, AfterValidator(_known_band), Field(examples=["23ghz"])] | None = None
    """For a new link under the `live` profile: it takes the channels that the network uses in this band."""
    duplex: Literal["fdd", "tdd"] | None = None
    """A `tdd` link has one channel and polarisation for both directions, which share its time."""
    polarization: HopPolarization | None = None
    """Fixes the polarisation. A `dual` hop sends on both, and has two rows for each direction in a plan."""
    demand_mbps: RateMbps | None = None
    """Traffic in each direction. Once any demand is given, fairness is the share of demand met."""
    availability_percent: AvailabilityPercent | None = None
    """The share of a year for which it must carry its demand, in place of the parameters'."""
    status: Literal["in_service", "planned", "ended", "duplicate"] | None = None
    """What the record stands for. `parameters.records` says which are left out."""
    current: CurrentLink | None = None
    """What is on the air. Change it only when the radios have changed."""
    wanted: CurrentLink | None = None
    """A wish: every plan gives the link the values that are stated here. That work counts against no cap."""
    pinned: bool = False
    """Keeps `current`, which must then be complete, and its powers. Only `wanted` still changes it."""


class CurrentTerminal(Input):
    """What a terminal is tuned to today."""

    frequency_mhz: FrequencyMhz
    bandwidth_mhz: BandwidthMhz | None = None
    """The default is the width of the terminal's carriers."""


class Terminal(Antenna):
    """A receive-only satellite dish at a site."""

    id: Name
    site: Name
    height_m: HeightM | None = None
    """Above the ground. The default is half the site's antenna height."""
    beam: Name | Annotated[int, Field(ge=0, le=10**9)] | None = None
    """Terminals of one beam cannot share a carrier. Those that name none are in one beam."""
    beam_gain_dbi: GainDbi | Annotated[list[GainDbi], Field(min_length=1, max_length=MAX_CARRIERS)] | None = None
    """The satellite's gain towards this terminal: one value, or one for each carrier."""
    carrier_to_interference_db: (
        RatioDb | Annotated[list[RatioDb], Field(min_length=1, max_length=MAX_CARRIERS)] | None
    ) = None
    """Signal over the other beams' interference: one value, or one for each carrier."""
    shielding_db: Annotated[float, Field(ge=0, le=60)] | None = None
    """What a wall or fence around the dish takes from every signal that comes from the ground."""
    carriers: Carriers | None = None
    """The channels that this terminal may use, in place of the network's."""
    demand_mbps: RateMbps | None = None
    availability_percent: AvailabilityPercent | None = None
    current: CurrentTerminal | None = None
    pinned: bool = False
    """Keeps `current`."""


class ExternalStation(Antenna):
    """Another operator's antenna on a fixed channel: an interferer, a victim to protect, or both."""

    id: Name
    """Distinct from every site's id."""
    lat: LatitudeDeg
    lon: LongitudeDeg
    ground_m: GroundM | None = None
    height_m: HeightM | None = None
    azimuth_deg: Annotated[float, Field(ge=0, le=360)]
    """Of the boresight, clockwise from true north."""
    elevation_deg: Annotated[float, Field(ge=-90, le=90)] = 0.0
    bandwidth_mhz: BandwidthMhz | None = None
    """The default is the width of the network's carriers."""
    polarization: Polarization | None = None
    tx_frequency_mhz: FrequencyMhz | None = None
    """Makes it an interferer."""
    tx_power_dbw: PowerDbw | None = None
    rx_frequency_mhz: FrequencyMhz | None = None
    """Makes it a victim."""
    max_interference_to_noise_db: RatioDb = -10.0
    """The most that this network's links, together, may put into its receiver."""


class PathLoss(Input):
    """Loss beyond free space between two places, in both directions. It takes the place of curvature and terrain."""

    a: Name
    """Id of a site or an external station."""
    b: Name
    """Likewise. The same id as `a` gives the isolation between antennas of one site."""
    loss_db: LossDb = 0.0
    terrain_m: Annotated[list[GroundM], Field(min_length=3, max_length=5000)] | None = None
    """Ground levels at even steps from a to b, ends included. Their Bullington loss is added to `loss_db`."""


class Topology(Input):
    """A network to plan."""

    name: Name | None = None
    sites: list[Site]
    links: list[Link] = []
    satellite_terminals: list[Terminal] = []
    external_stations: list[ExternalStation] = []
    path_losses: list[PathLoss] = []
    assumptions: Annotated[list[Assumption], Field(max_length=1000)] = []
    """Values above that were supplied when a file was read. Every plan of the topology lists them."""
    supposed_changes: list[Annotated[str, Field(min_length=1, max_length=2000)]] = Field([], max_length=1000)
    """Changes that advice has made above, and that nobody has made in the field. While there are any, no plan of the
    topology can be sent to the radios. Remove them once the work is done."""

    def places(self) -> list[Site | ExternalStation]:
        return [*self.sites, *self.external_stations]
