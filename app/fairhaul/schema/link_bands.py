"""Which band a link is in, and whether it is TDD."""

from collections.abc import Iterable

from fairhaul.radio.bands import Band, band_named, band_of
from fairhaul.radio.frequencies import same_mhz
from fairhaul.radio.rasters import duplex_spacings_mhz
from fairhaul.radio.wifi import is_channel_at_6_ghz
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Terminal


def tuned_mhz(link: Link) -> tuple[float, ...]:
    """The distinct frequencies that a link uses today, the lowest first."""
    if link.current is None:
        return ()
    there_mhz, back_mhz = link.current.a_to_b_mhz, link.current.b_to_a_mhz if link.bidirectional else None
    if there_mhz is None or back_mhz is None or same_mhz(there_mhz, back_mhz):
        return () if (only_mhz := there_mhz or back_mhz) is None else (only_mhz,)
    return (there_mhz, back_mhz) if there_mhz < back_mhz else (back_mhz, there_mhz)


def tuned_in_full(link: Link) -> bool:
    """Whether each direction has a frequency today."""
    current = link.current
    return current is not None and None not in (current.a_to_b_mhz, current.b_to_a_mhz)[: 1 + link.bidirectional]


def is_tdd(link: Link, infer: bool) -> bool:
    """With `infer`, a link that does not say is judged by its frequencies."""
    if link.duplex is not None or not infer:
        return link.duplex == "tdd"
    if not link.bidirectional or len(tuned := tuned_mhz(link)) != 1:
        return False
    is_wifi = is_channel_at_6_ghz(tuned[0], link.current.bandwidth_mhz if link.current else None)
    return tuned_in_full(link) or is_wifi or not duplex_spacings_mhz(band_of(tuned[0]))


def band_of_carriers(carriers: Carriers) -> Band:
    return band_of(min(carriers.centres()))


def stated_band(link: Link) -> Band | None:
    """The band that a link names, or else that of its own carriers, or else that of its frequencies."""
    if link.band is not None:
        return band_named(link.band)
    if link.carriers is not None:
        return band_of_carriers(link.carriers)
    return band_of(tuned[0]) if (tuned := tuned_mhz(link)) else None


def bands_for_new_links(links: Iterable[Link], parameters: Parameters) -> list[Band]:
    """The bands that a link which states none could be meant for. It can be planned only if there is just one."""
    found = {band for link in links if (band := stated_band(link))}
    if not found and parameters.channels != "held":
        return [band_of_carriers(parameters.carriers)]
    return sorted(found, key=lambda band: band.low_mhz)


def band_of_radio(owner: Link | Terminal | ExternalStation, parameters: Parameters) -> Band:
    """The band whose typical values a radio takes."""
    if isinstance(owner, ExternalStation):
        return band_of(owner.tx_frequency_mhz or owner.rx_frequency_mhz or 0.0)
    stated = stated_band(owner) if isinstance(owner, Link) else None
    return stated or band_of_carriers(owner.carriers or parameters.carriers)
