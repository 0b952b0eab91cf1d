"""The powers for channels that are settled.

A receiver that hears less can bear less power, and its sender then disturbs others less. So there is one set of least
powers, which is best for every receiver at once. All other answers start there, and give power back.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fairhaul.compiled import helper, inline, kernel
from fairhaul.engine.mend.headroom import Headroom
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.search.coupling import Coupling
from fairhaul.engine.search.sets import include, item, new_set, size
from fairhaul.engine.steps.least_degradation import RETUNE_PRICE_DB
from fairhaul.radio.arrays import NEPERS_PER_DB, Bools, Floats, Ints, from_db, ints, offsets, owners

_FELT_SHARE = 1e-5
"""Of a receiver's noise. A fainter sender is counted at today's power, whatever it is turned to."""
_FIRST_PRICE_DB, _PRICE_GROWTH = 0.01, 1.5
"""The price of a change rises step by step, so that those which gain least are given up first."""
_STEP_PRICE_DB = 0.05
"""What one more decibel of a link's own margin must take off the sum of degradation."""
_OVERSHOOT_DB = 1e6
"""The cost of twice the load that a receiver's ceiling allows. It grows with the watts, so the worst count the most."""


class _Model(NamedTuple):
    """A sender is one direction of a link, with a path for each polarisation. Terminals and stations have one too."""

    first_sender: Ints
    """For each link."""
    first_path: Ints
    sender: Ints
    """For each path."""
    first_victim: Ints
    victim: Ints
    power_w: Floats
    """What each sender puts into each of its victims at today's power."""
    noise_w: Floats
    floor_w: Floats
    clear_w: Floats
    bearable_w: Floats
    """These four are by path."""


class _State(NamedTuple):
    cut_db: Ints
    """For each sender."""
    load_w: Floats
    ceiling_w: Floats
    before_db: Ints
    raised: Ints
    """The set of senders that the present trial has raised from their `before_db`."""
    doubtful: Ints
    """The set of senders whose receivers have come to hear more."""


class Powers:
    """Cuts are whole decibels under today's power, by path."""

    def __init__(self, problem: Problem, headroom: Headroom, coupling: Coupling, tunings: Ints) -> None:
        self._problem, self._headroom, self._tunings = problem, headroom, tunings
        starts = np.append(True, np.diff(problem.physics.tx_antenna) != 0) | ~np.array([p.dual for p in problem.paths])
        sender, first_path = ints(np.cumsum(starts) - 1), ints(np.append(np.flatnonzero(starts), len(starts)))
        self._gains = _felt_powers(problem, headroom, coupling, tunings, sender)
        self._rest_w = np.maximum(problem.heard(tunings, tunings).total_w - self._gains.sum(axis=1), 0.0)
        first_sender = offsets([sender[paths[-1]] - sender[paths[0]] + 1 for paths in problem.paths_of.values()])
        victims = ints(self._gains.indptr), ints(self._gains.indices), self._gains.data
        receivers = problem.receivers
        by_tuning = receivers.noise_w, receivers.floor_w, np.maximum(problem.objective.clear_w, 0), headroom.bearable_w
        self._model = _Model(first_sender, first_path, sender, *victims, *(column[tunings] for column in by_tuning))

    def least(self) -> Ints:
        """Starts with every sender at its lowest, and raises each as far as its receiver then needs."""
        first = self._model.first_path[:-1]
        cut_db = self._headroom.range_db[first]
        while True:
            spare_db = self._headroom.spare_db(self._problem, self._tunings, self._load_w(cut_db))
            if ((raised_db := np.minimum(cut_db, np.minimum.reduceat(spare_db, first))) == cut_db).all():
                return ints(cut_db[self._model.sender])
            cut_db = raised_db

    def fewer(self, cut_db: Ints, ceiling_w: Floats, price_db: float, most: int | None, kept: Bools) -> Ints:
        """Gives links their power back: those whose cut gains less than a price, and more until only `most` are cut.

        Only to get down to `most` will it break a ceiling. The links of the paths that are `kept` give theirs up last.
        """
        state, model = self._state(cut_db, ceiling_w), self._model
        spared = np.add.reduceat(kept, model.first_path[model.first_sender[:-1]]) > 0
        each_db, most = _FIRST_PRICE_DB, len(cut_db) if most is None else most
        while each_db < price_db * _PRICE_GROWTH or _links_cut(model, state.cut_db).sum() > most:
            cut = _links_cut(model, state.cut_db)
            tried = cut & ~spared if (cut & ~spared).any() else cut
            enough = len(cut) if each_db < price_db * _PRICE_GROWTH else int(cut.sum()) - most
            paid_db = min(each_db, price_db) if enough == len(cut) else each_db
            _restore_links(model, state, ints(np.flatnonzero(tried)), paid_db, enough)
            each_db *= _PRICE_GROWTH
        return ints(state.cut_db[model.sender])

    def gentlest(self, cut_db: Ints, ceiling_w: Floats) -> Ints:
        """Leaves only the cuts, and the decibels of each, that earn their price. A clear receiver stays clear."""
        model, state = self._model, self._state(cut_db, ceiling_w)
        ceiling_w, changed = state.ceiling_w.copy(), True
        while changed:
            state.ceiling_w[:] = np.where(
                state.load_w <= model.clear_w, np.minimum(model.clear_w, ceiling_w), ceiling_w
            )
            _restore_steps(model, state, _STEP_PRICE_DB)
            state.ceiling_w[:], cut = ceiling_w, ints(np.flatnonzero(_links_cut(model, state.cut_db)))
            changed = _restore_links(model, state, cut, RETUNE_PRICE_DB, len(cut)) > 0
        return ints(state.cut_db[model.sender])

    def _load_w(self, cut_db: Ints) -> Floats:
        """For cuts by sender. It is never under the truth."""
        return np.asarray(self._rest_w + self._gains @ from_db(-cut_db))

    def _state(self, cut_db: Ints, ceiling_w: Floats) -> _State:
        by_sender = ints(cut_db[self._model.first_path[:-1]])
        load_w, count = self._load_w(by_sender), len(by_sender)
        return _State(
            by_sender, load_w, np.maximum(ceiling_w, load_w), by_sender.copy(), new_set(count), new_set(count)
        )


def _felt_powers(
    problem: Problem, headroom: Headroom, coupling: Coupling, tunings: Ints, sender: Ints
) -> sparse.csc_array:
    """[path, sender], for the senders that can be turned down."""
    rx = owners(offsets(coupling.listed))
    tx = coupling.source[np.arange(coupling.source.shape[1]) < coupling.listed[:, None]]
    rx, tx = rx[headroom.range_db[tx] > 0], tx[headroom.range_db[tx] > 0]
    power_w = problem.received_w(tunings[tx], tunings[rx])
    felt = power_w > _FELT_SHARE * problem.receivers.noise_w[tunings[rx]]
    return sparse.csc_array((power_w[felt], (rx[felt], sender[tx[felt]])), shape=(len(sender), sender[-1] + 1))


def _links_cut(model: _Model, cut_db: Ints) -> Bools:
    return np.asarray(np.maximum.reduceat(cut_db, model.first_sender[:-1]) > 0)


def warm_powers() -> None:
    """Loads the kernels, on a model with no links."""
    none, no_watts = ints([]), np.zeros(0)
    model = _Model(*[none] * 5, *[no_watts] * 5)  # type: ignore[arg-type]
    state = _State(none, no_watts, no_watts, none, new_set(0), new_set(0))
    _restore_links(model, state, none, 0.0, 0)
    _restore_steps(model, state, 0.0)


@inline
def _cost_db(model: _Model, state: _State, path: int) -> float:
    load_w, floor_w, clear_w = state.load_w[path], model.floor_w[path], model.clear_w[path]
    excess_db = math.log((floor_w + load_w) / (floor_w + clear_w)) / NEPERS_PER_DB if load_w > clear_w else 0.0
    over = load_w / state.ceiling_w[path] - 1 if load_w > state.ceiling_w[path] else 0.0
    return float(excess_db + _OVERSHOOT_DB * over)


@helper
def _set_cut(model: _Model, state: _State, sender: int, cut_db: int) -> float:
    """Returns what that adds to the cost."""
    rise = math.exp(-NEPERS_PER_DB * cut_db) - math.exp(-NEPERS_PER_DB * state.cut_db[sender])
    state.cut_db[sender], added_db = cut_db, 0.0
    for edge in range(model.first_victim[sender], model.first_victim[sender + 1]):
        victim = model.victim[edge]
        added_db -= _cost_db(model, state, victim)
        state.load_w[victim] += rise * model.power_w[edge]
        added_db += _cost_db(model, state, victim)
        if rise > 0 and state.cut_db[model.sender[victim]] > 0:
            include(state.doubtful, model.sender[victim], True)
    return added_db


@inline
def _bears(model: _Model, state: _State, sender: int) -> bool:
    gain, bears = math.exp(-NEPERS_PER_DB * state.cut_db[sender]), True
    for path in range(model.first_path[sender], model.first_path[sender + 1]):
        bears &= model.noise_w[path] + state.load_w[path] <= gain * model.bearable_w[path]
    return bears or state.cut_db[sender] == 0


@helper
def _try_raising(model: _Model, state: _State, start: int, stop: int, by_db: int, price_db: float) -> bool:
    """Raises a run of senders, and all that this forces up. Keeps that if it costs less than the price."""
    added_db = 0.0
    for sender in range(start, stop):
        include(state.raised, sender, True)
        added_db += _set_cut(model, state, sender, max(state.cut_db[sender] - by_db, 0))
    while size(state.doubtful) > 0:
        sender = item(state.doubtful, size(state.doubtful) - 1)
        include(state.doubtful, sender, False)
        while added_db < price_db and not _bears(model, state, sender):
            include(state.raised, sender, True)
            added_db += _set_cut(model, state, sender, state.cut_db[sender] - 1)
    while size(state.raised) > 0:
        sender = item(state.raised, size(state.raised) - 1)
        include(state.raised, sender, False)
        if added_db >= price_db:
            _set_cut(model, state, sender, state.before_db[sender])
        state.before_db[sender] = state.cut_db[sender]
    return added_db < price_db


@kernel
def _restore_links(model: _Model, state: _State, links: Ints, price_db: float, enough: int) -> int:
    """Gives each of some links its whole power, if that costs less than the price. Returns for how many it did."""
    restored = 0
    for link in links:
        start, stop = model.first_sender[link], model.first_sender[link + 1]
        if restored < enough:
            restored += _try_raising(model, state, start, stop, state.cut_db[start] + state.cut_db[stop - 1], price_db)
    return restored


@kernel
def _restore_steps(model: _Model, state: _State, price_db: float) -> None:
    """Raises the senders in turn by a decibel each, for as long as one can be at less than the price."""
    raised = True
    while raised:
        raised = False
        for sender in range(np.int32(len(state.cut_db))):
            if state.cut_db[sender] > 0:
                raised |= _try_raising(model, state, sender, sender + 1, 1, price_db)
