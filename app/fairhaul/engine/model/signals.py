"""What each tuning receives when nothing interferes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairhaul.engine.model.channels import Channels, offered
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.physics import NEPERS_PER_DB, NOWHERE, SCALE, Physics
from fairhaul.engine.model.scene import POSITION
from fairhaul.radio.arrays import Floats, from_db, owners, to_db
from fairhaul.radio.gas import slant_gas_db
from fairhaul.radio.geometry import look_angles
from fairhaul.schema.base import NOISE_BANDWIDTH_MHZ
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Terminal


@dataclass(frozen=True)
class Signals:
    """Distances and elevations are by path, everything else by tuning."""

    distance_m: Floats
    elevation_deg: Floats
    """Of the satellite; 0 for a link."""
    extra_loss_db: Floats
    tx_gain_dbi: Floats
    gas_loss_db: Floats
    signal_w: Floats
    noise_w: Floats
    other_beams_w: Floats


def build_signals(
    paths: Sequence[Path], physics: Physics, channels: Channels, decisions: Decisions, parameters: Parameters
) -> Signals:
    path, channel, satellite = decisions.tuning_path, decisions.tuning_channel, parameters.satellite
    distance_m = np.maximum(np.linalg.norm(physics.rx[:, POSITION] - physics.tx[:, POSITION], axis=1), 1.0)
    power_w = physics.tx[:, SCALE].copy()
    tx_gain_dbi = to_db(physics.peak_gain[physics.tx_pattern])
    gas_loss_db = physics.gas_per_m[channel] * distance_m[path] / NEPERS_PER_DB
    beams_ratio_db = np.full(len(path), np.inf)
    elevation_deg = np.zeros(len(paths))

    dishes = [(index, p.owner, p.rx) for index, p in enumerate(paths) if isinstance(p.owner, Terminal) and p.rx]
    where = np.array([(end.lat, end.lon, end.altitude_m) for _, _, end in dishes]).reshape(-1, 3)
    elevation_deg[[index for index, _, _ in dishes]] = look_angles(*where.T, satellite.longitude_deg)[1]  # type: ignore[call-arg]
    on_satellite = np.zeros(len(path), dtype=bool)
    for index, terminal, _ in dishes:
        own = slice(decisions.first_tuning[index], decisions.first_tuning[index + 1])
        frequency_mhz = channels.centre_mhz[channel[own]]
        power_w[index], on_satellite[own] = from_db(satellite.tx_power_dbw), True
        tx_gain_dbi[own] = _by_carrier(
            terminal.beam_gain_dbi, satellite.beam_gain_dbi, terminal, frequency_mhz, parameters
        )
        beams_ratio_db[own] = _by_carrier(
            terminal.carrier_to_interference_db,
            satellite.carrier_to_interference_db,
            terminal,
            frequency_mhz,
            parameters,
        )
    if parameters.propagation.gas and dishes:
        slant = (channels.centre_mhz[channel[on_satellite]], elevation_deg[path[on_satellite]])
        gas_loss_db[on_satellite] = slant_gas_db(*slant)

    extra_loss_db = _own_path_loss_db(physics)
    by_path = power_w * physics.rx[:, SCALE] * from_db(-extra_loss_db) / distance_m**2
    gains = from_db(tx_gain_dbi - gas_loss_db) * physics.peak_gain[physics.rx_pattern]
    signal_w = np.maximum(by_path[path] * gains * channels.spread[channel], 1e-60)
    noise_w = from_db([p.rx.noise_dbw if p.rx else 0.0 for p in paths])[path] * channels.width_mhz[channel]
    return Signals(
        distance_m=distance_m,
        elevation_deg=elevation_deg,
        extra_loss_db=extra_loss_db,
        tx_gain_dbi=tx_gain_dbi,
        gas_loss_db=gas_loss_db,
        signal_w=signal_w,
        noise_w=noise_w / NOISE_BANDWIDTH_MHZ,
        other_beams_w=signal_w * from_db(-beams_ratio_db),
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


def _own_path_loss_db(physics: Physics) -> Floats:
    """The listed loss between the two ends of each path."""
    pairs = zip(owners(physics.first_loss).tolist(), physics.loss_place.tolist(), strict=True)
    loss_db = dict(zip(pairs, (-to_db(physics.loss_gain)).tolist(), strict=True))
    ends = zip(physics.tx_place.tolist(), physics.rx_place.tolist(), strict=True)
    return np.array([0.0 if NOWHERE in pair else loss_db.get(pair, 0.0) for pair in ends])
