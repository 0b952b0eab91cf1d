"""Warns of vendor patterns that a plan did not use, or used outside the band that they were measured in."""

from collections import defaultdict
from collections.abc import Iterator

from fairhaul.network.network import Network
from fairhaul.network.setting import key_of, settings_of
from fairhaul.radio.bands import band_of
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.plan import Plan
from fairhaul.schema.validation.wording import shown

_MARGIN = 0.01
"""Makers round the edges of a band."""
_MOST_NAMED = 5
_Use = tuple[str | None, str, tuple[float, ...]]
"""A pattern's name, the id of what has it, and the frequencies that it works at."""


def pattern_warnings(network: Network, plan: Plan) -> list[str]:
    if not network.antennas:
        return []
    uses: dict[str | None, list[_Use]] = defaultdict(list)
    for use in _uses(network, plan):
        uses[use[0]].append(use)
    warnings = []
    for pattern in network.antennas:
        if pattern.name not in uses:
            warnings.append(f"The pattern {shown(pattern.name)} is not used: no antenna has it as its antenna_pattern.")
        outside = {
            owner: each for _, owner, used_mhz in uses[pattern.name] for each in used_mhz if not _suits(pattern, each)
        }
        if outside:
            warnings.append(_outside_its_band(pattern, outside))
    return warnings


def _uses(network: Network, plan: Plan) -> Iterator[_Use]:
    used_mhz = {key: setting.frequencies_mhz for key, setting in settings_of(plan).items()}
    for station in network.topology.external_stations:
        used_mhz[key_of(station)] = tuple(filter(None, (station.tx_frequency_mhz, station.rx_frequency_mhz)))
    for key, radios in network.radios.items():
        yield from ((radio.equipment.pattern[0], key[1], used_mhz.get(key, ())) for radio in radios)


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
