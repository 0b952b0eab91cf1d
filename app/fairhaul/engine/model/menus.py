"""What one variable can choose from, as arrays. Links and terminals that are alike share one menu."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fairhaul.engine.model.channels import UNPAIRED, Channel, offered
from fairhaul.engine.model.options import (
    HORIZONTAL,
    OFF_LIST,
    POLARIZATION_CODES,
    UNKNOWN,
    VERTICAL,
    Offer,
    Option,
    Sent,
    Tuning,
    current_directions,
    find_channel,
    option_of,
    paired_choices,
    tdd_choices,
    unpaired_choices,
    with_current_kept,
)
from fairhaul.engine.model.paths import Path, is_fixed, stated_polarization
from fairhaul.radio.arrays import Ints, ints
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Terminal

MAX_MEMBERS = 4
"""Paths in one variable: two directions on two polarisations."""
NO_SIDE = NO_OPTION = -1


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
    """For each option, the one with high and low swapped, or NO_OPTION."""
    kept: int
    """The option that is on the air and may stay, or NO_OPTION."""


class _Order(NamedTuple):
    """All that a link's or terminal's menu depends on."""

    offer: int
    kind: str
    """`paired`, `unpaired`, `tdd` or `terminal`."""
    directions: int
    polarizations: tuple[Sent, ...]
    """The choices. None at all if it is fixed."""
    current: Option | None
    """Given if it is fixed, or may be kept."""


@dataclass
class Menus:
    """Builds menus, and numbers the channels that they use."""

    parameters: Parameters
    channels: dict[Channel, int] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    """Every set of carriers that something was offered."""
    _offer_numbers: dict[tuple[object, ...], int] = field(default_factory=dict)
    _built: dict[_Order, Menu] = field(default_factory=dict)

    def of(self, paths: Sequence[Path]) -> list[Menu]:
        """The menus that set the paths of one link, terminal or station, in the order of those paths."""
        owner = paths[0].owner
        if isinstance(owner, ExternalStation):
            return [self._station(owner, sends=paths[0].tx is not None)]
        carriers = owner.carriers or self.parameters.carriers
        orders = self._link(owner, carriers) if isinstance(owner, Link) else [self._terminal(owner, carriers)]
        return [self._built.get(order) or self._build(order) for order in orders]

    def _offer(self, carriers: Carriers) -> int:
        key = tuple(tuple(value) if isinstance(value, list) else value for value in vars(carriers).values())
        if key not in self._offer_numbers:
            self._offer_numbers[key] = len(self.offers)
            self.offers.append(tuple(offered(carriers)))
        return self._offer_numbers[key]

    def _link(self, link: Link, carriers: Carriers) -> Iterator[_Order]:
        """One variable for the hop, or one for each direction where they have nothing in common."""
        offer, fixed, directions = self._offer(carriers), is_fixed(link, self.parameters), 1 + link.bidirectional
        kind = "tdd" if link.duplex == "tdd" else "unpaired" if carriers.duplex_spacing_mhz is None else "paired"
        choices, current = () if fixed else self._polarizations(link), self._current(link, carriers, fixed)
        if kind != "unpaired" or len(choices) > 1:
            yield _Order(offer, kind, directions, choices, current)
            return
        size = len(current or ()) // directions
        for direction in range(directions):
            yield _Order(offer, kind, 1, choices, current and current[direction * size : (direction + 1) * size])

    def _polarizations(self, link: Link) -> tuple[Sent, ...]:
        """An antenna that is on the air at an unknown polarisation cannot be turned to a known one."""
        stated = stated_polarization(link, fixed=False)
        free = self.parameters.polarization.mode == "optimize" and link.polarization is None and stated != "dual"
        if free and not (stated is None and self.parameters.current_is_legal and _frequencies_mhz(link)):
            return (HORIZONTAL,), (VERTICAL,)
        return (_sent(stated),)

    def _current(self, link: Link, carriers: Carriers, fixed: bool) -> Option | None:
        if not fixed and not self.parameters.current_is_legal:
            return None
        polarization, frequencies_mhz = stated_polarization(link, fixed=True), _frequencies_mhz(link)
        if not frequencies_mhz or polarization != stated_polarization(link, fixed):
            return None
        assert link.current is not None
        offer, width_mhz = self.offers[self._offer(carriers)], link.current.bandwidth_mhz or carriers.width_mhz
        return option_of(
            current_directions(offer, frequencies_mhz, width_mhz, link.duplex == "tdd"), _sent(polarization)
        )

    def _terminal(self, terminal: Terminal, carriers: Carriers) -> _Order:
        offer, fixed, current = self._offer(carriers), is_fixed(terminal, self.parameters), None
        if terminal.current is not None and (fixed or self.parameters.current_is_legal):
            width_mhz = terminal.current.bandwidth_mhz or carriers.width_mhz
            current = (Tuning(*find_channel(self.offers[offer], terminal.current.frequency_mhz, width_mhz), UNKNOWN),)
        return _Order(offer, "terminal", 1, () if fixed else ((UNKNOWN,),), current)

    def _station(self, station: ExternalStation, sends: bool) -> Menu:
        frequency_mhz = station.tx_frequency_mhz if sends else station.rx_frequency_mhz
        assert frequency_mhz is not None
        channel = Channel(frequency_mhz, station.bandwidth_mhz or self.parameters.carriers.width_mhz)
        return self._menu([(Tuning(OFF_LIST, channel, POLARIZATION_CODES[station.polarization]),)], paired=False)

    def _build(self, order: _Order) -> Menu:
        offer = self.offers[order.offer]
        if order.kind == "terminal":
            choices = [[(number, channel)] for number, pair in enumerate(offer, 1) for channel in pair]
        else:
            choices = _CHOICES[order.kind](offer, order.directions)  # type: ignore[assignment]
        options = [option_of(directions, sent) for directions in choices for sent in order.polarizations]
        if order.current is not None and self.parameters.current_is_legal:
            options = with_current_kept(options, order.current, order.kind == "unpaired" and order.directions > 1)
        elif order.current is not None:
            options = [order.current]
        self._built[order] = self._menu(options, order.kind == "paired")
        return self._built[order]

    def _menu(self, options: Sequence[Option], paired: bool) -> Menu:
        by_member = [sorted(set(column)) for column in zip(*options, strict=True)]
        flat = [(member, tuning) for member, tunings in enumerate(by_member) for tuning in tunings]
        row_of = {entry: row for row, entry in enumerate(flat)}
        rows = [
            [row_of[entry] for entry in enumerate(option)] + [-1] * (MAX_MEMBERS - len(option)) for option in options
        ]
        tunings = [
            (carrier, self.channels.setdefault(channel, len(self.channels)), polarization)
            for _, (carrier, channel, polarization) in flat
        ]
        on_air = (index for index, option in enumerate(options) if all(tuning.channel.on_air for tuning in option))
        return Menu(
            tuning_counts=[len(tunings) for tunings in by_member],
            tunings=ints(tunings),
            options=ints(rows),
            sides=ints([option[0].channel.half if paired else NO_SIDE for option in options]),
            mirrors=ints(_mirrors(options) if paired else [NO_OPTION] * len(options)),
            kept=next(on_air, NO_OPTION),
        )


_CHOICES = {"paired": paired_choices, "unpaired": unpaired_choices, "tdd": tdd_choices}


def _sent(polarization: str | None) -> Sent:
    return (HORIZONTAL, VERTICAL) if polarization == "dual" else (POLARIZATION_CODES[polarization],)


def _frequencies_mhz(link: Link) -> list[float]:
    """Today's frequency in each direction. Empty unless all are given."""
    given = (link.current.a_to_b_mhz, link.current.b_to_a_mhz)[: 1 + link.bidirectional] if link.current else ()
    found = [frequency_mhz for frequency_mhz in given if frequency_mhz is not None]
    return found if len(found) == len(given) else []


def _mirrors(options: Sequence[Option]) -> list[int]:
    """A pair that is kept off the list cannot be turned round, so its mirror is the first carrier's."""
    keys = [(first.carrier, first.polarization, first.channel.half) for first, *_ in options]
    assert all(half != UNPAIRED for _, _, half in keys)
    index_of = {key: index for index, key in reversed(list(enumerate(keys)))}
    return [
        index_of.get((carrier, polarization, 1 - half), index_of.get((1, polarization, 1 - half), NO_OPTION))
        for carrier, polarization, half in keys
    ]
