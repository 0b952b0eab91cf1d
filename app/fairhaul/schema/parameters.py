"""How to plan. The defaults are those of the paper's Table I."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from fairhaul.schema.base import (
    MAX_CARRIERS,
    AvailabilityPercent,
    DiameterM,
    FeederLossDb,
    FrequencyMhz,
    GainDbi,
    GroundM,
    HeightM,
    Input,
    LongitudeDeg,
    LossDb,
    Name,
    NoiseDbw,
    PowerDbw,
    RateMbps,
    RatioDb,
)
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.profiles import with_profile

Algorithm = Literal["fair", "paper", "sum_rate", "as_is"]
Profile = Literal["paper", "operator", "live", "mend"]
Cap = Annotated[int, Field(ge=0, le=10**7)]


class Radio(Input):
    """Values for every site and link end that does not state its own."""

    tx_power_dbw: PowerDbw | None = -20.65
    """Null means what is typical of each link's band."""
    antenna_gain_dbi: GainDbi | None = 38.0
    """Null means the gain of the antenna's diameter, or without one what is typical of the band."""
    antenna_diameter_m: DiameterM | None = None
    antenna_pattern: Name = "F.1245"
    feeder_loss_db: FeederLossDb = 0.0
    noise_dbw: NoiseDbw | None = -121.52
    """In 56 MHz. Null means what is typical of the band."""
    antenna_height_m: HeightM = 30.0
    ground_m: GroundM = 0.0
    power_range_db: Annotated[float, Field(ge=0, le=60)] = 20.0
    """With `power` `least` or `chosen`: how far under its stated power a sender can be set."""
    min_fade_margin_db: Annotated[float, Field(ge=0, le=100)] = 30.0
    """With `power: "chosen"`: the fade margin that a link is taken to need, where no climate tells."""
    interference_margin_db: Annotated[float, Field(ge=0, le=60)] = 3.0
    """With `power: "least"`: the fade margin that each receiver keeps to spare for interference."""


class Satellite(Input):
    """The geostationary satellite."""

    longitude_deg: LongitudeDeg = 13.0
    tx_power_dbw: PowerDbw = 9.23
    """For each carrier."""
    beam_gain_dbi: GainDbi = 53.82
    carrier_to_interference_db: RatioDb = 10.54
    """A terminal's signal over the other beams' interference."""


class Dish(Input):
    """Values for every terminal that does not state its own."""

    antenna_gain_dbi: GainDbi = 42.1
    antenna_diameter_m: DiameterM | None = None
    antenna_pattern: Name = "S.465"
    feeder_loss_db: FeederLossDb = 0.0
    noise_dbw: NoiseDbw = -126.94
    """In 56 MHz."""
    height_ratio: Annotated[float, Field(ge=0, le=10)] = 0.5
    """The dish's height as a share of its site's antenna height."""


class Duplex(Input):
    """The high/low rule, which applies wherever carriers are paired, and TDD."""

    strict: bool = False
    """Refuse a network that needs a site to send in both halves of a band."""
    mixed_site_guard_mhz: Annotated[float, Field(ge=0, le=5000)] = 27.5
    """Least gap between the edges of a channel that a site sends on and one that it receives on in the same half."""
    tdd_synchronised: bool = False
    """The TDD radios of a site send at the same moments, so they do not disturb each other."""
    infer_tdd: bool = False
    """A link is TDD if `current` has one frequency both ways, or a single one in a band with no paired raster."""


class PolarizationModel(Input):
    """Whether polarisation counts, and how much it isolates."""

    mode: Literal["ignore", "fixed", "optimize"] | None = None
    """`fixed` keeps what links state or use today; `optimize` chooses it for each hop that does not fix it. The
    default is `fixed` if a link states a `polarization`, and otherwise `ignore`."""
    boresight_xpd_db: Annotated[float, Field(ge=0, le=60)] = 30.0
    """One antenna's cross-polar discrimination on boresight."""
    far_xpd_db: Annotated[float, Field(ge=0, le=60)] = 5.0
    """What remains of it in the far side lobes."""
    xpic_gain_db: Annotated[float, Field(ge=0, le=60)] = 20.0
    """How far a dual-polarised radio cancels its own other polarisation."""


class Mode(Input):
    """One step of an adaptive modulation ladder."""

    name: Name
    snr_db: RatioDb
    """The least SINR at which it works."""
    efficiency_bps_hz: Annotated[float, Field(ge=0.001, le=50)]
    """Throughput over the channel's width."""
    power_backoff_db: Annotated[float, Field(ge=0, le=30)] = 0.0
    """How far the transmitter lowers its power in this mode."""


class Rates(Input):
    """How SINR becomes a rate."""

    links: Literal["shannon", "acm"] | None = None
    """The default is `acm` if a `ladder` is given, and otherwise `shannon`."""
    ladder: Annotated[list[Mode], Field(min_length=1, max_length=100)] | None = None
    """The radios' modes, in place of the built-in ladder."""
    link_margin_db: Annotated[float, Field(ge=0, le=60)] = 3.0
    """A link uses a mode only this far above its threshold."""
    terminals: Literal["shannon", "dvb-s2", "dvb-s2x"] = "shannon"
    terminal_margin_db: Annotated[float, Field(ge=0, le=30)] = 1.0
    """A modem's loss against the ideal thresholds."""
    roll_off: Annotated[float, Field(ge=0, le=1)] = 0.2

    @model_validator(mode="after")
    def _complete(self) -> "Rates":
        self._fill(links="acm" if self.ladder else "shannon")
        return self


class Propagation(Input):
    """Losses beyond free space, and the weather."""

    gas: bool = False
    """Absorption by oxygen and water vapour."""
    earth_curvature: bool = False
    """Diffraction over a smooth Earth, on interference paths."""
    effective_earth_radius_km: Annotated[float, Field(ge=3000, le=1e6)] = 8500.0
    terrain: bool | None = None
    """Interference paths take the loss of ITU-R P.452 over the elevation tiles. The default is true under the `live`
    profile where a folder of tiles is set."""
    time_percent: Annotated[float, Field(ge=0.001, le=50)] = 20.0
    """With terrain: the share of a year for which interference may exceed the plan's figures."""
    rain_rate_mm_h: Annotated[float, Field(ge=0, le=300)] | None = None
    """The rate exceeded for 0.01 % of a year. With it, each link and terminal gets an availability."""
    rain_height_m: Annotated[float, Field(ge=0, le=8000)] | None = None
    """Above the sea, for the satellite path. Without a `climate`, the default is 3000."""
    dn1: Annotated[float, Field(ge=-2000, le=0)] | None = None
    """The refractivity gradient in the lowest 65 m that is not exceeded for 1 % of a year, in N/km. With it, multipath
    fading counts in each link's availability (ITU-R P.530)."""
    roughness_m: Annotated[float, Field(ge=0, le=3000)] | None = None
    """The standard deviation of the ground in a square of 110 km. Without it, P.530's quick method is used."""
    climate: Literal["itu"] | None = None
    """Looks up, for each link and terminal, those of the four values above that are not given. It needs the extra
    `fairhaul[climate]`."""

    @model_validator(mode="after")
    def _complete(self) -> "Propagation":
        self._fill(rain_height_m=None if self.climate else 3000.0)
        return self

    def has_weather(self) -> bool:
        """Whether an availability can be worked out."""
        return (self.rain_rate_mm_h, self.dn1, self.climate) != (None, None, None)


class Records(Input):
    """What to do with records that are not radios of their own. The `live` and `mend` profiles turn each rule on."""

    leave_out_duplicates: bool = False
    """Links that repeat another's path, channel and polarisation."""
    leave_out_ended: bool = False
    """Links whose `status` is `ended`."""
    leave_out_planned: bool | None = False
    """Links whose `status` is `planned`. Null leaves them out of an audit and a mend, and plans them otherwise."""
    leave_out_unknown_bands: bool = False
    """Links on a frequency in no known band. Otherwise they need carriers of their own."""
    join_carriers: bool = False
    """Links of one band that share a path and its antennas are one system, and do not degrade each other."""
    join_repeaters: bool = False
    """The legs of a path over a passive repeater carry one signal."""
    check_channels: bool = False
    """Report odd duplex spacings, and channels that reach over their band's edge."""
    keep: list[Name] = []
    """Ids of links that no rule may leave out or join."""


class Weights(Input):
    """The weights of the paper's Algorithm 2."""

    w1: Annotated[float, Field(ge=0, le=1e6)] = 1.0
    """Of a link's own rate."""
    w2: Annotated[float, Field(ge=0, le=1e6)] = 1.0
    """Of the rate of the terminal that it hits hardest."""


class Target(Input):
    """Asks for the fewest carriers on which every receiver meets a target. Give `sinr_db` or `rate_mbps`."""

    sinr_db: RatioDb | None = None
    rate_mbps: RateMbps | None = None
    strict: bool = False
    """Every link must reach the target. Otherwise a clear link is excused, as a clear terminal always is."""
    max_carriers: Annotated[int, Field(ge=1, le=MAX_CARRIERS)] = 32
    """The most carriers to try. A list or a preset also ends the search."""

    @model_validator(mode="after")
    def _one_target(self) -> "Target":
        if (self.sinr_db is None) == (self.rate_mbps is None):
            raise ValueError(f"give one of sinr_db ({self.sinr_db}) and rate_mbps ({self.rate_mbps})")
        return self


class FrequencyRange(Input):
    """A stretch of spectrum."""

    from_mhz: FrequencyMhz
    to_mhz: FrequencyMhz

    @model_validator(mode="after")
    def _rising(self) -> "FrequencyRange":
        if self.from_mhz >= self.to_mhz:
            raise ValueError(f"from_mhz ({self.from_mhz:.10g}) must be under to_mhz ({self.to_mhz:.10g})")
        return self


class Parameters(Input):
    """Everything but the network. A plan echoes these with every default filled in."""

    algorithm: Algorithm = "fair"
    profile: Profile = "paper"
    """`operator` changes the defaults to those of real radios, and `live` to those of a network that is on the air.
    `mend` is `live` with `max_visits` 0 and `power` `chosen`. Values given beside a profile still win."""
    objective: Literal["sinr", "degradation", "availability"] = "sinr"
    """What the fair level measures. `sinr` becomes the share of demand once any demand is given."""
    availability_percent: AvailabilityPercent = 99.99
    """The share of a year for which a receiver must carry its demand, or without one keep its most robust mode."""
    power: Literal["stated", "least", "chosen"] = "stated"
    """`least` first lowers each sender that is not pinned to the power that its availability needs. `chosen` turns a
    stated power down, in whole dB, where that helps a neighbour and its own link has margin to spare."""
    carriers: Carriers = Field(default_factory=Carriers)
    channels: Literal["offered", "in_band", "held"] = "offered"
    """What a link with no `carriers` of its own may use. `offered`: the request's `carriers`. `held`: the channels that
    the network uses in the link's band, at its width and duplex spacing. `in_band`: the request's if they lie in its
    band, and otherwise those held."""
    current_is_legal: bool = False
    """A link may keep `current`, and two that do break no rule against each other."""
    tolerance_db: Annotated[float, Field(ge=0, le=30)] = 0.25
    """A receiver that interference degrades by no more than this is clear, and does not set the fair level."""
    seed: Annotated[int, Field(ge=0, le=2**53)] = 0
    time_limit_s: Annotated[float, Field(gt=0, le=86_400)] = 600.0
    """A ceiling. The search stops on counted work, and the plan says if the clock stopped it first."""
    effort: Annotated[float, Field(ge=0.01, le=1000)] = 1.0
    """Scales the work that the search and the proof may do."""
    radio: Radio = Field(default_factory=Radio)
    satellite: Satellite = Field(default_factory=Satellite)
    dish: Dish = Field(default_factory=Dish)
    duplex: Duplex = Field(default_factory=Duplex)
    filter_discrimination_db: Annotated[list[LossDb], Field(max_length=8)] = []
    """How far receivers reject the first, second and further neighbouring channel. Empty means perfect filters."""
    polarization: PolarizationModel = Field(default_factory=PolarizationModel)
    rates: Rates = Field(default_factory=Rates)
    propagation: Propagation = Field(default_factory=Propagation)
    records: Records = Field(default_factory=Records)
    weights: Weights = Field(default_factory=Weights)
    demand_mbps: RateMbps | None = None
    """For links and terminals that state none. Under `sinr`, the default is the topology's smallest demand."""
    target: Target | None = None
    fewest_retunes: bool | None = None
    """Change as little of `current` as the level allows. For `fair` with the `sinr` objective, the default is true
    with `max_retunes`, `current_is_legal` or a `base_plan_id`."""
    max_retunes: Cap | None = None
    """The most retunes allowed. One is a paired or TDD hop, one direction of any other hop, or a terminal."""
    max_visits: Cap | None = None
    """The most links whose work needs a crew. With a number, no plan needs a purchase that was not asked for."""
    max_power_changes: Cap | None = None
    """With `power: "chosen"`: the most links whose power changes."""
    vacate: Annotated[list[FrequencyRange], Field(max_length=100)] = []
    """Ranges that no link or terminal may overlap in the plan."""

    def is_live(self) -> bool:
        """Whether the profile is one for a network that is on the air."""
        return self.profile in ("live", "mend")

    def is_mend(self) -> bool:
        """Whether the plan is a mend: it weighs the work that it orders, and treats each band for itself."""
        asked = self.profile == "mend" or self.power == "chosen" or self.max_visits is not None
        return asked and (self.algorithm, self.objective, self.target) == ("fair", "degradation", None)

    def asks_availability(self) -> bool:
        """Whether every receiver is held to `availability_percent`."""
        steers = self.objective == "availability" or self.power == "least"
        return steers or (self.is_live() and self.propagation.has_weather())

    @model_validator(mode="before")
    @classmethod
    def _apply_profile(cls, given: Any) -> Any:
        return with_profile(given) if isinstance(given, dict) else given
