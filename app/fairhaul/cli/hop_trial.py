"""From the flags of `fairhaul candidates` to a link, and from that to its options."""

from collections.abc import Collection
from difflib import get_close_matches
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from fairhaul.cli.terminal import bad_input
from fairhaul.network.on_air import OnAir
from fairhaul.schema.assumption import Assumption
from fairhaul.schema.candidates import Candidates
from fairhaul.schema.link_bands import bands_for_new_links, stated_band
from fairhaul.schema.topology import Link
from fairhaul.schema.validation import parse_model

if TYPE_CHECKING:
    from fairhaul.cli.candidates import HopFlags


class Trial(NamedTuple):
    candidates: Candidates
    assumptions: list[Assumption]
    """Those about the link itself."""


def chosen_link(network: OnAir, flags: "HopFlags") -> Link:
    """The link that the flags name or describe, with the values that they give it."""
    links = {link.id: link for link in network.topology.links}
    if flags.link:
        link = links[_known(flags.link, links, "link")]
    else:
        sites = {site.id for site in network.topology.sites}
        a, b = (_known(str(name), sites, "site") for name in (flags.from_site, flags.to_site))
        names = ("new" if number == 1 else f"new-{number}" for number in count(1))
        link = Link(id=next(name for name in names if name not in links), a=a, b=b)
    if network.is_tuned(link) and (flags.band, flags.bandwidth_mhz) != (None, None):
        raise bad_input(f"link {link.id!r} is tuned, so it has a band and a width. Give --preset to try other channels")
    if flags.preset and (flags.band, flags.bandwidth_mhz) != (None, None):
        raise bad_input("--preset sets the band and the width: leave out --band and --bandwidth-mhz")
    link = parse_model(Link, _with_flags(link.model_dump(exclude_defaults=True), flags))
    bands = [band.name for band in bands_for_new_links(network.topology.links, network.request.parameters)]
    if stated_band(link) is None and len(bands) != 1:
        why = f"the network uses {', '.join(bands)}" if bands else "no link of the network has one"
        raise bad_input(f"cannot tell the band of the hop, since {why}. Give one, as in --band {[*bands, '23ghz'][0]}")
    return link


def _known(name: str, names: Collection[str], noun: str) -> str:
    if name not in names:
        alike = get_close_matches(name, names, 1)
        raise bad_input(f"the file has no {noun} {name!r}" + "".join(f"; did you mean {each!r}?" for each in alike))
    return name


def _with_flags(link: dict[str, Any], flags: "HopFlags") -> dict[str, Any]:
    if flags.band:
        link |= {"band": flags.band.lower(), "carriers": None}
    if flags.preset:
        link |= {"band": None, "carriers": {"preset": flags.preset}}
    if flags.bandwidth_mhz is not None:
        link["current"] = link.get("current", {}) | {"bandwidth_mhz": flags.bandwidth_mhz}
    radio: dict[str, float | None] = {}
    if flags.diameter_m is not None:
        link["antenna_gain_dbi"] = None
        radio |= {"antenna_diameter_m": flags.diameter_m, "antenna_gain_dbi": None}
    if flags.power_dbm is not None:
        radio["tx_power_dbw"] = flags.power_dbm - 30
    return link | {end: link.get(end, {}) | radio for end in ("a_end", "b_end") if radio}


def try_link(network: OnAir, link: Link) -> Trial:
    """That needs no search, and still gives an answer when no channel is legal."""
    from fairhaul.engine.inspection.hop_trial import trial_parameters, try_hop

    found = try_hop(network.checked(link, trial_parameters(network.request.parameters, link)))
    return Trial(found, found.assumptions)
