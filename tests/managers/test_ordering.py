import pytest

from fairhaul.jobs.rollout_way import choose_order
from fairhaul.managers.ordering import Routes
from fairhaul.managers.preparation import prepare
from fairhaul.managers.reach import hops_from_gateways
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Topology
from tests.managers.support import chain, plan_on


@pytest.fixture
def routes():
    """From G, a ring over A and B to C, a hop across it, and a tail to D and E."""
    sites = [{"id": name, "lat": 60 + number / 100, "lon": 24} for number, name in enumerate("GABCDE")]
    links = [{"id": a + b, "a": a, "b": b} for a, b in ("GA", "GB", "AB", "AC", "CB", "CD", "DE")]
    topology = Topology(sites=sites, links=links)
    return Routes(topology, hops_from_gateways(topology, ["G"])[0])


def test_a_hop_waits_for_those_behind_it_on_any_shortest_way(routes):
    order = routes.deepest_first(["GA", "GB", "AB", "CB", "DE"])
    assert order == ["DE", "CB", "AB", "GA", "GB"]
    assert routes.waits_for(order) == {"DE": [], "CB": ["DE"], "AB": [], "GA": ["DE", "AB"], "GB": ["CB", "AB"]}


def test_a_link_serves_until_the_last_retune_behind_it(routes):
    assert routes.last_served(["CD", "AC"]) == {"CD": 0, "CB": 0, "GB": 0, "AC": 1, "GA": 1}


def test_a_network_that_is_not_known_in_full_is_said_not_to_be_scored(controller):
    topology = chain()
    topology.links[0].current = None
    plan = plan_on(topology, [1, 3, 4])
    found = prepare(controller.client(), plan, topology)
    found.today.outcome.radios[0].tuning.tx_mhz = None
    choose_order(found, plan, PlanRequest(topology=topology))
    assert [(step.link, step.worst_receiver) for step in found.steps] == [("BC", None), ("BA", None)]
    assert "could not be scored" in found.warnings[-1] and "'GA' has no complete `current`" in found.warnings[-1]
