"""Which settings a plan may give a link or terminal, beyond their being on offer."""

from collections.abc import Collection
from typing import NamedTuple

from fairhaul.network.setting import Setting
from fairhaul.network.work import Hardware, work_between
from fairhaul.radio.frequencies import SAME_MHZ, same_mhz
from fairhaul.schema.parameters import FrequencyRange


class Limits(NamedTuple):
    """What narrows one member's choice. Members that are alike have equal limits."""

    wish: Setting | None
    goal: Setting | None
    """Today's setting with all that was asked for. None for a new link, and where no work is weighed."""
    hardware: Hardware
    bars_purchases: bool
    bars_visits: bool


def allowed(settings: list[Setting], limits: Limits, vacate: Collection[FrequencyRange]) -> dict[int, bool]:
    """The positions of the settings that may be taken, each with whether it uses up a visit.

    Where a link cannot stay and its carriers all need other radios, the purchase was asked for by offering those.
    """
    wished = (index for index, setting in enumerate(settings) if limits.wish is None or grants(setting, limits.wish))
    open_ = [index for index in wished if vacated_by(settings[index], vacate) is None]
    if limits.goal is None:
        return dict.fromkeys(open_, False)
    works = {index: work_between(limits.goal, settings[index], limits.hardware) for index in open_}
    barred = {"visit": limits.bars_visits, "purchase": limits.bars_purchases}
    found = {index: each.needs != "remote" for index, each in works.items() if not barred.get(each.needs)}
    if found:
        return found
    replaced = {index: each for index, each in works.items() if not {"band", "spacing"}.isdisjoint(each.kinds)}
    return dict.fromkeys(replaced, False)


def grants(setting: Setting, wish: Setting) -> bool:
    """Whether a setting has every value that a wish states."""
    channels = zip(setting[:3], wish[:3], strict=True)
    same_channel = all(wished is None or same_mhz(own, wished) for own, wished in channels)
    return same_channel and wish.polarization in (None, setting.polarization)


def vacated_by(setting: Setting, vacate: Collection[FrequencyRange]) -> FrequencyRange | None:
    """The first range that one of a setting's channels overlaps."""
    reach_mhz = (setting.bandwidth_mhz or 0.0) / 2 - SAME_MHZ
    for stretch in vacate:
        if any(stretch.from_mhz - reach_mhz < mhz < stretch.to_mhz + reach_mhz for mhz in setting.frequencies_mhz):
            return stretch
    return None
