"""Windows: the links that couple most with one link and with each other.

Where the trouble is everywhere, the links that a search struggles with are scattered, and prove nothing together.
"""

from itertools import cycle, islice

import numpy as np
from scipy import sparse

from fairhaul.engine.model.channels import UNPAIRED
from fairhaul.engine.model.rules import rival_pairs
from fairhaul.engine.model.sides import Ties
from fairhaul.engine.search.search import Search
from fairhaul.radio.arrays import Floats, Ints, ints

_OTHER_HALF = 0.3
"""How much a pair counts that is now in different halves of the band, if one of them could swap its ends."""
_LEAST_BUDGET_W = 1e-30
MOST_VARIABLES = 150
_SIZES = (6, 10, 15, 21, 28, 36, 46, 60, 80, 110)
_MOST_IN_A_MESH, _CROWDED = 46, 0.3
"""Beyond this size a variable joins only if it couples with the others by so many budgets each, as at a hub."""
_EDGE = 0.6
"""A window also ends where the next variable couples so much less than the last, as after the last hop of a hub."""
_HEART = 10
"""No window starts from one of the innermost variables of another."""


class Windows:
    def __init__(self, search: Search, budget_w: Floats, ties: Ties) -> None:
        """The search must have the edges that matter to these budgets."""
        problem, edges, tuning = search.problem, search.graph.incoming, search.state.tuning
        variable, half = (
            problem.decisions.path_variable,
            problem.channels.half[problem.decisions.tuning_channel[tuning]],
        )
        tx, rx = search.edges
        most_w = edges.power.max(axis=1, initial=0) * search.graph.peak_spread_m2[tx]
        share = np.minimum(most_w / np.maximum(budget_w[tuning[rx]], _LEAST_BUDGET_W), 1.0)
        apart = (half[tx] != half[rx]) & (half[tx] != UNPAIRED) & (half[rx] != UNPAIRED)
        share[apart] *= _OTHER_HALF * (ties.group[variable[tx[apart]]] != ties.group[variable[rx[apart]]])
        one, other = rival_pairs(problem.rivals)
        binding = (half[one] == half[other]) | (half[one] == UNPAIRED) | (half[other] == UNPAIRED)
        ends = variable[np.append(tx, one[binding])], variable[np.append(rx, other[binding])]
        pull = sparse.csr_array((np.append(share, np.ones(binding.sum())), ends), shape=(problem.variable_count,) * 2)
        self._pull = sparse.csr_array(pull + pull.T)
        strong = self._pull * self._pull
        self._crowding = strong @ strong.sum(axis=1)
        self._fresh = np.ones(problem.variable_count, dtype=bool)

    def where_troubled(self, activity: Floats, count: int) -> list[list[Ints]]:
        """New windows, in turn around the variable with the most activity and around the most crowded one.

        Far above the best level nearly everything is broken, and activity says little.
        """
        found: list[list[Ints]] = []
        for merit in islice(cycle([activity, self._crowding * (activity > 0)]), count):
            if (merit * self._fresh).max() > 0:
                found.append(self.around(ints([(merit * self._fresh).argmax()])))
        return found

    def around(self, seeds: Ints) -> list[Ints]:
        """Growing subsets: the seeds, and again and again the variable that couples most with those before it."""
        pull, order, sizes = self._pull, seeds.tolist(), {len(seeds)} - {1}
        felt, last_felt = np.zeros(pull.shape[0]), 0.0
        for index, variable in enumerate(order):
            row = slice(pull.indptr[variable], pull.indptr[variable + 1])
            felt[pull.indices[row]] += pull.data[row]
            felt[variable] = -np.inf
            if index + 1 == len(order) < MOST_VARIABLES and felt.max() > _least_felt(len(order)):
                if len(order) in _SIZES or (len(order) > _SIZES[0] and felt.max() < _EDGE * last_felt):
                    sizes.add(len(order))
                order.append(int(felt.argmax()))
                last_felt = felt.max()
        self._fresh[order[: min(size for size in (*sizes, MOST_VARIABLES) if size >= _HEART)]] = False
        return [ints(sorted(order[:size])) for size in sorted({*sizes, len(order)})]


def _least_felt(size: int) -> float:
    return _CROWDED * size if size >= _MOST_IN_A_MESH else 0.0
