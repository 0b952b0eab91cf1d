"""What a planner must act on, and what each kind of it is called."""

from typing import Literal

from fairhaul.schema.base import Output

FindingCode = Literal[
    "send_receive_overlap",
    "mixed_site_guard",
    "beam_overlap",
    "protection_limit",
    "mixed_site",
    "no_modulation",
    "target_missed",
    "band_change",
    "blocked_path",
    "ground_mismatch",
    "missing_terrain",
    "availability_missed",
    "carrier_overlap",
    "odd_duplex_spacing",
    "over_band_edge",
    "doubtful_terrain",
    "surface_model",
    "passive_repeater",
    "unknown_band",
    "not_in_service",
    "duplicate_record",
]

FINDING_TITLES: dict[FindingCode, str] = {
    "no_modulation": "No modulation works",
    "blocked_path": "The ground is in the way",
    "send_receive_overlap": "Sending and receiving on overlapping channels",
    "carrier_overlap": "Overlapping carriers on one path",
    "protection_limit": "Protection limit exceeded",
    "beam_overlap": "Overlapping channels in one beam",
    "band_change": "Moved to another band",
    "mixed_site_guard": "Sending and receiving too close together",
    "target_missed": "Under the target even with no interference",
    "availability_missed": "Under the availability target",
    "mixed_site": "High/low clash",
    "ground_mismatch": "The given ground is far from the terrain",
    "missing_terrain": "Terrain tiles are missing",
    "odd_duplex_spacing": "Odd duplex spacing",
    "over_band_edge": "Over the edge of the band",
    "doubtful_terrain": "The terrain may not be metres above the sea",
    "surface_model": "The terrain includes roofs and trees",
    "passive_repeater": "Paths over a passive repeater",
    "unknown_band": "Left out: in no known band",
    "not_in_service": "Left out: not in service",
    "duplicate_record": "Left out: listed twice",
}
"""The gravest first."""


class Finding(Output):
    """A broken rule, a missed target, or something else that a planner must act on."""

    code: FindingCode
    detail: str
    sites: list[str] = []
    links: list[str] = []
    terminals: list[str] = []
    external_stations: list[str] = []
