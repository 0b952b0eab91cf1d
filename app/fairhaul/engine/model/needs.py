"""What each receiver needs in order to meet its availability, and the least power that gives it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.engine.model.outages import Outages
from fairhaul.engine.model.paths import LINK, TERMINAL, Path
from fairhaul.engine.model.receivers import EVERY, Receivers, Tunings, fading_ladders, twin_tunings
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, to_db
from fairhaul.schema.topology import Link

_POWER_STEPS_PER_DB = 10
"""Radios are set in tenths of a decibel."""


@dataclass(frozen=True)
class Needs:
    """Arrays are by tuning. Each is worked out when it is first asked for."""

    outages: Outages
    usable_mhz: Floats

    @cached_property
    def availability_percent(self) -> Floats:
        default = self.outages.parameters.availability_percent
        return self._by_tuning([getattr(path.owner, "availability_percent", None) or default for path in self._paths])

    @cached_property
    def mode(self) -> Ints:
        """The most robust one of its ladder that carries its demand, or else the fastest."""
        mode = np.zeros(len(self.usable_mhz), dtype=np.int32)
        for kind, ladder in enumerate(fading_ladders(self.outages.parameters.rates)):
            own = self.outages.kind == kind
            mode[own] = np.minimum(ladder.mode_carrying(self._efficiency[own]), len(ladder.names) - 1)
        return mode

    @cached_property
    def beyond_modes(self) -> Bools:
        """Its demand is more than the fastest mode carries."""
        beyond = np.zeros(len(self.usable_mhz), dtype=bool)
        for kind, ladder in enumerate(fading_ladders(self.outages.parameters.rates)):
            beyond |= (self.outages.kind == kind) & (ladder.mode_carrying(self._efficiency) == len(ladder.names))
        return beyond

    @cached_property
    def threshold_db(self) -> Floats:
        """The SINR at which that mode fails."""
        threshold_db, ladders = np.zeros(len(self.mode)), fading_ladders(self.outages.parameters.rates)
        for kind in (LINK, TERMINAL):
            own = self.outages.kind == kind
            threshold_db[own] = ladders[kind].thresholds_db[self.mode[own]]
        return threshold_db

    @cached_property
    def margin_db(self) -> Floats:
        """The fade margin that rain and multipath call for."""
        return self.outages.required_db(self.availability_percent)

    def spare_db(self, receivers: Receivers, tunings: Tunings, interference_w: ArrayLike) -> Floats:
        """The fade margin for the needed mode, less the margin that the weather calls for."""
        bearable_w = receivers.bearable_w(tunings, self.threshold_db[tunings])
        heard_w = receivers.noise_w[tunings] + np.maximum(interference_w, 0.0)
        return to_db(bearable_w / heard_w) - self.margin_db[tunings]

    def least_power_w(self, receivers: Receivers, stated_w: Floats, kept: Collection[str]) -> Floats:
        """`receivers` must have the signals of the stated powers. `kept` names the links that keep those."""
        radio = self.outages.parameters.radio
        free = self._by_tuning([isinstance(path.owner, Link) and path.owner.id not in kept for path in self._paths])
        surplus_db = self.spare_db(receivers, EVERY, 0.0) - radio.interference_margin_db
        cut_db = np.clip(np.floor(surplus_db * _POWER_STEPS_PER_DB) / _POWER_STEPS_PER_DB, 0, radio.power_range_db)
        twins = twin_tunings(self._paths, self.outages.decisions)
        cut_db[twins] = cut_db[twins].min(axis=1, keepdims=True)  # or the stronger would drown the weaker
        return np.asarray(stated_w * from_db(-cut_db * free * ~self.beyond_modes))

    @property
    def _paths(self) -> Sequence[Path]:
        return self.outages.paths

    @cached_property
    def _efficiency(self) -> Floats:
        default_mbps = self.outages.parameters.demand_mbps or 0.0
        return self._by_tuning([path.demand_mbps(default_mbps) for path in self._paths]) / self.usable_mhz

    def _by_tuning(self, by_path: ArrayLike) -> Floats:
        return np.asarray(by_path, dtype=float)[self.outages.decisions.tuning_path]
