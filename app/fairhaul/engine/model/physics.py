"""The power that one transmitter puts into one receiver: the source of every coupling and every wanted signal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import helper, inline, kernel
from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.options import UNKNOWN
from fairhaul.engine.model.paths import Path
from fairhaul.engine.scene.antennas import FEEDER, Antennas, sight
from fairhaul.engine.scene.mounts import NOWHERE
from fairhaul.engine.scene.patterns import Patterns, gains, polarized_gain
from fairhaul.engine.scene.propagation.losses import Losses, extra_loss_db
from fairhaul.engine.scene.scene import Scene
from fairhaul.network.network import Network
from fairhaul.radio.arrays import NEPERS_PER_DB, Bools, Floats, Ints, from_db, ints
from fairhaul.radio.rasters import ON_RASTER_MHZ
from fairhaul.schema.parameters import Parameters

ALONE = -1


class Physics(NamedTuple):
    """A scene, and how the paths and tunings of a problem stand in it."""

    antennas: Antennas
    losses: Losses
    patterns: Patterns
    tx_antenna: Ints
    rx_antenna: Ints
    tdd: Bools
    system: Ints
    """Shared by the carriers of one system, where they take no fade margin from each other. Otherwise ALONE."""
    cross_polar: Bools
    overlapping: Bools
    """As `System` has these two. All six are by path, and the next three by tuning."""
    power_w: Floats
    tx_pattern: Ints
    rx_pattern: Ints
    polarized: bool
    xpic_gain: float
    """The share that remains of a dual hop's other polarisation. 0 where `Receivers.twin_w` holds that instead."""
    tdd_synchronised: bool


class Terms(NamedTuple):
    """What lies between a transmitter's antenna and a receiver's. Gains are linear."""

    distance_m: float
    tx_cos: float
    rx_cos: float
    """Of the angles off each antenna's axis."""
    tx_gain: float
    tx_cross: float
    rx_gain: float
    rx_cross: float
    gas_loss_db: float
    extra_loss_db: float


def xpic_gain(parameters: Parameters) -> float:
    return float(from_db(-parameters.polarization.xpic_gain_db))


def bind(scene: Scene, paths: Sequence[Path], channels: Channels, decisions: Decisions, network: Network) -> Physics:
    parameters = network.parameters
    systems = network.systems if parameters.objective == "degradation" else []
    system = {("link", name): number for number, each in enumerate(systems) for name in each.links}
    cross_polar = {("link", name) for each in systems for name in each.cross_polar}
    overlapping = {("link", name) for each in systems for name in each.overlapping}
    tx_antenna, rx_antenna = ints([path.tx_antenna for path in paths]), ints([path.rx_antenna for path in paths])
    # A path with one antenna stands in for its missing one, whose pattern is never read.
    ends = [np.where(one == NOWHERE, other, one) for one, other in ((tx_antenna, rx_antenna), (rx_antenna, tx_antenna))]
    antenna = ints(np.concatenate([end[decisions.tuning_path] for end in ends]))
    patterns, pattern = scene.patterns_at(antenna, channels.centre_mhz, np.tile(decisions.tuning_channel, 2))
    power_w = from_db([-np.inf if path.power_dbw is None else path.power_dbw for path in paths])
    return Physics(
        antennas=scene.antennas,
        losses=scene.losses,
        patterns=patterns,
        tx_antenna=tx_antenna,
        rx_antenna=rx_antenna,
        tdd=np.array([path.tdd for path in paths]),
        system=ints([system.get(path.key, ALONE) for path in paths]),
        cross_polar=np.array([path.key in cross_polar for path in paths]),
        overlapping=np.array([path.key in overlapping for path in paths]),
        power_w=power_w[decisions.tuning_path],
        tx_pattern=pattern[: len(decisions.tuning_path)],
        rx_pattern=pattern[len(decisions.tuning_path) :],
        polarized=parameters.polarization.mode != "ignore",
        xpic_gain=xpic_gain(parameters) if parameters.objective == "sinr" else 0.0,
        tdd_synchronised=parameters.duplex.tdd_synchronised,
    )


@inline
def terms(physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int) -> Terms:
    """For a tuning with itself, those of its wanted signal."""
    tx = physics.tx_antenna[decisions.tuning_path[tx_tuning]]
    rx = physics.rx_antenna[decisions.tuning_path[rx_tuning]]
    tx_pattern, rx_pattern = physics.tx_pattern[tx_tuning], physics.rx_pattern[rx_tuning]
    distance_m, tx_cos, rx_cos = sight(physics.antennas, tx, rx)
    if tx_tuning == rx_tuning:
        tx_gain, tx_cross = physics.patterns.peak_gain[tx_pattern], 0.0
        rx_gain, rx_cross = physics.patterns.peak_gain[rx_pattern], 0.0
    else:
        tx_gain, tx_cross = gains(physics.patterns, tx_pattern, tx_cos)
        rx_gain, rx_cross = gains(physics.patterns, rx_pattern, rx_cos)
    channel = decisions.tuning_channel[tx_tuning]
    gas_db = channels.gas_db_per_m[channel] * distance_m
    wavelength_m, frequency_mhz = channels.wavelength_m[channel], channels.centre_mhz[channel]
    extra_db = extra_loss_db(physics.losses, physics.antennas, tx, rx, distance_m, wavelength_m, frequency_mhz)
    return Terms(distance_m, tx_cos, rx_cos, tx_gain, tx_cross, rx_gain, rx_cross, gas_db, extra_db)


@inline
def coupling(
    physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int
) -> tuple[float, float]:
    """Received watts, but for `Channels.transfer_m2`, on the same and on the opposite polarisation."""
    found = terms(physics, channels, decisions, tx_tuning, rx_tuning)
    tx_path, rx_path = decisions.tuning_path[tx_tuning], decisions.tuning_path[rx_tuning]
    tx, rx, loss_db = physics.tx_antenna[tx_path], physics.rx_antenna[rx_path], found.gas_loss_db + found.extra_loss_db
    scale = physics.power_w[tx_tuning] * physics.antennas.rows[tx, FEEDER] * physics.antennas.rows[rx, FEEDER]
    scale *= (math.exp(-NEPERS_PER_DB * loss_db) if loss_db != 0 else 1.0) / (found.distance_m * found.distance_m)
    if tx == physics.tx_antenna[rx_path] and tx_path != rx_path:  # the other polarisation of the same direction
        scale *= physics.xpic_gain
    unknown = max(decisions.tuning_polarization[tx_tuning], decisions.tuning_polarization[rx_tuning]) == UNKNOWN
    if unknown or not physics.polarized:
        return scale * found.tx_gain * found.rx_gain, scale * found.tx_gain * found.rx_gain
    return (
        scale * polarized_gain(found.tx_gain, found.tx_cross, found.rx_gain, found.rx_cross, False),
        scale * polarized_gain(found.tx_gain, found.tx_cross, found.rx_gain, found.rx_cross, True),
    )


@inline
def _fade_together(physics: Physics, one: int, other: int) -> bool:
    """Whether two paths are different carriers of one system. A dual hop's twin has a rule of its own."""
    if physics.system[one] == ALONE or physics.system[one] != physics.system[other]:
        return False
    both_overlap = physics.overlapping[one] and physics.overlapping[other]
    return bool(physics.tx_antenna[one] != physics.tx_antenna[other] and not both_overlap)


@inline
def hears(physics: Physics, tx_path: int, rx_path: int) -> bool:
    """Whether one path can interfere with another in a legal plan, in which no carriers of a system overlap.

    External stations do not count against each other. A TDD radio is deaf while it sends, and while its site does if
    the site's radios are synchronised.
    """
    tx, rx, antennas = physics.tx_antenna[tx_path], physics.rx_antenna[rx_path], physics.antennas
    if tx_path == rx_path or tx == NOWHERE or rx == NOWHERE or _fade_together(physics, tx_path, rx_path):
        return False
    if physics.tdd[tx_path] and physics.tdd[rx_path]:
        return bool(tx != rx and not (physics.tdd_synchronised and antennas.place[tx] == antennas.place[rx]))
    return not (antennas.external[tx] and antennas.external[rx])


@inline
def _overlap(physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int) -> bool:
    """Whether two carriers of one system are on channels that it cannot work with."""
    tx_path, rx_path = decisions.tuning_path[tx_tuning], decisions.tuning_path[rx_tuning]
    sent, heard = decisions.tuning_channel[tx_tuning], decisions.tuning_channel[rx_tuning]
    apart_mhz = abs(channels.centre_mhz[sent] - channels.centre_mhz[heard])
    if apart_mhz > (channels.span_mhz[sent] + channels.span_mhz[heard]) / 2 - ON_RASTER_MHZ:
        return False
    place, tx_antenna = physics.antennas.place, physics.tx_antenna
    crossed = decisions.tuning_polarization[tx_tuning] != decisions.tuning_polarization[rx_tuning]
    is_pair = physics.cross_polar[tx_path] and physics.cross_polar[rx_path] and crossed
    return not (is_pair and apart_mhz < ON_RASTER_MHZ and place[tx_antenna[tx_path]] == place[tx_antenna[rx_path]])


@helper
def _power_w(physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int) -> float:
    same, opposite = coupling(physics, channels, decisions, tx_tuning, rx_tuning)
    crossed = decisions.tuning_polarization[tx_tuning] != decisions.tuning_polarization[rx_tuning]
    transfer_m2 = channels.transfer_m2[decisions.tuning_channel[tx_tuning], decisions.tuning_channel[rx_tuning]]
    return float(transfer_m2 * (opposite if crossed else same))


@inline
def received_w(physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int) -> float:
    """The interference from one tuning into another."""
    transfer_m2 = channels.transfer_m2[decisions.tuning_channel[tx_tuning], decisions.tuning_channel[rx_tuning]]
    tx_path, rx_path = decisions.tuning_path[tx_tuning], decisions.tuning_path[rx_tuning]
    if transfer_m2 == 0:
        return 0.0
    if _fade_together(physics, tx_path, rx_path):
        if not _overlap(physics, channels, decisions, tx_tuning, rx_tuning):
            return 0.0
    elif not hears(physics, tx_path, rx_path):
        return 0.0
    return _power_w(physics, channels, decisions, tx_tuning, rx_tuning)


@kernel
def fill_received_w(
    physics: Physics, channels: Channels, decisions: Decisions, tx_tunings: Ints, rx_tunings: Ints, power_w: Floats
) -> None:
    """The interference from each tuning into the one beside it."""
    for index in range(len(power_w)):
        power_w[index] = received_w(physics, channels, decisions, tx_tunings[index], rx_tunings[index])


@kernel
def fill_wanted_w(physics: Physics, channels: Channels, decisions: Decisions, signal_w: Floats) -> None:
    """The wanted signal of each tuning of a link. Other tunings are left as they are."""
    for tuning in range(len(signal_w)):
        path = decisions.tuning_path[tuning]
        if physics.tx_antenna[path] != NOWHERE and physics.rx_antenna[path] != NOWHERE:
            signal_w[tuning] = _power_w(physics, channels, decisions, tuning, tuning)


@kernel
def fill_terms(
    physics: Physics, channels: Channels, decisions: Decisions, tx_tunings: Ints, rx_tuning: int, rows: Floats
) -> None:
    """A row of `Terms` for each of some tunings, as one receiver hears them."""
    for index in range(len(tx_tunings)):
        for column, value in enumerate(terms(physics, channels, decisions, tx_tunings[index], rx_tuning)):
            rows[index, column] = value
