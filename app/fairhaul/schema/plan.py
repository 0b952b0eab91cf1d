"""A plan: the answer to a request."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field, field_validator

from fairhaul.schema.assumption import Assumption
from fairhaul.schema.base import Output
from fairhaul.schema.finding import Finding
from fairhaul.schema.parameters import Parameters, Records
from fairhaul.schema.work import HopSetting, StuckReceiver, WorkCount, WorkItem

Status = Literal["queued", "running", "succeeded", "infeasible", "failed", "cancelled"]
FINAL_STATUSES: tuple[Status, ...] = ("succeeded", "infeasible", "failed", "cancelled")


class SpectralEfficiency(Output):
    """Sums of rates over the spectrum on offer, in bit/s/Hz."""

    satellite_without_terrestrial: float
    satellite: float
    terrestrial: float
    total: float


class Before(Output):
    """The network as it is tuned today, by the same objective."""

    fair_level_db: float | None
    not_clear: int
    degraded_over_3_db: int
    worst_degradation_db: float
    excess_degradation_db: float
    sum_rate_mbps: float


class BandResult(Output):
    """One band of a plan. Its bound holds whatever the other bands do, and with the whole of each cap to itself."""

    band: str
    worst_degradation_db: float
    before_worst_degradation_db: float | None
    """Null if nothing in the band is on the air today."""
    bound_db: float | None = None
    """Proved, in a mend: no allowed work keeps every receiver of the band within this degradation. Null where all are
    clear, or nothing was proved."""
    optimal: bool = False
    """In a mend: all its receivers are clear, or the worst is within 0.1 dB of the bound."""


class Summary(Output):
    """A plan in a few figures."""

    fair_level_db: float | None
    """The lowest score among receivers that are not clear, or null when all are. By `level_basis`, the score is the
    SINR, 10 log10 of the share of demand, minus the degradation, or the fade margin beyond what availability needs."""
    upper_bound_db: float | None
    """Proved: no plan reaches this level. Every `fair` plan with a level has one."""
    bound_is_ceiling: bool = False
    """No bottleneck was proved, and `bottleneck` names only the worst receiver's link. A plan passes the bound only if
    every receiver is clear, which was not ruled out."""
    optimal: bool
    """Proved: no plan is better by 0.1 dB or more."""
    level_basis: Literal["sinr", "demand", "degradation", "availability"] = "sinr"
    fair_share: float | None = None
    """With demands: the lowest rate over demand among receivers that are not clear."""
    not_clear: int | None = None
    """How many receivers are not clear. This and the next three are null in plans that release 1.0 made."""
    degraded_over_3_db: int | None = None
    worst_degradation_db: float | None = None
    excess_degradation_db: float | None = None
    """The sum, over all receivers, of the degradation above `tolerance_db`."""
    before: Before | None = None
    """Null unless every link and terminal has a complete `current`."""
    min_rate_mbps: float
    sum_rate_mbps: float
    jain_index: float
    """Of the rates of all links and terminals."""
    p5_sinr_db: float | None = None
    """The 5th percentile of the links' SINR."""
    spectral_efficiency: SpectralEfficiency
    spectrum_mhz: float
    """The spectrum that the efficiencies are counted over."""
    retunes: int | None = None
    """Changes from `current`. Null when the topology has none."""
    retunes_minimal: bool | None = None
    """With `fewest_retunes`. Proved: no plan reaches this level with fewer."""
    work: WorkCount | None = None
    """Null when the topology has no `current`, and in plans that releases 1.0 and 1.1 made."""
    bands: list[BandResult] = []
    """From the lowest up. Under the `degradation` objective only."""
    solve_time_s: float
    proof_time_s: float | None = None
    """Time until the level was proved optimal."""
    time_limit_hit: bool = False
    """The clock cut the work short, so another run may give another plan."""


class WorstInterferer(Output):
    """The transmitter that puts the most into a receiver."""

    link: str | None
    """Null for an external station."""
    from_: str = Field(alias="from")
    """The site or external station where it stands."""
    degradation_db: float
    """What it alone causes."""


class Reception(Output):
    """What one receiver is tuned to, and how well it does."""

    carrier: int | None
    """Its number, from 1, among the carriers that this receiver may use. Null for a frequency off that list."""
    frequency_mhz: float
    bandwidth_mhz: float
    half: Literal["lower", "upper"] | None = None
    """Which half of a duplex pair."""
    sinr_db: float
    degradation_db: float
    """How far interference lowers the SINR."""
    clear: bool
    """The plan cannot usefully help this receiver, so it does not set the fair level."""
    rate_mbps: float
    mode: str | None = None
    """The modulation in use. Null with Shannon rates, or when no mode works."""
    received_level_dbm: float
    """At the radio's input, with the transmitter at full power."""
    fade_margin_db: float
    """How far the signal may fade before the most robust mode fails."""
    availability_percent: float | None = None
    """The share of a year for which it holds `availability_mode` through rain and multipath."""
    availability_mode: str | None = None
    """The mode that it needs: the most robust one that carries its demand, or without a demand, the most robust of all.
    Null in plans that releases 1.0 and 1.1 made, whose availability is that of the most robust mode."""
    availability_bound: Literal["at_least", "at_most"] | None = None
    """Set when the true availability lies beyond the range of the rain model."""
    demand_share: float | None = None
    """Rate over demand."""
    retuned: bool | None = None
    """Differs from `current`. Null where there is none."""
    worst_interferer: WorstInterferer | None = None
    """Null when no transmitter reaches this channel."""


class _Direction(Output):
    link: str
    from_: str = Field(alias="from")
    to: str


class LinkResult(Reception, _Direction):
    """One direction of a hop. A dual-polarised hop has one for each polarisation."""

    polarization: Literal["horizontal", "vertical"] | None = None
    tx_power_dbw: float | None = None
    """As used. Null in plans that release 1.0 made."""


class _Dish(Output):
    terminal: str
    site: str


class TerminalResult(Reception, _Dish):
    """One satellite terminal."""


class StationResult(Output):
    """What the plan does to another operator's receiver."""

    station: str
    interference_to_noise_db: float | None
    """Null when no link reaches its channel."""
    limit_db: float
    protected: bool


class Bottleneck(Output):
    """A part of the network that limits the whole. Planned alone, it cannot reach the bound either."""

    links: list[str]
    supporting_links: list[str] = []
    """Those of `links` that only tie the others' high and low ends together, or use up retunes."""
    rules: list[Literal["high_low", "max_retunes", "max_visits", "max_power_changes"]] = []
    """The rules across the network that the proof takes as given."""
    terminals: list[str]
    sites: list[str]
    """The busiest first."""
    external_stations: list[str] = []
    explanation: str


class MixedSite(Output):
    """A site that sends in both halves of a band."""

    site: str
    ring: list[str]
    """The sites of an odd ring that forces it. Empty when pins or a waiver are the cause."""


class Retune(Output):
    """A link or terminal that the plan moves from its `current`."""

    link: str | None = None
    terminal: str | None = None
    a: str | None
    """The site at end a. Null for a terminal."""
    b: str
    """The site at end b, or the terminal's."""
    before: HopSetting
    after: HopSetting


class LeastSpectrum(Output):
    """The answer to a `target`."""

    carriers: int
    """The fewest carriers on which a plan met the target."""
    fewer_impossible: bool
    """Proved: one carrier fewer cannot meet it."""
    explanation: str
    excused_links: list[str] = []
    """Clear links that stay under the target."""
    excused_terminals: list[str] = []


class TerrainUse(Output):
    """The elevation tiles under a plan. A path runs from one antenna to another in the same band."""

    tiles: list[str]
    """The files that were read, by their paths within the folder."""
    fingerprint: str
    """Of the heights that were read. Renaming or repacking a tile does not change it."""
    missing_tiles: list[str]
    """The degree squares that paths can cross and the tiles do not wholly cover."""
    paths_traced: int
    paths_off_tiles: int
    """These cross ground that no tile gives, and take the smooth Earth."""
    paths_skipped: int
    """So do these, which are too weak to matter even in free space."""
    skipped_effect_db: float = 0.0
    """The most by which the skipped paths could move a SINR, even if all were on that receiver's channel."""


class PlanError(Output):
    """Why there is no plan."""

    code: str
    detail: str
    sites: list[str] = []
    links: list[str] = []
    terminals: list[str] = []
    external_stations: list[str] = []
    least_carriers: int | None = None
    """The least count of carriers that would do, where more carriers help."""


class Progress(Output):
    """Where a running plan stands."""

    stage: str
    fraction: float = Field(ge=0, le=1)
    fair_level_db: float | None = None
    """The best so far."""


class Verdict(Output):
    """What a plan comes to, in a planner's words."""

    headline: str
    details: list[str] = []
    """Whole sentences, the most important first."""


class Plan(Output):
    """A carrier plan. Ids and times are null for one that was made without the service."""

    id: str | None = None
    status: Status
    topology_id: str | None = None
    topology_revision: int | None = None
    topology_name: str | None = None
    base_plan_id: str | None = None
    created_at: datetime | None = None
    finished_at: datetime | None = None
    progress: Progress | None = None
    parameters: Parameters
    verdict: Verdict | None = None
    """Null unless it has succeeded."""
    summary: Summary | None = None
    links: list[LinkResult] = []
    satellite_links: list[TerminalResult] = []
    external_stations: list[StationResult] = []
    bottleneck: Bottleneck | None = None
    mixed_sites: list[MixedSite] = []
    least_spectrum: LeastSpectrum | None = None
    terrain: TerrainUse | None = None
    """Null for a plan without terrain."""
    retunes: list[Retune] = []
    work: list[WorkItem] = []
    """Every change from today, powers included. Remote work comes first, and within it what gains the most."""
    stuck: list[StuckReceiver] = []
    """In a mend. The worst first."""
    findings: list[Finding] = []
    assumptions: list[Assumption] = []
    warnings: list[str] = []
    """Few enough to read. Findings are only counted here, by kind."""
    error: PlanError | None = None

    @field_validator("parameters", mode="before")
    @classmethod
    def _as_they_were_used(cls, stored: Any) -> Any:
        """A plan of release 1.1 or earlier took every record as a radio, whatever its profile does today."""
        return {"records": Records().model_dump(), **stored} if isinstance(stored, dict) else stored
