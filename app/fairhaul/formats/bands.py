"""Tells fixed-service bands apart, so that 18 GHz and 23 GHz on one path are never taken for one radio."""

from bisect import bisect

# Cuts between the usual bands: L6 and U6, 7 with 8, 10, 11, 13, 15, 18, 23, 26, 28, 32, 38, 42, 50, 60 and E-band.
_CUTS_MHZ = (
    *(1_700, 3_000, 4_300, 5_500, 6_425, 7_125, 9_000, 10_700, 12_000, 14_000, 16_500),
    *(20_500, 24_000, 27_000, 30_000, 35_000, 40_500, 45_000, 55_000, 68_000, 90_000),
)


def band_of(frequency_mhz: float) -> int:
    """A number that rises with the band."""
    return bisect(_CUTS_MHZ, frequency_mhz)
