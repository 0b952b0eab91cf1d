"""Whether a plan is made over terrain."""

from fairhaul.schema.parameters import Parameters
from fairhaul.terrain.setting import terrain_folder


def with_terrain_decided(parameters: Parameters, otherwise: bool | None = None) -> Parameters:
    """If left open, terrain is as `otherwise` says, or else on for a live network where a folder of tiles is set."""
    if parameters.propagation.terrain is not None:
        return parameters
    on = parameters.is_live() and terrain_folder() is not None if otherwise is None else otherwise
    return parameters.model_copy(update={"propagation": parameters.propagation.model_copy(update={"terrain": on})})
