"""What stands in for the radios at a passive repeater: it sends what reaches it, and hears for the far receiver."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fairhaul.network.directions import Direction
from fairhaul.network.radios import Radio
from fairhaul.network.repeaters import Route, is_marked
from fairhaul.network.setting import Key
from fairhaul.radio.arrays import LIGHT_SPEED_M_S
from fairhaul.radio.geometry import ecef_m
from fairhaul.schema.topology import Site

REFLECTOR_M2 = 10.0
"""The area that a reflector of unknown gain shows to each leg. A usual one is 3 by 5 m, and stands at an angle."""
_Radios = dict[Key, tuple[Radio, ...]]


def reflect(radios: _Radios, routes: Sequence[Route]) -> None:
    """Replaces the gain, power and noise of each end that stands at a repeater. The legs are taken as free space.

    A repeater that was only inferred may be two radios after all. A guess at its loss would call working hops down.
    """
    for route in (route for route in routes if all(map(is_marked, route.repeaters))):
        for key, end in repeater_ends(route):
            _change(radios, key, end, **_antenna(radios[key][end]))
        for _ in route.repeaters:  # each round carries the figures over one more repeater
            for arriving, leaving in route.relays:
                sender, repeated = _radio(radios, arriving, 0).equipment, _radio(radios, leaving, 0)
                if sender.tx_power_dbw and not repeated.states_power:
                    power_dbw = sender.tx_power_dbw[0] - _loss_db(radios, arriving)
                    noise_dbw = _radio(radios, leaving, 1).equipment.noise_dbw[0] + _loss_db(radios, leaving)
                    _change(
                        radios, ("link", leaving.link), leaving.end, tx_power_dbw=(round(power_dbw, 2), "reflector")
                    )
                    _change(radios, ("link", arriving.link), 1 - arriving.end, noise_dbw=(noise_dbw, "reflector"))


def repeater_ends(route: Route) -> Iterator[tuple[Key, int]]:
    sites = {site.id for site in route.repeaters}
    for link in route.links:
        yield from ((("link", link.id), end) for end, site in enumerate((link.a, link.b)) if site in sites)


def _radio(radios: _Radios, way: Direction, at_receiver: int) -> Radio:
    return radios["link", way.link][way.end ^ at_receiver]


def _change(radios: _Radios, key: Key, end: int, **values: Any) -> None:
    ends = list(radios[key])
    ends[end] = ends[end]._replace(equipment=ends[end].equipment._replace(**values))
    radios[key] = tuple(ends)


def _antenna(radio: Radio) -> dict[str, Any]:
    """A reflector is one aperture towards each leg, with half of its gain in decibels."""
    assert isinstance(radio.place, Site)
    own, stated_db = radio.equipment, radio.place.reflector_gain_db
    if stated_db is not None:
        return {"gain_dbi": (stated_db / 2, "site"), "diameter_m": (None, "site")}
    if own.gain_dbi[1] not in ("band", "parameters"):
        return {}
    gain_dbi = 10 * math.log10(4 * math.pi * REFLECTOR_M2 / _wavelength_m(own.band.low_mhz) ** 2)
    return {"gain_dbi": (round(gain_dbi, 1), "reflector")}


def _wavelength_m(frequency_mhz: float) -> float:
    return LIGHT_SPEED_M_S / (frequency_mhz * 1e6)


def _loss_db(radios: _Radios, way: Direction) -> float:
    """From one radio's output to the other's input. However close the two stand, no more arrives than was sent."""
    ends = radios["link", way.link]
    a_m, b_m = (ecef_m(end.place.lat, end.place.lon, end.ground_m[0] + end.height_m[0]) for end in ends)
    wavelength_m = _wavelength_m(way.frequency_mhz or ends[0].equipment.band.low_mhz)
    free_space_db = 20 * math.log10(4 * math.pi * max(float(np.linalg.norm(a_m - b_m)), 1.0) / wavelength_m)
    return max(free_space_db - sum(end.equipment.gain_dbi[0] - end.equipment.feeder_loss_db[0] for end in ends), 0.0)
