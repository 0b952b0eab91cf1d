"""How often rain and multipath take more than a fade margin, and the margin that an availability calls for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.downlinks import downlinks
from fairhaul.engine.model.options import VERTICAL
from fairhaul.engine.model.paths import LINK, TERMINAL, Path
from fairhaul.engine.scene.antennas import POSITION, Antennas
from fairhaul.radio.arrays import Floats, Ints, ints
from fairhaul.radio.multipath import Fading, Hop, occurrence_percent, outage_percent, required_margin_db
from fairhaul.radio.rain import SLANT_RANGE_PERCENT, slant_outage_percent, slant_rain_db, terrestrial_outage_percent
from fairhaul.schema.parameters import Parameters

CLIMATE_FIELDS = ("rain_rate_mm_h", "rain_height_m", "dn1", "roughness_m")
_VERTICAL_TILT_DEG, _HORIZONTAL_TILT_DEG = 90.0, 0.0


class _Geometry(NamedTuple):
    """Arrays are by path. A path with one antenna on the ground has both ends there."""

    distance_m: Floats
    tx_altitude_m: Floats
    rx_altitude_m: Floats
    lat_deg: Floats
    lon_deg: Floats
    """Of its middle."""


@dataclass(frozen=True)
class Outages:
    paths: Sequence[Path]
    antennas: Antennas
    channels: Channels
    decisions: Decisions
    kind: Ints
    """By tuning."""
    parameters: Parameters

    @cached_property
    def climate(self) -> dict[str, Floats]:
        """By path, each of `CLIMATE_FIELDS` that is given or can be looked up."""
        propagation, found = self.parameters.propagation, {}
        if propagation.climate is not None:
            from fairhaul.radio.climate import climate_at

            found = climate_at(self._geometry.lat_deg, self._geometry.lon_deg)._asdict()
        given = {field: value for field in CLIMATE_FIELDS if (value := getattr(propagation, field)) is not None}
        return found | {field: np.full(len(self.paths), value) for field, value in given.items()}

    def percent(self, tunings: Ints, margin_db: Floats) -> tuple[Floats, Ints]:
        """The share of a year, or NaN where no weather is known; and -1 or 1 where the truth lies under or over it.

        Rain alone stops at the ends of its model's range. With multipath it is continued, so that the two can be added.
        """
        percent, beyond = np.full(len(tunings), np.nan), np.zeros(len(tunings), dtype=np.int32)
        links, dishes, rains = (
            self.kind[tunings] == LINK,
            self.kind[tunings] == TERMINAL,
            "rain_rate_mm_h" in self.climate,
        )
        if links.any() and "dn1" in self.climate:
            percent[links] = outage_percent(margin_db[links], *self._hops(tunings[links]))
        elif links.any() and rains:
            hop, fading = self._hops(tunings[links])
            rain = hop.frequency_mhz, hop.distance_m, fading.tilt_deg, fading.rain_rate_mm_h
            percent[links], beyond[links] = terrestrial_outage_percent(margin_db[links], *rain)
        if dishes.any() and rains:
            percent[dishes], beyond[dishes] = slant_outage_percent(margin_db[dishes], *self._slants(tunings[dishes]))
        return percent, beyond

    def required_db(self, availability_percent: Floats) -> Floats:
        """The fade margin with which each tuning has the availability beside it."""
        margin_db = np.zeros(len(self.kind))
        links, dishes = (ints(np.flatnonzero(self.kind == kind)) for kind in (LINK, TERMINAL))
        if len(links):
            margin_db[links] = required_margin_db(availability_percent[links], *self._hops(links))
        if len(dishes) and "rain_rate_mm_h" in self.climate:
            percent = np.clip(100 - availability_percent[dishes], *SLANT_RANGE_PERCENT)
            margin_db[dishes] = slant_rain_db(percent, *self._slants(dishes))
        return margin_db

    @cached_property
    def _geometry(self) -> _Geometry:
        mounts = [[path.tx or path.rx, path.rx or path.tx] for path in self.paths]
        lat, lon, altitude_m = np.array([[(m.lat, m.lon, m.altitude_m) for m in ends if m] for ends in mounts]).T
        position_m = self.antennas.rows[:, POSITION]
        span_m = position_m[[p.rx_antenna for p in self.paths]] - position_m[[p.tx_antenna for p in self.paths]]
        distance_m = np.linalg.norm(span_m, axis=1) * [bool(path.tx and path.rx) for path in self.paths]
        middle_lon = lon[0] + ((lon[1] - lon[0] + 180) % 360 - 180) / 2
        return _Geometry(distance_m, altitude_m[0], altitude_m[1], lat.mean(axis=0), middle_lon)

    def _frequency_mhz(self, tunings: Ints) -> Floats:
        return self.channels.centre_mhz[self.decisions.tuning_channel[tunings]]

    def _hops(self, tunings: Ints) -> tuple[Hop, Fading]:
        path = self.decisions.tuning_path[tunings]
        climate = {field: values[path] for field, values in self.climate.items()}
        hop = Hop(self._frequency_mhz(tunings), *(column[path] for column in self._geometry[:-1]))
        occurrence = occurrence_percent(hop, climate["dn1"], climate.get("roughness_m")) if "dn1" in climate else 0.0
        # Horizontal fades more, so it stands for unknown.
        vertical = self.decisions.tuning_polarization[tunings] == VERTICAL
        tilt_deg = np.where(vertical, _VERTICAL_TILT_DEG, _HORIZONTAL_TILT_DEG)
        return hop, Fading(occurrence, climate.get("rain_rate_mm_h", 0.0), tilt_deg)

    def _slants(self, tunings: Ints) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
        path, frequency_mhz, geometry = (
            self.decisions.tuning_path[tunings],
            self._frequency_mhz(tunings),
            self._geometry,
        )
        found = downlinks([self.paths[dish] for dish in path], list(frequency_mhz[:, None]), self.parameters)
        rain = self.climate["rain_height_m"][path], self.climate["rain_rate_mm_h"][path]
        return frequency_mhz, found.elevation_deg, geometry.lat_deg[path], geometry.rx_altitude_m[path], *rain
