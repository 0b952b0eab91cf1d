"""What it takes to get from one setting to another. Caps, reports, diffs, advice and rollouts all ask here."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from fairhaul.network.setting import Key, Member, Setting, Settings
from fairhaul.radio.bands import Band, band_of
from fairhaul.radio.frequencies import SAME_MHZ, same_mhz
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.held_channels import in_upper_half
from fairhaul.schema.topology import Terminal
from fairhaul.schema.work import Need, WorkKind

if TYPE_CHECKING:
    from fairhaul.network.network import Network

NEEDS: dict[WorkKind, Need] = {
    "power": "remote",
    "channel": "remote",
    "width": "remote",
    "terminal_channel": "remote",
    "polarization": "visit",
    "sides": "visit",
    "out_of_range": "purchase",
    "spacing": "purchase",
    "band": "purchase",
    "second_polarization": "purchase",
    "new_link": "purchase",
}
BY_EFFORT: tuple[Need, ...] = ("remote", "visit", "purchase")
_SAME_DB = 0.005
"""Radios are set in tenths of a decibel."""

RangeMhz = tuple[float, ...]


class Hardware(NamedTuple):
    """What a member's radios can do without being replaced."""

    is_terminal: bool = False
    a_range_mhz: RangeMhz | None = None
    b_range_mhz: RangeMhz | None = None
    divide_mhz: float | None = None
    """Between the halves of its carriers. It tells the half of a one-way link."""


class Work(NamedTuple):
    """For one link or terminal. It has no kinds if nothing changes."""

    kinds: tuple[WorkKind, ...]
    raises_power: bool = False

    @property
    def needs(self) -> Need:
        return max((NEEDS[kind] for kind in self.kinds), key=BY_EFFORT.index, default="remote")

    @property
    def needs_licence(self) -> bool:
        return self.raises_power or any(kind != "power" for kind in self.kinds)


def work(network: "Network", settings: Settings) -> dict[Key, Work]:
    """From today to these settings, for each member that changes."""
    found = {}
    for key, after in settings.items():
        before, member, wish = network.today.get(key), network.members[key], network.wishes.get(key)
        if before and before.polarization is None and wish and wish.polarization in ("horizontal", "vertical"):
            # Nobody knows how its feeds stand, so only a visit makes sure of the wish.
            before = before._replace(polarization="vertical" if wish.polarization == "horizontal" else "horizontal")
        if before != after:
            found[key] = work_between(before, after, hardware_of(member, network.carriers_of(member)))
    return {key: each for key, each in found.items() if each.kinds}


def work_between(before: Setting | None, after: Setting, hardware: Hardware) -> Work:
    """`before` is None for a link or terminal that is not on the air. A value that is unknown is taken to stay."""
    if before is None:
        return Work(("new_link",))
    powers_dbw = zip(before.powers_dbw, after.powers_dbw, strict=True)
    rises_db = [new - old for old, new in powers_dbw if old is not None and new is not None]
    kinds = {*_channel_kinds(before, after, hardware), *_polarization_kinds(before, after)}
    if any(abs(rise_db) > _SAME_DB for rise_db in rises_db):
        kinds.add("power")
    return Work(tuple(kind for kind in NEEDS if kind in kinds), max(rises_db, default=0.0) > _SAME_DB)


def is_retune(before: Setting, after: Setting) -> bool:
    """Whether a frequency, the width or a known polarisation differs."""
    turned = None not in (before.polarization, after.polarization) and before.polarization != after.polarization
    return turned or _moves(before, after) or _resizes(before, after)


def retunes_as_one(paired: bool, tdd: bool) -> bool:
    """Whether a hop's directions move together, and so count as one retune. Otherwise each counts for itself."""
    return paired or tdd


def hardware_of(member: Member, carriers: Carriers) -> Hardware:
    if isinstance(member, Terminal):
        return Hardware(is_terminal=True)
    a_mhz, b_mhz = (
        tuple(end.tx_range_mhz) if end and end.tx_range_mhz else None for end in (member.a_end, member.b_end)
    )
    if member.bidirectional or carriers.duplex_spacing_mhz is None:
        return Hardware(False, a_mhz, b_mhz)
    centres_mhz = carriers.centres()
    return Hardware(False, a_mhz, b_mhz, (min(centres_mhz) + max(centres_mhz) + carriers.duplex_spacing_mhz) / 2)


def band_of_setting(setting: Setting) -> Band:
    """That of its lower frequency."""
    return band_of(min(setting.frequencies_mhz))


def _moves(before: Setting, after: Setting) -> bool:
    directions = (before.a_to_b_mhz, after.a_to_b_mhz), (before.b_to_a_mhz, after.b_to_a_mhz)
    return any(old and new and not same_mhz(old, new) for old, new in directions)


def _resizes(before: Setting, after: Setting) -> bool:
    widths_mhz = before.bandwidth_mhz, after.bandwidth_mhz
    return None not in widths_mhz and not same_mhz(*widths_mhz)


def _polarization_kinds(before: Setting, after: Setting) -> Iterator[WorkKind]:
    if after.polarization == "dual" != before.polarization:
        yield "second_polarization"
    elif None not in (before.polarization, after.polarization) and before.polarization != after.polarization:
        yield "polarization"


def _channel_kinds(before: Setting, after: Setting, hardware: Hardware) -> Iterator[WorkKind]:
    if _resizes(before, after):
        yield "terminal_channel" if hardware.is_terminal else "width"
    if not _moves(before, after):
        return
    if band_of_setting(before) is not band_of_setting(after):
        yield "band"
    elif hardware.is_terminal:
        yield "terminal_channel"
    elif None not in (spacings_mhz := (spacing_mhz(before), spacing_mhz(after))) and not same_mhz(*spacings_mhz):
        yield "spacing"
    else:
        yield from _kinds_on_same_radios(before, after, hardware)


def _kinds_on_same_radios(before: Setting, after: Setting, hardware: Hardware) -> Iterator[WorkKind]:
    """When high and low change ends, each end sends with the radio that stood at the other."""
    swaps = {_sends_high(before, hardware), _sends_high(after, hardware)} == {False, True}
    if swaps:
        yield "sides"
    kept = len(before.frequencies_mhz) == len(after.frequencies_mhz) == 2 and same_mhz(
        before.a_to_b_mhz, after.b_to_a_mhz
    )
    if swaps and kept:
        return
    yield "channel"
    ranges_mhz = (hardware.a_range_mhz, hardware.b_range_mhz)[:: -1 if swaps else 1]
    for frequency_mhz, range_mhz in zip((after.a_to_b_mhz, after.b_to_a_mhz), ranges_mhz, strict=True):
        if frequency_mhz and range_mhz and not range_mhz[0] - SAME_MHZ <= frequency_mhz <= range_mhz[1] + SAME_MHZ:
            yield "out_of_range"


def spacing_mhz(setting: Setting) -> float | None:
    """0 in TDD, and None with one frequency."""
    return round(abs(setting.a_to_b_mhz - setting.b_to_a_mhz), 6) if setting.a_to_b_mhz and setting.b_to_a_mhz else None


def _sends_high(setting: Setting, hardware: Hardware) -> bool | None:
    """Whether end a sends in the upper half. None in TDD, and where a lone frequency does not tell."""
    if setting.a_to_b_mhz and setting.b_to_a_mhz:
        return None if same_mhz(setting.a_to_b_mhz, setting.b_to_a_mhz) else setting.a_to_b_mhz > setting.b_to_a_mhz
    (frequency_mhz,) = setting.frequencies_mhz
    high = in_upper_half(frequency_mhz) if hardware.divide_mhz is None else frequency_mhz > hardware.divide_mhz
    return high if high is None or setting.a_to_b_mhz else not high
