"""Carrier sets, and what links, terminals and stations are tuned to."""

from collections.abc import Iterator
from functools import partial

from fairhaul.errors import Fault
from fairhaul.schema.base import FrequencyMhz
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.link_bands import is_tdd, tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Terminal, Topology
from fairhaul.schema.validation.annotations import bounds
from fairhaul.schema.validation.partial import check_each, entries, guarded
from fairhaul.schema.validation.wording import shown

_, _HIGHEST_MHZ = bounds(FrequencyMhz) or (0, 0)
_ROUNDING_MHZ = 1e-6


def highest_centre_mhz(carriers: Carriers) -> float:
    return max(carriers.centres()) + (carriers.duplex_spacing_mhz or 0)


def carrier_faults(owner: Link | Terminal | Parameters) -> Iterator[Fault]:
    if owner.carriers is not None:
        yield from guarded(_repeated_centres(owner.carriers), "/carriers")
        yield from guarded(_extent(owner.carriers), "/carriers")


def channel_faults(topology: Topology) -> Iterator[Fault]:
    yield from check_each(topology, "links", carrier_faults)
    yield from check_each(topology, "satellite_terminals", carrier_faults)
    yield from check_each(topology, "external_stations", _untuned_station)


def current_faults(topology: Topology, *, as_is: bool, infer_tdd: bool = False) -> Iterator[Fault]:
    """Pins, and `as_is`, need to know what is in use today."""
    untuned = partial(_untuned_link, as_is, infer_tdd)
    yield from check_each(topology, "links", untuned, _contradicted_polarization, _two_tdd_channels)
    yield from check_each(topology, "satellite_terminals", partial(_untuned_terminal, as_is))


def per_carrier_faults(topology: Topology, parameters: Parameters) -> Iterator[Fault]:
    checks = [partial(_short_list, parameters, field) for field in ("beam_gain_dbi", "carrier_to_interference_db")]
    return check_each(topology, "satellite_terminals", *checks)


def _repeated_centres(carriers: Carriers) -> Iterator[Fault]:
    first: dict[float, int] = {}
    for index, centre_mhz in enumerate(entries(carriers, "centres_mhz")):
        if first.setdefault(centre_mhz, index) != index:
            detail = f"{shown(centre_mhz)} MHz is repeated: it is already carrier {first[centre_mhz] + 1}"
            yield Fault(f"/centres_mhz/{index}", detail)


def _extent(carriers: Carriers) -> Iterator[Fault]:
    centres_mhz, spacing_mhz = carriers.centres(), carriers.duplex_spacing_mhz
    span_mhz = max(centres_mhz) - min(centres_mhz) + carriers.width_mhz
    if spacing_mhz is not None and spacing_mhz < span_mhz - _ROUNDING_MHZ:
        detail = f"the halves overlap: the carriers span {span_mhz:g} MHz, more than the spacing of {spacing_mhz:g} MHz"
        yield Fault("/duplex_spacing_mhz", detail)
    if (top_mhz := max(centres_mhz) + (spacing_mhz or 0)) > _HIGHEST_MHZ:
        yield Fault("", f"the carriers reach {shown(top_mhz)} MHz, above the limit of {shown(_HIGHEST_MHZ)} MHz")


def _untuned_station(station: ExternalStation) -> Iterator[Fault]:
    if station.tx_frequency_mhz is None and station.rx_frequency_mhz is None:
        yield Fault("", f"station {shown(station.id)} needs tx_frequency_mhz, rx_frequency_mhz or both")


def _need(kind: str, name: str, as_is: bool) -> str:
    return f"as_is scores {kind} {shown(name)} as it is tuned" if as_is else f"{kind} {shown(name)} is pinned"


def _two_tdd_channels(link: Link) -> Iterator[Fault]:
    if link.duplex == "tdd" and len(tuned := tuned_mhz(link)) > 1:
        detail = (
            f"link {shown(link.id)} is TDD, so it has one frequency, not {shown(tuned[0])} and {shown(tuned[1])} MHz"
        )
        yield Fault("/current", detail)


def _untuned_link(as_is: bool, infer_tdd: bool, link: Link) -> Iterator[Fault]:
    if (as_is or link.pinned) and not (is_tdd(link, infer_tdd) and tuned_mhz(link)):
        needed = ("a_to_b_mhz", "b_to_a_mhz") if link.bidirectional else ("a_to_b_mhz",)
        if missing := [f"current.{field}" for field in needed if getattr(link.current, field, None) is None]:
            yield Fault("/current", f"{_need('link', link.id, as_is)}, so it needs {' and '.join(missing)}")


def _untuned_terminal(as_is: bool, terminal: Terminal) -> Iterator[Fault]:
    if (as_is or terminal.pinned) and terminal.current is None:
        yield Fault("/current", f"{_need('terminal', terminal.id, as_is)}, so it needs current.frequency_mhz")


def _contradicted_polarization(link: Link) -> Iterator[Fault]:
    if (
        link.pinned
        and link.polarization
        and link.current
        and link.current.polarization not in (None, link.polarization)
    ):
        pin = f"link {shown(link.id)} is pinned on {shown(link.current.polarization)}"
        yield Fault("/current/polarization", f"{pin}, but its polarization is fixed as {shown(link.polarization)}")


def _short_list(parameters: Parameters, field: str, terminal: Terminal) -> Iterator[Fault]:
    values = getattr(terminal, field)
    if isinstance(values, list) and len(values) < (count := len((terminal.carriers or parameters.carriers).centres())):
        yield Fault(f"/{field}", f"{field} lists {len(values)} values for {count} carriers")
