"""Warns of vendor patterns that a plan did not use, or used outside the band that they were measured in."""

from collections import defaultdict
from collections.abc import Iterator

from fairhaul.radio.bands import band_of
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.ends import End
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.validation.wording import shown

_MARGIN = 0.01
"""Makers round the edges of a band."""
_MOST_NAMED = 5
_Use = tuple[str | None, str, list[float]]
"""A pattern's name, the id of what has it, and the frequencies that it works at."""


def pattern_warnings(request: PlanRequest, plan: Plan) -> list[str]:
    if not request.antennas:
        return []
    uses: dict[str | None, list[_Use]] = defaultdict(list)
    for use in _uses(request, plan):
        uses[use[0]].append(use)
    warnings = []
    for pattern in request.antennas:
        if pattern.name not in uses:
            warnings.append(f"The pattern {shown(pattern.name)} is not used: no antenna has it as its antenna_pattern.")
        outside = {
            owner: each for _, owner, used_mhz in uses[pattern.name] for each in used_mhz if not _suits(pattern, each)
        }
        if outside:
            warnings.append(_outside_its_band(pattern, outside))
    return warnings


def _uses(request: PlanRequest, plan: Plan) -> Iterator[_Use]:
    topology, parameters = request.topology, request.parameters
    assert topology is not None
    planned_mhz = defaultdict(list)
    for row in plan.links:
        planned_mhz[row.link].append(row.frequency_mhz)
    received_mhz = {row.terminal: [row.frequency_mhz] for row in plan.satellite_links}

    for link in topology.links:
        for own in (link.a_end, link.b_end):
            yield End.of_link(link, own, parameters).pattern()[0], link.id, planned_mhz[link.id]
    for dish in topology.satellite_terminals:
        yield End.of_terminal(dish, parameters).pattern()[0], dish.id, received_mhz.get(dish.id, [])
    for station in topology.external_stations:
        used_mhz = list(filter(None, (station.tx_frequency_mhz, station.rx_frequency_mhz)))
        yield End.of_station(station, parameters).pattern()[0], station.id, used_mhz


def _suits(pattern: AntennaPattern, frequency_mhz: float) -> bool:
    """A pattern that states one frequency stands for that frequency's band."""
    low_mhz = pattern.low_frequency_mhz or pattern.high_frequency_mhz
    high_mhz = pattern.high_frequency_mhz or pattern.low_frequency_mhz
    if low_mhz is None or high_mhz is None or low_mhz * (1 - _MARGIN) <= frequency_mhz <= high_mhz * (1 + _MARGIN):
        return True
    return low_mhz == high_mhz and band_of(low_mhz) is band_of(frequency_mhz)


def _outside_its_band(pattern: AntennaPattern, outside_mhz: dict[str, float]) -> str:
    edges_mhz = sorted(set(filter(None, (pattern.low_frequency_mhz, pattern.high_frequency_mhz))))
    named = [f"{shown(owner)} at {each:.9g} MHz" for owner, each in list(outside_mhz.items())[:_MOST_NAMED]]
    more = f"; and {len(outside_mhz) - len(named):,} more" if len(outside_mhz) > len(named) else ""
    return (
        f"The pattern {shown(pattern.name)} is for {' to '.join(f'{each:g}' for each in edges_mhz)} MHz, and is used "
        f"outside its band, where its gain and side lobes do not hold: {'; '.join(named)}{more}."
    )
