"""What the satellite puts into each terminal. It is no part of the scene, since it disturbs nothing on the ground."""

from dataclasses import dataclass

import numpy as np

from fairhaul.engine.model.channels import offered
from fairhaul.engine.model.paths import Path
from fairhaul.engine.scene.propagation.free_space import spread_m2
from fairhaul.radio.arrays import Floats, to_db
from fairhaul.radio.gas import slant_gas_db
from fairhaul.radio.geometry import look_angles
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Terminal


@dataclass(frozen=True)
class Downlinks:
    """The terms of some terminals' link budgets, each at one frequency."""

    distance_m: Floats
    elevation_deg: Floats
    beam_gain_dbi: Floats
    free_space_loss_db: Floats
    gas_loss_db: Floats
    signal_dbw: Floats
    other_beams_dbw: Floats


def downlinks(paths: list[Path], frequency_mhz: list[Floats], parameters: Parameters) -> Downlinks:
    """For each of the terminals' paths at each of its frequencies, one after another. There must be at least one."""
    satellite, columns = parameters.satellite, []
    for path, own_mhz in zip(paths, frequency_mhz, strict=True):
        terminal, dish = path.owner, path.rx
        assert isinstance(terminal, Terminal) and dish is not None
        beam_dbi = _by_carrier(terminal.beam_gain_dbi, satellite.beam_gain_dbi, terminal, own_mhz, parameters)
        ratio_db = _by_carrier(
            terminal.carrier_to_interference_db, satellite.carrier_to_interference_db, terminal, own_mhz, parameters
        )
        values = own_mhz, dish.lat, dish.lon, dish.altitude_m, dish.type.gain_dbi - dish.feeder_loss_db
        columns.append(np.broadcast_arrays(*values, beam_dbi, ratio_db))
    centre_mhz, lat, lon, altitude_m, dish_gain_db, beam_gain_dbi, beams_ratio_db = np.concatenate(columns, axis=1)
    _, elevation_deg, distance_m = look_angles(lat, lon, altitude_m, satellite.longitude_deg)
    gas_db = slant_gas_db(centre_mhz, elevation_deg) if parameters.propagation.gas else np.zeros_like(centre_mhz)
    free_space_db = to_db(distance_m**2 / spread_m2(centre_mhz))
    signal_dbw = satellite.tx_power_dbw + beam_gain_dbi - free_space_db - gas_db + dish_gain_db
    return Downlinks(
        distance_m, elevation_deg, beam_gain_dbi, free_space_db, gas_db, signal_dbw, signal_dbw - beams_ratio_db
    )


def _by_carrier(
    given: float | list[float] | None, default: float, terminal: Terminal, frequency_mhz: Floats, parameters: Parameters
) -> float | Floats:
    """A terminal's value at each frequency: that of the nearest carrier, or the last in its list."""
    if not isinstance(given, list):
        return default if given is None else given
    centres_mhz = np.array([[c.centre_mhz for c in pair] for pair in offered(terminal.carriers or parameters.carriers)])
    nearest = np.abs(frequency_mhz[:, None, None] - centres_mhz).min(axis=2).argmin(axis=1)
    return np.asarray(np.array(given)[np.minimum(nearest, len(given) - 1)])
