"""Changes that may need other hardware: another band, another duplex spacing, or the other half of the band."""

from typing import NamedTuple

from fairhaul.managers.readings import Reading
from fairhaul.network.setting import Setting
from fairhaul.network.work import Hardware, band_of_setting, spacing_mhz, work_between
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
    before, after = (Setting(tuning.tx_mhz, tuning.rx_mhz) for tuning in (reading.tuning, wanted))
    kinds, from_mhz, to_mhz = work_between(before, after, Hardware()).kinds, spacing_mhz(before), spacing_mhz(after)
    can_be_sent = reading.states_limits_for(wanted) and reading.obstacle(wanted) is None
    if from_mhz is not None and to_mhz is not None and same_mhz(from_mhz, 0) != same_mhz(to_mhz, 0):
        # No limit that a radio states tells whether it can do both.
        return Refit(f"the duplex from {'TDD to FDD' if same_mhz(from_mhz, 0) else 'FDD to TDD'}", can_be_sent=False)
    if "band" in kinds:
        return Refit(f"the band from {band_of_setting(before).name} to {band_of_setting(after).name}", can_be_sent)
    if from_mhz is None or to_mhz is None:
        return None
    can_be_sent = can_be_sent or (reading.fixed_spacing is False and reading.obstacle(wanted) is None)
    if "sides" in kinds:
        return Refit("the high end to low, and the low end to high", can_be_sent, needs_consent=False)
    return (
        Refit(f"the duplex spacing from {from_mhz:.10g} to {to_mhz:.10g} MHz", can_be_sent)
        if "spacing" in kinds
        else None
    )
