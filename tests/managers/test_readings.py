"""The parsers of managers' answers, on published examples and on damaged documents."""

import copy
import json
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fairhaul.errors import InvalidInputError
from fairhaul.managers.http import ManagerError
from fairhaul.managers.pull import pull
from fairhaul.managers.readings import read_onf, read_rfc8561
from fairhaul.managers.settings import NetBoxManager
from fairhaul.managers.simulator.documents import onf_document, rfc8561_document
from fairhaul.managers.simulator.loopback import Reply, serving
from fairhaul.managers.simulator.network import SimulatedRadio
from fairhaul.schema.manager import PullRequest
from fairhaul.schema.rollout import RadioTuning
from tests.managers.support import chain
from tests.shared_data import shared_json

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
KHZ = st.integers(1_000_000, 90_000_000)
RADIOS = st.builds(SimulatedRadio, KHZ, KHZ, st.integers(1, 2_000_000), by_distance=st.booleans())
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "value", "error"]), inner),
    max_leaves=4,
)


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield node, key
        yield from places(child)


def damaged(data, document):
    document = copy.deepcopy(document)
    parent, key = data.draw(st.sampled_from(list(places(document))))
    if data.draw(st.booleans()):
        parent[key] = data.draw(JUNK)
    else:
        del parent[key]
    return document


def encoded(document):
    return json.dumps(document).encode()


def test_the_live_receive_frequency_of_onf_is_believed_over_the_duplex_distances_sign():
    folder = "yang/examples/onf-air-interface-2-0"
    parts = shared_json(f"{folder}/configuration.json") | shared_json(f"{folder}/status.json")
    package = {name.partition(":")[2]: part for name, part in parts.items()}
    reading = read_onf(encoded({"air-interface-2-0:air-interface-pac": package}))
    assert (reading.tuning, reading.rx_follows_tx) == (RadioTuning(tx_mhz=18_460, rx_mhz=19_470), True)


def test_an_onf_radio_that_does_not_say_its_spacing_is_free_has_a_fixed_one():
    package = {"air-interface-configuration": {"tx-frequency": 18_460_000, "rx-frequency": 19_470_000}}
    reading = read_onf(encoded({"air-interface-2-0:air-interface-pac": package}))
    assert reading.change_to(RadioTuning(tx_mhz=18_500, rx_mhz=19_510)) == RadioTuning(tx_mhz=18_500)
    assert "fixed duplex spacing" in reading.obstacle(RadioTuning(tx_mhz=18_500, rx_mhz=19_470))


def test_a_carrier_termination_is_read_and_a_radio_link_terminal_is_not():
    terminal, carrier = shared_json("yang/instances/carrier-termination.json")["ietf-interfaces:interfaces"][
        "interface"
    ]
    reading = read_rfc8561(encoded({"ietf-interfaces:interface": [carrier]}))
    assert reading.tuning == RadioTuning(tx_mhz=17_755, rx_mhz=18_765, bandwidth_mhz=55)
    with pytest.raises(ManagerError, match="tx-frequency: Field required"):
        read_rfc8561(encoded({"ietf-interfaces:interface": [terminal]}))


@SEEDED
@given(RADIOS, KHZ, KHZ)
def test_the_change_that_a_reading_asks_for_brings_the_radio_to_the_wanted_channel(radio, tx_khz, rx_khz):
    for reading in (read_rfc8561(encoded(rfc8561_document("ct", radio))), read_onf(encoded(onf_document(radio)))):
        assert (reading.tuning.tx_mhz, reading.tuning.rx_mhz) == (radio.tx_khz / 1000, radio.rx_khz / 1000)
        for wanted_rx_khz in (rx_khz, radio.rx_khz):
            change = reading.change_to(RadioTuning(tx_mhz=tx_khz / 1000, rx_mhz=wanted_rx_khz / 1000))
            followed_khz = radio.rx_khz + (tx_khz - radio.tx_khz) * radio.by_distance
            assert (round(change.rx_mhz * 1000) if change.rx_mhz else followed_khz) == wanted_rx_khz


@SEEDED
@given(st.data(), RADIOS)
def test_a_damaged_radio_document_gives_a_frequency_or_a_manager_error(data, radio):
    for read, document in ((read_rfc8561, rfc8561_document("ct", radio)), (read_onf, onf_document(radio))):
        with suppress(ManagerError):
            tuning = read(encoded(damaged(data, document))).tuning
            assert 0 < (tuning.tx_mhz or tuning.rx_mhz) < 2**32


@settings(SEEDED, max_examples=40)
@given(data=st.data())
def test_a_damaged_netbox_gives_a_topology_or_a_clear_error(netbox, data):
    netbox.reset()
    netbox.interfaces[0]["custom_fields"] = {"antenna_gain_dbi": 40, "polarization": "V"}
    tables = {"wireless-links": netbox.links, "interfaces": netbox.interfaces}
    tables |= {"devices": netbox.devices, "sites": netbox.sites}
    pages = damaged(data, {name: {"next": None, "results": records} for name, records in tables.items()})
    with (
        serving(lambda request: Reply.of(200, pages.get(request.target.split("/")[3]))) as url,
        suppress(ManagerError, InvalidInputError),
    ):
        topology, _ = pull("inventory", NetBoxManager(kind="netbox", url=url), PullRequest(), chain())
        assert {end for link in topology.links for end in (link.a, link.b)} <= {site.id for site in topology.sites}


def test_any_error_body_gives_one_short_printable_line():
    replies = []
    bodies = [
        {"ietf-restconf:errors": {"error": [{"error-message": "no\n" * 200}]}},
        [{"name": ["no"]}],
        {"detail": "x"},
    ]

    @settings(SEEDED, max_examples=60)
    @given(st.data(), st.sampled_from(bodies))
    def check(data, body):
        replies.append(Reply.of(400, damaged(data, body)))
        with pytest.raises(ManagerError, match=r"^HTTP 400") as raised:
            pull("inventory", NetBoxManager(kind="netbox", url=url), PullRequest(), None)
        assert str(raised.value).isprintable() and len(str(raised.value)) < 320

    with serving(lambda request: replies[-1]) as url:
        check()
