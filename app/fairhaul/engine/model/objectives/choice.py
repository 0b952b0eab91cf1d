"""Which objective is in force."""

from collections.abc import Sequence

from fairhaul.engine.model.needs import Needs
from fairhaul.engine.model.objectives.availability import Availability
from fairhaul.engine.model.objectives.degradation import Degradation
from fairhaul.engine.model.objectives.demand import Demand
from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.objectives.sinr import Sinr
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.receivers import Receivers
from fairhaul.schema.parameters import Parameters


def objective_for(parameters: Parameters, receivers: Receivers, paths: Sequence[Path], needs: Needs) -> Objective:
    """The parameters must be completed."""
    if parameters.objective == "degradation":
        return Degradation(receivers, parameters.tolerance_db)
    if parameters.objective == "availability":
        return Availability(receivers, parameters.tolerance_db, needs)
    if parameters.demand_mbps is not None:
        return Demand(receivers, parameters.tolerance_db, paths, parameters.demand_mbps)
    return Sinr(receivers, parameters.tolerance_db)
