"""The map of a plan. Each half of a hop has the colour of what its own end transmits."""

import math
from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from fairhaul.figures.canvas import INK, MUTED, label, render, set_heading
from fairhaul.figures.colors import color_receivers, key_entry
from fairhaul.figures.layout import Layout
from fairhaul.radio.arrays import Floats
from fairhaul.schema.plan import Plan
from fairhaul.schema.study import ImageFormat, MapColor
from fairhaul.schema.topology import Topology
from fairhaul.wording import counted

_MOST_NAMED = 40
_MOST_VECTOR_ROWS = 20_000
_WASH = "#f9d5d9"
_NAME_BOX = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.75}


def plan_map(plan: Plan, topology: Topology, image_format: ImageFormat, color: MapColor = "carrier") -> bytes:
    """`plan` has succeeded, and `topology` is the one it was made from."""
    layout = Layout(topology)
    east_km, north_km = layout.extent_km
    height_in = 2.2 + 7.4 * float(np.clip(north_km / east_km, 0.45, 1.0))
    return render(partial(_draw, plan, topology, layout, color), image_format, (9.0, height_in))


def _draw(plan: Plan, topology: Topology, layout: Layout, color: MapColor, axes: Axes) -> None:
    weight = float(np.clip(3.0 * (50 / max(len(plan.links), 1)) ** 0.25, 0.5, 3.0))
    colors, key = color_receivers(axes, plan, color)
    key += _draw_links(axes, plan, layout, colors[: len(plan.links)], weight)
    _draw_sites(axes, topology, layout, weight)
    key += _draw_terminals(axes, plan, layout, colors[len(plan.links) :])
    key += _draw_stations(axes, topology, layout)
    _name_places(axes, plan, topology, layout)
    lat_deg, lon_deg = layout.centre_deg
    axes.set_xlabel(f"km east of {abs(lon_deg):.3f}° {'EW'[lon_deg < 0]}")
    axes.set_ylabel(f"km north of {abs(lat_deg):.3f}° {'NS'[lat_deg < 0]}")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.09)
    set_heading(axes, label(topology.name or "Carrier plan"), _caption(plan))
    if key:
        title = "Each half of a hop shows what its own end transmits" if plan.links else None
        columns = math.ceil(len(key) / math.ceil(len(key) / (4 if any(row.half for row in plan.links) else 5)))
        axes.figure.legend(handles=key, loc="outside lower center", ncols=columns, title=title, title_fontsize=9)


def _caption(plan: Plan) -> str:
    assert plan.summary is not None
    carriers, level_db = plan.parameters.carriers, plan.summary.fair_level_db
    offer = counted(carriers.count or 0, "pair" if carriers.duplex_spacing_mhz else "carrier")
    if plan.parameters.channels != "offered":
        offer = "the channels in use" if plan.parameters.channels == "held" else f"{offer} and the channels in use"
    made = "As tuned today" if plan.parameters.algorithm == "as_is" else f"{plan.parameters.algorithm} on {offer}"
    if level_db is None:
        return f"{made} · every receiver is clear"
    share = plan.summary.fair_share
    level = f"fair level {level_db:.1f} dB" if share is None else f"fair share {share:.0%} of demand"
    if plan.summary.level_basis == "degradation":
        level = f"worst degradation {-level_db:.1f} dB"
    return f"{made} · {level}{', proved optimal' * plan.summary.optimal}"


def _draw_links(axes: Axes, plan: Plan, layout: Layout, colors: Floats, weight: float) -> list[Line2D]:
    if not plan.links:
        return []
    halves_km, key = layout.halves_km(plan.links), []
    upper = np.array([row.half == "upper" for row in plan.links])
    _add_lines(axes, halves_km[~upper], colors=colors[~upper], linewidths=weight)
    if upper.any():
        dashes = (0, (1.6, 0.8))
        _add_lines(axes, halves_km[upper], colors=colors[upper], linewidths=weight, linestyles=[dashes])
        key.append(key_entry("upper half of a pair", color=MUTED, linewidth=3, linestyle=dashes))
    directions = {(row.link, row.from_) for row in plan.links}
    if (one_way := np.array([(row.link, row.to) not in directions for row in plan.links])).any():
        silent_km = 2 * halves_km[one_way, 1:] - halves_km[one_way]
        _add_lines(axes, silent_km, colors=colors[one_way], linewidths=weight / 3)
        key.append(key_entry("end that only receives", color=MUTED, linewidth=1))
    limiting = set(plan.bottleneck.links if plan.bottleneck else ())
    if (marked := np.array([row.link in limiting for row in plan.links])).any():
        _add_lines(axes, halves_km[marked], colors=_WASH, linewidths=weight + 7, capstyle="round", zorder=1)
        key.append(key_entry("bottleneck", color=_WASH, linewidth=9))
    return key


def _add_lines(axes: Axes, segments_km: Floats, **look: Any) -> None:
    axes.add_collection(LineCollection(list(segments_km), rasterized=len(segments_km) > _MOST_VECTOR_ROWS, **look))


def _add_marks(axes: Axes, points_km: Floats, **look: Any) -> None:
    axes.scatter(points_km[:, 0], points_km[:, 1], rasterized=len(points_km) > _MOST_VECTOR_ROWS, **look)


def _draw_sites(axes: Axes, topology: Topology, layout: Layout, weight: float) -> None:
    points_km = layout.points_km([site.id for site in topology.sites])
    if len(points_km) > _MOST_NAMED:
        _add_marks(axes, points_km, s=2 * weight**2, color=INK, linewidths=0, zorder=3)
    else:
        _add_marks(axes, points_km, s=45, color="white", edgecolors=INK, linewidths=1.2, zorder=3)


def _draw_terminals(axes: Axes, plan: Plan, layout: Layout, colors: Floats) -> list[Line2D]:
    """Below their site, side by side."""
    if not plan.satellite_links:
        return []
    seen: Counter[str] = Counter()
    slots = []
    for row in plan.satellite_links:
        slots.append(seen[row.site])
        seen[row.site] += 1
    points_km, limiting = layout.points_km([row.site for row in plan.satellite_links]), plan.bottleneck
    marked = np.isin([row.terminal for row in plan.satellite_links], limiting.terminals if limiting else [])
    for slot in set(slots):
        here = np.array(slots) == slot
        beside = offset_copy(axes.transData, axes.get_figure(root=True), 11 * slot, -11, "points")
        _add_marks(axes, points_km[here & marked], s=380, color=_WASH, transform=beside, zorder=1)
        _add_marks(
            axes,
            points_km[here],
            s=95,
            c=colors[here],
            marker="^",
            edgecolors=INK,
            linewidths=0.7,
            transform=beside,
            zorder=4,
        )
    return [
        key_entry("satellite terminal", marker="^", markersize=8, linestyle="none", color=INK, markerfacecolor="white")
    ]


def _draw_stations(axes: Axes, topology: Topology, layout: Layout) -> list[Line2D]:
    if not topology.external_stations:
        return []
    points_km = layout.points_km([station.id for station in topology.external_stations])
    _add_marks(axes, points_km, s=40, color=MUTED, marker="D", zorder=3)
    return [key_entry("external station", marker="D", linestyle="none", color=MUTED)]


def _name_places(axes: Axes, plan: Plan, topology: Topology, layout: Layout) -> None:
    """On a large map, only the bottleneck's busiest site is named."""
    names = [site.id for site in topology.sites] + [station.id for station in topology.external_stations]
    if len(names) > _MOST_NAMED:
        names = plan.bottleneck.sites[:1] if plan.bottleneck else []
    for name, (east_km, north_km) in zip(names, layout.points_km(names), strict=True):
        has_dish = any(row.site == name for row in plan.satellite_links)
        east, north = layout.free_side(name, taken_below=has_dish)
        distance_pt = 7 / math.hypot(east, north)
        axes.annotate(
            label(name, 20),
            (east_km, north_km),
            (distance_pt * east, distance_pt * north),
            textcoords="offset points",
            horizontalalignment=("center", "left", "right")[east],
            verticalalignment=("center", "bottom", "top")[north],
            fontsize=8.5,
            bbox=_NAME_BOX,
            zorder=5,
        )
