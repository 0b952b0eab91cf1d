"""How a map colours its receivers, and the key to that."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, to_rgba_array
from matplotlib.lines import Line2D

from fairhaul.figures.canvas import PALETTE
from fairhaul.radio.arrays import Floats
from fairhaul.schema.plan import Plan, Reception
from fairhaul.schema.study import MapColor

_SCALES = {
    "carrier": ("frequency_mhz", "Frequency (MHz)"),
    "sinr": ("sinr_db", "SINR (dB)"),
    "degradation": ("degradation_db", "Degradation (dB)"),
    "rate": ("rate_mbps", "Rate (Mbit/s)"),
}
_EXTENSIONS = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}
_RAMP = ListedColormap(colormaps["viridis"](np.linspace(0, 0.92, 256)))


def color_receivers(axes: Axes, plan: Plan, color: MapColor) -> tuple[Floats, list[Line2D]]:
    """A colour for each link row and then each terminal, and legend entries. A scale gets a colour bar instead."""
    rows: list[Reception] = [*plan.links, *plan.satellite_links]
    if color == "carrier":
        channels = _channels(plan, rows)
        if len(distinct := sorted(set(channels))) <= len(PALETTE):
            colors = dict(zip(distinct, PALETTE, strict=False))
            key = [key_entry(_channel_name(channel), color=colors[channel], linewidth=3) for channel in distinct]
            return to_rgba_array(PALETTE)[[distinct.index(channel) for channel in channels]], key
    field, title = _SCALES[color]
    values = np.array([getattr(row, field) for row in rows])
    # Terminals and a few very short hops lie far from the rest, and would leave all other links one colour.
    spread = values if color == "carrier" or not plan.links else values[: len(plan.links)]
    low, high = (
        spread.min(),
        max(np.percentile(spread, 100 if color == "carrier" else 95, method="higher"), spread.min() + 1),
    )
    scale = ScalarMappable(Normalize(low, high), _RAMP)
    extend = _EXTENSIONS[bool(values.min() < low), bool(values.max() > high)]
    bar = axes.figure.colorbar(
        scale, ax=axes, label=title, extend=extend, extendfrac=0.03, shrink=0.7, aspect=30, pad=0.02
    )
    bar.outline.set_visible(False)
    return np.asarray(scale.to_rgba(values)), []


def key_entry(name: str, **look: Any) -> Line2D:
    return Line2D([], [], label=name, **look)


def _channels(plan: Plan, rows: Sequence[Reception]) -> list[tuple[float, ...]]:
    """Each row's frequency, or the duplex pair that it belongs to."""
    halves: dict[str, set[float]] = {}
    for row in plan.links:
        if row.half:
            halves.setdefault(row.link, set()).add(row.frequency_mhz)
    pairs = {mhz: tuple(sorted(pair)) for pair in halves.values() if len(pair) == 2 for mhz in pair}
    return [pairs.get(row.frequency_mhz, (row.frequency_mhz,)) for row in rows]


def _channel_name(channel: tuple[float, ...]) -> str:
    return " / ".join(f"{mhz:.10g}" for mhz in channel) + " MHz"
