"""The work that a plan orders, and the receivers that no allowed work helps."""

from typing import Literal

from pydantic import Field

from fairhaul.schema.base import Output

WorkKind = Literal[
    "power",
    "channel",
    "width",
    "terminal_channel",
    "polarization",
    "sides",
    "out_of_range",
    "spacing",
    "band",
    "second_polarization",
    "new_link",
]
Need = Literal["remote", "visit", "purchase"]


class HopSetting(Output):
    """How a link is tuned. A terminal's frequency stands in `a_to_b_mhz`."""

    a_to_b_mhz: float | None
    b_to_a_mhz: float | None
    bandwidth_mhz: float
    polarization: Literal["horizontal", "vertical", "dual"] | None
    degradation_db: float | None
    """Of its worst receiver. For today's setting, null unless the whole network has a `current`."""


class WorkSetting(HopSetting):
    """A link or terminal before or after its work."""

    a_tx_power_dbw: float | None = None
    b_tx_power_dbw: float | None = None
    """Null for an end that does not send."""
    fade_margin_db: float | None = None
    """Of its weakest receiver, for the most robust mode."""


class WorkItem(Output):
    """What must be done to one link or terminal."""

    link: str | None = None
    terminal: str | None = None
    a: str | None
    """The site at end a. Null for a terminal."""
    b: str
    """The site at end b, or the terminal's."""
    kinds: list[WorkKind]
    needs: Need
    """The most that any of its kinds needs: the operations centre, a crew at both ends, or other radios."""
    needs_licence: bool
    """Only a lower power needs none."""
    wanted: bool = False
    """Some of it was asked for, through the link's `wanted`."""
    before: WorkSetting | None
    """Null for a link or terminal that is not on the air yet."""
    after: WorkSetting


class WorkCount(Output):
    """Items of work, by what they need."""

    remote: int
    visit: int
    purchase: int


class StuckReceiver(Output):
    """A receiver that is among the worst of its band, and that no allowed work helps."""

    link: str | None = None
    terminal: str | None = None
    from_: str | None = Field(None, alias="from")
    """The sending site. Null for a terminal."""
    to: str
    band: str
    degradation_db: float
    needs: Need | None
    """What the remedy needs. Null if none was found."""
    remedy: str
    """What would help, as a sentence."""
