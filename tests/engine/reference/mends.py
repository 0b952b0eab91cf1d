"""Every legal mend of a tiny network of paired hops: each choice of channels with each choice of powers."""

from itertools import product
from typing import NamedTuple

import numpy as np

from tests.engine.reference import physics, powers, rules
from tests.engine.reference.brute_force import BruteForce
from tests.engine.reference.network import signals_of


class Scored(NamedTuple):
    """Arrays are by choice of powers, and then by signal."""

    degradation_db: np.ndarray
    legal: np.ndarray


def needs(hop, setting):
    """`remote`, `visit` or `purchase`. Swapped ends send with each other's radios."""
    old, new = ([channel.centre_mhz for channel in each.channels] for each in (hop.current, setting))
    swapped = hop.halves_of(hop.current)[0] != hop.halves_of(setting)[0]
    ends = [hop.source.a_end, hop.source.b_end][:: -1 if swapped else 1]
    ranges_mhz = [(end and end.tx_range_mhz) or (0, np.inf) for end in ends]
    if sorted(old) != sorted(new) and any(
        not low <= mhz <= high for mhz, (low, high) in zip(new, ranges_mhz, strict=False)
    ):
        return "purchase"
    return "visit" if swapped or setting.polarization != hop.current.polarization else "remote"


def is_allowed(network, settings):
    """By the caps on channels, and the ranges to vacate."""
    parameters, work = network.parameters, [needs(hop, setting) for hop, setting in settings.items()]
    if parameters.max_visits is not None and ("purchase" in work or work.count("visit") > parameters.max_visits):
        return False
    channels = [channel for setting in settings.values() for channel in setting.channels]
    return not any(c.low_mhz < gap.to_mhz and c.high_mhz > gap.from_mhz for c in channels for gap in parameters.vacate)


class Mends:
    def __init__(self, network):
        self.network, self._coupling_w = network, {}
        today = signals_of({hop: hop.current for hop in network.hops})
        self.senders = list({id(signal.tx): signal for signal in today}.values())
        """One signal for each radio that sends."""
        self._radio = [[sender.tx for sender in self.senders].index(signal.tx) for signal in today]
        self._floors = [self._floor(signal, powers.heard_w(network, signal, today)) for signal in today]
        steps = [
            range(int(network.parameters.radio.power_range_db) * self._may_change(one) + 1) for one in self.senders
        ]
        self.cuts_db = np.array([cuts for cuts in product(*steps) if self.is_within_cap(cuts)])

    def _may_change(self, signal):
        link = signal.owner.source
        end = link.a_end if signal.tx.place == link.a else link.b_end
        stated = link.tx_power_dbw is not None or (end is not None and end.tx_power_dbw is not None)
        return stated and not link.pinned and self.network.parameters.power == "chosen"

    def is_within_cap(self, cuts_db):
        cap = self.network.parameters.max_power_changes
        return cap is None or len({one.owner for one, cut in zip(self.senders, cuts_db, strict=True) if cut}) <= cap

    def _floor(self, signal, heard_w):
        """The SINR of the mode that it must keep, and the fade margin that it must."""
        parameters, ladder = self.network.parameters, powers.ladder(self.network, signal)[0]
        name = ladder.name(powers.quality(self.network, signal, heard_w).sinr_db)
        mode = next(mode for mode in ladder.modes if mode.name == name)
        if signal.demand_mbps or name is None:
            mode = ladder.most_robust_carrying((signal.demand_mbps or 0) / signal.channel.width_mhz)
        margin_db = min(parameters.radio.min_fade_margin_db, self._margin_db(signal, 1.0, heard_w))
        return mode.least_sinr_db + parameters.rates.link_margin_db, margin_db

    def _margin_db(self, signal, gain, heard_w):
        outage = physics.linear(powers.ladder(self.network, signal)[0].outage_sinr_db)
        spare_w = powers.wanted_w(self.network, signal) / outage - powers.twin_w(self.network, signal)
        return 10 * np.log10(gain * spare_w / (powers.noise_w(signal) + heard_w))

    def scored(self, settings, cuts_db):
        network, signals = self.network, signals_of(settings)
        gains = 10 ** (-np.asarray(cuts_db)[:, self._radio] / 10)
        degradation_db, legal = np.zeros(gains.shape), np.ones(len(gains), dtype=bool)
        for column, (victim, (sinr_db, margin_db)) in enumerate(zip(signals, self._floors, strict=True)):
            heard_w = gains @ [self._heard_w(sender, victim) for sender in signals] + powers.heard_w(
                network, victim, []
            )
            gain, noise_w = gains[:, column], powers.noise_w(victim)
            sinr = gain * powers.wanted_w(network, victim) / (noise_w + heard_w + gain * powers.twin_w(network, victim))
            keeps = (10 * np.log10(sinr) >= sinr_db - 1e-6) & (
                self._margin_db(victim, gain, heard_w) >= margin_db - 1e-6
            )
            legal &= keeps | (gain == 1)
            degradation_db[:, column] = 10 * np.log10(1 + heard_w / noise_w)
        return Scored(degradation_db, legal)

    def _heard_w(self, sender, victim):
        if (sender, victim) not in self._coupling_w:
            self._coupling_w[sender, victim] = powers.interference_w(self.network, sender, victim)
        return self._coupling_w[sender, victim]

    def channel_plans(self):
        """Those that keep every rule and cap, with the fewest mixed sites."""
        network, found = self.network, []
        menus = [[one for one in hop.settings() if is_allowed(network, {hop: one})] for hop in network.hops]
        brute = BruteForce(network)
        number = {signal: index for index, signal in enumerate(brute.signals)}
        for choice in product(*menus):
            settings = dict(zip(network.hops, choice, strict=True))
            if not is_allowed(network, settings):
                continue
            plan, cap = np.array([[number[signal] for signal in signals_of(settings)]]), network.parameters.max_retunes
            if not brute.clashes[plan.T, plan].any() and (cap is None or rules.retunes(settings) <= cap):
                found.append((brute.count_mixed(plan)[0], settings))
        return [settings for mixed, settings in found if mixed == min(count for count, _ in found)]

    def least_worst_db(self):
        """The lowest that the worst degradation can be, or None if there is no legal mend."""
        scored = (self.scored(settings, self.cuts_db) for settings in self.channel_plans())
        return min((one.degradation_db[one.legal].max(axis=1).min() for one in scored), default=None)

    def cuts_of(self, plan):
        planned_dbw = {(row.link, row.from_): row.tx_power_dbw for row in plan.links}
        return [round(one.tx.power_dbw - planned_dbw[one.owner.id, one.tx.place], 3) for one in self.senders]
