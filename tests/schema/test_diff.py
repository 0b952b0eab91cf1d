from fairhaul.network.diff import diff_plans
from fairhaul.network.setting import with_plan_done
from fairhaul.schema.plan import Plan
from fairhaul.schema.topology import Topology

FIGURES = {
    "carrier": 1,
    "bandwidth_mhz": 56,
    "sinr_db": 30,
    "degradation_db": 0,
    "clear": True,
    "rate_mbps": 500,
    "received_level_dbm": -40,
    "fade_margin_db": 20,
}


def hop(link, forward_mhz, backward_mhz, **fields):
    directions = [("A", "B", forward_mhz), ("B", "A", backward_mhz)]
    return [FIGURES | {"link": link, "from": a, "to": b, "frequency_mhz": mhz} | fields for a, b, mhz in directions]


def plan(links, **terminals_mhz):
    dishes = [FIGURES | {"terminal": name, "site": "A", "frequency_mhz": mhz} for name, mhz in terminals_mhz.items()]
    return Plan.model_validate({"status": "succeeded", "parameters": {}, "links": links, "satellite_links": dishes})


def topology(*links):
    sites = [{"id": name, "lat": 60, "lon": lon} for name, lon in (("A", 24), ("B", 24.1))]
    return Topology.model_validate(
        {"sites": sites, "links": list(links), "satellite_terminals": [{"id": "T", "site": "A"}]}
    )


def test_a_paired_hop_is_one_retune_and_an_unpaired_one_is_two():
    before = plan(hop("paired", 17755, 18765, half="lower") + hop("free", 17728, 17784), T=17728)
    after = plan(hop("paired", 17810, 18820, half="lower") + hop("free", 17784, 17728), T=17784)
    diff = diff_plans(before, after)
    assert (diff.retunes, len(diff.links)) == (4, 4)
    assert diff.model_dump()["links"][0]["from"] == "A"
    assert (diff.satellite_links[0].before.frequency_mhz, diff.satellite_links[0].after.frequency_mhz) == (17728, 17784)


def test_renumbered_carriers_and_an_ignored_polarisation_are_no_retunes():
    before = plan(hop("L", 17728, 17784, polarization="vertical"))
    assert diff_plans(before, plan(hop("L", 17728, 17784, carrier=5))).retunes == 0
    assert diff_plans(before, plan(hop("L", 17728, 17784, polarization="horizontal"))).retunes == 2
    assert diff_plans(before, plan(hop("L", 17728, 17784, bandwidth_mhz=28))).retunes == 2


def test_the_rows_of_a_dual_hop_are_one_change_for_each_direction():
    single = hop("L", 17728, 17784, polarization="vertical")
    dual = single + hop("L", 17728, 17784, polarization="horizontal", sinr_db=25)
    changes = diff_plans(plan(single), plan(dual)).links
    assert [(c.after.polarization, c.after.sinr_db, c.after.rate_mbps) for c in changes] == [("dual", 25, 1000)] * 2


def test_links_and_terminals_of_one_plan_only_are_listed_apart():
    diff = diff_plans(plan(hop("old", 17728, 17784), T1=17728), plan(hop("new", 17728, 17784), T2=17728))
    assert (diff.removed_links, diff.added_links, diff.retunes) == (["old"], ["new"], 0)
    assert (diff.removed_terminals, diff.added_terminals) == (["T1"], ["T2"])


def test_a_plan_becomes_current_whichever_way_round_a_link_is_written():
    network = topology({"id": "L", "a": "B", "b": "A", "current": {"polarization": "H"}})
    tuned = with_plan_done(network, plan(hop("L", 17728, 17784), T=17840))
    assert tuned.links[0].current.model_dump() == {
        "a_to_b_mhz": 17784,
        "b_to_a_mhz": 17728,
        "polarization": "horizontal",
        "bandwidth_mhz": 56,
    }
    assert tuned.satellite_terminals[0].current.frequency_mhz == 17840
    assert network.links[0].current.a_to_b_mhz is None


def test_a_pin_keeps_its_own_channel_and_takes_the_plan_s_if_it_has_none():
    own = {"id": "own", "a": "A", "b": "B", "pinned": True, "current": {"a_to_b_mhz": 19000, "b_to_a_mhz": 19100}}
    network = topology(own, {"id": "bare", "a": "A", "b": "B", "pinned": True}, {"id": "new", "a": "A", "b": "B"})
    tuned = with_plan_done(network, plan(hop("own", 17728, 17784) + hop("bare", 17840, 17896)))
    assert [link.current and link.current.a_to_b_mhz for link in tuned.links] == [19000, 17840, None]
