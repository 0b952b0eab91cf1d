"""The channels of Wi-Fi at 5 and 6 GHz (IEEE 802.11). Radios on them send and receive on one frequency."""

from fairhaul.radio.rasters import ON_RASTER_MHZ, rasters_holding

WIDTHS_MHZ = (20, 40, 80, 160)
_BLOCKS_5_GHZ = ((36, 64), (100, 144), (149, 177))
"""The first and last number of each run of 20 MHz channels. Wider channels join them from the start of the run."""
_EDGES_6_GHZ_MHZ = (5945, 7125)
_STEPS_6_GHZ_MHZ = {**{width_mhz: width_mhz for width_mhz in WIDTHS_MHZ}, 320: 160}
"""By width. Channels of 320 MHz overlap by half."""


def centre_at_5_ghz_mhz(number: float, width_mhz: float = 20) -> float | None:
    """Of the channel with this number, or of the wider one that holds it. None if Wi-Fi has no such channel."""
    for first, last in _BLOCKS_5_GHZ if width_mhz in WIDTHS_MHZ else ():
        if first <= number <= last and (number - first) % 2 == 0:
            if (number - first) % 4:  # the number of a wide channel's own centre
                return 5000 + 5 * number
            low_mhz = 4990 + 5 * first
            return low_mhz + width_mhz * ((5000 + 5 * number - low_mhz) // width_mhz + 0.5)
    return None


def is_channel_at_6_ghz(centre_mhz: float, width_mhz: float | None) -> bool:
    """Fixed links share this band, so with no width only a centre that lies on none of their rasters counts."""
    if width_mhz is None:
        return not rasters_holding(centre_mhz) and any(is_channel_at_6_ghz(centre_mhz, each) for each in WIDTHS_MHZ)
    low_mhz, high_mhz = _EDGES_6_GHZ_MHZ
    step_mhz = _STEPS_6_GHZ_MHZ.get(round(width_mhz))
    if step_mhz is None or not low_mhz <= centre_mhz - width_mhz / 2 <= high_mhz - width_mhz:
        return False
    return (centre_mhz - width_mhz / 2 - low_mhz) % step_mhz <= ON_RASTER_MHZ
