"""What a link's `wanted` asks of a plan."""

from fairhaul.network.setting import Setting, stated_setting
from fairhaul.radio.bands import band_of
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.topology import Link


def wish_of(link: Link, carriers: Carriers) -> Setting:
    """One frequency of a TDD or paired hop decides the other. A wish for a channel keeps today's width."""
    assert link.wanted is not None
    wish = stated_setting(link, link.wanted)
    if not wish.frequencies_mhz:
        return wish
    today_mhz = link.current.bandwidth_mhz if link.current else None
    wish = wish._replace(bandwidth_mhz=wish.bandwidth_mhz or today_mhz or carriers.width_mhz)
    if not link.bidirectional or len(wish.frequencies_mhz) == 2:
        return wish
    partner_mhz = _partner_mhz(link, carriers, wish.frequencies_mhz[0])
    return Setting(partner_mhz, partner_mhz).overlaid(wish)


def _partner_mhz(link: Link, carriers: Carriers, frequency_mhz: float) -> float | None:
    """At the link's own duplex spacing while it stays in its band, and in the half that the frequency is not in."""
    if link.duplex == "tdd":
        return frequency_mhz
    tuned, centres_mhz = tuned_mhz(link), carriers.centres()
    if len(tuned) == 2 and band_of(tuned[0]) is band_of(frequency_mhz):
        spacing_mhz = tuned[1] - tuned[0]
    elif carriers.duplex_spacing_mhz:
        spacing_mhz = carriers.duplex_spacing_mhz
    else:
        return None
    band, lower_mhz = band_of(frequency_mhz), (min(centres_mhz) + max(centres_mhz)) / 2
    above_mhz, below_mhz = round(frequency_mhz + spacing_mhz, 6), round(frequency_mhz - spacing_mhz, 6)
    if band.holds(above_mhz) != band.holds(below_mhz):
        return above_mhz if band.holds(above_mhz) else below_mhz
    return above_mhz if frequency_mhz < lower_mhz + spacing_mhz / 2 else below_mhz
