"""Hill shading, to lay over a map."""

import io

import numpy as np
from matplotlib.image import imsave

from fairhaul.radio.arrays import Singles

_SHADOW_RGB, _WATER_RGBA = (0.29, 0.27, 0.22), (0.45, 0.65, 0.85, 0.22)
_FLAT_OPACITY, _SLOPE_OPACITY = 0.13, 0.2
_LEAST_SLOPE, _STEEP_PERCENTILE = 0.05, 95
"""The steep slopes in view get the full shade, so that low hills show too, but a plain does not turn into noise."""


def shaded_png(heights_m: Singles, spacing_m: float) -> bytes:
    """Lit from the north-west. It is transparent where a height is NaN, and ground at sea level is tinted as water."""
    southwards, eastwards = np.gradient(heights_m, spacing_m)
    lit = np.nan_to_num((southwards + eastwards) / np.sqrt(2))
    steep = max(np.percentile(np.abs(lit[lit != 0]), _STEEP_PERCENTILE) if lit.any() else 0.0, _LEAST_SLOPE)
    image = np.empty((*heights_m.shape, 4), dtype=np.float32)
    image[..., :3], image[..., 3] = _SHADOW_RGB, np.maximum(_FLAT_OPACITY - _SLOPE_OPACITY * np.tanh(lit / steep), 0)
    image[heights_m <= 0], image[np.isnan(heights_m)] = _WATER_RGBA, 0
    png = io.BytesIO()
    imsave(png, image, format="png", pil_kwargs={"compress_level": 3})
    return png.getvalue()
