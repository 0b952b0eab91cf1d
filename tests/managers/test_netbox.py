import json
import threading

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.managers.http import ManagerError
from fairhaul.managers.netbox import read_netbox
from fairhaul.managers.pull import pull
from fairhaul.managers.settings import NetBoxManager
from fairhaul.managers.simulator.loopback import Reply, serving
from fairhaul.managers.write_back import write_back
from fairhaul.schema.manager import PullRequest
from fairhaul.schema.rollout import RadioState, RadioTuning
from tests.managers.support import chain, chain_document, pair


def pulled(netbox, request=None, **settings):
    return pull("inventory", netbox.manager(**settings), PullRequest(**(request or {})), None)


def state(device, interface, tx_mhz, confirmed=True):
    tuning = RadioTuning(tx_mhz=tx_mhz, bandwidth_mhz=55)
    return RadioState(link="L", site=device, device=device, interface=interface, tuning=tuning, confirmed=confirmed)


def test_the_four_lists_are_paged_through_and_joined(netbox):
    topology, warnings = pulled(netbox)
    assert (topology.name, topology.sites, warnings) == ("inventory", chain().sites, [])
    assert [link.id for link in topology.links] == ["G-A-1", "B-A-2", "B-C-3"]
    assert [link.current for link in topology.links] == [link.current for link in chain().links]
    assert (topology.links[1].b_end.device, topology.links[1].b_end.interface) == ("A", "radio A/B")
    assert len(netbox.requests) == 2 + 3 + 2 + 2


def test_a_links_pre_shared_key_is_never_asked_for(netbox):
    pulled(netbox)
    assert all("fields=" in request.target and "auth_psk" not in request.target for request in netbox.requests)


def test_many_ids_are_asked_for_in_short_queries(netbox):
    document = chain_document()
    document["links"] *= 30
    netbox.reset(document)
    assert len(read_netbox(netbox.manager(), {})[0].links) == 90
    assert max(len(request.target) for request in netbox.requests) < 1000


def test_power_and_custom_fields_reach_the_link_end(netbox):
    custom = {"antenna_gain_dbi": 43, "antenna_height_m": 21.5, "polarization": "V", "feeder_loss_db": None, "x": 1}
    netbox.interfaces[0] |= {"tx_power": 0, "custom_fields": custom}
    netbox.sites[0]["custom_fields"] = {"ground_m": 0}
    topology, _ = pulled(netbox)
    link = topology.links[0]
    assert (link.a_end.tx_power_dbw, link.a_end.antenna_gain_dbi, link.a_height_m) == (-30, 43, 21.5)
    assert (link.current.polarization, topology.sites[0].ground_m) == ("vertical", 0)


def test_a_planned_link_is_left_out_unless_the_filter_asks_for_it(netbox):
    netbox.links[2]["status"] = {"value": "planned"}
    topology, warnings = pulled(netbox)
    assert (len(topology.links), warnings) == (2, ["Wireless link 3 is left out: its status is 'planned'."])
    assert [link.id for link in pulled(netbox, link_filter={"status": "planned"})[0].links] == ["B-C-3"]


def test_a_site_without_coordinates_takes_its_devices(netbox):
    netbox.sites[0] |= {"latitude": None, "longitude": None}
    netbox.devices[0] |= {"latitude": 59.99, "longitude": 24.02}
    assert pulled(netbox)[0].sites[0].lat == 59.99


def test_missing_coordinates_are_asked_for_by_name_and_can_be_supplied(netbox):
    netbox.sites[3] |= {"latitude": None, "longitude": None}
    with pytest.raises(InvalidInputError, match="site 'C' has no coordinates"):
        pulled(netbox)
    assert pulled(netbox, {"coordinates": {"C": {"lat": 60.1, "lon": 24.0}}})[0].sites[3].lat == 60.1


def test_two_sites_of_one_name_stay_two(netbox):
    netbox.sites[3]["name"] = "G"
    assert [site.id for site in pulled(netbox)[0].sites] == ["G #101", "A", "B", "G #104"]


def test_a_record_that_the_token_may_not_view_is_named(netbox):
    del netbox.devices[1]
    with pytest.raises(ManagerError, match="did not return device 202"):
        pulled(netbox)


@pytest.mark.parametrize("prefix", ["http://", "//", "http://planner@"])
def test_a_paging_link_to_another_server_is_not_followed(netbox, bystander, prefix):
    netbox.next_base = bystander.url.replace("http://", prefix)
    with pytest.raises(ManagerError, match="another scheme, host or port"):
        pulled(netbox)
    assert bystander.requests == []


def test_a_paging_link_to_another_host_name_is_not_followed(netbox):
    netbox.next_base = netbox.url.replace("127.0.0.1", "localhost")
    with pytest.raises(ManagerError, match="another scheme, host or port"):
        pulled(netbox)
    assert len(netbox.requests) == 1


def test_pages_that_go_round_in_a_circle_end(netbox):
    page = {"next": "?offset=0", "results": netbox.links}
    with serving(lambda request: Reply.of(200, page)) as url, pytest.raises(ManagerError, match="circle"):
        read_netbox(NetBoxManager(kind="netbox", url=url), {})


def test_all_pages_together_are_bounded(netbox):
    with pytest.raises(ManagerError, match="max_answer_bytes"):
        pulled(netbox, max_answer_bytes=1024)


def test_only_confirmed_changes_are_written_back_in_one_request(netbox):
    netbox.interfaces[0]["rf_channel"] = {"value": "named"}
    low, high = pair(1)
    radios = [
        state("G", "radio G/A", pair(2)[0]),
        state("A", "radio A/G", high),
        state("B", "radio B/A", pair(4)[0], confirmed=False),
        state("C", "unknown", low),
    ]
    result = write_back("inventory", netbox.manager(), radios)
    assert (result.status, result.updated_interfaces, len(result.skipped)) == ("succeeded", 1, 2)
    assert netbox.frequencies() == [pair(2)[0], high, low, high, low, high]
    assert [request.method for request in netbox.requests].count("PATCH") == 1


def test_a_refused_write_back_is_reported(netbox):
    netbox.is_read_only = True
    result = write_back("inventory", netbox.manager(), [state("G", "radio G/A", pair(2)[0])])
    assert (result.status, result.detail) == ("failed", "HTTP 403: You do not have permission to perform this action.")


def retuned(netbox):
    return [state(each["device"]["name"], each["name"], pair(5)[0]) for each in netbox.interfaces]


def many_links(netbox, count):
    document = chain_document()
    first = document["links"][0]
    document["links"] = [first | {f"{end}_end": {"interface": f"r{n}"} for end in "ab"} for n in range(count)]
    netbox.reset(document)


@pytest.mark.parametrize(
    ("skips", "reason"),
    [(True, "NetBox left it unchanged: may the token change it?"), (False, "object 302: id: Object not found.")],
)
def test_interfaces_that_the_token_may_not_change_are_not_counted_and_the_others_are_written(netbox, skips, reason):
    netbox.forbidden_ids, netbox.skips_forbidden = {302, 303, 304, 305}, skips
    result = write_back("inventory", netbox.manager(), retuned(netbox))
    assert (result.status, result.updated_interfaces, len(result.skipped)) == ("failed", 2, 4)
    assert netbox.frequencies().count(pair(5)[0]) == 2
    assert result.skipped[0].startswith("interface 'radio A/G' of 'A': ") and result.skipped[0].endswith(reason)


def test_many_interfaces_go_in_batches_and_those_before_a_failure_are_counted(netbox):
    many_links(netbox, 35)
    replies = [None, None, Reply.of(403, {"detail": "The token has expired."})]
    netbox.on_patch = lambda apply: replies.pop(0) or apply()
    result = write_back("inventory", netbox.manager(), retuned(netbox))
    assert [len(json.loads(request.body)) for request in netbox.requests if request.method == "PATCH"] == [20] * 3
    assert (result.status, result.detail, len(result.skipped)) == ("failed", "HTTP 403: The token has expired.", 30)
    assert result.updated_interfaces == netbox.frequencies().count(pair(5)[0]) == 40


def test_a_batch_that_netbox_finishes_after_its_answer_was_lost_is_read_back(netbox):
    netbox.on_patch = lambda apply: threading.Timer(0.05, apply).start() or Reply(504)
    result = write_back("inventory", netbox.manager(), retuned(netbox))
    assert (result.status, result.updated_interfaces) == ("succeeded", 6)


def test_a_batch_that_is_lost_is_not_counted(netbox):
    netbox.on_patch = lambda apply: Reply(504)
    result = write_back("inventory", netbox.manager(timeout_s=0.5), retuned(netbox))
    assert (result.updated_interfaces, result.detail) == (0, "NetBox has not confirmed it (HTTP 504)")


def test_a_filter_that_netbox_ignores_is_named_and_one_that_passes_everything_is_not(netbox):
    _, warnings = pulled(netbox, link_filter={"tga": "microwave", "status": "connected", "ssid__n": "guest"})
    assert len(warnings) == 1 and warnings[0].startswith("NetBox ignores 'tga' in the manager's link_filter")


def test_an_ignored_filter_is_named_also_when_what_it_let_in_is_refused(netbox):
    netbox.sites[3] |= {"latitude": None, "longitude": None}
    with pytest.raises(InvalidInputError, match="ignores 'tga'"):
        pulled(netbox, link_filter={"tga": "microwave"})


def test_a_filter_value_that_netbox_refuses_is_passed_on_with_its_field(netbox):
    with pytest.raises(ManagerError, match="HTTP 400: status: Select a valid choice"):
        pulled(netbox, link_filter={"status": "conected"})


@pytest.mark.parametrize(
    ("table", "change", "name"),
    [
        ("interfaces", {"custom_fields": {"antenna_gain_dbi": 400}}, "NetBox interface 304 ('radio A/B' of 'A'): "),
        ("interfaces", {"rf_channel_frequency": 18.7}, "NetBox interface 304 ('radio A/B' of 'A'): "),
        ("interfaces", {"custom_fields": {"polarization": "slant"}}, "NetBox wireless link 2 (interfaces 303 and 304)"),
        ("sites", {"custom_fields": {"ground_m": "high"}}, "NetBox site 104 ('C'): "),
        ("interfaces", {"tx_power": "loud"}, "dcim/interfaces/304 cannot be read at /tx_power"),
    ],
)
def test_a_bad_record_is_named_by_its_netbox_object(netbox, table, change, name):
    getattr(netbox, table)[3] |= change
    with pytest.raises((InvalidInputError, ManagerError)) as raised:
        pulled(netbox)
    assert name in str(raised.value)
