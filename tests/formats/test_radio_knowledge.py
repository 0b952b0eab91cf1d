"""Rows become hops by what is known of radios: duplex spacings, sublinks, polarisations and rasters."""

import pytest

from tests.formats.support import read, refusal_of, topology_of, warnings_of

PLACES = {"A": [57.0, 12.0], "B": [57.1, 12.0], "C": [57.0, 12.1]}
IN_KANSAS = {"A": [38.0, -99.0], "B": [38.1, -99.0], "C": [38.0, -99.1]}


def links(text, places=PLACES, **options):
    return read(text, coordinates=places, **options).topology.links


def channels(text, places=PLACES, **options):
    return [(link.current.a_to_b_mhz, link.current.b_to_a_mhz) for link in links(text, places, **options)]


def directions(out_mhz, back_mhz):
    rows = [f"A,B,{each}" for each in out_mhz] + [f"B,A,{each}" for each in back_mhz]
    return "\n".join(["tx,rx,freq_mhz", *rows])


@pytest.mark.parametrize(
    ("out_mhz", "back_mhz", "expected"),
    [
        ([10795, 11445], [10955, 11285], [(10795, 11285), (11445, 10955)]),
        ([10755, 10795], [11245, 11285], [(10755, 11245), (10795, 11285)]),
        ([10755, 10795], [11285, 11325], [(10755, 11285), (10795, 11325)]),
        ([5945.2, 6004.5], [6256.54], [(5945.2, None), (6004.5, 6256.54)]),
        ([5945, 6345], [6093, 6197], [(5945, 6197), (6345, 6093)]),
        ([10168, 10574], [10224, 10518], [(10168, 10518), (10574, 10224)]),
    ],
    ids=["crossed halves", "490", "530", "a lone direction", "rounded", "no raster"],
)
def test_directions_pair_by_the_duplex_spacing(out_mhz, back_mhz, expected):
    assert channels(directions(out_mhz, back_mhz)) == expected


def test_the_files_own_spacing_decides_between_two_rasters():
    text = directions([10755], [11245, 11285])
    assert channels(text + "\nA,C,10835\nC,A,11365")[0] == (10755, 11285)
    assert channels(text + "\nA,C,10835\nC,A,11325")[0] == (10755, 11245)


def test_a_direction_whose_partner_has_another_polarisation_takes_no_other():
    text = "tx,rx,freq_mhz,pol\nA,B,10755,V\nA,B,10795,H\nB,A,11245,H\nB,A,11285,V\n"
    assert [link.bidirectional for link in links(text)] == [False] * 4


def test_directions_at_no_known_spacing_are_joined_in_order_with_a_warning():
    text = directions([10755, 10800], [11000, 11100])
    assert channels(text) == [(10755, 11000), (10800, 11100)]
    assert "joined in order of frequency: row 2 and row 4" in warnings_of(text, coordinates=PLACES)


@pytest.mark.parametrize("rows", [None, "directions"])
def test_sublinks_of_one_id_are_its_two_directions_each_with_its_own_power(rows):
    text = "link id,sublink,a,b,freq_mhz,power_dbm\n7,1,A,B,38528,10\n8,1,A,C,7001,5\n7,2,A,B,37268,13\n8,2,A,C,7100,5"
    first, _ = links(text, rows=rows)
    assert channels(text, rows=rows) == [(38528, 37268), (7001, 7100)]
    assert (first.a, first.a_end.tx_power_dbw, first.b_end.tx_power_dbw) == ("A", -20, -17)


def test_four_sublinks_are_two_hops_that_send_the_same_half_from_one_end():
    rows = "".join(f"7,{number},A,B,{each}\n" for number, each in enumerate([37268, 38556, 37296, 38528]))
    assert channels("id,sublink,a,b,freq_mhz\n" + rows) == [(37268, 38528), (37296, 38556)]


def test_directions_that_differ_in_polarisation_or_width_never_become_two_hops():
    (hop,) = links("id,sublink,a,b,freq_mhz,pol\n7,1,A,B,37268,V\n7,2,A,B,38528,H\n")
    assert (hop.current.b_to_a_mhz, hop.current.polarization) == (38528, None)
    one_way = [(37268, None), (38528, None)]
    assert channels("id,sublink,a,b,freq_mhz,bw_mhz\n7,1,A,B,37268,28\n7,2,A,B,38528,56\n") == one_way
    assert channels("from,to,freq_mhz,pol\nA,B,37268,V\nB,A,38528,H\n") == one_way


def test_a_row_for_each_radio_may_name_the_far_site_and_give_only_its_own_position():
    text = "Site,Lat,Lon,Height,Remote site,Tx MHz,Rx MHz\nA,57,12,30,B,17755,18765\nB,57.1,12,20,A,18765,17755\n"
    (hop,) = links(text, {})
    assert (hop.a_height_m, hop.b_height_m, hop.current.a_to_b_mhz) == (30, 20, 17755)


def test_a_blank_second_sublink_still_makes_a_two_way_hop():
    assert channels("id,sublink,a,b,freq_mhz\n7,1,A,B,37268\n7,2,A,B,\n") == [(37268, 38528)]


def test_without_a_sublink_column_one_id_is_one_hop_only_at_a_duplex_spacing():
    assert channels("id,a,b,freq_mhz\n7,A,B,37268\n7,A,B,38528\n") == [(37268, 38528)]
    assert channels("id,a,b,freq_mhz\n7,A,B,37268\n7,A,B,37296\n") == [(37268, 38528), (37296, 38556)]
    assert channels("id,tx,rx,freq_mhz\n7,A,B,37268\n7,A,B,38528\n") == [(37268, None), (38528, None)]


def test_a_cell_may_list_channels_or_add_a_polarisation():
    assert channels("a,b,freq_mhz\nA,B,17755/18765\n") == [(17755, 18765)]
    assert channels("tx,rx,freq\nA,B,\"['011245.0', '011325.0']\"\n") == [(11245, None), (11325, None)]
    found = links("a,b,tx_mhz,rx_mhz\nA,B,17755V; 17810H,18765V; 18820H\n")
    assert [(link.current.b_to_a_mhz, link.current.polarization) for link in found] == [
        (18765, "vertical"),
        (18820, "horizontal"),
    ]
    assert "2 frequencies one way and 1 the other" in str(refusal_of("a,b,tx_mhz,rx_mhz\nA,B,17755;17810,18765\n"))


def test_horizontal_and_vertical_on_one_channel_and_path_are_one_dual_hop():
    header = "id,a,b,a_to_b_mhz,b_to_a_mhz,pol,a_interface,b_interface,demand_mbps\n"
    (hop,) = links(header + "X,A,B,18000,19010,V,av,bv,300\nY,B,A,19010,18000,H,bh,ah,200\n")
    assert (hop.id, hop.polarization, hop.current.polarization, hop.demand_mbps) == ("X", "dual", "dual", 500)
    assert (hop.a_end.interface, hop.b_end.interface) == ("ah,av", "bh,bv")


@pytest.mark.parametrize("second", ["A,B,18056,19066,H", "B,A,18000,19010,H", "A,C,18000,19010,H", "A,B,18000,19010,V"])
def test_another_channel_side_path_or_the_same_plane_makes_no_dual_hop(second):
    assert len(links(f"id,a,b,a_to_b_mhz,b_to_a_mhz,pol\nX,A,B,18000,19010,V\nY,{second}\n")) == 2


def test_an_rx_frequency_that_repeats_the_tx_frequency_marks_a_direction():
    header = "from,to,tx_mhz,rx_mhz\n"
    assert channels(header + "A,B,22022,22022\nB,A,23030,23030\nA,C,22050,22050\n") == [(22022, 23030), (22050, None)]
    assert channels(header + "A,B,22022,22022\n") == [(22022, 22022)]
    assert channels(header + "A,B,5500,5500\nB,A,5500,5500\n") == [(5500, 5500)]


def test_tx_and_rx_frequencies_at_both_ends_must_agree():
    header = "a,b,Site A Tx (MHz),Site A Rx (MHz),Site B Tx (MHz),Site B Rx (MHz)\n"
    assert channels(header + "A,B,22022,23030,23030,22022\nA,C,22050,23058,,\n") == [(22022, 23030), (22050, 23058)]
    (fault,) = refusal_of(header + "A,B,22022,23030,23058,22022\n", coordinates=PLACES).faults
    assert (fault.row, fault.column) == (2, "Site A Rx (MHz)") and "receives 23030 MHz" in fault.detail


ENDS = "Link ID,End,Site,Lat,Lon,Height (m),Tx freq (MHz),Rx freq (MHz)\n"


def test_one_row_for_each_end_gives_hops():
    rows = "L1,B,Mill,57.1,12,20,23030,22022\nL2,A,Hill,57,12,31,22050,23058\nL1,A,Hill,57,12,30,22022,23030\n"
    topology = topology_of(ENDS + rows + "L2,B,Bay,57,12.1,15,23058,22050\n")
    assert [(*list(link.values())[:5], *link["current"].values()) for link in topology["links"]] == [
        ("L1", "Hill", "Mill", 30, 20, 22022, 23030),
        ("L2", "Hill", "Bay", 31, 15, 22050, 23058),
    ]
    (fault,) = refusal_of(ENDS + rows).faults
    assert fault.row == 3 and "'L2' has only one end" in fault.detail


def test_ends_need_no_frequencies_and_may_only_send_or_receive():
    assert [(link.a, link.b) for link in links("Link,Site\n1,A\n1,B\n2,C\n2,A\n")] == [("A", "B"), ("C", "A")]
    (link,) = links("Link,Site,Kind,Freq (MHz),Gain\n1,A,Rx,7500,30\n1,B,Tx,7500,40\n")
    assert (link.a, link.bidirectional, link.a_end.antenna_gain_dbi, link.b_end.antenna_gain_dbi) == (
        "B",
        False,
        40,
        30,
    )


@pytest.mark.parametrize(
    ("text", "places", "expected"),
    [
        ("a,b,freq_mhz\nA,B,38528\n", PLACES, (38528, 37268)),
        ("a,b,rx_mhz\nA,B,5945.2\n", PLACES, (6197.24, 5945.2)),
        ("a,b,freq_mhz\nA,B,37061.5\n", PLACES, (37061.5, 38321.5)),
        ("a,b,freq_mhz\nA,B,17755\n", PLACES, (17755, 18765)),
        ("a,b,freq_mhz\nA,B,17755\n", IN_KANSAS, (17755, 19315)),
        ("a,b,tx_mhz,rx_mhz\nA,B,22078,\nA,C,22022,23030\n", PLACES, (22078, 23086)),
        ("a,b,freq_mhz\nA,B,22078\nA,C,21238\n", PLACES, (22078, 23310)),
        ("a,b,freq_mhz,duplex spacing (MHz)\nA,B,22078,1008\n", PLACES, (22078, 23086)),
    ],
    ids=["upper half", "rx only", "narrow channel", "Europe", "USA", "own hops", "own raster", "stated"],
)
def test_a_two_way_hop_with_one_frequency_gets_its_partner(text, places, expected):
    assert channels(text, places)[0] == expected


def test_a_supplied_partner_is_a_listed_assumption():
    (assumption,) = read("id,a,b,freq_mhz\nL1,A,B,38528\n", coordinates=PLACES).topology.assumptions
    assert (assumption.field, assumption.value, assumption.links) == ("current.b_to_a_mhz", 37268, ["L1"])


def test_many_supplied_partners_are_one_assumption():
    rows = "".join(f"A,B,{37072 + 28 * step}\n" for step in range(30))
    (assumption,) = read("a,b,freq_mhz\n" + rows, coordinates=PLACES).topology.assumptions
    assert (assumption.value, assumption.count) == ("1260 MHz from the other direction", 30)


def test_a_partner_that_rasters_disagree_on_is_not_guessed():
    text = "a,b,freq_mhz\nA,B,22078\n"
    assert channels(text) == [(22078, None)]
    assert "row 2, where 22078 MHz pairs with 23086 or 23310" in warnings_of(text, coordinates=PLACES)


def test_one_frequency_in_a_band_without_pairs_is_tdd():
    topology = read("a,b,freq_mhz\nA,B,5745\nA,C,62640\n", coordinates=PLACES).topology
    assert [(link.duplex, link.current.b_to_a_mhz) for link in topology.links] == [("tdd", 5745), ("tdd", 62640)]
    assert {(each.field, each.value) for each in topology.assumptions} == {("duplex", "tdd")}


@pytest.mark.parametrize(("header", "cell"), [("Duplex", "TDD"), ("TDD", "yes")])
def test_a_column_may_state_tdd_in_any_band(header, cell):
    topology = read(f"a,b,freq_mhz,{header}\nA,B,24125,{cell}\n", coordinates=PLACES).topology
    assert (topology.links[0].duplex, topology.links[0].current.b_to_a_mhz, topology.assumptions) == ("tdd", 24125, [])
    assert "a TDD link has one frequency" in str(refusal_of(f"a,b,tx_mhz,rx_mhz,{header}\nA,B,24100,24200,{cell}\n"))


def test_a_band_column_is_for_links_with_no_frequency():
    rows = "A,B,23 GHz,\nA,C,38,\nB,C,E-band,\nC,A,L6,\nB,A,38,38528\nC,B,high,\n"
    text = "a,b,Band,freq_mhz\n" + rows
    assert [link.band for link in links(text, rows="hops")] == ["23ghz", "38ghz", "80ghz", "l6ghz", None, None]
    assert "row 7: 'high' is not a band" in warnings_of(text, coordinates=PLACES)


def test_an_assumed_gain_keeps_the_stated_eirp():
    topology = read("tx,rx,freq_mhz,eirp_dbm\nA,B,950,50\n", coordinates=PLACES).topology
    end = topology.links[0].a_end
    assert end.tx_power_dbw + end.antenna_gain_dbi == 20
    assert [(each.field, each.value) for each in topology.assumptions] == [("antenna_gain_dbi", end.antenna_gain_dbi)]


@pytest.mark.parametrize(
    ("names", "cure"), [((",",) * 4, "--merge-within-m"), (("H,", "M1,", "M2,", "B,"), "one name")]
)
def test_masts_a_few_metres_apart_are_pointed_out(names, cure):
    text = "a,a_lat,a_lon,b,b_lat,b_lon\n{}57,12,{}57.1,12\n{}57.1001,12,{}57.2,12\n".format(*names)
    sites = read(text).topology.sites
    assert cure in warnings_of(text) and f"{sites[1].id!r} and {sites[2].id!r} are 11 m apart" in warnings_of(text)


def test_the_ends_of_one_short_hop_are_not_taken_for_one_mast():
    assert warnings_of("a_lat,a_lon,b_lat,b_lon\n57,12,57.0003,12\n") == ""
