"""Free space, and the short spells in which multipath and focusing raise the signal above it (§4.1)."""

import math

from fairhaul.compiled import helper


@helper
def spreading_db(slant_km: float) -> float:
    """The free-space loss at 1 GHz."""
    return 92.4 + 20 * math.log10(slant_km)


@helper
def focusing_db(horizons_km: float, percent: float) -> float:
    """Negative under 50 % of the time. `horizons_km` is the sum of the two horizon distances."""
    return 2.6 * (1 - math.exp(-0.1 * horizons_km)) * math.log10(percent / 50)
