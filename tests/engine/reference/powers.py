"""What each receiver hears, in watts, and what that makes of its SINR, rate and score."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tests.engine.reference import absorption, ladders, physics
from tests.engine.reference.bullington import even_profile_db, flat_profile_db
from tests.engine.reference.network import Dish, Hop
from tests.engine.reference.physics import linear


class Quality(NamedTuple):
    sinr_db: np.ndarray
    degradation_db: np.ndarray
    rate_mbps: np.ndarray
    clear: np.ndarray
    score_db: np.ndarray
    """What the fair level is the lowest of: infinite for a clear receiver."""


def noise_w(signal):
    return linear(signal.rx.noise_dbw) * signal.channel.width_mhz / 56


def wanted_w(network, signal):
    tx, rx, frequency_mhz = signal.tx, signal.rx, signal.channel.centre_mhz
    received_db = physics.co_polar_dbi(rx, 0, frequency_mhz) - rx.feeder_db
    if tx is not None:
        sent_dbw = tx.power_dbw - tx.feeder_db + physics.co_polar_dbi(tx, 0, frequency_mhz)
        return linear(sent_dbw - _path_db(network, tx, rx, frequency_mhz, in_sight=True) + received_db)
    sent_dbw = network.parameters.satellite.tx_power_dbw + signal.owner.value("beam_gain_dbi", signal.channel)
    loss_db = physics.free_space_db(math.dist(rx.position, network.satellite), frequency_mhz)
    if network.parameters.propagation.gas:
        loss_db += absorption.slant_db(frequency_mhz, signal.owner.elevation_deg)
    return linear(sent_dbw - loss_db + received_db)


def other_beams_w(network, signal):
    if signal.tx is not None:
        return 0.0
    return wanted_w(network, signal) / linear(signal.owner.value("carrier_to_interference_db", signal.channel))


def take_turns(network, sender, victim):
    """A TDD radio does not listen while it sends, nor while a synchronised one at its site does."""
    together = sender.owner is victim.owner or network.parameters.duplex.tdd_synchronised
    return sender.tdd and victim.tdd and together and sender.tx.place == victim.rx.place


def twin_w(network, signal):
    """Under the degradation objective, a dual hop's other polarisation fades with the signal and is no interference."""
    if network.parameters.objective == "sinr" or not signal.dual:
        return signal.neighbours_w
    twins = replace(signal, polarization="horizontal"), replace(signal, polarization="vertical")
    return signal.neighbours_w + _received_w(network, *twins)


def fades_along(network, sender, victim):
    """Two hops on the same antennas are one system. Its channels lie apart, or are today's two polarisations of one."""
    one, other, parameters = sender.owner, victim.owner, network.parameters
    if not (parameters.records.join_carriers and parameters.objective == "degradation"):
        return False
    if one is other or not isinstance(one, Hop) or not isinstance(other, Hop) or one.tdd or other.tdd:
        return False
    altitudes_m = {antenna.place: antenna.altitude_m for antenna in one.antennas}
    if any(abs(altitudes_m.get(each.place, math.inf) - each.altitude_m) > 3.5 for each in other.antennas):
        return False
    if not physics.overlaps(sender.channel, victim.channel):
        return True
    today = [hop.current for hop in (one, other) if hop.current]
    is_pair = len(today) == 2 and set(today[0].channels) == set(today[1].channels)
    is_pair = is_pair and {each.polarization for each in today} == {sender.polarization, victim.polarization}
    is_crossed = {sender.polarization, victim.polarization} == {"horizontal", "vertical"}
    return is_pair and is_crossed and sender.channel == victim.channel and sender.tx.place == victim.tx.place


def with_neighbours(network, victim, signals):
    """The other polarisation of its own channel is cancelled."""
    cancelled = linear(-network.parameters.polarization.xpic_gain_db)
    heard_w = sum(
        _received_w(network, sender, victim) * (cancelled if sender.channel == victim.channel else 1)
        for sender in signals
        if fades_along(network, sender, victim) and sender.tx.place == victim.tx.place
    )
    return replace(victim, neighbours_w=heard_w)


def interference_w(network, sender, victim):
    if sender.tx is victim.tx and network.parameters.objective != "sinr":
        return 0.0
    return 0.0 if fades_along(network, sender, victim) else _received_w(network, sender, victim)


def _received_w(network, sender, victim):
    """What one signal's transmitter puts into another's receiver."""
    tx, rx, model = sender.tx, victim.rx, network.parameters.polarization
    own_twin = tx is victim.tx
    if tx is None or (own_twin and sender.polarization == victim.polarization) or take_turns(network, sender, victim):
        return 0.0
    share = physics.passed_share(sender.channel, victim.channel, network.parameters.filter_discrimination_db)
    if share == 0:
        return 0.0
    ends = [
        (tx, physics.off_axis_deg(tx, rx), sender.channel.centre_mhz),
        (rx, physics.off_axis_deg(rx, tx), victim.channel.centre_mhz),
    ]
    t, v = (linear(physics.co_polar_dbi(*end)) for end in ends)
    gains = t * v
    if network.mode != "ignore" and sender.polarization and victim.polarization:
        tx_cross, v_cross = (linear(physics.cross_polar_dbi(*end, model)) for end in ends)
        same = sender.polarization == victim.polarization
        gains = t * v + tx_cross * v_cross if same else t * v_cross + tx_cross * v
    in_sight = victim.tx is not None and victim.tx.place == tx.place
    loss_db = _path_db(network, tx, rx, sender.channel.centre_mhz, in_sight) + tx.feeder_db + rx.feeder_db
    return linear(tx.power_dbw - loss_db - (model.xpic_gain_db if own_twin else 0)) * gains * share


def _path_db(network, tx, rx, frequency_mhz, in_sight):
    propagation, distance_m = network.parameters.propagation, math.dist(tx.position, rx.position)
    loss_db = physics.free_space_db(distance_m, frequency_mhz)
    if propagation.gas:
        loss_db += absorption.level_db_per_km(frequency_mhz) * distance_m / 1000
    for given in network.topology.path_losses:
        if {given.a, given.b} == {tx.place, rx.place}:
            return (
                loss_db + given.loss_db + (_terrain_db(network, given, tx, rx, frequency_mhz) if given.terrain_m else 0)
            )
    if propagation.earth_curvature and distance_m > 100 and not in_sight:
        heights_m = max(tx.altitude_m, 1), max(rx.altitude_m, 1)
        loss_db += flat_profile_db(frequency_mhz, distance_m, *heights_m, propagation.effective_earth_radius_km)
    return loss_db


def _terrain_db(network, given, tx, rx, frequency_mhz):
    """Between these two antennas, whatever else stands at their places. The profile runs from `a` to `b`."""
    ground_m = tuple(given.terrain_m if tx.place == given.a else reversed(given.terrain_m))
    length_m = math.dist(network.feet[tx.place], network.feet[rx.place])
    radius_km = network.parameters.propagation.effective_earth_radius_km
    return even_profile_db(frequency_mhz, length_m, ground_m, tx.altitude_m, rx.altitude_m, radius_km)


def ladder(network, signal):
    """The receiver's modes, and whether they set its rate."""
    rates = network.parameters.rates
    if isinstance(signal.owner, Dish):
        standard = "dvb-s2x" if rates.terminals == "shannon" else rates.terminals
        return ladders.dvb(standard, rates.terminal_margin_db, rates.roll_off), rates.terminals != "shannon"
    own = (rates.ladder or []) if rates.links == "acm" else []
    modes = tuple((mode.name, mode.snr_db, mode.efficiency_bps_hz, mode.power_backoff_db) for mode in own)
    return ladders.acm(rates.link_margin_db, modes), rates.links == "acm"


def quality(network, signal, terrestrial_w):
    """Of one receiver, under one interference power or an array of them."""
    wanted, floor_w = wanted_w(network, signal), noise_w(signal) + other_beams_w(network, signal)
    clean_db, degradation_db = physics.decibels(wanted / floor_w), 10 * np.log10(1 + terrestrial_w / floor_w)
    sinr_db = 10 * np.log10(wanted / (floor_w + twin_w(network, signal) + terrestrial_w))
    modes, stepped = ladder(network, signal)
    efficiency_bps_hz = modes.efficiency_bps_hz(sinr_db) if stepped else np.log2(1 + linear(sinr_db))
    rate_mbps = signal.channel.width_mhz * efficiency_bps_hz / (len(signal.owner.directions) if signal.tdd else 1)
    clear, score_db = degradation_db <= network.parameters.tolerance_db, sinr_db
    if network.parameters.objective == "degradation":
        score_db = -degradation_db
    elif signal.demand_mbps:
        score_db = 10 * np.log10(np.maximum(rate_mbps / signal.demand_mbps, 1e-6))
        clear = clear | (stepped and efficiency_bps_hz == modes.efficiency_bps_hz(clean_db))
    clear = clear & (network.parameters.tolerance_db > 0)
    return Quality(sinr_db, degradation_db, rate_mbps, clear, np.where(clear, np.inf, score_db))


def heard_w(network, victim, signals):
    """All terrestrial interference at one of the network's receivers."""
    return sum(interference_w(network, sender, victim) for sender in [*signals, *network.interferers])


def station_load(network, victim, signals):
    """The linear I/N that the network's links cause at another operator's receiver."""
    senders = [signal for signal in signals if isinstance(signal.owner, Hop)]
    return sum(interference_w(network, sender, victim) for sender in senders) / noise_w(victim)
