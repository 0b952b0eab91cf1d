"""P.452 over the ground, for millions of pairs of antennas.

Pairs are put in an order in which those between the same two sites follow each other, in either direction, and within
them those between the same two altitudes. The ground is then sampled once for the sites, and analysed once for the
altitudes. A pair's result does not depend on which other pairs are asked for, nor on how the work is cut.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairhaul.compiled import helper, inline, vector_kernel
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs, Singles, ints
from fairhaul.radio.p452.conditions import Weather, carrier_from, carrier_table, checked
from fairhaul.radio.p452.path import analyse, blend_db, free_space_db, mechanisms_db
from fairhaul.radio.p452.profile import Profile, Survey, profile_in, profile_room, survey
from fairhaul.radio.p452.zones import all_inland
from fairhaul.terrain.course import (
    LEAST_MAST_M,
    MOST_POINTS,
    at_share,
    course_between,
    point_count,
    sample_ground,
    site_table,
)
from fairhaul.terrain.ground import Ground

_PAIRS_PER_SLICE = 10_000
"""Some hundredths of a second of work."""


class _Pairs(NamedTuple):
    sites: NDArray[Any]
    site: Ints
    """Of each antenna."""
    altitude_m: Floats
    ends: Ints
    """The two antennas of each pair, that on the lower-numbered site first."""
    backwards: Bools
    """Whether the second of them sends."""
    gains_dbi: Singles
    carriers: Floats
    excess_db: Singles
    off_tiles: Bools


class PathLosses:
    """Call `fill` once with each of `slices`, on any threads, and then read `excess_db` and `off_tiles`.

    `lat_deg`, `lon_deg` and `altitude_m` (above the sea) describe the antennas. Each row of `pairs` numbers
    a sender and a receiver. `gains_dbi`, the sum of both antennas' gains along the path, is given for each pair or once
    for all. With several frequencies, each pair gets a row of losses: the ground is still read only once.

    All ground counts as inland. Polarisation is horizontal; from 1 GHz it hardly matters.
    """

    excess_db: Singles
    """The loss beyond free space and the gases of standard air. It can be negative. It is 0 within one site."""
    off_tiles: Bools
    """Whether the path crosses ground that no tile gives. Its `excess_db` is then 0, and means nothing."""

    def __init__(
        self,
        ground: Ground,
        lat_deg: ArrayLike,
        lon_deg: ArrayLike,
        altitude_m: ArrayLike,
        pairs: ArrayLike,
        frequency_mhz: ArrayLike,
        gains_dbi: ArrayLike,
        weather: Weather,
    ) -> None:
        antennas, ends = np.array([lat_deg, lon_deg, altitude_m], dtype=float), ints(pairs).reshape(-1, 2)
        count = len(ends)
        each_mhz = np.ravel(frequency_mhz)
        gains = np.array(np.broadcast_to(gains_dbi, count), dtype=np.float32)
        if count and not 0 <= ends.min() <= ends.max() < antennas.shape[1]:
            raise ValueError("a pair names an antenna that does not exist")
        if not (np.isfinite(antennas).all() and np.isfinite(gains).all() and (each_mhz > 0).all()):
            raise ValueError("positions, altitudes and gains must be finite, and frequencies positive")

        places, site = np.unique(antennas[0] + 1j * antennas[1], return_inverse=True)
        backwards = site[ends[:, 0]] > site[ends[:, 1]]
        ends = ints(np.where(backwards[:, None], ends[:, ::-1], ends))
        self.excess_db = np.zeros((count, *np.shape(frequency_mhz)), dtype=np.float32)
        self.off_tiles = np.zeros(count, dtype=bool)
        self.slices = [slice(start, start + _PAIRS_PER_SLICE) for start in range(0, count, _PAIRS_PER_SLICE)]
        self._ground, self._weather = ground, checked(weather)
        self._order = _sharing_order(site, antennas[2], ends)
        self._pairs = _Pairs(
            sites=site_table(ground, places.real, places.imag),
            site=ints(site),
            altitude_m=antennas[2],
            ends=ends,
            backwards=backwards,
            gains_dbi=gains,
            carriers=carrier_table(each_mhz),
            excess_db=self.excess_db.reshape(count, len(each_mhz)),
            off_tiles=self.off_tiles,
        )

    def fill(self, part: slice) -> None:
        """Releases the GIL. A slice is a share of the work, whose results lie anywhere among the pairs."""
        order = np.ascontiguousarray(self._order[part])
        _fill(self._ground, self._pairs, order, self._weather, profile_room(MOST_POINTS), np.empty((2, MOST_POINTS)))


def _sharing_order(site: Longs, altitude_m: Floats, ends: Ints) -> Longs:
    """By the two sites, and then by each antenna's rank among the altitudes of its site."""
    levels, level = np.unique(site + 1j * altitude_m, return_inverse=True)
    rank = level - np.searchsorted(levels.real, site)
    sites, ranks = site.max(initial=0) + 1, rank.max(initial=0) + 1
    near_key, far_key = (site * sites * ranks + rank) * ranks, site * ranks * ranks + rank
    return np.argsort(near_key[ends[:, 0]] + far_key[ends[:, 1]])


@vector_kernel
def _fill(ground: Ground, pairs: _Pairs, order: Longs, weather: Weather, room: Floats, places_deg: Floats) -> None:
    start = 0
    while start < len(order):
        shared = order[start : _run_end(pairs.site, pairs.ends, order, start)]
        start += len(shared)
        near, far = pairs.site[pairs.ends[shared[0], 0]], pairs.site[pairs.ends[shared[0], 1]]
        course = course_between(pairs.sites[near], pairs.sites[far])
        if course.length_m == 0:
            continue
        points, length_km = point_count(course), course.length_m / 1000
        profile = profile_in(room, points, False)
        if not sample_ground(ground, course, profile.ground_m, places_deg):
            for pair in shared:
                pairs.off_tiles[pair] = True
            continue
        for i in range(points):
            profile.distance_km[i] = i * (length_km / (points - 1))
        zones = all_inland(length_km)
        _fill_between_sites(pairs, shared, profile, survey(profile, zones, at_share(course.lat_deg, 0.5)), weather)


@helper
def _fill_between_sites(pairs: _Pairs, order: Longs, profile: Profile, ground: Survey, weather: Weather) -> None:
    start = 0
    while start < len(order):
        shared = order[start : _run_end(pairs.altitude_m, pairs.ends, order, start)]
        start += len(shared)
        near_m = max(pairs.altitude_m[pairs.ends[shared[0], 0]], profile.ground_m[0] + LEAST_MAST_M)
        far_m = max(pairs.altitude_m[pairs.ends[shared[0], 1]], profile.ground_m[-1] + LEAST_MAST_M)
        path = analyse(profile, ground, near_m, far_m, weather)
        for column in range(len(pairs.carriers)):
            carrier = carrier_from(pairs.carriers[column], False)
            free_db = free_space_db(path, carrier, carrier.land_gas_db_km)
            within_sight_db, beyond_db = mechanisms_db(path, carrier)
            for pair in shared:
                gains_dbi, backwards = float(pairs.gains_dbi[pair]), pairs.backwards[pair]
                loss_db = blend_db(path, carrier, within_sight_db, beyond_db, gains_dbi, backwards)
                pairs.excess_db[pair, column] = loss_db - free_db


@inline
def _run_end(value: NDArray[Any], ends: Ints, order: Longs, start: int) -> int:
    """Where the run of pairs stops whose two antennas have the same values as those of the pair at `start`."""
    near, far, end = value[ends[order[start], 0]], value[ends[order[start], 1]], start + 1
    while end < len(order) and value[ends[order[end], 0]] == near and value[ends[order[end], 1]] == far:
        end += 1
    return end
