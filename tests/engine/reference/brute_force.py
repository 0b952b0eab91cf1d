"""Every legal plan of a tiny network. A plan is a row of indices into a table of all possible signals."""

from functools import cached_property

import numpy as np

from tests.engine.reference import physics, powers, rules
from tests.engine.reference.network import Hop

RULES = frozenset(
    ["too_few_carriers", "too_many_terminals", "pins_conflict", "odd_ring", "protection_limit", "too_few_retunes"]
)
"""Each hard rule, by the error code that blames it."""
_BATCH = 5000


class BruteForce:
    def __init__(self, network, tunables=None, kept=RULES):
        """Over some of the network's hops and dishes, or all, and under the `kept` rules."""
        self.network, self.kept = network, kept
        index, self.choices = {}, []
        for tunable in network.tunables if tunables is None else tunables:
            settings = tunable.settings()
            if tunable.pinned and "pins_conflict" not in kept:
                settings = settings + tunable.free_settings()
            rows = [[index.setdefault(signal, len(index)) for signal in tunable.signals(one)] for one in settings]
            self.choices.append((np.array(rows), np.array([tunable.retunes(setting) for setting in settings])))
        self.signals = list(index)
        self.clashes = self._table(self._clash).astype(bool)
        self.loads = [
            np.array([powers.station_load(network, victim, [signal]) for signal in self.signals])
            / physics.linear(victim.owner.max_interference_to_noise_db)
            for victim in (network.victims if "protection_limit" in kept else [])
        ]
        sides = [rules.high_sides(network, signal) for signal in self.signals]
        waived = rules.waived_sites(network)
        self.sides = {
            key: np.array([{True: 1, False: -1, None: 0}[side.get(key)] for side in sides], dtype=np.int8)
            for key in {key for side in sides for key in side if key[0] not in waived}
        }

    def _table(self, function):
        return np.array([[function(row, column) for column in self.signals] for row in self.signals])

    def _clash(self, first, second):
        at_site = rules.site_clash(self.network, first, second) or rules.site_clash(self.network, second, first)
        in_beam = rules.beam_clash(first, second)
        return (at_site and "too_few_carriers" in self.kept) or (in_beam and "too_many_terminals" in self.kept)

    def count_mixed(self, plans):
        mixed = {}
        for (site, _), side in self.sides.items():
            mixed[site] = mixed.get(site, False) | ((side[plans] > 0).any(axis=1) & (side[plans] < 0).any(axis=1))
        return sum(mixed.values(), np.zeros(len(plans), dtype=int))

    def _keeps_rules(self, plans, retunes, newest):
        parameters = self.network.parameters
        keep = ~self.clashes[plans[:, -newest:, None], plans[:, None, :]].any(axis=(1, 2))
        for load in self.loads:
            keep &= load[plans].sum(axis=1) <= 1
        if parameters.duplex.strict and "odd_ring" in self.kept:
            keep &= self.count_mixed(plans) == 0
        if parameters.max_retunes is not None and "too_few_retunes" in self.kept:
            keep &= retunes <= parameters.max_retunes
        return keep

    def _complete(self, plans, retunes, placed):
        """Batches of all the ways to finish these partial plans."""
        if placed == len(self.choices):
            yield plans, retunes
            return
        rows, costs = self.choices[placed]
        longer = np.hstack([np.repeat(plans, len(rows), axis=0), np.tile(rows, (len(plans), 1))])
        retunes = (retunes[:, None] + costs).ravel()
        keep = np.flatnonzero(self._keeps_rules(longer, retunes, rows.shape[1]))
        for start in range(0, len(keep), _BATCH):
            batch = keep[start : start + _BATCH]
            yield from self._complete(longer[batch], retunes[batch], placed + 1)

    def _batches(self):
        return self._complete(np.zeros((1, 0), dtype=int), np.zeros(1, dtype=int), 0)

    def feasible(self):
        return any(True for _ in self._batches())

    @cached_property
    def _all(self):
        plans, retunes = map(np.concatenate, zip(*self._batches(), strict=True))
        return plans, retunes, self.count_mixed(plans)

    @property
    def plans(self):
        return self._all[0]

    @property
    def retunes(self):
        return self._all[1]

    @property
    def mixed(self):
        return self._all[2]

    @cached_property
    def _coupling_w(self):
        return self._table(lambda victim, sender: powers.interference_w(self.network, sender, victim))

    def qualities(self, owners=None):
        """Each figure by plan and receiver. With `owners`, the other hops and dishes are switched off."""
        columns = [owners is None or self.signals[index].owner in owners for index in self.plans[0]]
        plans = self.plans[:, columns]
        heard_w = np.stack([self._coupling_w[column[:, None], plans].sum(axis=1) for column in plans.T], axis=1)
        figures = np.zeros((len(powers.Quality._fields), *plans.shape))
        for index in np.unique(plans):
            signal, where = self.signals[index], plans == index
            outside_w = powers.heard_w(self.network, signal, [])
            figures[:, where] = powers.quality(self.network, signal, heard_w[where] + outside_w)
        return powers.Quality(*figures)

    @cached_property
    def quality(self):
        return self.qualities()

    @cached_property
    def legal(self):
        """Which plans also have the fewest mixed sites."""
        return self.mixed == self.mixed.min()

    @cached_property
    def wanted(self):
        """Which legal plans meet the target, if there is one."""
        target = self.network.parameters.target
        if target is None:
            return self.legal
        quality = self.quality
        meets = quality.rate_mbps >= target.rate_mbps if target.rate_mbps else quality.sinr_db >= target.sinr_db
        excusable = [not (target.strict and isinstance(self.signals[index].owner, Hop)) for index in self.plans[0]]
        return self.legal & (meets | ((quality.clear > 0) & excusable)).all(axis=1)

    @property
    def levels_db(self):
        return self.quality.score_db.min(axis=1)
