"""Which propagation models a request asks for."""

from fairhaul.engine.scene.patterns import Catalogue
from fairhaul.engine.scene.propagation.free_space import FreeSpace
from fairhaul.engine.scene.propagation.listed import Entry, ListedLosses
from fairhaul.engine.scene.propagation.losses import PropagationModel
from fairhaul.engine.scene.propagation.one_signal import OneSignal
from fairhaul.engine.scene.propagation.smooth_earth import SmoothEarth
from fairhaul.network.network import Network


def models_for(network: Network, catalogue: Catalogue) -> tuple[PropagationModel, ...]:
    """In the order in which they are applied. Where two give a pair of antennas a loss, the later one wins."""
    topology, propagation, land = network.topology, network.parameters.propagation, network.land
    models: list[PropagationModel] = [FreeSpace(propagation.gas)]
    if propagation.earth_curvature or land:
        models.append(SmoothEarth(propagation.effective_earth_radius_km))
    if land:
        from fairhaul.engine.scene.propagation.over_terrain import OverTerrain
        from fairhaul.engine.scene.propagation.uses import list_uses

        models.append(OverTerrain(land, propagation.time_percent, list_uses(network), catalogue))
    if topology.path_losses:
        entries = [Entry(loss.a, loss.b, loss.loss_db, tuple(loss.terrain_m or ())) for loss in topology.path_losses]
        models.append(ListedLosses(tuple(entries), propagation.effective_earth_radius_km))
    if network.routes:
        models.append(OneSignal.of(network))
    return tuple(models)
