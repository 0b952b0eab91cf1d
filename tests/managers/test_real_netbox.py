"""Pull and write-back against a real NetBox. docs/integration.md says how to run it."""

from contextlib import ExitStack

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.managers.http import ManagerError
from fairhaul.managers.pull import pull
from fairhaul.managers.settings import NetBoxManager
from fairhaul.managers.write_back import write_back
from fairhaul.schema.manager import PullRequest
from fairhaul.schema.rollout import RadioState, RadioTuning
from tests.managers.real_netbox import NETBOX_COMMAND, RealNetBox
from tests.managers.support import chain, chain_document, pair
from tests.service_harness import POSTGRESQL_URL

pytestmark = [
    pytest.mark.skipif(
        not (NETBOX_COMMAND and POSTGRESQL_URL), reason="needs FAIRHAUL_TEST_NETBOX and FAIRHAUL_TEST_DATABASE_URL"
    ),
    pytest.mark.timeout(3600),
]
TAGGED = {"tag": "microwave"}
SPARE_RADIOS = 50


def fill(netbox):
    """The chain, tagged, beside one Wi-Fi link without the tag and some interfaces without a link."""

    def named(path, name, **fields):
        return netbox.create(path, {"name": name, "slug": name.lower(), **fields})["id"]

    def radio(device, name, mhz):
        channel = {"rf_channel_frequency": mhz, "rf_channel_width": 55, "tx_power": 18}
        return {"device": devices[device], "name": name, "type": "other-wireless", **channel}

    def link(ends, **fields):
        a, b = (interface["id"] for interface in netbox.create("dcim/interfaces", ends))
        netbox.create("wireless/wireless-links", {"interface_a": a, "interface_b": b, **fields})

    gain = {"name": "antenna_gain_dbi", "type": "decimal", "object_types": ["dcim.interface"]}
    netbox.create("extras/custom-fields", gain)
    flag = {"name": "licensed", "type": "boolean", "object_types": ["wireless.wirelesslink"]}
    netbox.create("extras/custom-fields", flag)
    model = {"manufacturer": named("dcim/manufacturers", "Acme"), "model": "Radio", "slug": "radio"}
    kind = {"device_type": netbox.create("dcim/device-types", model)["id"], "role": named("dcim/device-roles", "Radio")}
    tag, document, devices = named("extras/tags", "microwave"), chain_document(), {}
    for site in document["sites"]:
        site_id = named("dcim/sites", site["id"], latitude=site["lat"], longitude=site["lon"])
        devices[site["id"]] = netbox.create("dcim/devices", {"name": site["id"], "site": site_id, **kind})["id"]
    licensed = {"custom_fields": {"licensed": True}}
    for hop in document["links"]:
        ends = [radio(hop[end], hop[f"{end}_end"]["interface"], mhz) for end, mhz in zip("ab", pair(1), strict=True)]
        link([end | {"custom_fields": {"antenna_gain_dbi": 43}} for end in ends], tags=[tag], **licensed)
    link([radio(device, "wlan", 5500) for device in "GC"], **licensed)
    netbox.create("dcim/interfaces", [radio("C", f"spare {number}", 18_000) for number in range(SPARE_RADIOS)])


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    with ExitStack() as stack:
        netbox = RealNetBox(stack, tmp_path_factory.mktemp("netbox"))
        fill(netbox)
        yield netbox


def manager(real, token="admin", **settings):
    return NetBoxManager(kind="netbox", url=real.url, token=real.tokens[token], **settings)


def pulled(real, link_filter):
    return pull("inventory", manager(real, "limited", link_filter=link_filter), PullRequest(), None)


def state(device, interface, tx_mhz):
    tuning = RadioTuning(tx_mhz=tx_mhz, bandwidth_mhz=55)
    return RadioState(link="L", site=device, device=device, interface=interface, tuning=tuning, confirmed=True)


def count_on(real, mhz):
    return real.api.get("/dcim/interfaces/", params={"rf_channel_frequency": mhz, "fields": "id"}).json()["count"]


def test_a_pull_gives_the_tagged_links_with_their_power_and_custom_fields(real):
    topology, warnings = pulled(real, TAGGED)
    assert (topology.sites, warnings) == (chain().sites, [])
    assert [link.current for link in topology.links] == [link.current for link in chain().links]
    end = topology.links[0].a_end
    assert (end.device, end.interface, end.tx_power_dbw, end.antenna_gain_dbi) == ("G", "radio G/A", -12, 43)


@pytest.mark.parametrize("name", ["tga", "tags", "tga__n", "cf_licenced"])
def test_a_filter_that_netbox_ignores_is_named(real, name):
    topology, warnings = pulled(real, {name: "microwave"})
    assert (len(topology.links), len(warnings), f"ignores {name!r}" in warnings[0]) == (4, 1, True)


def test_filters_that_rightly_pass_everything_are_not_named(real):
    filters = {"status": "connected", "ssid__n": "guest", "description__empty": "true", "cf_licensed": "true"}
    topology, warnings = pulled(real, filters)
    assert (len(topology.links), warnings) == (4, [])


def test_a_refused_filter_value_is_passed_on(real):
    with pytest.raises(ManagerError, match="HTTP 400: tag: Select a valid choice"):
        pulled(real, {"tag": "microwaev"})


def test_a_bad_record_is_named(real):
    (interface,) = real.api.get("/dcim/interfaces/", params={"name": "radio B/C"}).json()["results"]
    path = f"/dcim/interfaces/{interface['id']}/"
    real.api.patch(path, json={"custom_fields": {"antenna_gain_dbi": 430}}).raise_for_status()
    with pytest.raises(InvalidInputError, match=f"NetBox interface {interface['id']} "):
        pulled(real, TAGGED)
    real.api.patch(path, json={"custom_fields": {"antenna_gain_dbi": 43}}).raise_for_status()


def test_a_write_back_of_several_batches_is_counted_truly(real):
    mhz = 18_112.5
    result = write_back("inventory", manager(real), [state("C", f"spare {n}", mhz) for n in range(SPARE_RADIOS)])
    assert (result.status, result.updated_interfaces, count_on(real, mhz)) == ("succeeded", SPARE_RADIOS, SPARE_RADIOS)


def test_a_token_that_may_change_some_interfaces_gets_a_true_count(real):
    radios = [state("C", "wlan", 5520), state("G", "wlan", 5520), state("C", "spare 0", 5520)]
    result = write_back("inventory", manager(real, "limited"), radios)
    assert (result.status, result.updated_interfaces, count_on(real, 5520), len(result.skipped)) == ("failed", 1, 1, 2)


def test_a_value_that_netbox_refuses_is_named_with_its_field_and_the_rest_is_written(real):
    result = write_back("inventory", manager(real), [state("C", "spare 1", 150_000), state("C", "spare 2", 18_222)])
    assert (result.updated_interfaces, count_on(real, 18_222)) == (1, 1)
    assert "rf_channel_frequency: Ensure that there are no more than" in result.skipped[0]
