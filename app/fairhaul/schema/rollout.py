"""A rollout: a plan being sent to the radios."""

from datetime import datetime
from typing import Any, Literal

from fairhaul.schema.base import Input, Name, Output

RolloutStatus = Literal["queued", "running", "succeeded", "rolled_back", "halted", "failed"]
ACTIVE_STATUSES: tuple[RolloutStatus, ...] = ("queued", "running")
StepStatus = Literal["pending", "retuning", "done", "rolled_back", "stranded"]
Side = Literal["before", "after"]
Action = Literal["start", "resume", "roll_back", "cancel", "write_back", "accept_outages"]


class RolloutRequest(Input):
    """Which plan goes to which controller."""

    plan_id: Name
    manager: Name
    """A RESTCONF manager from the service's settings."""
    dry_run: bool = False
    """Read the radios and list each change, but send none."""
    on_failure: Literal["roll_back", "halt"] = "roll_back"
    """A hop that fails is always put back. `roll_back` then puts back the finished hops too; `halt` keeps them."""
    accept_manual_changes: bool = False
    """Go ahead although the plan needs changes that the controller cannot make alone."""
    accept_outages: bool = False
    """Go ahead with a `live` plan although a step would take down a working link, or the steps cannot be scored."""
    write_back: Name | None = None
    """A NetBox manager that is told what the radios are left with."""


class WriteBackRequest(Input):
    """Where a finished rollout's result goes."""

    manager: Name
    """A NetBox manager from the service's settings."""


class RadioTuning(Output):
    """A radio's channel. A value is null where it is unknown, or where a one-way link does not use it."""

    tx_mhz: float | None = None
    rx_mhz: float | None = None
    bandwidth_mhz: float | None = None


class HopRadio(Output):
    """One radio of a hop, by the names that the controller knows."""

    link: str
    site: str
    device: str
    interface: str

    @property
    def address(self) -> tuple[str, str]:
        return self.device, self.interface

    @property
    def label(self) -> str:
        return f"interface {self.interface!r} of {self.device!r}"


class RadioChange(HopRadio):
    """What one radio is retuned from and to."""

    end: Literal["far", "near"]
    """As seen from the controller."""
    before: RadioTuning
    after: RadioTuning
    merge: dict[str, Any] | None
    """The body of the PATCH. Null when this radio stays as it is."""

    def tuning(self, side: Side) -> RadioTuning:
        return self.before if side == "before" else self.after


class ReceiverScore(Output):
    """How one receiver, of a link or a terminal, does once a step is done."""

    link: str | None
    terminal: str | None
    site: str
    degradation_db: float
    """How far interference lowers the SINR."""
    sinr_db: float


class RolloutStep(Output):
    """One hop's retune. Its ends move together, the far one first."""

    link: str
    status: StepStatus = "pending"
    """`stranded`: the hop could be neither finished nor put back, and may be down."""
    radios: list[RadioChange]
    sent_to_far_end: Side | None = None
    """What the far end was last told, for as long as the hop has not been read back."""
    detail: str | None = None
    """What went wrong."""
    worst_receiver: ReceiverScore | None = None
    """The most degraded one in the whole network, once this step is done. Null if the steps were not scored."""
    takes_down: list[ReceiverScore] = []
    """Links and terminals that work before this step, and on which no modulation works after it."""


class RadioMismatch(HopRadio):
    """A radio that stands in the rollout's way."""

    expected: RadioTuning | None
    live: RadioTuning | None
    """Null when it could not be read."""
    detail: str


class RadioState(HopRadio):
    """What a radio is left with."""

    tuning: RadioTuning
    confirmed: bool
    """Read from the radio. If false, it did not answer, and `tuning` is what it was last told or known to have."""


class RolloutOutcome(Output):
    """What the network is really left with."""

    radios: list[RadioState]
    broken_links: list[str]
    """Hops whose ends disagree. They carry nothing, whatever rate the score gives them."""
    topology_revision: int | None = None
    """The revision whose `current` holds these frequencies."""
    score_plan_id: str | None = None
    """The `as_is` plan that scores them."""


class WriteBack(Output):
    """What NetBox was told."""

    manager: str
    status: Literal["succeeded", "failed"]
    """`failed`: NetBox did not take every change. Some may have been written all the same."""
    updated_interfaces: int = 0
    """Those whose new channel NetBox has shown."""
    skipped: list[str] = []
    """Radios that were not written, each with its reason."""
    detail: str | None = None


class RolloutError(Output):
    """Why a rollout did not reach the plan."""

    code: Literal["live_mismatch", "manual_changes", "outages", "step_failed", "cancelled", "interrupted"]
    detail: str


class RolloutEvent(Output):
    """Something that somebody asked of a rollout."""

    action: Action
    by: str | None
    at: datetime


class RolloutSummary(Output):
    """A rollout, without its steps."""

    id: str
    status: RolloutStatus
    """`failed`: nothing was sent. `rolled_back`: all that was sent is undone. `halted`: the network is part-way."""
    plan_id: str
    topology_id: str
    manager: str
    dry_run: bool
    started_by: str | None
    """The name of the API key. Null where the service has no keys."""
    created_at: datetime
    finished_at: datetime | None = None
    error: RolloutError | None = None


class Rollout(RolloutSummary):
    """A rollout, with each change and what became of it."""

    on_failure: Literal["roll_back", "halt"]
    steps: list[RolloutStep] = []
    """In the order in which they are sent."""
    mismatches: list[RadioMismatch] = []
    manual_changes: list[str] = []
    """What the plan needs and the controller cannot do alone, such as turning a feed or changing the band."""
    warnings: list[str] = []
    outcome: RolloutOutcome | None = None
    write_back: WriteBack | None = None
    history: list[RolloutEvent] = []
