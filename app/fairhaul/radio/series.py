"""Exponentials and logarithms from plain arithmetic. A call to the C library would keep a loop off the vector units."""

import math

from fairhaul.compiled import inline


@inline
def decay(x: float) -> float:
    """e^-x to 1e-9 of itself from x = -50 to 50, and negligible beyond."""
    step = min(x, 600.0) / 1024
    value = 1 - step * (1 - step * (1 / 2 - step * (1 / 6 - step * (1 / 24 - step * (1 / 120 - step * (1 / 720))))))
    for _ in range(10):
        value *= value
    return value


@inline
def logarithm(x: float) -> float:
    """The natural logarithm, within 1e-8 from 0.001 to 1000 and within 1e-4 up to a million."""
    root = math.sqrt(math.sqrt(math.sqrt(math.sqrt(x))))
    z = (root - 1) / (root + 1)
    q = z * z
    return 32 * z * (1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * (1 / 11 + q * (1 / 13)))))))
