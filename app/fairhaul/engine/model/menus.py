"""What one decision can choose from. Links and terminals that are alike share one menu."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.channels import LOWER, SAME_MHZ, UNPAIRED, UPPER, Channel, offered
from fairhaul.engine.model.paths import Path, stated_polarization
from fairhaul.radio.arrays import Ints, ints
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Terminal

HORIZONTAL, VERTICAL, UNKNOWN = 0, 1, 2
POLARIZATION_CODES = {"horizontal": HORIZONTAL, "vertical": VERTICAL}
MAX_MEMBERS = 4
"""Paths in one decision: two directions on two polarisations."""
NO_SIDE = -1

_Offer = tuple[tuple[Channel, ...], ...]
_Polarizations = tuple[tuple[int, ...], ...]


class Tuning(NamedTuple):
    """One thing that a path can be set to."""

    carrier: int
    """From 1, or 0 for a frequency off the list."""
    channel: Channel
    polarization: int


class Menu(NamedTuple):
    tuning_counts: list[int]
    """For each member path."""
    tunings: Ints
    """Rows of carrier, channel and polarisation, member after member, each by carrier first."""
    options: Ints
    """For each option, the row in `tunings` of each member, padded with -1."""
    sides: Ints
    """For each option of a paired hop, the half that its end a sends in."""
    mirrors: Ints
    """For each option, the one with high and low swapped, or -1."""


@dataclass
class Menus:
    """Builds menus, and numbers the channels that they use."""

    parameters: Parameters
    channels: dict[Channel, int] = field(default_factory=dict)
    offers: dict[tuple[object, ...], _Offer] = field(default_factory=dict)
    """Every set of carriers that something was offered."""
    _built: dict[tuple[object, ...], Menu] = field(default_factory=dict)

    def decisions(self, paths: Sequence[Path]) -> Iterator[Menu]:
        """The decisions that set the paths of one link, terminal or station, in the order of those paths."""
        owner = paths[0].owner
        if isinstance(owner, ExternalStation):
            yield self._station(owner, sends=paths[0].tx is not None)
            return
        carriers = owner.carriers or self.parameters.carriers
        key, offer = self._offer(carriers)
        fixed = owner.pinned or self.parameters.algorithm == "as_is"
        if isinstance(owner, Link):
            yield from self._link(owner, carriers, key, fixed)
        elif fixed:
            yield self._menu([[self._current_terminal(owner, carriers, offer)]])
        else:
            if ("terminal", key) not in self._built:
                options = [[Tuning(n, channel, UNKNOWN)] for n, pair in enumerate(offer, 1) for channel in pair]
                self._built["terminal", key] = self._menu(options)
            yield self._built["terminal", key]

    def _offer(self, carriers: Carriers) -> tuple[tuple[object, ...], _Offer]:
        key = tuple(tuple(value) if isinstance(value, list) else value for value in vars(carriers).values())
        if key not in self.offers:
            self.offers[key] = tuple(offered(carriers))
        return key, self.offers[key]

    def _link(self, link: Link, carriers: Carriers, key: tuple[object, ...], fixed: bool) -> Iterator[Menu]:
        polarizations, directions = self._polarizations(link, fixed), 1 + link.bidirectional
        if fixed:
            yield from self._current_link(link, carriers, self.offers[key], polarizations[0])
            return
        paired = carriers.duplex_spacing_mhz is not None
        together = directions if paired or len(polarizations) > 1 else 1
        if (key, together, polarizations) not in self._built:
            options = _link_options(self.offers[key], together, polarizations)
            self._built[key, together, polarizations] = self._menu(list(options), paired)
        yield from [self._built[key, together, polarizations]] * (directions // together)

    def _polarizations(self, link: Link, fixed: bool) -> _Polarizations:
        """The choices that a hop has; each names the polarisations that it then sends on."""
        stated = stated_polarization(link, fixed)
        if stated == "dual":
            return ((HORIZONTAL, VERTICAL),)
        if self.parameters.polarization.mode == "optimize" and not fixed and link.polarization is None:
            return (HORIZONTAL,), (VERTICAL,)
        return ((POLARIZATION_CODES.get(stated or "", UNKNOWN),),)

    def _current_link(
        self, link: Link, carriers: Carriers, offer: _Offer, polarizations: tuple[int, ...]
    ) -> Iterator[Menu]:
        assert link.current is not None
        width_mhz = link.current.bandwidth_mhz or carriers.width_mhz
        given_mhz = (link.current.a_to_b_mhz, link.current.b_to_a_mhz)[: 1 + link.bidirectional]
        found = [_find(offer, frequency_mhz, width_mhz) for frequency_mhz in given_mhz if frequency_mhz is not None]
        paired = carriers.duplex_spacing_mhz is not None
        if paired and len(found) == 2 and found[0][1].centre_mhz != found[1][1].centre_mhz:
            lowest_mhz = min(channel.centre_mhz for _, channel in found)
            found = [(n, c._replace(half=LOWER if c.centre_mhz == lowest_mhz else UPPER)) for n, c in found]
        elif paired:
            found = [(n, channel._replace(half=_nearest_half(offer, channel))) for n, channel in found]
        directions = [[Tuning(n, channel, polarization) for polarization in polarizations] for n, channel in found]
        if paired:
            yield self._menu([[tuning for direction in directions for tuning in direction]], paired)
        else:
            yield from (self._menu([direction]) for direction in directions)

    def _current_terminal(self, terminal: Terminal, carriers: Carriers, offer: _Offer) -> Tuning:
        assert terminal.current is not None
        width_mhz = terminal.current.bandwidth_mhz or carriers.width_mhz
        return Tuning(*_find(offer, terminal.current.frequency_mhz, width_mhz), UNKNOWN)

    def _station(self, station: ExternalStation, sends: bool) -> Menu:
        frequency_mhz = station.tx_frequency_mhz if sends else station.rx_frequency_mhz
        assert frequency_mhz is not None
        channel = Channel(frequency_mhz, station.bandwidth_mhz or self.parameters.carriers.width_mhz)
        return self._menu([[Tuning(0, channel, POLARIZATION_CODES.get(station.polarization or "", UNKNOWN))]])

    def _menu(self, options: list[list[Tuning]], paired: bool = False) -> Menu:
        by_member = [sorted(set(column)) for column in zip(*options, strict=True)]
        flat = [(member, tuning) for member, tunings in enumerate(by_member) for tuning in tunings]
        row_of = {entry: row for row, entry in enumerate(flat)}
        rows = [
            [row_of[entry] for entry in enumerate(option)] + [-1] * (MAX_MEMBERS - len(option)) for option in options
        ]
        tunings = [
            (n, self.channels.setdefault(c, len(self.channels)), polarization) for _, (n, c, polarization) in flat
        ]
        keys = [(option[0].carrier, option[0].polarization, option[0].channel.half) for option in options]
        index_of = {key: index for index, key in enumerate(keys)} if paired else {}
        sides = [half if paired and half != UNPAIRED else NO_SIDE for _, _, half in keys]
        mirrors = [index_of.get((n, polarization, 1 - half), -1) for n, polarization, half in keys]
        return Menu([len(tunings) for tunings in by_member], ints(tunings), ints(rows), ints(sides), ints(mirrors))


def _link_options(offer: _Offer, directions: int, polarizations: _Polarizations) -> Iterator[list[Tuning]]:
    numbered = list(enumerate(offer, 1))
    if len(offer[0]) == 2:
        plans = [[(n, pair[half]), (n, pair[1 - half])][:directions] for n, pair in numbered for half in (LOWER, UPPER)]
    else:
        plans = [[(n, pair[0]) for n, pair in choice] for choice in product(numbered, repeat=directions)]
    for plan, sent in product(plans, polarizations):
        yield [Tuning(n, channel, polarization) for n, channel in plan for polarization in sent]


def _nearest_half(offer: _Offer, channel: Channel) -> int:
    return min((abs(other.centre_mhz - channel.centre_mhz), other.half) for pair in offer for other in pair)[1]


def _find(offer: _Offer, frequency_mhz: float, width_mhz: float) -> tuple[int, Channel]:
    """The carrier number and channel of a frequency in use, on the list or not."""
    for number, pair in enumerate(offer, 1):
        for channel in pair:
            if np.hypot(channel.centre_mhz - frequency_mhz, channel.width_mhz - width_mhz) < SAME_MHZ:
                return number, channel
    return 0, Channel(frequency_mhz, width_mhz)
