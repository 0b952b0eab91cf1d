"""What a request can name: bands, presets and profiles. They hold nothing of the user's, so they need no key."""

from typing import get_args

from fastapi import APIRouter

from fairhaul.radio.bands import Band, bands
from fairhaul.radio.rasters import rasters
from fairhaul.schema.base import Output
from fairhaul.schema.parameters import Parameters, Profile
from fairhaul.schema.terrain_choice import with_terrain_decided

router = APIRouter(prefix="/v1/catalogue", tags=["examples"])


class ListedPreset(Output):
    """A paired raster, which `carriers.preset` can name."""

    name: str
    width_mhz: float
    pairs: int
    spacing_mhz: float
    verified: bool
    """False if it was not checked against any rule or register."""
    evidence: str
    """How far it was checked: `rule`, `licences`, `grid`, `second-hand`, `derived` or `unverified`."""


class ListedBand(Output):
    """A band, which a link's `band` can name."""

    name: str
    low_mhz: float
    high_mhz: float
    presets: list[ListedPreset]


class Catalogue(Output):
    """The bands from the lowest up, and the profiles."""

    bands: list[ListedBand]
    profiles: dict[Profile, Parameters]
    """The parameters of a request that gives nothing but the profile."""


def _listed(band: Band) -> ListedBand:
    own = [raster for raster in rasters().values() if raster.band is band]
    presets = [ListedPreset.model_validate(raster, from_attributes=True) for raster in own]
    return ListedBand(name=band.name, low_mhz=band.low_mhz, high_mhz=band.high_mhz, presets=presets)


@router.get("")
def get_catalogue() -> Catalogue:
    """The bands with their presets, and the values of each profile."""
    profiles = {name: with_terrain_decided(Parameters.model_validate({"profile": name})) for name in get_args(Profile)}
    return Catalogue(bands=[_listed(band) for band in bands()], profiles=profiles)
