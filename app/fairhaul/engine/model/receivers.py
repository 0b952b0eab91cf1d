"""What each tuning receives when nothing interferes, and what interference then does to its SINR and rate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.downlinks import downlinks
from fairhaul.engine.model.paths import KINDS, STATION, TERMINAL, Path
from fairhaul.engine.model.physics import ALONE, Physics, fill_received_w, fill_wanted_w, xpic_gain
from fairhaul.engine.model.rules import system_pairs
from fairhaul.radio.arrays import NEPERS_PER_DB, Floats, Ints, from_db, ints, to_db
from fairhaul.radio.modulation import Ladder, acm_ladder, dvb_ladder
from fairhaul.radio.rasters import ON_RASTER_MHZ
from fairhaul.schema.base import NOISE_BANDWIDTH_MHZ
from fairhaul.schema.parameters import Parameters, Rates
from fairhaul.schema.topology import Link

Tunings = Ints | slice
EVERY = slice(None)
_FAINTEST_W = 1e-60
"""Keeps the decibels of a signal finite, whatever is lost on its way."""
_MOST_BITS = 900.0
"""In bit/s/Hz. Two to the power of more would overflow."""
_RATE_ROUNDING = 1e-12
_LEAST_MARGIN_DB = -99.0


@dataclass(frozen=True)
class Receivers:
    """Arrays are by tuning."""

    path: Ints
    kind: Ints
    usable_mhz: Floats
    """The channel's width, or half of it where the two directions of a TDD link share its time."""
    signal_w: Floats
    noise_w: Floats
    other_beams_w: Floats
    twin_w: Floats
    """What a dual hop hears of its own other polarisation, under an objective that is about fade margins. That fades
    with the wanted signal, so it lowers the SINR but takes no margin, and does not count as interference. Where no
    path has a choice, it holds the other carriers of a system too, which fade likewise."""
    floor_w: Floats
    """What a receiver hears with no terrestrial interference: noise, and for a terminal the other beams."""
    ladders: tuple[Ladder | None, Ladder | None]
    """For links and for terminals. None stands for Shannon's formula."""

    def sinr_db(self, tunings: Tunings, interference_w: ArrayLike) -> Floats:
        unwanted_w = self.floor_w[tunings] + self.twin_w[tunings] + np.maximum(interference_w, 0.0)
        return to_db(self.signal_w[tunings] / unwanted_w)

    def degradation_db(self, tunings: Tunings, interference_w: ArrayLike) -> Floats:
        return to_db(1 + np.maximum(interference_w, 0.0) / self.floor_w[tunings])

    def rate_mbps(self, tunings: Tunings, interference_w: ArrayLike) -> Floats:
        sinr_db, kinds = self.sinr_db(tunings, interference_w), self.kind[tunings]
        efficiency = np.log2(1 + from_db(sinr_db)) * (kinds != STATION)
        for kind, ladder in enumerate(self.ladders):
            if ladder is not None:
                efficiency[kinds == kind] = ladder.efficiency(sinr_db[kinds == kind])
        return np.asarray(efficiency * self.usable_mhz[tunings])

    def bearable_w(self, tunings: Tunings, threshold_db: ArrayLike) -> Floats:
        """The noise and interference at which a mode with this threshold just works, in clear air.

        The other beams and the other polarisation fade with the wanted signal. Terrestrial interference stays as it is.
        """
        bearable_w = self.signal_w[tunings] / from_db(threshold_db) - self.other_beams_w[tunings] - self.twin_w[tunings]
        return np.asarray(np.maximum(bearable_w, self.noise_w[tunings] * from_db(_LEAST_MARGIN_DB)))

    def fade_margin_db(self, tunings: Tunings, interference_w: ArrayLike, threshold_db: ArrayLike) -> Floats:
        margin_db = to_db(self.bearable_w(tunings, threshold_db) / np.add(self.noise_w[tunings], interference_w))
        return np.maximum(margin_db, _LEAST_MARGIN_DB)

    def sinr_budgets_w(self, sinr: ArrayLike) -> Floats:
        """The most interference with which each tuning has this linear SINR. Negative where noise alone is too much."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.signal_w / np.asarray(sinr, dtype=float) - self.floor_w - self.twin_w)

    def degradation_budgets_w(self, degradation_db: ArrayLike) -> Floats:
        """Likewise for a degradation."""
        return np.asarray(self.floor_w * np.expm1(NEPERS_PER_DB * np.asarray(degradation_db, dtype=float)))

    def rate_budgets_w(self, rate_mbps: float | Floats) -> Floats:
        """Likewise for a rate."""
        efficiency = rate_mbps / self.usable_mhz
        sinr = np.expm1(np.minimum(efficiency, _MOST_BITS) * np.log(2))
        for kind, ladder in enumerate(self.ladders):
            if ladder is not None:
                wanted = efficiency[self.kind == kind] * (1 - _RATE_ROUNDING)
                sinr[self.kind == kind] = from_db(ladder.required_sinr_db(wanted))
        return self.sinr_budgets_w(sinr)


def link_ladder(rates: Rates) -> Ladder:
    modes = [(m.name, m.snr_db, m.efficiency_bps_hz, m.power_backoff_db) for m in rates.ladder or []]
    return acm_ladder(rates.link_margin_db, modes or None)


def terminal_ladder(rates: Rates) -> Ladder:
    return dvb_ladder("dvb-s2x" if rates.terminals == "dvb-s2x" else "dvb-s2", rates.terminal_margin_db, rates.roll_off)


def fading_ladders(rates: Rates) -> tuple[Ladder, Ladder]:
    """For links and for terminals: the modes that fade margins speak of, also where rates are Shannon's."""
    return link_ladder(rates), terminal_ladder(rates)


def build_receivers(
    paths: Sequence[Path], physics: Physics, channels: Channels, decisions: Decisions, parameters: Parameters
) -> Receivers:
    path, channel, rates = decisions.tuning_path, decisions.tuning_channel, parameters.rates
    kind = ints([KINDS[type(each.owner)] for each in paths])
    signal_w, other_beams_w = np.zeros(len(path)), np.zeros(len(path))
    fill_wanted_w(physics, channels, decisions, signal_w)
    if dishes := np.flatnonzero(kind == TERMINAL).tolist():
        first = decisions.first_tuning
        centres_mhz = [channels.centre_mhz[channel[first[dish] : first[dish + 1]]] for dish in dishes]
        found, own = downlinks([paths[dish] for dish in dishes], centres_mhz, parameters), kind[path] == TERMINAL
        signal_w[own], other_beams_w[own] = from_db(found.signal_dbw), from_db(found.other_beams_dbw)
    width_mhz = channels.width_mhz[channel]
    noise_w = from_db([each.rx.noise_dbw if each.rx else 0.0 for each in paths])[path] * width_mhz / NOISE_BANDWIDTH_MHZ
    shares_time = physics.tdd & np.array([isinstance(each.owner, Link) and each.owner.bidirectional for each in paths])
    receivers = Receivers(
        path=path,
        kind=kind[path],
        usable_mhz=width_mhz / (1 + shares_time[path]),
        signal_w=np.maximum(signal_w, _FAINTEST_W),
        noise_w=noise_w,
        other_beams_w=other_beams_w,
        twin_w=_twin_w(paths, physics, channels, decisions, parameters),
        floor_w=noise_w + other_beams_w,
        ladders=(
            link_ladder(rates) if rates.links == "acm" else None,
            terminal_ladder(rates) if rates.terminals != "shannon" else None,
        ),
    )
    if len(path) > len(paths):
        return receivers
    return with_neighbours(receivers, physics, channels, decisions, ints(np.arange(len(paths))), parameters)


def with_neighbours(
    receivers: Receivers,
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    tunings: Ints,
    parameters: Parameters,
) -> Receivers:
    """Adds to `twin_w` what each path hears of the other carriers of its system, given the tuning of every path."""
    if (physics.system == ALONE).all():
        return receivers
    sending, receiving = (ints(tunings[paths]) for paths in system_pairs(physics))
    apart_w, joined_w = np.empty(len(sending)), np.empty(len(sending))
    apart = physics._replace(system=np.full_like(physics.system, ALONE))
    fill_received_w(apart, channels, decisions, sending, receiving, apart_w)
    fill_received_w(physics, channels, decisions, sending, receiving, joined_w)
    centre_mhz = channels.centre_mhz[decisions.tuning_channel]
    on_one_channel = np.abs(centre_mhz[sending] - centre_mhz[receiving]) < ON_RASTER_MHZ
    heard_w = (apart_w - joined_w) * np.where(on_one_channel, xpic_gain(parameters), 1.0)
    return replace(receivers, twin_w=receivers.twin_w + np.bincount(receiving, heard_w, len(receivers.twin_w)))


def twin_tunings(paths: Sequence[Path], decisions: Decisions) -> Ints:
    """Rows of the two tunings that one direction of a dual hop sends at once."""
    twins = decisions.option_tunings.reshape(-1, 2)  # a dual hop's members are in pairs
    return ints(twins[(twins[:, 0] >= 0) & np.array([path.dual for path in paths])[decisions.tuning_path[twins[:, 0]]]])


def _twin_w(
    paths: Sequence[Path], physics: Physics, channels: Channels, decisions: Decisions, parameters: Parameters
) -> Floats:
    twin_w = np.zeros(len(decisions.tuning_path))
    if physics.xpic_gain == 0:
        twins = twin_tunings(paths, decisions)
        power_w, uncancelled = np.empty(twins.size), physics._replace(xpic_gain=xpic_gain(parameters))
        fill_received_w(uncancelled, channels, decisions, ints(twins[:, ::-1].ravel()), ints(twins.ravel()), power_w)
        twin_w[twins.ravel()] = power_w
    return twin_w
