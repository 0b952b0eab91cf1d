import pytest

from fairhaul.formats import ImportOptions, read_topology
from fairhaul.managers.http import ManagerError
from fairhaul.managers.pull import pull
from fairhaul.managers.settings import RestconfManager
from fairhaul.managers.simulator.loopback import Reply, serving
from fairhaul.schema.manager import PullRequest
from fairhaul.schema.topology import Topology
from tests.managers.support import chain, chain_document, pair
from tests.shared_data import shared


def enriched():
    """The chain with what no manager knows."""
    document = chain_document() | {
        "name": "mine",
        "satellite_terminals": [{"id": "T", "site": "Dish"}],
        "external_stations": [{"id": "X", "lat": 60.2, "lon": 24.2, "azimuth_deg": 10, "tx_frequency_mhz": 18_000}],
        "path_losses": [{"a": "G", "b": "C", "loss_db": 20}],
    }
    document["sites"] += [{"id": "Dish", "lat": 60.1, "lon": 24.1}]
    document["sites"][1]["antenna_height_m"] = 45
    for link in document["links"]:
        link |= {"pinned": True, "demand_mbps": 300, "a_height_m": 12, "carriers": {"preset": "18ghz-55", "count": 3}}
        link["a_end"] |= {"antenna_pattern": "F.699", "antenna_gain_dbi": 44}
        link["current"]["polarization"] = "vertical"
    return Topology.model_validate(document)


def ends(link):
    """A link by site, so that it does not matter which end is a."""
    a = (link.a_end.interface, link.a_end.antenna_gain_dbi, link.a_height_m, link.current.a_to_b_mhz)
    b = (link.b_end.interface, link.b_end.antenna_gain_dbi, link.b_height_m, link.current.b_to_a_mhz)
    return {link.a: a, link.b: b, "rest": (link.pinned, link.demand_mbps, link.carriers, link.current.polarization)}


def by_id(topology):
    return {link.id: ends(link) for link in topology.links}


def pull_from(controller, previous):
    return pull_by(controller.client().settings, previous)


def pull_by(manager, previous):
    """The topology, and the warnings about its links."""
    topology, warnings = pull("manager", manager, PullRequest(), previous)
    return topology, [warning for warning in warnings if warning.startswith("Link ")]


def test_a_controllers_network_arrives_with_each_hop_once(controller):
    topology, _ = pull_from(controller, None)
    assert sorted(topology.sites, key=lambda site: site.lat) == chain().sites
    assert sorted(map(sorted, (ends(link).items() for link in topology.links))) == sorted(
        map(sorted, (ends(link).items() for link in chain().links))
    )


@pytest.mark.parametrize("source", ["controller", "netbox"])
def test_what_the_manager_does_not_know_is_kept(source, controller, netbox):
    previous = enriched()
    manager = netbox.manager() if source == "netbox" else controller.client().settings
    topology, warnings = pull_by(manager, previous)
    assert (by_id(topology), warnings) == (by_id(previous), [])
    assert sorted(topology.sites, key=lambda site: site.lat) == previous.sites
    for field in ("name", "satellite_terminals", "external_stations", "path_losses"):
        assert getattr(topology, field) == getattr(previous, field)


def test_the_managers_frequencies_win_and_a_moved_pin_is_pointed_out(controller):
    controller.set_pair("BA", 3)
    topology, warnings = pull_from(controller, enriched())
    assert by_id(topology)["BA"]["B"][3] == pair(3)[0]
    assert len(warnings) == 1 and "'BA' is pinned" in warnings[0]


def test_hops_that_come_and_go_are_named(controller):
    previous = chain()
    previous.sites[3].id = previous.links[2].b = "Old"
    previous.links[2].a_end.interface = "dismantled"
    topology, warnings = pull_from(controller, previous)
    assert warnings == ["Link 'BC' is gone from the manager.", "Link 'B:radio B/C' is new."]
    assert {site.id for site in topology.sites} == set("GABC")


def test_a_spreadsheets_links_are_recognised_by_their_sites(controller):
    previous = chain()
    for link in previous.links:
        link.a_end = link.b_end = link.current = None
    assert by_id(pull_from(controller, previous)[0]) == by_id(chain())


def test_devices_stay_at_the_site_where_the_planner_put_them(controller):
    previous = enriched()
    previous.links[1].a_end.device, previous.links[2].a_end.device = "b-west", "b-east"
    controller.reset(previous)
    topology, warnings = pull_from(controller, previous)
    assert (by_id(topology), warnings) == (by_id(previous), [])


def test_a_dual_polarised_hop_stays_one_link(controller):
    previous = chain()
    previous.links[2].polarization = "dual"
    previous.links[2].a_end.interface, previous.links[2].b_end.interface = "b1,b2", "c1,c2"
    controller.reset(previous)
    topology, warnings = pull_from(controller, previous)
    assert (by_id(topology), warnings) == (by_id(previous), [])


def test_the_previous_revision_supplies_coordinates(netbox):
    netbox.sites[3] |= {"latitude": None, "longitude": None}
    assert pull("inventory", netbox.manager(), PullRequest(), chain())[0].sites == chain().sites


@pytest.mark.parametrize("page", [b"<html>Please log in</html>", b"a,b\n1,2", b"{}", b"[" * 100_000, b""], ids=len)
def test_an_answer_that_is_no_topology_is_the_managers_fault(page):
    with serving(lambda request: Reply(200, [page])) as url, pytest.raises(ManagerError, match="cannot be read"):
        pull_by(RestconfManager(kind="restconf", url=url), None)


def test_a_one_way_link_keeps_its_direction_when_netbox_lists_its_ends_the_other_way_round(netbox):
    previous = chain()
    previous.links[0].bidirectional, previous.links[0].current.b_to_a_mhz = False, None
    listed = netbox.links[0]
    listed["interface_a"], listed["interface_b"] = listed["interface_b"], listed["interface_a"]
    netbox.interfaces[1]["rf_channel_frequency"] = None
    link = pull_by(netbox.manager(), previous)[0].links[0]
    assert (link.a, link.b, link.bidirectional, link.current) == ("G", "A", False, previous.links[0].current)


def interfaces(topology):
    return {end.interface for link in topology.links for end in (link.a_end, link.b_end)}


def name_points_apart(controller):
    controller.network.tp_ids = {address: f"tp-{n}" for n, address in enumerate(controller.network.radios)}


def test_an_interface_is_named_by_its_path_and_not_by_its_termination_point(controller):
    name_points_apart(controller)
    assert interfaces(pull_from(controller, None)[0]) == interfaces(chain())


def test_the_rfcs_own_example_gives_its_carrier_terminations():
    example = shared("yang/examples/rfc9656-erratum8128/example2plus0.json").read_bytes()
    positions = {"example:mw-N1": [60, 24], "example:mw-N2": [60.1, 24]}
    topology = read_topology(example, ImportOptions(coordinates=positions)).topology
    assert interfaces(topology) == {"CT-1", "CT-2", "CT-3", "CT-4"}


def test_corrected_names_outlast_a_pull_that_has_only_termination_points(controller):
    name_points_apart(controller)
    controller.network.refers_to_interfaces = False
    topology, warnings = pull_from(controller, chain())
    assert (by_id(topology), len(warnings)) == (by_id(chain()), 6)
    assert "keeps interface 'radio G/A' of 'G'. The manager says interface 'tp-0' of 'G'" in str(warnings)


def test_names_that_lead_to_no_radio_give_way_to_the_controllers(controller):
    name_points_apart(controller)
    controller.network.refers_to_interfaces = False
    previous, _ = pull_from(controller, None)
    controller.network.refers_to_interfaces = True
    assert interfaces(pull_from(controller, previous)[0]) == interfaces(chain())


def test_a_name_corrected_after_a_netbox_pull_stays_and_a_renaming_in_netbox_arrives(netbox):
    first, _ = pull_by(netbox.manager(), None)
    corrected = first.model_copy(deep=True)
    corrected.links[0].a_end.interface, corrected.links[0].a_end.device = "CT-1", "g-radio"
    netbox.interfaces[5]["name"] = "renamed"
    topology, warnings = pull("inventory", netbox.manager(), PullRequest(), corrected, [first])
    assert (topology.links[0], topology.links[2].b_end.interface) == (corrected.links[0], "renamed")
    assert len(warnings) == 2
