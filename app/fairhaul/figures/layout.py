"""Where things go on a map: kilometres east and north of the network's centre."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fairhaul.radio.arrays import Floats
from fairhaul.schema.plan import LinkResult
from fairhaul.schema.topology import ExternalStation, Site, Topology

_KM_PER_DEG = 111.2
_LANE_SHARE = 0.007
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


class Layout:
    def __init__(self, topology: Topology) -> None:
        places: list[Site | ExternalStation] = [*topology.sites, *topology.external_stations]
        lat_deg, lon_deg = np.array([(place.lat, place.lon) for place in places]).T
        lon_deg = (lon_deg - lon_deg[0] + 180) % 360 - 180 + lon_deg[0]  # Unbroken across the date line.
        centre_lat_deg, centre_lon_deg = (lat_deg.min() + lat_deg.max()) / 2, (lon_deg.min() + lon_deg.max()) / 2
        east_deg = (lon_deg - centre_lon_deg) * np.cos(np.radians(centre_lat_deg))
        points_km = _KM_PER_DEG * np.column_stack([east_deg, lat_deg - centre_lat_deg])
        self.centre_deg = float(centre_lat_deg), float((centre_lon_deg + 180) % 360 - 180)
        self.extent_km: Floats = np.maximum(np.ptp(points_km, axis=0), 0.1)
        self._points_km: Floats = points_km
        self._links = topology.links
        self._index = {place.id: index for index, place in enumerate(places)}

    def points_km(self, ids: Sequence[str]) -> Floats:
        return self._points_km[[self._index[name] for name in ids]]

    def free_side(self, place: str, *, taken_below: bool) -> tuple[int, int]:
        """The step east and north that leads furthest from the hops at a place: where its name can stand."""
        far_ends = [link.b if link.a == place else link.a for link in self._links if place in (link.a, link.b)]
        taken = np.vstack([self.points_km(far_ends) - self.points_km([place]), *[(0, -1)] * taken_below])
        nearness = (_unit(_SIDES) @ _unit(taken).T).max(axis=1, initial=0.0)
        east, north = _SIDES[nearness.argmin()]
        return int(east), int(north)

    def halves_km(self, rows: Sequence[LinkResult]) -> Floats:
        """For each row, the half of its hop that starts at the transmitter, as (rows, 2 ends, 2 coordinates).

        Parallel hops, and the two polarisations of one, lie in lanes side by side.
        """
        start, end = self.points_km([row.from_ for row in rows]), self.points_km([row.to for row in rows])
        along = end - start
        aside = _unit(along)[:, ::-1] * (-1, 1)
        shift = aside * (_lanes(rows) * _LANE_SHARE * self.extent_km.max())[:, None]
        return np.stack([start + shift, start + along / 2 + shift], axis=1)


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None])


def _lanes(rows: Sequence[LinkResult]) -> Floats:
    """How many lanes to the left of its sites' line each row lies, looking from its transmitter."""
    bundles: dict[frozenset[str], dict[tuple[str, str | None], int]] = defaultdict(dict)
    placed = []
    for row in rows:
        bundle = bundles[frozenset((row.from_, row.to))]
        placed.append((bundle.setdefault((row.link, row.polarization), len(bundle)), bundle, row.from_ < row.to))
    return np.array([(lane - (len(bundle) - 1) / 2) * (1 if forward else -1) for lane, bundle, forward in placed])
