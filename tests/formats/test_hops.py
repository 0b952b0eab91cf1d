"""Rows become sites and links."""

import pytest

from tests.formats.support import read, topology_of, warnings_of

PLACES = {"A": [57.0, 12.0], "B": [57.1, 12.0], "C": [57.0, 12.1]}


def links(text, **options):
    return topology_of(text, coordinates=PLACES, **options)["links"]


def tunings(text, **options):
    return [(link.get("bidirectional", True), *link.get("current", {}).values()) for link in links(text, **options)]


def test_the_two_directions_of_a_hop_become_one_link_with_each_senders_power():
    assert links("tx,rx,freq_mhz,tx_power_dbm,tx_height_m\nA,B,18000,20,31\nB,A,19010,23,12\n") == [
        {
            "id": "A-B",
            "a": "A",
            "b": "B",
            "a_height_m": 31,
            "b_height_m": 12,
            "a_end": {"tx_power_dbw": -10},
            "b_end": {"tx_power_dbw": -7},
            "current": {"a_to_b_mhz": 18000, "b_to_a_mhz": 19010},
        }
    ]


def test_channels_on_one_path_pair_within_their_band_and_polarisation():
    rows = "A,B,18056,V\nB,A,23100,V\nB,A,19010,V\nA,B,18000,V\nB,A,19066,V\nA,B,18000,H\nB,A,19010,H\nA,B,11000,V\n"
    assert tunings("from,to,freq_mhz,pol\n" + rows) == [
        (True, 18056, 19066, "vertical"),
        (False, 23100, "vertical"),
        (True, 19010, 18000, "dual"),
        (False, 11000, "vertical"),
    ]


def test_a_shared_id_pairs_rows_before_their_order_does():
    text = "id,from,to,freq_mhz\nX,A,B,18000\nY,A,B,18056\nX,B,A,19500\nY,B,A,19000\n"
    assert tunings(text) == [(True, 18000, 19500), (True, 18056, 19000)]


def test_a_hop_that_each_of_its_radios_lists_is_counted_once():
    text = "site,far site,tx_mhz,rx_mhz\nA,B,18000,19010\nA,B,18056,19066\nB,A,19010,18000\n"
    assert tunings(text) == [(True, 18000, 19010), (True, 18056, 19066)]


def test_hops_at_other_frequencies_or_fixed_polarisations_on_one_path_stay_separate():
    text = "a,b,a_to_b_mhz,b_to_a_mhz,fixed pol\nA,B,18000,19010,H\nA,B,18000,19010,V\nB,A,19066,18056,V\n"
    assert [link["id"] for link in links(text)] == ["A-B", "A-B-2", "B-A"]
    assert "Only polarisation parts these links" in warnings_of(text, coordinates=PLACES)


@pytest.mark.parametrize("header", ["a,b", "from,to", "tx,rx", "site_0,site_1"])
def test_rows_without_frequencies_are_hops_whatever_the_ends_are_called(header):
    assert tunings(f"{header}\nA,B\nB,C\n") == [(True,), (True,)]
    assert tunings(f"{header}\nA,B\nB,A\nB,C\nC,B\n") == [(True,), (True,)]


def test_in_a_list_of_directions_a_row_with_no_opposite_is_one_way_and_warned_of():
    text = "from,to\nA,B\nB,A\nB,C\n"
    assert tunings(text) == [(True,), (False,)]
    assert "one-way links (rows=hops changes that): row 4" in warnings_of(text, coordinates=PLACES)


def test_the_meaning_of_a_row_can_be_stated():
    assert tunings("from,to\nA,B\nB,A\n", rows="hops") == [(True,), (True,)]
    assert tunings("from,to,freq_mhz\nA,B,18000\n", rows="directions") == [(False, 18000)]


def test_a_hop_with_one_frequency_on_no_raster_stays_two_way_and_is_warned_of():
    text = "a,b,freq_mhz\nA,B,18000\n"
    assert tunings(text) == [(True, 18000)]
    assert "as_is cannot score" in warnings_of(text, coordinates=PLACES)


def test_a_repeated_row_is_read_once_but_parallel_hops_stay():
    assert len(links("tx,rx,freq_mhz\nA,B,18000\nA,B,18000\n")) == 1
    assert len(links("id,a,b\n1,A,B\n2,A,B\n3,B,A\n4,A,C\n5,B,C\n")) == 5


def test_made_up_ids_avoid_those_in_the_file():
    assert [link["id"] for link in links("id,a,b\n,A,B\nA-B,A,C\n")] == ["A-B-2", "A-B"]


def test_unnamed_ends_within_a_few_metres_are_one_site():
    text = "a_site,a_lat,a_lon,b_lat,b_lon\nS1,57,12,57.1,12\n,57.10003,12,57.2,12\n,57.00002,12.00002,57.2001,12\n"
    assert [(link.a, link.b) for link in read(text).topology.links] == [("S1", "S2"), ("S2", "S3"), ("S1", "S4")]
    assert len(read(text, merge_within_m=15.0).topology.sites) == 3
    assert len(read(text, merge_within_m=0.0).topology.sites) == 6


def test_ends_join_across_the_date_line():
    text = "a_lat,a_lon,b_lat,b_lon\n-17,179.99999,-17,179.9\n-17,-179.99999,-17,-179.9\n"
    assert len(read(text).topology.sites) == 3


def test_named_sites_stay_apart_however_close():
    text = "a,a_lat,a_lon,b,b_lat,b_lon\nRoof 1,57,12,B,57.1,12\nRoof 2,57,12,B,57.1,12\n"
    assert [site.id for site in read(text).topology.sites] == ["Roof 1", "B", "Roof 2"]


def test_held_channels_are_those_of_the_links_band_width_and_spacing():
    rows = "A,B,18000,19010,\nA,C,19066,18056,\nB,C,18112,19122,56\nA,B,22000,23008,\nA,C,18500,18500,\nB,C,,,\n"
    found = links(
        "a,b,a_to_b_mhz,b_to_a_mhz,bw_mhz\n" + rows, held_channels=True, assumed_bandwidth_mhz=14.0, rows="hops"
    )
    assert [tuple(link.get("carriers", {}).values())[1:] for link in found] == [
        ([18000, 18056], 14, 1010),
        ([18000, 18056], 14, 1010),
        ([18112], 56, 1010),
        ([22000], 14, 1008),
        ([18000, 18056, 18500, 19010, 19066], 14),
        (),
    ]


def test_held_pairs_whose_halves_would_overlap_go_into_separate_sets():
    found = links("a,b,a_to_b_mhz,b_to_a_mhz\nA,B,7200,7354\nA,C,7228,7382\nB,C,7500,7654\n", held_channels=True)
    assert [link["carriers"]["centres_mhz"] for link in found] == [[7200, 7228], [7200, 7228], [7500]]
