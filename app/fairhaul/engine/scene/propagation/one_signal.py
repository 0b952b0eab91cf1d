"""The legs of a path over a passive repeater carry one signal, so no leg interferes with another."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Self

import numpy as np

from fairhaul.engine.scene.antennas import Antennas
from fairhaul.engine.scene.mounts import Mount, numbered_owners
from fairhaul.engine.scene.propagation.losses import NO_EDGE, Losses, with_pairs
from fairhaul.network.network import Network
from fairhaul.radio.arrays import ints

_SILENCE_DB = 10_000.0
"""So much that exactly nothing arrives."""


@dataclass(frozen=True)
class OneSignal:
    pairs: tuple[tuple[int, int], ...]
    """Of antennas on different legs. Carriers that take the same way count together."""

    @classmethod
    def of(cls, network: Network) -> Self:
        first_antenna = {id(owner): number for number, owner in numbered_owners(network.topology)}
        ways: dict[frozenset[str], list[tuple[set[str], int]]] = defaultdict(list)
        for route in network.routes:
            way = ways[frozenset(site for leg in route.links for site in (leg.a, leg.b))]
            for leg in route.links:
                first = first_antenna[id(network.members["link", leg.id])]
                way += [({leg.a, leg.b}, first + end) for end in (0, 1)]
        pairs = (pair for way in ways.values() for pair in permutations(way, 2))
        return cls(tuple((one, other) for (leg, one), (other_leg, other) in pairs if leg != other_leg))

    def add_to(self, losses: Losses, mounts: Sequence[Mount], antennas: Antennas) -> Losses:
        receiver, sender = (ints(column) for column in zip(*self.pairs, strict=True))
        return with_pairs(losses, receiver, sender, np.full(len(sender), _SILENCE_DB), np.full(len(sender), NO_EDGE))
