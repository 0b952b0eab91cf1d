"""Links that are to stay in their bands: each band known, and channels to be had in it."""

from collections.abc import Iterator
from functools import cache, partial

from fairhaul.errors import Fault
from fairhaul.radio.bands import Band, band_of
from fairhaul.schema.held_channels import usual_raster, widths_in_use
from fairhaul.schema.left_out import outside_bands_mhz, why_left_out
from fairhaul.schema.link_bands import band_of_carriers, bands_for_new_links, stated_band, tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation.partial import check_each, entries, readable
from fairhaul.schema.validation.wording import shown


def band_faults(topology: Topology, parameters: Parameters) -> Iterator[Fault]:
    yield from check_each(topology, "links", _contradicted_band)
    links = [link for link in entries(topology, "links") if not readable(partial(why_left_out, link, parameters))]
    if parameters.channels != "offered":
        yield from check_each(topology, "links", _unknown_band)
    yield from check_each(topology, "links", partial(_unplaceable, _Network(links, parameters)))


class _Network:
    """What a new link's check needs of the others, worked out when first needed."""

    def __init__(self, links: list[Link], parameters: Parameters) -> None:
        self.parameters = parameters
        self.bands = cache(partial(bands_for_new_links, links, parameters))
        self.widths_mhz = cache(partial(_widths_mhz, links))


def _widths_mhz(links: list[Link], band: Band) -> set[float]:
    inside = [link for link in links if (tuned := tuned_mhz(link)) and band_of(tuned[0]) is band]
    inferred = widths_in_use(inside)
    return {
        link.current.bandwidth_mhz or (link.carriers.width_mhz if link.carriers else inferred[tuned_mhz(link)].mhz)
        for link in inside
        if link.current
    }


def _contradicted_band(link: Link) -> Iterator[Fault]:
    if link.band is None or link.carriers is not None or not (tuned := tuned_mhz(link)):
        return
    if band_of(tuned[0]) is not stated_band(link):
        detail = f"link {shown(link.id)} is tuned to {shown(tuned[0])} MHz, which is not in the band {shown(link.band)}"
        yield Fault("/band", f"{detail}. Leave out band, or give the link carriers to move it")


def _unknown_band(link: Link) -> Iterator[Fault]:
    if frequency_mhz := outside_bands_mhz(link):
        nearest = band_of(frequency_mhz)
        yield Fault(
            "/current",
            f"link {shown(link.id)} is tuned to {shown(frequency_mhz)} MHz, which is in no known band (the nearest "
            f"is {nearest.name}, {nearest.low_mhz:g}-{nearest.high_mhz:g} MHz). Correct the frequency, or give the "
            "link its own carriers",
        )


def _unplaceable(network: _Network, link: Link) -> Iterator[Fault]:
    """A new link needs a band, and channels in it."""
    parameters = network.parameters
    if link.carriers is not None or (parameters.channels == "offered" and link.band is None) or tuned_mhz(link):
        return
    band = stated_band(link)
    if band is None and len(network.bands()) != 1:
        names = ", ".join(band.name for band in network.bands())
        why = f"the network uses several bands ({names})" if names else "no other link has one"
        remedy = f"Give it a band, such as {shown((names or '23ghz').partition(',')[0])}, or its own carriers"
        yield Fault("/band", f"link {shown(link.id)} has no frequency, and {why}. {remedy}")
        return
    band, width_mhz = band or network.bands()[0], link.current.bandwidth_mhz if link.current else None
    if parameters.channels != "held" and band is band_of_carriers(parameters.carriers):
        return
    held_mhz = network.widths_mhz(band)
    if not (held_mhz if width_mhz is None else width_mhz in held_mhz) and usual_raster(band, width_mhz) is None:
        wide = "" if width_mhz is None else f" of {width_mhz:g} MHz"
        detail = f"the network uses no channel{wide} in the {band.name} band, and no raster is known for that"
        yield Fault("/carriers", f"{detail}. Give link {shown(link.id)} its own carriers")
