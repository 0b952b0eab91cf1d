"""The scene of a request. Requests that differ only in carriers, pins, powers or search share one.

Over terrain they must also agree in bands, widths and stated powers, which decide the paths that are worth tracing.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from fairhaul.engine.scene.antennas import Antennas, place_antennas
from fairhaul.engine.scene.mounts import AntennaType, Mount, list_mounts
from fairhaul.engine.scene.patterns import Catalogue, Patterns, VendorCurves
from fairhaul.engine.scene.propagation.choice import models_for
from fairhaul.engine.scene.propagation.losses import Losses, PropagationModel, no_losses
from fairhaul.network.network import Network
from fairhaul.radio.arrays import Floats, Ints, ints

if TYPE_CHECKING:
    from fairhaul.network.land import Land

_KEPT_SCENES = 2
"""A network and one variant of it. The scene of 100,000 links takes about 50 MB, and 16 bytes for each traced path."""


@dataclass(frozen=True, eq=False)
class Scene:
    mounts: tuple[Mount, ...]
    places: tuple[str, ...]
    """The ids of sites and external stations, sorted."""
    antennas: Antennas
    losses: Losses
    catalogue: Catalogue
    types: tuple[AntennaType, ...]
    type_of: Ints
    """For each antenna, its entry in `types`."""
    land: "Land | None"
    """None without terrain."""

    def patterns_at(self, antenna: Ints, centres_mhz: Floats, channel: Ints) -> tuple[Patterns, Ints]:
        """The patterns of some antennas, each on the channel beside it, and which of them each has."""
        count = len(centres_mhz)
        key = self.type_of[antenna].astype(np.int64) * count + channel
        distinct, entry = np.unique(key, return_inverse=True)
        wanted = [(self.types[each // count], float(centres_mhz[each % count])) for each in distinct.tolist()]
        patterns, number = self.catalogue.tabulate(wanted)
        return patterns, number[entry]


_SCENES: WeakKeyDictionary[Network, Scene] = WeakKeyDictionary()
"""Spares each later problem of one network the search by content."""


def scene_of(network: Network) -> Scene:
    """Built once for the same content."""
    if network not in _SCENES:
        parameters, places = network.parameters, sorted(place.id for place in network.topology.places())
        xpd_db = parameters.polarization.boresight_xpd_db, parameters.polarization.far_xpd_db
        catalogue = Catalogue(tuple(map(VendorCurves.of, network.antennas)), *xpd_db)
        surroundings = models_for(network, catalogue), parameters.satellite.longitude_deg, network.land
        _SCENES[network] = build_scene(list_mounts(network), tuple(places), catalogue, *surroundings)
    return _SCENES[network]


@lru_cache(maxsize=_KEPT_SCENES)
def build_scene(
    mounts: tuple[Mount, ...],
    places: tuple[str, ...],
    catalogue: Catalogue,
    models: tuple[PropagationModel, ...],
    satellite_lon_deg: float,
    land: "Land | None",
) -> Scene:
    antennas = place_antennas(mounts, {place: number for number, place in enumerate(places)}, satellite_lon_deg)
    losses = no_losses(len(mounts))
    for model in models:
        losses = model.add_to(losses, mounts, antennas)
    types: dict[AntennaType, int] = {}
    type_of = ints([types.setdefault(mount.type, len(types)) for mount in mounts])
    return Scene(mounts, places, antennas, losses, catalogue, tuple(types), type_of, land)
