"""The paper's Algorithms 1 and 2, step by step. Rates are Shannon's, in bit/s/Hz, and ties go to the lowest index."""

import math
from functools import cache

from tests.engine.reference import physics, powers, rules
from tests.engine.reference.network import Setting

_SWEEPS = 20
_TIE = 1e-9
_LEVEL_TIE_DB = 1e-5


def _first_lowest(values):
    lowest = min(values.values())
    return next(key for key, value in values.items() if value <= lowest + _TIE)


def _first_highest(values):
    return _first_lowest({key: -value for key, value in values.items()})


class Paper:
    """For networks whose links and terminals all choose among the same unpaired carriers, in one beam."""

    def __init__(self, network, near):
        """Among sweeps whose levels differ only by rounding, `links` is the one nearest to the signals `near`."""
        self.network = network
        self.power_w = cache(lambda sender, victim: powers.interference_w(network, sender, victim))
        self.terminals = self._place_terminals()
        # For each directed link, its signal on each carrier.
        self.options = [
            [hop.signals(Setting((channel,) * len(hop.directions), hop.polarization))[way] for channel in hop.offered]
            for hop in sorted(network.hops, key=lambda hop: hop.id)
            for way in range(len(hop.directions))
        ]
        self.terminal_rates = {signal: self._terminal_rate(signal, row) for row in self.options for signal in row}
        self.links = min(self._best_sweeps(), key=lambda signals: len(set(signals) - set(near)))

    def _quality(self, victim, senders):
        heard_w = sum(self.power_w(sender, victim) for sender in [*senders, *self.network.interferers])
        return powers.quality(self.network, victim, heard_w)

    def _rate(self, victim, senders=()):
        return math.log2(1 + physics.linear(self._quality(victim, senders).sinr_db))

    def _place_terminals(self):
        dishes = sorted(self.network.dishes, key=lambda dish: dish.id)
        free = {one: self._rate(one) for dish in dishes for choice in dish.settings() for one in dish.signals(choice)}
        placed = []
        while free:
            dish = _first_lowest(free).owner
            best = _first_highest({signal: rate for signal, rate in free.items() if signal.owner is dish})
            placed.append(best)
            free = {one: rate for one, rate in free.items() if one.owner is not dish and one.channel != best.channel}
        return placed

    def _terminal_rate(self, signal, row):
        """W(l, k)."""
        if not self.terminals:
            return 0.0
        for terminal in self.terminals:
            if terminal.channel == signal.channel:
                return self._rate(terminal, [signal])
        hits_w = {one: max(self.power_w(option, one) for option in row) for one in self.terminals}
        return self._rate(max(hits_w, key=hits_w.get))

    def clashes(self, signal, others):
        """How many of the others break rule 1 with this signal."""
        return sum(
            rules.site_clash(self.network, signal, one) or rules.site_clash(self.network, one, signal) for one in others
        )

    def _row(self, link, assigned):
        """R(l, k) on the carriers with the fewest clashes, and that number."""
        weights, others = self.network.parameters.weights, [one for at, one in assigned.items() if at != link]
        clashes = {signal: self.clashes(signal, others) for signal in self.options[link]}
        fewest = min(clashes.values())
        usable = [signal for signal in clashes if clashes[signal] == fewest]
        return {s: weights.w1 * self._rate(s, others) + weights.w2 * self.terminal_rates[s] for s in usable}, fewest

    def _sweep(self, assigned):
        waiting = list(range(len(self.options)))
        while waiting:
            rows = {link: self._row(link, assigned) for link in waiting}
            stuck = [link for link in waiting if rows[link][1]]
            link = stuck[0] if stuck else _first_lowest({link: min(rows[link][0].values()) for link in waiting})
            assigned[link] = _first_highest(rows[link][0])
            waiting.remove(link)

    def _best_sweeps(self):
        assigned, levels_db = {}, {}
        for _ in range(_SWEEPS):
            self._sweep(assigned)
            signals = tuple(assigned[link] for link in sorted(assigned))
            if signals in levels_db:
                break
            levels_db[signals] = min(float(self._quality(signal, signals).score_db) for signal in signals)
        best_db = max(levels_db.values())
        return [signals for signals, level_db in levels_db.items() if level_db >= best_db - _LEVEL_TIE_DB]

    @property
    def legal(self):
        return not any(self.clashes(signal, self.links) for signal in self.links)

    def changes_in(self, signals):
        """How many links and terminals these signals put on another carrier."""
        return len(set(signals) - {*self.links, *self.terminals})
