"""The scene of a request. Requests that differ only in carriers, pins, powers or search share one.

Over terrain they must also agree in bands, widths and stated powers, which decide the paths that are worth tracing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from fairhaul.engine.scene.antennas import Antennas, place_antennas
from fairhaul.engine.scene.mounts import AntennaType, Mount, list_mounts
from fairhaul.engine.scene.patterns import Catalogue, Patterns, VendorCurves
from fairhaul.engine.scene.propagation.choice import models_for
from fairhaul.engine.scene.propagation.losses import Losses, PropagationModel, no_losses
from fairhaul.radio.arrays import Floats, Ints, ints
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Topology

if TYPE_CHECKING:
    from fairhaul.engine.scene.land import Land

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


def scene_of(topology: Topology, parameters: Parameters, vendors: Sequence[AntennaPattern]) -> Scene:
    """Built once for the same content. The topology must be completed."""
    land = _land_under(topology) if parameters.propagation.terrain else None
    vendor_gains_dbi = {vendor.name: vendor.gain_dbi for vendor in vendors}
    mounts = list_mounts(topology, parameters, vendor_gains_dbi, land.ground_m if land else {})
    places = sorted([site.id for site in topology.sites] + [station.id for station in topology.external_stations])
    xpd_db = parameters.polarization.boresight_xpd_db, parameters.polarization.far_xpd_db
    catalogue = Catalogue(tuple(map(VendorCurves.of, vendors)), *xpd_db)
    models = models_for(topology, parameters, catalogue, land)
    return build_scene(mounts, tuple(places), catalogue, models, parameters.satellite.longitude_deg, land)


def _land_under(topology: Topology) -> "Land":
    from fairhaul.engine.scene.land import land_under

    return land_under(topology)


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
