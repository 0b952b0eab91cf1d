"""When two frequencies are the same."""

SAME_MHZ = 0.0005
"""Radios are set in whole kilohertz, so frequencies or widths under half a kilohertz apart are the same."""


def same_mhz(one_mhz: float | None, other_mhz: float | None) -> bool:
    """A value that is not known equals only another such."""
    if one_mhz is None or other_mhz is None:
        return one_mhz is other_mhz
    return abs(one_mhz - other_mhz) < SAME_MHZ
