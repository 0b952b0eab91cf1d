"""A few links planned alone. The rest of the network can only add interference, so the whole does no better."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from fairhaul.engine.advice.edits import Edit, edited
from fairhaul.engine.advice.quick_search import quick_search
from fairhaul.engine.advice.standing import Standing
from fairhaul.engine.mend.headroom import at_lowest_powers
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.report.evaluate import evaluate
from fairhaul.engine.run import Run
from fairhaul.network.network import Network, resolve
from fairhaul.radio.arrays import Floats

_WORK = 4e6
"""For each level of a screen's search."""
_MOST_SEARCHED = 40
"""Links and terminals. A search of more costs about as much as one of the whole network."""
_RELIEF_SPAN_DB = 3.0


class Promise(NamedTuple):
    """The higher, the better a change looks."""

    level_db: float
    """What the part reaches with it."""
    relief_db: float
    """How far it lifts the receivers near the level, all together, while the frequencies stay."""


class Part:
    def __init__(self, standing: Standing, ids: Collection[str], cancelled: Callable[[], bool]) -> None:
        """It keeps every site and external station, so that it stands on the same terrain as the whole."""
        self._standing, self._cancelled, self._ids = standing, cancelled, ids
        topology, mixed = standing.network.topology, {mixed.site for mixed in standing.plan.mixed_sites}
        members = {
            # The rings and pins that make the whole network mix these sites may be left out here.
            "sites": [s.model_copy(update={"allow_mixed": True}) if s.id in mixed else s for s in topology.sites],
            "links": [link for link in topology.links if link.id in ids],
            "satellite_terminals": [terminal for terminal in topology.satellite_terminals if terminal.id in ids],
        }
        self._request = standing.request.model_copy(
            update={"topology": topology.model_copy(update=members), "parameters": standing.network.parameters}
        )
        self._plan = standing.plan.model_copy(update={"links": [row for row in standing.plan.links if row.link in ids]})
        self._promises: dict[tuple[Edit, ...], Promise] = {}
        self._unchanged_db = self._held_scores_db(resolve(self._request))

    def promise(self, edits: Sequence[Edit]) -> Promise:
        if (key := tuple(edits)) not in self._promises:
            self._promises[key] = self._screen(edits)
        return self._promises[key]

    def _screen(self, edits: Sequence[Edit]) -> Promise:
        request, frees = edited(self._request, edits), any(edit.only_frees for edit in edits)
        network = resolve(request)
        scores_db = self._unchanged_db if all(edit.only_frees for edit in edits) else self._held_scores_db(network)
        top_db = self._standing.level_db + _RELIEF_SPAN_DB
        relief_db = float((np.minimum(scores_db, top_db) - np.minimum(self._unchanged_db, top_db)).sum())
        if request.parameters.algorithm == "as_is" or len(self._ids) > _MOST_SEARCHED:
            return Promise(math.inf if frees else float(scores_db.min()), relief_db)
        run = Run(request.parameters.time_limit_s, cancelled=self._cancelled)
        problem = problem_of(network)
        if network.parameters.power == "chosen":
            problem = at_lowest_powers(problem)
        found = quick_search(problem, self._plan, self._standing.level_db, _WORK, run)
        return Promise(math.inf if found is None else found.level_db, relief_db)  # only the whole can refuse it

    def _held_scores_db(self, network: Network) -> Floats:
        """With the plan's channels. Only a power that the plan chose outlasts a change to the radios."""
        planned, chosen = self._standing.deployment.settings, network.parameters.power == "chosen"
        settings = {key: planned[key] if chosen else planned[key].without_powers() for key in network.members}
        return evaluate(network, settings).scores_db
