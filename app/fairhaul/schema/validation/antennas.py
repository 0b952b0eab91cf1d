"""Antennas: every pattern known, and every gain high enough for its pattern."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from fairhaul.errors import Fault
from fairhaul.radio.antenna_classes import ANTENNA_CLASSES, FALLBACK_PATTERN
from fairhaul.radio.antennas import diameter_ratio
from fairhaul.schema.antenna import REFERENCE_PATTERNS
from fairhaul.schema.ends import End
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import ExternalStation, Link, Terminal, Topology
from fairhaul.schema.validation.channels import highest_centre_mhz
from fairhaul.schema.validation.partial import UnreadableError, entries, guarded, readable
from fairhaul.schema.validation.references import Known, keyed, repeated_keys


def antenna_names(topology: Topology, parameters: Parameters) -> set[str]:
    """The names in a request that may be vendor patterns. One of those wins over an antenna class of its name."""
    names = {owner.antenna_pattern for _, owner in _pattern_owners(topology, parameters)}
    return names - {None, *REFERENCE_PATTERNS}


def pattern_faults(request: PlanRequest, topology: Topology | None, uploaded: Collection[str]) -> Iterator[Fault]:
    yield from repeated_keys(request, "antennas", "name")
    if readable(lambda: request.antennas) is None:
        return
    own = [name for _, name, _ in keyed(request, "antennas", "name")]
    check = Known("antenna pattern", [*REFERENCE_PATTERNS, *ANTENNA_CLASSES, *own, *uploaded]).check("antenna_pattern")
    for place, owner in _pattern_owners(topology, readable(lambda: request.parameters)):
        yield from guarded(check(owner), place)


def _pattern_owners(topology: Topology | None, parameters: Parameters | None) -> Iterator[tuple[str, Any]]:
    for section in ("radio", "dish") if parameters else ():
        with suppress(UnreadableError):
            yield f"/parameters/{section}", getattr(parameters, section)
    if topology is None:
        return
    for field in ("satellite_terminals", "external_stations"):
        yield from ((f"/topology/{field}/{index}", entry) for index, entry in enumerate(entries(topology, field)))
    for end in ("a_end", "b_end"):
        yield from ((f"/topology/links/{index}/{end}", own) for index, own, _ in keyed(topology, "links", end) if own)


def gain_faults(topology: Topology, parameters: Parameters) -> Iterator[Fault]:
    """One fault for each place that states a gain, or a diameter, that a reference pattern cannot take."""
    faults: dict[str, Fault] = {}
    for field, antennas in _ANTENNAS.items():
        for index, entry in enumerate(entries(topology, field)):
            for fault in guarded(antennas(f"/topology/{field}/{index}", entry, parameters)):
                faults.setdefault(fault.pointer, fault)
    return iter(faults.values())


def _link_gains(place: str, link: Link, parameters: Parameters) -> Iterator[Fault]:
    frequency_mhz = partial(_highest_mhz, link, ("a_to_b_mhz", "b_to_a_mhz"), parameters)
    for name in ("a_end", "b_end"):
        end = End.of_link(link, getattr(link, name), parameters)
        yield from _low_gain(end, frequency_mhz, own=f"{place}/{name}", link=place, parameters="/parameters/radio")


def _terminal_gains(place: str, terminal: Terminal, parameters: Parameters) -> Iterator[Fault]:
    frequency_mhz = partial(_highest_mhz, terminal, ("frequency_mhz",), parameters)
    yield from _low_gain(End.of_terminal(terminal, parameters), frequency_mhz, own=place, parameters="/parameters/dish")


def _station_gains(place: str, station: ExternalStation, parameters: Parameters) -> Iterator[Fault]:
    if frequency_mhz := max(station.tx_frequency_mhz or 0, station.rx_frequency_mhz or 0):
        end = End.of_station(station, parameters)
        yield from _low_gain(end, lambda: frequency_mhz, own=place, parameters="/parameters/radio")


_ANTENNAS: dict[str, Callable[[str, Any, Parameters], Iterator[Fault]]] = {
    "links": _link_gains,
    "satellite_terminals": _terminal_gains,
    "external_stations": _station_gains,
}


def _highest_mhz(owner: Link | Terminal, tuned: tuple[str, ...], parameters: Parameters) -> float:
    """The highest frequency that an antenna may be asked to work at, which is where its side lobes are highest."""
    tuned_mhz: float = max(getattr(owner.current, field, None) or 0 for field in tuned)
    stays_in_band = parameters.channels != "offered" and owner.carriers is None
    if tuned_mhz and (owner.pinned or parameters.algorithm == "as_is" or stays_in_band):
        return tuned_mhz
    return max(tuned_mhz, highest_centre_mhz(owner.carriers or parameters.carriers))


def _low_gain(end: End, frequency_mhz: Callable[[], float], **pointers: str) -> Iterator[Fault]:
    """`pointers` lead to the object that each source of a value is."""
    pattern = FALLBACK_PATTERN if end.pattern()[0] in ANTENNA_CLASSES else end.pattern()[0]
    if pattern not in REFERENCE_PATTERNS:
        return
    (gain_dbi, gain_source), (diameter_m, size_source) = end.gain_dbi({}), end.diameter_m()
    # A gain that follows from the band or the diameter fits. A class takes any gain that no diameter contradicts.
    if gain_source not in pointers or (end.pattern()[0] in ANTENNA_CLASSES and diameter_m is None):
        return
    ratio = diameter_ratio(gain_dbi, diameter_m, 0.0 if diameter_m is None else frequency_mhz())
    lobe_dbi = _highest_side_lobe_dbi(pattern, ratio)
    if gain_dbi > lobe_dbi:
        return
    size = "" if diameter_m is None else f" of a {diameter_m:g} m dish at {frequency_mhz():g} MHz"
    detail = f"a gain of {gain_dbi:g} dBi is too low for the {pattern} pattern{size}"
    own_size = size_source == "own" and gain_source == "parameters"
    place = f"{pointers['own']}/antenna_diameter_m" if own_size else f"{pointers[gain_source]}/antenna_gain_dbi"
    yield Fault(place, f"{detail}, whose side lobes reach {lobe_dbi:.1f} dBi")


def _highest_side_lobe_dbi(pattern: str, ratio: float) -> float:
    """G1, or for a very small antenna F.699's back lobe or the level where S.465's envelope starts (its Note 5)."""
    first_lobe_dbi = 2 + 15 * math.log10(ratio)
    if pattern == "F.699":
        return max(first_lobe_dbi, 10 - 10 * math.log10(ratio))
    return first_lobe_dbi if pattern == "F.1245" else max(first_lobe_dbi, 32 - 25 * math.log10(2.5))
