"""Which propagation models a request asks for."""

from fairhaul.engine.scene.propagation.free_space import FreeSpace
from fairhaul.engine.scene.propagation.listed import Entry, ListedLosses
from fairhaul.engine.scene.propagation.losses import PropagationModel
from fairhaul.engine.scene.propagation.smooth_earth import SmoothEarth
from fairhaul.schema.parameters import Propagation
from fairhaul.schema.topology import Topology


def models_for(topology: Topology, propagation: Propagation) -> tuple[PropagationModel, ...]:
    """In the order in which they are applied. Where two give a pair of antennas a loss, the later one wins."""
    models: list[PropagationModel] = [FreeSpace(propagation.gas)]
    if propagation.earth_curvature:
        models.append(SmoothEarth(propagation.effective_earth_radius_km))
    if topology.path_losses:
        entries = [Entry(loss.a, loss.b, loss.loss_db, tuple(loss.terrain_m or ())) for loss in topology.path_losses]
        models.append(ListedLosses(tuple(entries), propagation.effective_earth_radius_km))
    return tuple(models)
