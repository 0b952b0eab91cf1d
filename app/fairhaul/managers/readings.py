"""What a radio says of itself, in RFC 8561 or in ONF TR-532."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator, ConfigDict, Field

from fairhaul.managers.http import ManagerError, Received, parse
from fairhaul.managers.tuning import difference
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.rollout import RadioTuning

_Range = tuple[float | None, float | None]
_MODULE_PREFIX = "ietf-microwave-radio-link:"
_Khz = Annotated[int, Field(strict=True, ge=-(2**31), lt=2**32)]
# ONF writes -1 for a value that is not set.
_Mhz = Annotated[float | None, Field(strict=True, lt=2**32), AfterValidator(lambda khz: _mhz(khz))]


def _mhz(khz: float | None) -> float | None:
    return khz / 1000 if khz is not None and khz > 0 else None


@dataclass(frozen=True)
class Reading:
    """A radio's live channel, and what limits a retune."""

    tuning: RadioTuning
    rx_follows_tx: bool
    """It is configured by duplex distance, so a new transmit frequency moves its receiver too."""
    fixed_spacing: bool | None = None
    """None where the radio's model cannot say, as in RFC 8561."""
    tx_range_mhz: _Range = (None, None)
    rx_range_mhz: _Range = (None, None)
    polarization: str | None = None

    def change_to(self, wanted: RadioTuning) -> RadioTuning:
        """The fewest values to send."""
        change = difference(self.tuning, wanted)
        if self.rx_follows_tx and change.tx_mhz is not None:
            change.rx_mhz = None if self._keeps_spacing(wanted) else wanted.rx_mhz
        return change

    def states_limits_for(self, wanted: RadioTuning) -> bool:
        """Whether the radio states its lowest and highest frequency for each direction that `wanted` uses."""
        used = ((wanted.tx_mhz, self.tx_range_mhz), (wanted.rx_mhz, self.rx_range_mhz))
        return all(None not in limits for mhz, limits in used if mhz is not None)

    def obstacle(self, wanted: RadioTuning) -> str | None:
        """Why the radio, by its own account, cannot take `wanted`."""
        for verb, mhz, (lowest, highest) in (
            ("transmit", wanted.tx_mhz, self.tx_range_mhz),
            ("receive", wanted.rx_mhz, self.rx_range_mhz),
        ):
            if mhz is not None and lowest is not None and mhz < lowest:
                return f"cannot {verb} on {mhz:.10g} MHz: its lowest frequency is {lowest:.10g} MHz"
            if mhz is not None and highest is not None and mhz > highest:
                return f"cannot {verb} on {mhz:.10g} MHz: its highest frequency is {highest:.10g} MHz"
        if self.fixed_spacing and not self._keeps_spacing(wanted):
            return "has a fixed duplex spacing and half, which the plan does not keep"
        return None

    def _keeps_spacing(self, wanted: RadioTuning) -> bool:
        live = self.tuning
        if wanted.rx_mhz is None or live.tx_mhz is None or live.rx_mhz is None:
            return True
        return same_mhz((wanted.tx_mhz or live.tx_mhz) - live.tx_mhz, wanted.rx_mhz - live.rx_mhz)


class _Yang(Received):
    model_config = ConfigDict(alias_generator=lambda name: name.replace("_", "-"))


class _Capabilities(_Yang):
    min_tx_frequency: _Mhz = None
    max_tx_frequency: _Mhz = None
    min_rx_frequency: _Mhz = None
    max_rx_frequency: _Mhz = None


class _CarrierTermination(Received):
    model_config = ConfigDict(alias_generator=lambda name: _MODULE_PREFIX + name.replace("_", "-"))

    tx_frequency: _Mhz
    rx_frequency: _Mhz = None
    actual_rx_frequency: _Mhz = None
    duplex_distance: _Khz | None = None
    channel_separation: _Mhz = None
    polarization: str | None = None
    capabilities: _Capabilities = _Capabilities()


class _InterfaceAnswer(Received):
    entries: list[_CarrierTermination] = Field(alias="ietf-interfaces:interface", min_length=1, max_length=1)


def read_rfc8561(body: bytes) -> Reading:
    """The answer to a GET of one carrier termination."""
    radio = parse(_InterfaceAnswer, body).entries[0]
    rx_mhz = radio.actual_rx_frequency or radio.rx_frequency
    if rx_mhz is None and radio.tx_frequency is not None and radio.duplex_distance is not None:
        rx_mhz = _mhz(round(radio.tx_frequency * 1000) - radio.duplex_distance)
    limits = radio.capabilities
    return Reading(
        _complete(RadioTuning(tx_mhz=radio.tx_frequency, rx_mhz=rx_mhz, bandwidth_mhz=radio.channel_separation)),
        rx_follows_tx=radio.rx_frequency is None,
        tx_range_mhz=(limits.min_tx_frequency, limits.max_tx_frequency),
        rx_range_mhz=(limits.min_rx_frequency, limits.max_rx_frequency),
        polarization=radio.polarization if radio.polarization in ("horizontal", "vertical") else None,
    )


class _AirCapability(_Yang):
    tx_frequency_min: _Mhz = None
    tx_frequency_max: _Mhz = None
    rx_frequency_min: _Mhz = None
    rx_frequency_max: _Mhz = None
    duplex_distance_is_freely_configurable: bool = False


class _AirConfiguration(_Yang):
    tx_frequency: _Mhz = None
    rx_frequency: _Mhz = None


class _AirStatus(_Yang):
    tx_frequency_cur: _Mhz = None
    rx_frequency_cur: _Mhz = None


class _AirInterface(_Yang):
    air_interface_capability: _AirCapability = _AirCapability()
    air_interface_configuration: _AirConfiguration = _AirConfiguration()
    air_interface_status: _AirStatus = _AirStatus()


class _AirAnswer(Received):
    package: _AirInterface = Field(alias="air-interface-2-0:air-interface-pac")


def read_onf(body: bytes) -> Reading:
    """The answer to a GET of one air interface. The sign of its duplex distance is unreliable, so that is not read."""
    radio = parse(_AirAnswer, body).package
    limits, configured, status = (
        radio.air_interface_capability,
        radio.air_interface_configuration,
        radio.air_interface_status,
    )
    tuning = RadioTuning(
        tx_mhz=status.tx_frequency_cur or configured.tx_frequency,
        rx_mhz=status.rx_frequency_cur or configured.rx_frequency,
    )
    fixed_spacing = not limits.duplex_distance_is_freely_configurable
    return Reading(
        _complete(tuning),
        rx_follows_tx=fixed_spacing or configured.rx_frequency is None,
        fixed_spacing=fixed_spacing,
        tx_range_mhz=(limits.tx_frequency_min, limits.tx_frequency_max),
        rx_range_mhz=(limits.rx_frequency_min, limits.rx_frequency_max),
    )


def _complete(tuning: RadioTuning) -> RadioTuning:
    if tuning.tx_mhz is None and tuning.rx_mhz is None:
        raise ManagerError("it reports no frequency")
    return tuning
