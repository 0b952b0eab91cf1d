"""The local search of a relaxation, against an enumeration and on a subset that backtracking cannot settle."""

from dataclasses import replace
from itertools import product

import numpy as np

from fairhaul.engine.proof.backtrack import SOLVED, UNDECIDED
from fairhaul.engine.proof.relaxation import CONFLICT, WHOLE
from fairhaul.engine.proof.shuffle import shuffle
from tests.engine.test_backtrack import fits, random_relaxation, relaxation_of, solvable, solved


def shuffled(relaxation, work=1e6, preferred=()):
    marks = np.isin(np.arange(len(relaxation.alive)), preferred)
    return shuffle(relaxation, work, marks, np.random.default_rng(0))


def highest_load(relaxation, values):
    return relaxation.share[:, values][:, :, values].sum(axis=1).max()


def test_it_solves_what_can_be_solved_and_refutes_nothing():
    for relaxation in map(random_relaxation, range(40)):
        result = shuffled(relaxation)
        assert result.status == (SOLVED if solvable(relaxation, range(6)) else UNDECIDED)
        if result.status == SOLVED:
            assert fits(relaxation, result.values) and relaxation.unit[result.values].tolist() == list(range(6))


def test_its_solution_leaves_nearly_the_most_room():
    cases = [one for one in map(random_relaxation, range(40)) if solvable(one, range(6))]
    assert len(cases) >= 5
    for relaxation in cases:
        every = [list(values) for values in product(*np.arange(18).reshape(6, 3))]
        least = min(highest_load(relaxation, values) for values in every)
        assert highest_load(relaxation, shuffled(relaxation).values) <= 1.011 * least


def test_it_takes_no_dead_value_even_if_that_is_preferred():
    relaxation = relaxation_of(np.zeros((1, 6, 6)), 3)
    result = shuffled(replace(relaxation, alive=np.array([0, 0, 1, 1, 0, 0], bool)), preferred=[0, 4])
    assert result.values.tolist() == [2, 3]
    assert shuffled(replace(relaxation, alive=np.arange(6) < 3)).status == UNDECIDED


def test_it_keeps_preferred_values_that_nothing_disturbs():
    assert shuffled(relaxation_of(np.zeros((1, 6, 6)), 3), preferred=[1, 5]).values.tolist() == [1, 5]


def test_it_gets_past_a_pigeonhole_that_traps_backtracking():
    """Twelve units share eleven carriers. Only the first two may be together, on the last one."""
    values = np.arange(132)
    share = CONFLICT * ((values[:, None] % 11 == values % 11) & (values[:, None] != values))
    share[10, 21] = share[21, 10] = WHOLE - 1
    relaxation = relaxation_of(share[None], 11)
    assert solved(relaxation, work=1e5).status == UNDECIDED
    assert shuffled(relaxation, work=1e6).values[:2].tolist() == [10, 21]
