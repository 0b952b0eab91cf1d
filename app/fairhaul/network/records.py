"""Leaves out the records that are not radios, and points out channels that look mistyped."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fairhaul.network.duplicates import find_duplicates
from fairhaul.radio.bands import Band, band_of
from fairhaul.radio.rasters import ON_RASTER_MHZ, duplex_spacings_mhz, rasters_holding
from fairhaul.radio.widths import span_mhz
from fairhaul.radio.wifi import is_channel_at_6_ghz
from fairhaul.schema.finding import Finding
from fairhaul.schema.left_out import outside_bands_mhz, why_left_out
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Link, Topology

_SAME_SPACING_MHZ = 1.05
"""Files in GHz round each centre to a megahertz."""
_STATES = {"ended": "is cancelled or expired", "planned": "is only planned", "duplicate": "is marked as a duplicate"}


def real_links(topology: Topology, parameters: Parameters) -> tuple[list[Link], list[Finding]]:
    """The links that stay, and a finding for each other one."""
    links, findings = [], []
    for link in topology.links:
        if (code := why_left_out(link, parameters)) is None:
            links.append(link)
        elif code == "unknown_band":
            cause = f"is tuned to {outside_bands_mhz(link):.10g} MHz, which is in no known band"
            findings.append(Finding(code=code, detail=f"Link {link.id} {cause}. It is left out.", links=[link.id]))
        else:
            detail = f"Link {link.id} {_STATES[str(link.status)]}. It is left out."
            findings.append(Finding(code=code, detail=detail, links=[link.id]))
    rules = parameters.records
    repeats = find_duplicates(links, topology.sites, set(rules.keep)) if rules.leave_out_duplicates else {}
    for link in (link for link in links if link.id in repeats):
        cause = f"it has the path and polarisation of {repeats[link.id]}, and the same channel or a part of it"
        detail = f"Link {link.id} is left out as a repeat: {cause}."
        findings.append(Finding(code="duplicate_record", detail=detail, links=[link.id]))
    return [link for link in links if link.id not in repeats], findings


def odd_channels(links: Sequence[Link]) -> Iterator[Finding]:
    """Of links as they were given: an assumed width says nothing about the record."""
    yield from _odd_spacings(links)
    for link in links:
        if not (link.current and (width_mhz := link.current.bandwidth_mhz) and (tuned := tuned_mhz(link))):
            continue
        over_mhz, centre_mhz = max((_overhang_mhz(mhz, width_mhz), mhz) for mhz in tuned)
        if over_mhz > ON_RASTER_MHZ:
            edge = f"{over_mhz:.4g} MHz over the edge of the {band_of(centre_mhz).name} band"
            detail = f"Link {link.id}'s {width_mhz:g} MHz on {centre_mhz:.10g} MHz reach {edge}. Check its channel."
            yield Finding(code="over_band_edge", detail=detail, links=[link.id])


def _overhang_mhz(centre_mhz: float, width_mhz: float) -> float:
    """Some published channels reach a little over the edges that fairhaul takes for their band."""
    band, half_mhz = band_of(centre_mhz), span_mhz(centre_mhz, width_mhz) / 2
    over_mhz = max(band.low_mhz - centre_mhz, centre_mhz - band.high_mhz) + half_mhz
    if over_mhz <= 0 or not band.holds(centre_mhz) or is_channel_at_6_ghz(centre_mhz, width_mhz):
        return 0.0
    return 0.0 if any(width_mhz <= raster.width_mhz for raster in rasters_holding(centre_mhz)) else over_mhz


def _odd_spacings(links: Sequence[Link]) -> Iterator[Finding]:
    """A spacing is usual if a raster of its band has it, or a second link."""
    hops = [(link, band_of(mhz[0]), round(mhz[1] - mhz[0], 2)) for link in links if len(mhz := tuned_mhz(link)) == 2]
    used = Counter((band, spacing_mhz) for _, band, spacing_mhz in hops)
    rounded = Counter((band, round(spacing_mhz)) for _, band, spacing_mhz in hops)

    def is_usual(band: Band, spacing_mhz: float) -> bool:
        is_shared = sum(rounded[band, round(spacing_mhz) + step] for step in (-1, 0, 1)) > 1
        return is_shared or any(abs(spacing_mhz - each) <= _SAME_SPACING_MHZ for each in duplex_spacings_mhz(band))

    odd = {key for key in used if not is_usual(*key)}
    commonest_mhz = {band: mhz for (band, mhz), _ in reversed(used.most_common()) if (band, mhz) not in odd}
    for link, band, spacing_mhz in hops:
        if (band, spacing_mhz) in odd and band in commonest_mhz:
            others = f"most others in the {band.name} band have {commonest_mhz[band]:g}"
            detail = (
                f"Link {link.id} has a duplex spacing of {spacing_mhz:g} MHz, where {others}. Check its frequencies."
            )
            yield Finding(code="odd_duplex_spacing", detail=detail, links=[link.id])
