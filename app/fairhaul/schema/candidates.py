"""The channels that one link could take while every other link stays as planned."""

from typing import Literal

from fairhaul.schema.assumption import Assumption
from fairhaul.schema.base import Output
from fairhaul.schema.work import Need


class Candidate(Output):
    """One way to tune the link."""

    a_to_b_mhz: float
    b_to_a_mhz: float | None
    """Null for a one-way link."""
    bandwidth_mhz: float
    polarization: Literal["horizontal", "vertical", "dual"] | None
    degradation_db: float
    """Of the link's own worst receiver."""
    harm_db: float
    """The most degradation that it adds to another receiver, against the network without this link."""
    harmed_link: str | None
    """That receiver's link. Null where it harms nobody, or a terminal or station most."""
    harmed_terminal: str | None = None
    harmed_external_station: str | None = None
    legal: bool
    broken_rule: str | None = None
    """Why it is not legal."""
    planned: bool = False
    """The plan has the link tuned so."""
    needs: Need | None = None
    """What it takes to get here from today's setting. Null if this is today's."""


class Candidates(Output):
    """A link's options. Legal ones come first, ordered by the larger of `degradation_db` and `harm_db`."""

    link: str
    tolerance_db: float
    """A receiver that is degraded by no more than this is clear."""
    items: list[Candidate]
    warnings: list[str] = []
    """What holds for every option, and so makes none of them illegal."""
    assumptions: list[Assumption] = []
    """For a hop that is tried: the values that it did not give."""
