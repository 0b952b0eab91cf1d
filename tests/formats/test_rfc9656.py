import json

import pytest

from tests.formats.support import read, refusal_of, topology_of
from tests.shared_data import shared

MICROWAVE = {"ietf-te-topology:te-topology": {"ietf-microwave-topology:mw-topology": {}}}


def node(name, lat):
    location = {"latitude": str(lat), "longitude": "12.5", "altitude": "48500"}
    return {"node-id": name, "ietf-te-topology:te": {"ietf-te-topology:geolocation": location}}


def link(name, source, destination, port=1, **microwave):
    kinds = {kind.replace("_", "-"): leaves for kind, leaves in microwave.items()}
    return {
        "link-id": name,
        "source": {"source-node": source, "source-tp": f"{source}{port}"},
        "destination": {"dest-node": destination, "dest-tp": f"{destination}{port}"},
        "ietf-te-topology:te": {"te-link-attributes": {"ietf-microwave-topology:mw-link": kinds} if kinds else {}},
    }


def carrier(name, source, destination, khz, port=1, **leaves):
    return link(
        name, source, destination, port, microwave_carrier={"tx-frequency": khz, "channel-separation": 28000, **leaves}
    )


def network(*links, name="mw", types=MICROWAVE):
    nodes = [node("a", 57.0), node("b", 57.1), {"node-id": "switch"}]
    return {"network-id": name, "network-types": types, "node": nodes, "ietf-network-topology:link": links}


def document(*networks):
    return json.dumps({"ietf-network:networks": {"network": networks}})


def test_two_carriers_and_their_radio_link_are_one_hop_with_its_interfaces():
    links = [
        carrier("y", "b", "a", 19010000),
        link("r", "a", "b", 9, microwave_radio_link={}),
        carrier("x", "a", "b", 18000000),
    ]
    assert topology_of(document(network(*links, link("fibre", "a", "switch")))) == {
        "sites": [
            {"id": "a", "lat": 57, "lon": 12.5, "ground_m": 48.5},
            {"id": "b", "lat": 57.1, "lon": 12.5, "ground_m": 48.5},
        ],
        "links": [
            {
                "id": "x",
                "a": "a",
                "b": "b",
                "a_end": {"device": "a", "interface": "a1"},
                "b_end": {"device": "b", "interface": "b1"},
                "current": {"a_to_b_mhz": 18000, "b_to_a_mhz": 19010, "bandwidth_mhz": 28},
            }
        ],
    }


def test_directions_pair_by_their_termination_points_and_not_by_frequency():
    links = [carrier("1", "a", "b", 18000000), carrier("2", "a", "b", 18100000, 2)]
    links += [carrier("3", "b", "a", 19500000), carrier("4", "b", "a", 19100000, 2)]
    found = read(document(network(*links))).topology.links
    assert [(each.current.a_to_b_mhz, each.current.b_to_a_mhz) for each in found] == [(18000, 19500), (18100, 19100)]


def test_the_received_frequency_stands_in_for_a_direction_that_is_not_listed():
    (found,) = read(
        document(network(carrier("x", "a", "b", 18000000, **{"actual-rx-frequency": 19010000})))
    ).topology.links
    assert found.bidirectional and found.current.b_to_a_mhz == 19010


def test_a_frequency_in_mhz_or_a_link_to_no_node_is_refused():
    text = str(refusal_of(document(network(carrier("x", "a", "b", 18000), carrier("y", "a", "ghost", 18000000)))))
    assert "18000 kHz is outside" in text and "looks like MHz" in text and "site 'ghost' has no position" in text


def test_among_plain_rfc8345_networks_one_must_be_chosen():
    text = document(network(link("x", "a", "b"), name="one", types={}), network(name="two", types={}))
    assert "'one', 'two'" in str(refusal_of(text))
    assert [(each.id, each.bidirectional) for each in read(text, network="one").topology.links] == [("x", True)]


@pytest.mark.parametrize(("name", "frequencies_mhz"), [("2plus0", [10728, 10528]), ("1plus1", [10728])])
def test_the_rfcs_examples_ask_for_coordinates_and_count_no_hop_twice(name, frequencies_mhz):
    data = shared(f"yang/examples/rfc9656-erratum8128/example{name}-mw-only.json").read_bytes()
    assert [fault.pointer for fault in refusal_of(data).faults] == [
        "/coordinates/example:mw-N1",
        "/coordinates/example:mw-N2",
    ]
    topology = read(data, coordinates={"example:mw-N1": [45.0, 9.0], "example:mw-N2": [45.1, 9.0]}).topology
    assert len(topology.sites) == 2
    assert [each.current.a_to_b_mhz for each in topology.links] == frequencies_mhz
