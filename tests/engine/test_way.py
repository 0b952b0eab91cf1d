"""The states between two plans, against `as_is` of each state and against every allowed order."""

import random
from itertools import permutations

import pytest

import fairhaul
from fairhaul.engine.inspection.way import TwoSided, best_way
from fairhaul.managers.ordering import Routes
from fairhaul.managers.reach import hops_from_gateways
from fairhaul.network.setting import Setting
from fairhaul.network.way import Way
from fairhaul.schema.topology import Topology

LINKS = 7


def tuned(draw):
    low_mhz = 17_755.0 + 55 * draw.randrange(3)
    there_mhz, back_mhz = draw.sample([low_mhz, low_mhz + 1010], 2)
    return {"a_to_b_mhz": there_mhz, "b_to_a_mhz": back_mhz, "bandwidth_mhz": draw.choice([27.5, 55.0])}


def random_way(seed, profile="live"):
    """A crowded tree with a dual hop, a terminal and another operator's station. Five of its hops are retuned."""
    draw = random.Random(seed)
    sites = [{"id": f"s{n}", "lat": 60 + draw.random() / 20, "lon": 24 + draw.random() / 10} for n in range(LINKS + 1)]
    feeds = ["dual", *draw.choices("hv", k=LINKS - 1)]
    links = [
        {"id": f"l{n}", "a": f"s{draw.randrange(n // 2 + 1)}", "b": f"s{n + 1}"}
        | {"current": tuned(draw) | {"polarization": feed}}
        for n, feed in enumerate(feeds)
    ]
    station = {"id": "X", "lat": 60.1, "lon": 24.0, "azimuth_deg": 180, "tx_frequency_mhz": 17_810.0}
    terminal = {"id": "l1", "site": "s1", "current": {"frequency_mhz": 17_755.0}}
    topology = Topology(sites=sites, links=links, satellite_terminals=[terminal], external_stations=[station])
    routes = Routes(topology, hops_from_gateways(topology, ["s0"])[0])
    order = routes.deepest_first(draw.sample([link.id for link in topology.links], 5))
    records = {"join_repeaters": False}  # or a state in which two hops meet on one channel would pass for a repeater
    today = fairhaul.PlanRequest(
        topology=topology, parameters={"profile": profile, "algorithm": "as_is", "records": records}
    )
    retunes = {link: Setting(**tuned(draw)) for link in order}
    return Way(today, retunes, routes.waits_for(order), set(routes.last_served(order)))


def as_is(way, done):
    request = way.today.model_copy(deep=True)
    for link in request.topology.links:
        if link.id in done:
            link.current = link.current.model_copy(
                update=dict(zip(Setting._fields[:3], way.retunes[link.id], strict=False))
            )
    plan = fairhaul.plan(request)
    return [*plan.links, *plan.satellite_links]


def is_allowed(way, order):
    return all(order.index(other) < order.index(link) for link in order for other in way.waits_for[link])


@pytest.mark.parametrize("profile", ["live", "operator", "paper"])
def test_each_step_is_scored_as_as_is_scores_its_state(profile):
    outages = 0
    for seed in range(4):
        way = random_way(seed, profile)
        steps = best_way(way)
        states = [as_is(way, [step.link for step in steps[:count]]) for count in range(len(steps) + 1)]
        for step, before, after in zip(steps, states, states[1:], strict=False):
            worst = max(after, key=lambda row: row.degradation_db)
            assert step.worst_receiver.degradation_db == pytest.approx(worst.degradation_db, abs=0.01)
            assert step.worst_receiver.sinr_db == pytest.approx(worst.sinr_db, abs=0.01)
            fallen = {
                (getattr(new, "link", None), getattr(new, "terminal", None))
                for old, new in zip(before, after, strict=True)
                if old.fade_margin_db >= 0 > new.fade_margin_db
            }
            assert {(victim.link, victim.terminal) for victim in step.takes_down} == fallen
            outages += len(fallen)
    assert outages > 0


def test_the_order_is_allowed_and_has_the_fewest_outages_and_the_best_worst_state_of_all_allowed_orders():
    gains = 0
    for seed in range(20):
        way = random_way(seed)
        network, chosen = TwoSided(way), [step.link for step in best_way(way)]
        harms = [network.scored(order)[0] for order in permutations(way.retunes) if is_allowed(way, order)]
        assert is_allowed(way, chosen) and sorted(chosen) == sorted(way.retunes)
        assert network.scored(chosen)[0][:3] == min(harms)[:3], seed
        gains += min(harms)[:3] < harms[0][:3]
    assert gains > 0
