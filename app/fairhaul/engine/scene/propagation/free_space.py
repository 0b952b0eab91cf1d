"""Free space, and the gases of the standard atmosphere."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairhaul.engine.scene.antennas import Antennas
from fairhaul.engine.scene.mounts import Mount
from fairhaul.engine.scene.propagation.losses import Losses
from fairhaul.radio.arrays import LIGHT_SPEED_M_S, Floats
from fairhaul.radio.gas import gas_db_per_km


@dataclass(frozen=True)
class FreeSpace:
    gas: bool

    def add_to(self, losses: Losses, mounts: Sequence[Mount], antennas: Antennas) -> Losses:
        return losses._replace(gas=self.gas)


def wavelength_m(frequency_mhz: Floats) -> Floats:
    return LIGHT_SPEED_M_S / (frequency_mhz * 1e6)


def spread_m2(frequency_mhz: Floats) -> Floats:
    """(λ/4π)². Over the distance squared, it is the gain of free space."""
    return (wavelength_m(frequency_mhz) / (4 * np.pi)) ** 2


def gas_db_per_m(losses: Losses, frequency_mhz: Floats) -> Floats:
    return gas_db_per_km(frequency_mhz) / 1000 if losses.gas else np.zeros_like(frequency_mhz)
