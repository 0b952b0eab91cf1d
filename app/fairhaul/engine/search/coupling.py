"""Each receiver's strongest interferers, as the screen finds them, with their powers by the full physics."""

from typing import NamedTuple

import numpy as np

from fairhaul.compiled import kernel
from fairhaul.engine.model.channels import UPPER, Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.far_field import bounds_far_pairs
from fairhaul.engine.model.physics import Physics, coupling, hears, received_w
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.run import Run
from fairhaul.engine.scene.propagation.losses import NO_EDGE
from fairhaul.engine.search.screen import NEGLIGIBLE, ceilings_of, screen
from fairhaul.engine.threads import chunks, each
from fairhaul.radio.arrays import Floats, Ints, Singles, ints

_LEAST_LISTED = 256
"""Room for each receiver. What lies beyond so many interferers is an even background."""
_USUAL_PAIRS = 100_000
"""Networks with fewer pairs than this keep them all."""
MATTERING_SHARE = 4e-3
"""An interferer that cannot take this share of a budget gets no edge. Each such is worth under 0.02 dB."""
_HURRIED_PATHS_PER_S, _HURRIED_NEGLIGIBLE = 2000, 0.03
"""With more paths for each second of the time limit, full lists would leave no time to search. Only senders that can
bring this share of the noise are listed then."""
_SCREENED_PER_PAIR = 8
"""So many pairs are screened in the time that one is worked out in full."""


class Coupling(NamedTuple):
    """Row r holds `listed[r]` interferers of path r. Powers are watts but for `Channels.transfer_m2`."""

    listed: Ints
    source: Ints
    power: Singles
    """[receiver, interferer, plane]. A plane is a half of the band, and the same or the opposite polarisation."""
    channel_plane: Ints
    """For each sending channel, its plane for the same polarisation."""
    crossed_plane: int
    """What to add for the opposite polarisation: 0 where that makes no difference."""


def find_coupling(problem: Problem, run: Run, most_pairs: int = _USUAL_PAIRS) -> Coupling:
    physics, channels, decisions = problem.physics, problem.channels, problem.decisions
    paths = len(problem.paths)
    most = min(paths, max(_LEAST_LISTED, most_pairs // paths))
    anchors = _anchors(problem)
    polarizations = 1 + physics.polarized
    found = Coupling(
        listed=np.zeros(paths, dtype=np.int32),
        source=np.empty((paths, most), dtype=np.int32),
        power=np.empty((paths, most, anchors.shape[1] * polarizations), dtype=np.float32),
        channel_plane=ints((channels.half == UPPER) * (anchors.shape[1] - 1) * polarizations),
        crossed_plane=polarizations - 1,
    )
    ceilings = ceilings_of(problem, anchors[:, 0], _negligible(problem))

    def fill(part: slice) -> None:
        if not run.stopped():
            screen(ceilings, part, found.listed, found.source)
            _measure(physics, channels, decisions, anchors, part.start, part.stop, found)

    each(fill, chunks(paths, most + paths // _SCREENED_PER_PAIR))
    return found


def listed_w(problem: Problem, found: Coupling, tunings: Ints, paths: Ints) -> Floats:
    """What some paths receive from their listed interferers, by the full physics."""
    total_w = np.zeros(len(paths))

    def add_up(part: slice) -> None:
        _add_listed(problem.physics, problem.channels, problem.decisions, found, tunings, paths[part], total_w[part])

    each(add_up, chunks(len(paths), found.source.shape[1]))
    return total_w


def _negligible(problem: Problem) -> float | Floats:
    """As a share of each path's noise. A large network lists no sender that is too faint to matter at any level."""
    if not bounds_far_pairs(problem.physics):
        return NEGLIGIBLE
    hurried = len(problem.paths) > _HURRIED_PATHS_PER_S * problem.parameters.time_limit_s
    least = np.full(len(problem.limit_w), _HURRIED_NEGLIGIBLE if hurried else NEGLIGIBLE)
    least = np.maximum(least, MATTERING_SHARE * problem.objective.clear_w / problem.receivers.noise_w)
    least[np.isfinite(problem.limit_w) | np.isinf(least)] = NEGLIGIBLE
    return np.minimum.reduceat(least, problem.decisions.first_tuning[:-1])


def _anchors(problem: Problem) -> Ints:
    """[path, half]: the tuning that stands for all of a path's tunings in a half of its band.

    Beyond the 1/f² that `Channels.transfer_m2` holds, a path's tunings differ only through gas, diffraction, stated
    diameters and their own powers. What the anchor leaves out is measured and added as background.
    """
    decisions, channels, physics = problem.decisions, problem.channels, problem.physics
    first, path, losses = decisions.first_tuning[:-1], decisions.tuning_path, physics.losses
    frequency_mhz, upper = (
        channels.centre_mhz[decisions.tuning_channel],
        channels.half[decisions.tuning_channel] == UPPER,
    )
    patterned = (physics.tx_pattern != physics.tx_pattern[first][path]).any()
    dispersive = patterned or losses.gas or losses.earth_radius_m > 0 or (losses.edge > NO_EDGE).any()
    columns = []
    for inside in [~upper, upper] if dispersive and upper.any() else [np.ones_like(upper)]:
        # A path with no tuning in this half is never read there, and takes its lowest.
        middle_mhz = np.add.reduceat(frequency_mhz * inside, first) / np.maximum(np.add.reduceat(inside * 1, first), 1)
        columns.append(np.lexsort((np.abs(frequency_mhz - middle_mhz[path]), path))[first])
    return ints(np.column_stack(columns))


@kernel
def _add_listed(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    found: Coupling,
    tunings: Ints,
    paths: Ints,
    total_w: Floats,
) -> None:
    for row, rx in enumerate(paths):
        for tx in found.source[rx, : found.listed[rx]]:
            total_w[row] += received_w(physics, channels, decisions, tunings[tx], tunings[rx])


@kernel
def _measure(
    physics: Physics, channels: Channels, decisions: Decisions, anchors: Ints, start: int, stop: int, found: Coupling
) -> None:
    """Fills in the listed senders' powers, and drops those of the receiver's own variable."""
    for rx in range(start, stop):
        kept = 0
        for tx in found.source[rx, : found.listed[rx]]:
            if decisions.path_variable[tx] == decisions.path_variable[rx] or not hears(physics, tx, rx):
                continue
            found.source[rx, kept] = tx
            for half in range(anchors.shape[1]):
                same, opposite = coupling(physics, channels, decisions, anchors[tx, half], anchors[rx, half])
                plane = half * (1 + found.crossed_plane)
                found.power[rx, kept, plane + found.crossed_plane] = opposite
                found.power[rx, kept, plane] = same
            kept += 1
        found.listed[rx] = kept
