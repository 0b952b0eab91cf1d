"""ITU-R P.452 over the terrain, for interference; and the obstruction of hops whose heights are known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairhaul.engine.scene.antennas import Antennas
from fairhaul.engine.scene.mounts import Mount
from fairhaul.engine.scene.patterns import Catalogue
from fairhaul.engine.scene.propagation.audible import Audible
from fairhaul.engine.scene.propagation.losses import Losses
from fairhaul.engine.scene.propagation.traced import Traced, parabolas_db
from fairhaul.engine.scene.propagation.uses import Span, Use
from fairhaul.engine.threads import THREADS, each
from fairhaul.network.land import Land
from fairhaul.radio.arrays import LIGHT_SPEED_M_S, Bools, Ints, Singles, ints
from fairhaul.radio.p452.conditions import Weather
from fairhaul.terrain.losses import PathLosses

ALWAYS_TRACED = 1_000_000
"""Pairs in one span, however weak. They take some seconds."""
_MOST_TRACED, _MOST_PER_RECEIVER = 16_000_000, 500
"""Pairs in one span: the larger of the two. The first take about a minute and 1 GB."""
_ROUNDED_OFF_DB = 20 * math.log10(4e12 * math.pi / LIGHT_SPEED_M_S) - 92.4
"""P.452 rounds the constant of free space to 92.4 dB. Taking this off makes the whole loss exactly P.452's."""
_MEDIAN_PERCENT = 50.0
"""A wanted signal is taken at its usual level. What the weather does to it is a matter of availability."""
_BATCH_PAIRS, _MOST_BATCHES = 400_000, 250
"""A batch needs about 50 MB while it is traced."""


class _Part(NamedTuple):
    """The table of one span."""

    counts: Ints
    """For each receiving antenna."""
    sender: Ints
    parabola_db: Singles
    off_tiles: int
    skipped: int
    skipped_db: float


@dataclass(frozen=True)
class OverTerrain:
    land: Land
    time_percent: float
    uses: tuple[Use, ...]
    catalogue: Catalogue

    def add_to(self, losses: Losses, mounts: Sequence[Mount], antennas: Antennas) -> Losses:
        sent = {span for use in self.uses if use.power_dbw is not None for span in use.spans}
        spans = sorted(sent & {span for use in self.uses for span in use.heard})
        if not spans:
            return losses
        parts = [_Tracer(self, span, mounts, antennas).trace(losses.gas) for span in spans]
        ends = np.cumsum([np.append(0, part.counts) for part in parts]).reshape(len(spans), -1)
        traced = Traced(
            spans_mhz=np.array(spans),
            first=ints(ends),
            sender=np.concatenate([part.sender for part in parts]) if parts[1:] else parts[0].sender,
            parabola_db=np.concatenate([part.parabola_db for part in parts]) if parts[1:] else parts[0].parabola_db,
            off_tiles=sum(part.off_tiles for part in parts),
            skipped=sum(part.skipped for part in parts),
            skipped_db=max(part.skipped_db for part in parts),
        )
        return losses._replace(traced=traced)


class _Tracer:
    def __init__(self, model: OverTerrain, span: Span, mounts: Sequence[Mount], antennas: Antennas) -> None:
        self._model, self._antennas = model, antennas
        self._frequencies_mhz = np.linspace(*span, 3)
        self._audible = Audible(span, model.uses, mounts, antennas, model.catalogue)
        self._positions = np.array([(mount.lat, mount.lon, mount.altitude_m) for mount in mounts]).T
        self._partner = ints([mount.partner for mount in mounts])
        self._on_tiles = np.array([mount.place in model.land.ground_m for mount in mounts])

    def trace(self, gas: bool) -> _Part:
        receiver, sender, skipped, skipped_db = self._pairs(gas)
        parabola_db = np.empty((len(sender), 3), dtype=np.float32)
        found = self._on_tiles[receiver] & self._on_tiles[sender]
        wanted = self._partner[receiver] == sender

        def trace_some(chosen: Bools, percent: float, offset_db: float, least_db: float) -> None:
            pairs = np.flatnonzero(chosen)
            paths = self._losses(receiver[pairs], sender[pairs], percent)
            parabola_db[pairs] = parabolas_db(np.maximum(paths.excess_db - offset_db, least_db))
            found[pairs] = ~paths.off_tiles

        trace_some(found & wanted, _MEDIAN_PERCENT, 0.0, 0.0)
        # Pairs between the same two sites share most of the work, so they must fall into one batch.
        batches = min(THREADS * math.ceil(len(sender) / THREADS / _BATCH_PAIRS), _MOST_BATCHES)
        by_antenna = (self._antennas.place % max(batches, 1)).astype(np.int16)
        batch = np.where(found & ~wanted, (by_antenna[receiver] + by_antenna[sender]) % max(batches, 1), -1)
        each(
            lambda number: trace_some(batch == number, self._model.time_percent, _ROUNDED_OFF_DB, -math.inf),
            range(batches),
        )
        off_tiles = len(found) - int(np.count_nonzero(found))
        if off_tiles:
            receiver, sender, parabola_db = receiver[found], sender[found], parabola_db[found]
        counts = np.diff(np.searchsorted(receiver, np.arange(len(self._partner) + 1, dtype=np.int32)))
        return _Part(ints(counts), sender, parabola_db, off_tiles, skipped, skipped_db)

    def _pairs(self, gas: bool) -> tuple[Ints, Ints, int, float]:
        """The receivers and senders to trace, how many pairs are too weak, and what those could do to a SINR.

        There is no ground within a site. A hop whose heights are a guess is taken to be in sight, and so is every
        other sender at its far site: a hill that hid only those would flatter the hop.
        """
        audible, place, facing = self._audible, self._antennas.place, self._antennas.facing
        most = max(_MOST_TRACED, _MOST_PER_RECEIVER * len(audible.receivers))
        receiver, sender, skipped_db = audible.pairs(self._model.time_percent, gas, ALWAYS_TRACED, most)
        skipped = len(audible.receivers) * len(audible.senders) - len(sender)
        in_sight = ints(np.where([use.measured for use in self._model.uses], place, facing))
        sent_from = place[sender]
        kept = (sent_from != place[receiver]) & (sent_from != in_sight[receiver])
        return receiver[kept], sender[kept], skipped, skipped_db

    def _losses(self, receiver: Ints, sender: Ints, percent: float) -> PathLosses:
        pairs, gains_dbi = np.column_stack([sender, receiver]), self._audible.gains_dbi(receiver, sender)
        lat_deg, lon_deg, altitude_m = self._positions
        ground = self._model.land.terrain.ground
        paths = PathLosses(
            ground, lat_deg, lon_deg, altitude_m, pairs, self._frequencies_mhz, gains_dbi, Weather(percent)
        )
        paths.fill(slice(None))
        return paths
