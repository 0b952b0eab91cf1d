"""What one variable can choose from, as arrays. Links and terminals that are alike share one menu."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fairhaul.engine.model.channels import UNPAIRED, Channel, offered
from fairhaul.engine.model.options import (
    HORIZONTAL,
    OFF_LIST,
    POLARIZATION_CODES,
    UNKNOWN,
    VERTICAL,
    Directions,
    Offer,
    Option,
    Sent,
    Tuning,
    directions_at,
    find_channel,
    option_of,
    paired_choices,
    setting_of,
    tdd_choices,
    terminal_choices,
    unpaired_choices,
    with_current_kept,
)
from fairhaul.engine.model.paths import Path, polarization_of
from fairhaul.engine.model.scope import Scope
from fairhaul.errors import FairhaulError
from fairhaul.network.allowed import Limits, allowed
from fairhaul.network.network import Network
from fairhaul.network.setting import Member, Setting, is_complete, is_two_way, key_of
from fairhaul.network.work import hardware_of, work_between
from fairhaul.radio.arrays import Ints, ints
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.topology import ExternalStation, Link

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
    visits: Ints
    """For each option, 1 if it needs a crew that was not asked for."""
    kept: int
    """The option that is on the air and may stay, or NO_OPTION."""


class _Order(NamedTuple):
    """All that a link's or terminal's menu depends on."""

    offer: int
    kind: str
    """`paired`, `unpaired`, `tdd` or `terminal`."""
    directions: int
    polarizations: tuple[Sent, ...]
    """The choices. None at all if its setting is given."""
    today: Setting | None
    """If it may be kept."""
    extra: Setting | None
    """What it is given, or wished to have, on the list or not."""
    limits: Limits | None


@dataclass
class Menus:
    """Builds menus, and numbers the channels that they use."""

    network: Network
    channels: dict[Channel, int] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    """Every set of carriers that something was offered."""
    _offer_numbers: dict[tuple[object, ...], int] = field(default_factory=dict)
    _built: dict[_Order, Menu] = field(default_factory=dict)

    def of(self, paths: Sequence[Path], scope: Scope) -> list[Menu]:
        """The menus that set the paths of one link, terminal or station, in the order of those paths.

        Raises `NoChannelError` if nothing is left for it.
        """
        owner = paths[0].owner
        if isinstance(owner, ExternalStation):
            return [self._station(owner, sends=paths[0].tx is not None)]
        return [self._built.get(order) or self._build(order, owner, scope) for order in self._orders(owner, scope)]

    def _offer(self, carriers: Carriers) -> int:
        key = tuple(tuple(value) if isinstance(value, list) else value for value in vars(carriers).values())
        if key not in self._offer_numbers:
            self._offer_numbers[key] = len(self.offers)
            self.offers.append(tuple(offered(carriers)))
        return self._offer_numbers[key]

    def _orders(self, member: Member, scope: Scope) -> list[_Order]:
        """One variable for a hop, or one for each direction where they have nothing in common."""
        key, carriers = key_of(member), self.network.carriers_of(member)
        kind, directions = _kind(member, carriers), 1 + is_two_way(member)
        today = self.network.on_air.get(key) if scope.today_is_legal else None
        if key in scope.free:
            choices, limits = self._polarizations(member, scope), self._limits(member, scope, kind)
            goal, wish = self.network.goals.get(key), scope.wishes.get(key)
            extra = goal if wish and goal and is_complete(goal, member) and (wish.frequencies_mhz or today) else None
            today = today if today and _sent(today.polarization) in choices else None
        else:
            choices, limits, extra = (), None, scope.given[key]
            today = today if today and extra and today[:4] == extra[:4] else None
        today, extra = (setting and setting.without_powers() for setting in (today, extra))
        order = _Order(self._offer(carriers), kind, directions, choices, today, extra, limits)
        if kind != "unpaired" or len(choices) > 1 or (limits and limits.goal):
            return [order]
        return [_one_way(order, reverse) for reverse in (False, True)[:directions]]

    def _polarizations(self, member: Member, scope: Scope) -> tuple[Sent, ...]:
        """An antenna that is on the air at an unknown polarisation cannot be turned to a known one."""
        if not isinstance(member, Link):
            return ((UNKNOWN,),)
        key, stated = key_of(member), polarization_of(member, scope)
        fixed = member.polarization or stated == "dual" or (key in scope.wishes and scope.wishes[key].polarization)
        unknown = stated is None and scope.today_is_legal and key in self.network.on_air
        if self.network.parameters.polarization.mode == "optimize" and not (fixed or unknown):
            return (HORIZONTAL,), (VERTICAL,)
        return (_sent(stated),)

    def _limits(self, member: Member, scope: Scope, kind: str) -> Limits | None:
        """None if it may take all that is on offer, at no cost but a retune."""
        key, capped = key_of(member), scope.max_visits is not None
        # Unpaired directions move freely, and only a cap makes them keep their spacing.
        weighed = scope.weighs_visits and (capped or kind != "unpaired") and key in self.network.today
        if not (weighed or scope.vacate or key in scope.wishes):
            return None
        hardware = hardware_of(member, self.network.carriers_of(member))
        goal = self.network.asked_of(member) if weighed else None
        return Limits(scope.wishes.get(key), goal, hardware, capped, scope.max_visits == 0)

    def _station(self, station: ExternalStation, sends: bool) -> Menu:
        frequency_mhz = station.tx_frequency_mhz if sends else station.rx_frequency_mhz
        assert frequency_mhz is not None
        channel = Channel(frequency_mhz, station.bandwidth_mhz or self.network.parameters.carriers.width_mhz)
        return self._menu([(Tuning(OFF_LIST, channel, POLARIZATION_CODES[station.polarization]),)], paired=False)

    def _build(self, order: _Order, member: Member, scope: Scope) -> Menu:
        offer, tdd = self.offers[order.offer], order.kind == "tdd"

        def directions(setting: Setting) -> Directions:
            assert setting.bandwidth_mhz is not None
            if order.kind == "terminal":
                return [find_channel(offer, setting.frequencies_mhz[0], setting.bandwidth_mhz)]
            return directions_at(offer, setting.frequencies_mhz, setting.bandwidth_mhz, tdd)

        choices = _CHOICES[order.kind](offer, order.directions)
        options = [option_of(choice, sent) for choice in choices for sent in order.polarizations]
        if extra := order.extra:
            sents = order.polarizations or (_sent(extra.polarization),)
            options = [*dict.fromkeys([*options, *(option_of(directions(extra), sent) for sent in sents)])]
        if order.today:
            today = option_of(directions(order.today), _sent(order.today.polarization))
            options = with_current_kept(options, today, order.kind == "unpaired" and order.directions > 1)
        visits = _allowed(options, order, scope)
        if not visits:
            raise NoChannelError(member)
        menu = self._menu([options[index] for index in visits], order.kind == "paired")
        self._built[order] = menu._replace(visits=ints(list(visits.values())))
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
            visits=ints([0] * len(options)),
            kept=next(on_air, NO_OPTION),
        )


class NoChannelError(FairhaulError):
    """Its wish, the ranges to vacate and the work allowed leave a link or terminal no option."""

    def __init__(self, member: Member) -> None:
        super().__init__(member.id)
        self.member = member


_CHOICES = {"paired": paired_choices, "unpaired": unpaired_choices, "tdd": tdd_choices, "terminal": terminal_choices}


def _kind(member: Member, carriers: Carriers) -> str:
    if not isinstance(member, Link):
        return "terminal"
    return "tdd" if member.duplex == "tdd" else "unpaired" if carriers.duplex_spacing_mhz is None else "paired"


def _sent(polarization: str | None) -> Sent:
    return (HORIZONTAL, VERTICAL) if polarization == "dual" else (POLARIZATION_CODES[polarization],)


def _one_way(order: _Order, reverse: bool) -> _Order:
    today, extra = (setting and setting.one_way(reverse) for setting in (order.today, order.extra))
    limits = order.limits
    if limits and limits.wish:
        limits = limits._replace(wish=limits.wish.one_way(reverse))
    return order._replace(directions=1, today=today, extra=extra, limits=limits)


def _allowed(options: Sequence[Option], order: _Order, scope: Scope) -> dict[int, bool]:
    """By position, the options that stay in the menu, each with whether it uses up a visit."""
    if order.limits is None:
        return dict.fromkeys(range(len(options)), False)
    settings, goal = [setting_of(option) for option in options], order.limits.goal
    found = allowed(settings, order.limits, scope.vacate)
    if order.kind == "unpaired" and goal:  # it has no halves to swap, and each tuning must belong to one option
        hardware = order.limits.hardware
        return {
            i: visit for i, visit in found.items() if "sides" not in work_between(goal, settings[i], hardware).kinds
        }
    return found


def _mirrors(options: Sequence[Option]) -> list[int]:
    """Where the same pair cannot be turned round, the mirror is the first other one that can."""
    keys = [(first.carrier, first.polarization, first.channel.half) for first, *_ in options]
    assert all(half != UNPAIRED for _, _, half in keys)
    index_of = {key[start:]: index for index, key in reversed(list(enumerate(keys))) for start in range(len(key))}
    mirrored = [(carrier, polarization, 1 - half) for carrier, polarization, half in keys]
    return [index_of.get(key, index_of.get(key[1:], index_of.get(key[2:], NO_OPTION))) for key in mirrored]
