"""The ground under a path, with the ray and its first Fresnel zone."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from fairhaul.figures.canvas import INK, MUTED, PALETTE, label, render, set_heading
from fairhaul.schema.ground_profile import GroundProfile
from fairhaul.schema.study import ImageFormat

_GROUND, _GROUND_EDGE, _RAY, _IN_THE_WAY = "#ddd3bd", "#8a7a55", PALETTE[0], PALETTE[5]
_SIZE_IN = (7.6, 4.0)
_LINE_CHARACTERS = 100


def profile_chart(profile: GroundProfile, image_format: ImageFormat) -> bytes:
    return render(lambda axes: _draw(axes, profile), image_format, _SIZE_IN)


def _draw(axes: Axes, profile: GroundProfile) -> None:
    facts = f"{profile.frequency_mhz:.10g} MHz, loss {profile.loss_db:.1f} dB, of which {profile.extra_loss_db:.1f} dB"
    facts += " beyond free space and gas" + (
        "" if profile.clearance is None else f", clearance {profile.clearance:.2f}"
    )
    set_heading(axes, f"{label(profile.from_, 30)} to {label(profile.to, 30)}", facts)
    notes = "\n".join(textwrap.fill(line, _LINE_CHARACTERS) for line in (_remedy(profile), profile.note) if line)
    if not profile.distance_m:
        axes.set_axis_off()
        axes.text(0.5, 0.5, notes, ha="center", color=MUTED, transform=axes.transAxes)
        return
    km, ground_m = np.array(profile.distance_m) / 1000, np.add(profile.ground_m, profile.bulge_m)
    ray_m, radius_m = (
        np.linspace(profile.tx_altitude_m, profile.rx_altitude_m, len(km)),
        np.array(profile.fresnel_radius_m),
    )
    low_m, high_m = min(ground_m.min(), (ray_m - radius_m).min()), max(ground_m.max(), (ray_m + radius_m).max())
    bottom_m, needed_m = low_m - 0.1 * (high_m - low_m), ray_m - profile.needed_clearance * radius_m
    axes.fill_between(km, bottom_m, ground_m, facecolor=_GROUND, edgecolor=_GROUND_EDGE, label="Ground")
    if (in_the_way := ground_m > needed_m).any():
        axes.fill_between(km, needed_m, ground_m, in_the_way, interpolate=True, color=_IN_THE_WAY, label="In the way")
    axes.fill_between(km, ray_m - radius_m, ray_m + radius_m, color=_RAY, alpha=0.15, lw=0, label="First Fresnel zone")
    axes.plot(km, ray_m, color=_RAY, marker="o", markevery=[0, -1])
    axes.vlines(km[[0, -1]], ground_m[[0, -1]], ray_m[[0, -1]], color=INK)
    axes.set_ylim(bottom_m, high_m + 0.25 * (high_m - low_m))
    axes.set(xlabel=f"Distance, km\n\n{notes}".strip(), ylabel="Altitude with Earth's bulge, m")
    axes.legend(loc="upper center", ncols=3)


def _remedy(profile: GroundProfile) -> str | None:
    if not profile.raise_both_m or profile.tx_mast_m is None or profile.rx_mast_m is None:
        return None
    both_m, tx_m, rx_m = np.ceil([profile.raise_both_m, profile.tx_mast_m, profile.rx_mast_m])
    masts = f"a mast of {tx_m:.0f} m (left) or {rx_m:.0f} m (right)"
    return f"It would clear with both antennas {both_m:.0f} m higher, or with {masts}."
