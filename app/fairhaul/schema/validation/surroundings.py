"""Terrain and weather that a request asks for and cannot have."""

from collections.abc import Iterator

from fairhaul.errors import Fault, InvalidInputError, NoClimateError, TerrainError
from fairhaul.schema.parameters import Parameters, Propagation
from fairhaul.schema.terrain_choice import with_terrain_decided
from fairhaul.schema.topology import Topology
from fairhaul.terrain.setting import required_folder

_GIVE_WEATHER = (
    'give propagation.rain_rate_mm_h, propagation.dn1 or both, or set propagation.climate to "itu" to look them up'
)


def weather_faults(parameters: Parameters) -> Iterator[Fault]:
    """Pointers are relative to the parameters."""
    propagation = parameters.propagation
    if not Propagation.has_weather(propagation):
        if parameters.objective == "availability":
            yield Fault("/objective", f"the availability objective needs a climate: {_GIVE_WEATHER}")
        if parameters.power == "least":
            yield Fault("/power", f"least power needs a climate: {_GIVE_WEATHER}")
    if propagation.roughness_m is not None and propagation.dn1 is None and propagation.climate is None:
        yield Fault("/propagation/roughness_m", "roughness_m is for multipath, which also needs propagation.dn1")
    if propagation.climate is not None:
        from fairhaul.radio.climate import climate_at

        try:
            climate_at(0.0, 0.0)
        except NoClimateError as error:
            yield Fault("/propagation/climate", f"{error}. Or give propagation.rain_rate_mm_h and dn1 in its place")


def terrain_faults(topology: Topology, parameters: Parameters) -> Iterator[Fault]:
    """Reads the tiles under a topology. Both models must be sound."""
    if not with_terrain_decided(parameters).propagation.terrain:
        return
    from fairhaul.terrain.area import area_around
    from fairhaul.terrain.checking import check_tiles

    places = topology.places()
    try:
        check_tiles(required_folder(), area_around([place.lat for place in places], [place.lon for place in places]))
    except (TerrainError, InvalidInputError) as error:
        yield Fault("/parameters/propagation/terrain", f"{error}. To plan without it, set propagation.terrain to false")
