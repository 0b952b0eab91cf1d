"""Changes that may need other hardware: another band, another duplex spacing, or the other half of the band."""

from typing import NamedTuple

from fairhaul.managers.readings import Reading
from fairhaul.radio.bands import band_of
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.rollout import RadioTuning


class Refit(NamedTuple):
    change: str
    """Such as "the band from 80ghz to 18ghz"."""
    can_be_sent: bool
    """The radio itself says that it can take the new channel."""
    needs_consent: bool = True
    """Even if it can be sent, since antennas, filters and licences are not the radio's to speak for."""


def refit(reading: Reading, wanted: RadioTuning) -> Refit | None:
    """None if `wanted` is an ordinary retune for this radio."""
    live = reading.tuning
    from_mhz, to_mhz = _spacing_mhz(live), _spacing_mhz(wanted)
    can_be_sent = reading.states_limits_for(wanted) and reading.obstacle(wanted) is None
    if from_mhz is not None and to_mhz is not None and same_mhz(from_mhz, 0) != same_mhz(to_mhz, 0):
        # No limit that a radio states tells whether it can do both.
        return Refit(f"the duplex from {'TDD to FDD' if same_mhz(from_mhz, 0) else 'FDD to TDD'}", can_be_sent=False)
    for old_mhz, new_mhz in ((live.tx_mhz, wanted.tx_mhz), (live.rx_mhz, wanted.rx_mhz)):
        if old_mhz and new_mhz and band_of(old_mhz) != band_of(new_mhz):
            return Refit(f"the band from {band_of(old_mhz).name} to {band_of(new_mhz).name}", can_be_sent)
    if from_mhz is None or to_mhz is None or same_mhz(from_mhz, to_mhz):
        return None
    can_be_sent = can_be_sent or (reading.fixed_spacing is False and reading.obstacle(wanted) is None)
    if same_mhz(from_mhz, -to_mhz):
        return Refit("the high end to low, and the low end to high", can_be_sent, needs_consent=False)
    return Refit(f"the duplex spacing from {abs(from_mhz):.10g} to {abs(to_mhz):.10g} MHz", can_be_sent)


def _spacing_mhz(tuning: RadioTuning) -> float | None:
    """Positive at the high end of a hop, and 0 in TDD."""
    return None if tuning.tx_mhz is None or tuning.rx_mhz is None else round(tuning.tx_mhz - tuning.rx_mhz, 3)
