"""Puts the antennas of a list of paths in space, and builds the tables that the physics reads."""

from collections.abc import Mapping, Sequence

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.paths import AntennaType, End, Path
from fairhaul.engine.model.physics import AIM_X, AIM_Z, ALTITUDE, NEPERS_PER_DB, NOWHERE, SCALE, Physics, X, Z
from fairhaul.radio.antennas import Pattern, measured_pattern, reference_pattern
from fairhaul.radio.arrays import Floats, Ints, from_db, ints, offsets
from fairhaul.radio.diffraction import bullington_db
from fairhaul.radio.gains import gain_table
from fairhaul.radio.gas import gas_db_per_km
from fairhaul.radio.geometry import ecef_m, pointing, satellite_ecef_m
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, PathLoss, Terminal

POSITION, AIM = slice(X, Z + 1), slice(AIM_X, AIM_Z + 1)


def build_physics(
    paths: Sequence[Path],
    places: Mapping[str, int],
    losses: Sequence[PathLoss],
    channels: Channels,
    decisions: Decisions,
    parameters: Parameters,
    antennas: Mapping[str, AntennaPattern],
) -> Physics:
    senders, receivers = ([path.tx for path in paths], [path.rx for path in paths])
    tx, rx = _antenna_rows(paths, parameters.satellite.longitude_deg)
    catalogue = _Catalogue(antennas)
    tx_pattern, rx_pattern = (catalogue.number(ends, channels, decisions) for ends in (senders, receivers))
    propagation, polarization = parameters.propagation, parameters.polarization
    gas_db_km = gas_db_per_km(channels.centre_mhz) if propagation.gas else np.zeros_like(channels.centre_mhz)
    listed = _listed_losses(losses, paths, places, channels, decisions, propagation.effective_earth_radius_km)
    radios: dict[tuple[int, bool], int] = {}
    return Physics(
        tx=tx,
        rx=rx,
        tx_place=ints([places[end.place] if end else NOWHERE for end in senders]),
        rx_place=ints([places[end.place] if end else NOWHERE for end in receivers]),
        radio=ints(
            [
                -1
                if isinstance(path.owner, ExternalStation)
                else radios.setdefault((id(path.owner), path.reverse), len(radios))
                for path in paths
            ]
        ),
        tx_pattern=tx_pattern,
        rx_pattern=rx_pattern,
        gains=gain_table(catalogue.patterns),
        peak_gain=from_db(catalogue.peak_dbi),
        cross_pattern=ints(catalogue.cross),
        gas_per_m=gas_db_km * NEPERS_PER_DB / 1000,
        first_loss=offsets(np.bincount([place for place, _, _ in listed], minlength=len(places))),
        loss_place=ints([other for _, other, _ in listed]),
        loss_gain=from_db([-loss_db for _, _, loss_db in listed]),
        earth_radius_m=propagation.effective_earth_radius_km * 1000.0 * propagation.earth_curvature,
        polarized=polarization.mode != "ignore",
        boresight_cross=float(from_db(-polarization.boresight_xpd_db)),
        far_cross=float(from_db(-polarization.far_xpd_db)),
        xpic_gain=float(from_db(-polarization.xpic_gain_db)),
    )


def _antenna_rows(paths: Sequence[Path], satellite_lon_deg: float) -> tuple[Floats, Floats]:
    """A row for each path's transmitter and receiver. A terminal's transmitter is the satellite, with no power."""
    tx, rx = _placed([path.tx or path.rx for path in paths]), _placed([path.rx or path.tx for path in paths])
    tx[:, SCALE] *= from_db([path.tx.tx_power_dbw if path.tx else -np.inf for path in paths])
    tx[[isinstance(path.owner, Terminal) for path in paths], POSITION] = satellite_ecef_m(satellite_lon_deg)
    span_m = rx[:, POSITION] - tx[:, POSITION]
    tx[:, AIM] = span_m / np.maximum(np.linalg.norm(span_m, axis=1, keepdims=True), 1e-9)
    rx[:, AIM] = -tx[:, AIM]
    for index, path in enumerate(paths):
        if isinstance(station := path.owner, ExternalStation):
            aim = pointing(station.lat, station.lon, station.azimuth_deg, station.elevation_deg)
            tx[index, AIM] = rx[index, AIM] = aim
    return tx, rx


def _placed(ends: Sequence[End | None]) -> Floats:
    lat, lon, altitude_m, feeder_db = np.array([(e.lat, e.lon, e.altitude_m, e.feeder_loss_db) for e in ends if e]).T
    rows = np.zeros((len(ends), ALTITUDE + 1))
    rows[:, POSITION], rows[:, SCALE], rows[:, ALTITUDE] = ecef_m(lat, lon, altitude_m), from_db(-feeder_db), altitude_m
    return rows


class _Catalogue:
    """The distinct patterns in use."""

    def __init__(self, antennas: Mapping[str, AntennaPattern]) -> None:
        self._antennas = antennas
        self._numbers: dict[object, int] = {}
        self.patterns: list[Pattern] = []
        self.peak_dbi: list[float] = []
        self.cross: list[int] = []

    def number(self, ends: Sequence[End | None], channels: Channels, decisions: Decisions) -> Ints:
        """The pattern of each tuning's antenna. Paths without one get pattern 0, which is never read."""
        kinds: dict[AntennaType | None, int] = {}
        kind = np.array([kinds.setdefault(end and end.antenna, len(kinds)) for end in ends], dtype=np.int64)
        count = len(channels.centre_mhz)
        pairs, pair_of = np.unique(kind[decisions.tuning_path] * count + decisions.tuning_channel, return_inverse=True)
        types = list(kinds)
        numbers = [self._find(types[pair // count], float(channels.centre_mhz[pair % count])) for pair in pairs]
        return ints(numbers)[pair_of]

    def _find(self, antenna: AntennaType | None, frequency_mhz: float) -> int:
        if antenna is None:
            return 0
        vendor = self._antennas.get(antenna.pattern)
        if vendor is None:
            pattern = reference_pattern(antenna.pattern, antenna.gain_dbi, antenna.diameter_m, frequency_mhz)
            return self._numbers[pattern] if pattern in self._numbers else self._add(pattern, pattern, antenna)
        if antenna not in self._numbers:
            cross = -1
            if vendor.cross_polar_db is not None:
                pattern = measured_pattern(antenna.gain_dbi, vendor.angles_deg, vendor.cross_polar_db)
                cross = self._add((antenna, "cross"), pattern, antenna)
            self._add(
                antenna, measured_pattern(antenna.gain_dbi, vendor.angles_deg, vendor.co_polar_db), antenna, cross
            )
        return self._numbers[antenna]

    def _add(self, key: object, pattern: Pattern, antenna: AntennaType, cross: int = -1) -> int:
        self._numbers[key] = len(self.patterns)
        self.patterns.append(pattern)
        self.peak_dbi.append(antenna.gain_dbi)
        self.cross.append(cross)
        return self._numbers[key]


def _listed_losses(
    losses: Sequence[PathLoss],
    paths: Sequence[Path],
    places: Mapping[str, int],
    channels: Channels,
    decisions: Decisions,
    earth_radius_km: float,
) -> list[tuple[int, int, float]]:
    """Sorted rows of place, other place and loss, in both directions.

    Terrain is judged between the highest antennas of the two places, at the lowest frequency that either may use:
    the least loss that any of their signals meets.
    """
    if not losses:
        return []
    lowest_mhz = np.minimum.reduceat(channels.centre_mhz[decisions.tuning_channel], decisions.first_tuning[:-1])
    highest: dict[str, End] = {}
    frequency_mhz: dict[str, float] = {}
    for path, path_mhz in zip(paths, lowest_mhz, strict=True):
        for end in filter(None, (path.tx, path.rx)):
            highest[end.place] = max(highest.get(end.place, end), end, key=lambda end: end.altitude_m)
            frequency_mhz[end.place] = min(frequency_mhz.get(end.place, path_mhz), path_mhz)
    rows = set()
    for loss in losses:
        if loss.a in highest and loss.b in highest:
            path_mhz = min(frequency_mhz[loss.a], frequency_mhz[loss.b])
            loss_db = loss.loss_db + _terrain_db(loss, highest[loss.a], highest[loss.b], path_mhz, earth_radius_km)
            rows |= {(places[loss.a], places[loss.b], loss_db), (places[loss.b], places[loss.a], loss_db)}
    return sorted(rows)


def _terrain_db(loss: PathLoss, a: End, b: End, frequency_mhz: float, earth_radius_km: float) -> float:
    distance_m = float(np.linalg.norm(ecef_m(a.lat, a.lon, 0.0) - ecef_m(b.lat, b.lon, 0.0)))
    if loss.terrain_m is None or distance_m < 1:
        return 0.0
    steps_m = np.linspace(0, distance_m, len(loss.terrain_m))
    ground_m = np.array(loss.terrain_m)
    return float(bullington_db(frequency_mhz, steps_m, ground_m, a.altitude_m, b.altitude_m, earth_radius_km))
