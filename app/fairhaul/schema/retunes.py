"""What a retune is. Plans, their differences and the engine all count by this."""

from typing import NamedTuple

from fairhaul.radio.frequencies import same_mhz


class Setting(NamedTuple):
    """How one direction of a link, or a terminal, is tuned."""

    frequency_mhz: float
    width_mhz: float
    polarization: str | None
    """`horizontal`, `vertical` or `dual`. None where it is not known."""


def is_retune(before: Setting, after: Setting) -> bool:
    """A polarisation that is unknown on either side is taken to stay as it is."""
    turned = None not in (before.polarization, after.polarization) and before.polarization != after.polarization
    return turned or not (
        same_mhz(before.frequency_mhz, after.frequency_mhz) and same_mhz(before.width_mhz, after.width_mhz)
    )


def retunes_as_one(paired: bool, tdd: bool) -> bool:
    """Whether a hop's directions move together, and so count once. Otherwise each counts for itself."""
    return paired or tdd
