import pytest

from fairhaul import plan
from tests.engine import checks
from tests.engine.options import mixture, tiny
from tests.engine.reference.brute_force import BruteForce
from tests.engine.reference.network import Network


@pytest.mark.parametrize("seed", range(27))
def test_sum_rate_finds_the_greatest_sum_on_a_tiny_network(seed):
    data = tiny(seed, set(mixture(seed)) - {"target", "fewest_retunes"})
    data["parameters"]["algorithm"] = "sum_rate"
    result, brute = plan(data), BruteForce(Network(data))
    if not brute.feasible():
        checks.check_refusal(data, result)
        return
    checks.check_greatest_sum(brute, brute.legal, checks.check_legal_and_true(data, result))
    checks.check_fewest_mixed(brute, result)
    assert (result.summary.upper_bound_db, result.summary.optimal) == (None, False)
