import random

import pytest
from pytest import approx

from fairhaul import plan
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import link_budget
from tests.engine.networks import medium
from tests.engine.options import apply
from tests.engine.reference import physics, powers
from tests.engine.reference.network import Network, signals_of
from tests.engine.reference.physics import decibels, linear

REAL = {"operator", "bands", "overrides", "beams", "diameters", "vendor", "dual", "path_losses", "interferers"}


@pytest.fixture(scope="module", params=[set(), REAL], ids=["paper", "real"])
def planned(request):
    data = apply(random.Random(1), medium(1, 8, effort=0.1), request.param)
    return Network(data), plan(data)


@pytest.fixture(scope="module")
def budgets(planned):
    """Each receiver's row, budget and signal."""
    network, result = planned
    asked = [{"link": row.link, "from_site": row.from_, "polarization": row.polarization} for row in result.links]
    asked += [{"terminal": row.terminal} for row in result.satellite_links]
    found = [link_budget(Deployment.of(network.request, result), limit=1000, **receiver) for receiver in asked]
    signals = signals_of(network.settings_of(result))
    return list(zip([*result.links, *result.satellite_links], found, signals, strict=True))


def test_a_budget_adds_up_to_the_plans_figures(budgets):
    for row, budget, _ in budgets:
        gains_db = budget.tx_power_dbw + budget.tx_gain_dbi + budget.rx_gain_dbi
        path_db = budget.free_space_loss_db + budget.gas_loss_db + budget.extra_loss_db
        signal_dbw = gains_db - path_db - budget.tx_feeder_loss_db - budget.rx_feeder_loss_db
        assert [budget.signal_dbw, row.received_level_dbm - 30] == approx([signal_dbw] * 2, abs=0.002)
        assert budget.free_space_loss_db == approx(
            physics.free_space_db(budget.distance_m, row.frequency_mhz), abs=0.002
        )
        unwanted_dbw = [budget.noise_dbw, budget.other_beams_dbw, budget.interference_dbw]
        sinr_db = signal_dbw - decibels(sum(linear(power) for power in unwanted_dbw if power is not None))
        assert [budget.sinr_db, row.sinr_db] == approx([sinr_db] * 2, abs=0.002)
        assert budget.degradation_db == approx(row.degradation_db, abs=0.002)


def test_the_interferers_make_up_the_whole_interference(budgets):
    disturbed = [budget for _, budget, _ in budgets if budget.interference_dbw is not None]
    assert disturbed
    for budget in disturbed:
        total_w = sum(linear(one.power_dbw) for one in budget.interferers)
        assert decibels(total_w) == approx(budget.interference_dbw, abs=0.002)
        for one in budget.interferers:
            assert one.share == approx(linear(one.power_dbw) / total_w, abs=1e-3)
            assert one.interference_to_noise_db == approx(one.power_dbw - budget.noise_dbw, abs=0.002)


def test_the_interferers_are_the_references_with_the_strongest_first(planned, budgets):
    network = planned[0]
    senders = [signal for *_, signal in budgets] + network.interferers
    for _, budget, victim in budgets:
        heard = [(power_w, sender) for sender in senders if (power_w := powers.interference_w(network, sender, victim))]
        expected_dbw = sorted((decibels(power_w) for power_w, _ in heard), reverse=True)
        assert [one.power_dbw for one in budget.interferers] == approx(expected_dbw, abs=0.005)
        by_name = {(sender.owner.id, sender.tx.place): sender for _, sender in heard}
        for one in budget.interferers:
            sender = by_name[one.link or one.external_station, one.from_]
            angles_deg = physics.off_axis_deg(sender.tx, victim.rx), physics.off_axis_deg(victim.rx, sender.tx)
            assert (one.tx_off_axis_deg, one.rx_off_axis_deg) == approx(angles_deg, abs=0.01)
            assert one.tx_gain_dbi == approx(
                physics.co_polar_dbi(sender.tx, angles_deg[0], one.frequency_mhz), abs=0.01
            )


def test_the_limit_shortens_the_list_and_nothing_else(planned, budgets):
    network, result = planned
    row, full, _ = max(budgets[: len(result.links)], key=lambda entry: len(entry[1].interferers))
    assert len(full.interferers) > 1
    short = link_budget(
        Deployment.of(network.request, result),
        link=row.link,
        from_site=row.from_,
        polarization=row.polarization,
        limit=1,
    )
    assert short == full.model_copy(update={"interferers": full.interferers[:1]})


def test_an_unknown_receiver_is_named(planned):
    network, result = planned
    first = result.links[0]
    for asked in [{"link": "nope", "from_site": "S0"}, {"link": first.link, "from_site": "nope"}, {"terminal": "nope"}]:
        with pytest.raises(LookupError, match="nope"):
            link_budget(Deployment.of(network.request, result), **asked)
