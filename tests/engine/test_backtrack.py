"""The backtracker against an enumeration of small random relaxations."""

from itertools import product

import numpy as np
import pytest

from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED, backtrack
from fairhaul.engine.proof.relaxation import CONFLICT, WHOLE, Relaxation
from fairhaul.radio.arrays import ints


def relaxation_of(share, carriers):
    values = share.shape[1]
    units, tunings = values // carriers, ints(np.arange(values)[:, None].repeat(len(share), axis=1))
    carrier = ints(np.arange(values) % carriers + 1)
    return Relaxation(
        ints(range(units)), ints(np.arange(units + 1) * carriers), tunings, ints(share), np.ones(values, bool), carrier
    )


def random_relaxation(seed, units=6, carriers=3):
    rng, values = np.random.default_rng(seed), units * carriers
    same_carrier = np.arange(values)[:, None] % carriers == np.arange(values) % carriers
    share = rng.uniform(0, rng.uniform(0.8, 2.2), (2, values, values)) * np.where(same_carrier, 1, 0.08) * WHOLE
    share[:, np.arange(values), np.arange(values)] = rng.uniform(0, 0.2, (2, values)) * WHOLE
    return relaxation_of(np.minimum(share, CONFLICT), carriers)


def fits(relaxation, values):
    return bool((relaxation.share[:, values][:, :, values].sum(axis=1) <= WHOLE).all())


def solvable(relaxation, units):
    first = relaxation.first_value
    return any(fits(relaxation, list(values)) for values in product(*(range(first[u], first[u + 1]) for u in units)))


def solved(relaxation, work=1e7):
    return backtrack(relaxation, work, np.ones(len(relaxation.variable)), np.zeros(len(relaxation.alive), bool))


def test_it_solves_what_can_be_solved_and_names_units_that_cannot():
    statuses = []
    for relaxation in map(random_relaxation, range(40)):
        result = solved(relaxation)
        statuses.append(result.status)
        if result.status == SOLVED:
            assert fits(relaxation, result.values) and relaxation.unit[result.values].tolist() == list(range(6))
        else:
            assert result.status == REFUTED and not solvable(relaxation, np.flatnonzero(result.used))
    assert min(statuses.count(SOLVED), statuses.count(REFUTED)) >= 5


def test_equal_carriers_never_refute_what_has_a_solution():
    cases = [(one, solved(one.with_equal_carriers).status) for one in map(random_relaxation, range(40))]
    assert all(status == SOLVED for one, status in cases if solvable(one, range(6)))


@pytest.fixture
def pigeonhole():
    """Eleven units that each need one of ten carriers alone."""
    values = np.arange(110)
    return relaxation_of((CONFLICT * ((values[:, None] % 10 == values % 10) & (values[:, None] != values)))[None], 10)


def test_running_out_of_work_proves_nothing(pigeonhole):
    assert solved(pigeonhole, work=1e4).status == UNDECIDED


def test_it_ends_when_less_than_one_unit_of_work_is_left(pigeonhole):
    spent = solved(pigeonhole, work=1e4).work
    assert solved(pigeonhole, work=spent + 0.5).status == UNDECIDED


def test_equal_carriers_spare_their_permutations(pigeonhole):
    assert solved(pigeonhole.with_equal_carriers, work=1e4).status == REFUTED
