"""The ways in which a link or terminal can be tuned. An option is a tuning for each path that moves together."""

from collections.abc import Sequence
from itertools import product
from typing import Final, Literal, NamedTuple

from fairhaul.engine.model.channels import LOWER, UNPAIRED, UPPER, Channel
from fairhaul.network.setting import Setting
from fairhaul.radio.frequencies import same_mhz

HORIZONTAL, VERTICAL, UNKNOWN = 0, 1, 2
POLARIZATION_CODES: dict[str | None, int] = {"horizontal": HORIZONTAL, "vertical": VERTICAL, None: UNKNOWN}
POLARIZATION_NAMES: Final = ("horizontal", "vertical", None)
OFF_LIST = 0
"""The carrier number of a frequency that is not on offer."""

Offer = tuple[tuple[Channel, ...], ...]
"""For each carrier, its channel or its two halves."""
Sent = tuple[int, ...]
"""The polarisations that a hop sends on at once."""


class Tuning(NamedTuple):
    """One thing that a path can be set to."""

    carrier: int
    """From 1, or OFF_LIST."""
    channel: Channel
    polarization: int


Option = tuple[Tuning, ...]
Directions = Sequence[tuple[int, Channel]]
"""The carrier number and channel of each direction."""


def option_of(directions: Directions, sent: Sent) -> Option:
    return tuple(Tuning(carrier, channel, polarization) for carrier, channel in directions for polarization in sent)


def setting_of(option: Option) -> Setting:
    """Its channels and polarisation. The two polarisations of a direction follow each other."""
    first, dual = option[0], len(option) > 1 and option[0].polarization != option[1].polarization
    back_mhz = option[-1].channel.centre_mhz if len(option) > 1 + dual else None
    return Setting(
        first.channel.centre_mhz, back_mhz, first.channel.width_mhz, hop_polarization(first.polarization, dual)
    )


def hop_polarization(code: int, dual: bool) -> Literal["horizontal", "vertical", "dual"] | None:
    return "dual" if dual else POLARIZATION_NAMES[code]


def paired_choices(offer: Offer, directions: int) -> list[Directions]:
    """A hop takes one pair, with either end high."""
    return [
        [(number, pair[half]), (number, pair[1 - half])][:directions]
        for number, pair in enumerate(offer, 1)
        for half in (LOWER, UPPER)
    ]


def unpaired_choices(offer: Offer, directions: int) -> list[Directions]:
    """Each direction takes any carrier."""
    return list(product([(number, pair[0]) for number, pair in enumerate(offer, 1)], repeat=directions))


def tdd_choices(offer: Offer, directions: int) -> list[Directions]:
    """Both directions take one channel, from either half."""
    return [
        [(number, channel._replace(half=UNPAIRED))] * directions
        for number, pair in enumerate(offer, 1)
        for channel in pair
    ]


def terminal_choices(offer: Offer, directions: int) -> list[Directions]:
    """One channel, from either half."""
    return [[(number, channel)] for number, pair in enumerate(offer, 1) for channel in pair]


def directions_at(offer: Offer, frequencies_mhz: Sequence[float], width_mhz: float, tdd: bool) -> Directions:
    """The channels of some frequencies, on the list or not. Of a pair, the lower frequency is the lower half."""
    found = [find_channel(offer, frequency_mhz, width_mhz) for frequency_mhz in frequencies_mhz]
    if tdd or len(offer[0]) == 1:
        halves = [UNPAIRED] * len(found)
    elif len(found) == 2 and not same_mhz(*frequencies_mhz):
        halves = [LOWER if frequency_mhz == min(frequencies_mhz) else UPPER for frequency_mhz in frequencies_mhz]
    else:
        halves = [_nearest_half(offer, frequency_mhz) for frequency_mhz in frequencies_mhz]
    return [(number, channel._replace(half=half)) for (number, channel), half in zip(found, halves, strict=True)]


def find_channel(offer: Offer, frequency_mhz: float, width_mhz: float) -> tuple[int, Channel]:
    """The carrier number and channel of a frequency in use."""
    for number, pair in enumerate(offer, 1):
        for channel in pair:
            if same_mhz(channel.centre_mhz, frequency_mhz) and same_mhz(channel.width_mhz, width_mhz):
                return number, channel
    return OFF_LIST, Channel(frequency_mhz, width_mhz)


def with_current_kept(options: Sequence[Option], current: Option, each_alone: bool) -> list[Option]:
    """Marks today's tunings as on the air, and adds today's option if it is not on offer.

    With `each_alone`, a direction is on the air even while the other one moves.
    """
    kept = tuple(tuning._replace(channel=tuning.channel._replace(on_air=True)) for tuning in current)
    if each_alone:
        members = [[*dict.fromkeys([*column, now])] for *column, now in zip(*options, current, strict=True)]
        options = [option for option in product(*members) if len({tuning.polarization for tuning in option}) == 1]
        return [tuple(k if t == c else t for t, c, k in zip(option, current, kept, strict=True)) for option in options]
    return [kept if option == current else option for option in dict.fromkeys([*options, current])]


def _nearest_half(offer: Offer, frequency_mhz: float) -> int:
    return min((abs(channel.centre_mhz - frequency_mhz), channel.half) for pair in offer for channel in pair)[1]
