import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhaul.errors import InvalidInputError
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.validation import antenna_names, check_request, parse_model, parse_request, parse_topology

VENDOR = {"name": "Acme 60", "angles_deg": [0, 180], "co_polar_db": [0, -60]}
STATION = {"id": "X", "lat": 60.1, "lon": 24.9, "azimuth_deg": 10, "tx_frequency_mhz": 17728}
SOUND = {
    "topology": {
        "sites": [
            {"id": "Harbour", "lat": 60.17, "lon": 24.94},
            {"id": "Hill", "lat": 60.18, "lon": 24.95},
            {"id": "Mill", "lat": 60.19, "lon": 24.93},
        ],
        "links": [{"id": "L1", "a": "Harbour", "b": "Hill"}, {"id": "L2", "a": "Hill", "b": "Mill"}],
        "satellite_terminals": [{"id": "T1", "site": "Harbour"}],
    }
}
SITE, LINK, DISH = "/topology/sites/0", "/topology/links/0", "/topology/satellite_terminals/0"
CARRIERS, STATIONS, LOSSES = "/parameters/carriers", "/topology/external_stations", "/topology/path_losses"
PAPER, AS_IS = {"/parameters/algorithm": "paper"}, {"/parameters/algorithm": "as_is"}
TUNED = {"a_to_b_mhz": 17728, "b_to_a_mhz": 17784}


def edited(changes, document=SOUND):
    document = copy.deepcopy(document)
    for pointer, value in changes.items():
        *parents, last = [int(step) if step.isdigit() else step for step in pointer.split("/")[1:]]
        node = document
        for step in parents:
            node = node[step] if isinstance(node, list) else node.setdefault(step, {})
        node[last] = copy.deepcopy(value)
    return document


def faults(data, parse=parse_request):
    with pytest.raises(InvalidInputError) as refusal:
        parse(data)
    found = {fault.pointer: fault.detail for fault in refusal.value.faults}
    assert len(found) == len(refusal.value.faults)
    return found


ONE_FAULT = [
    ({f"{SITE}/lat": 91}, "", "lat must be from -90 to 90, not 91"),
    ({f"{SITE}/lon": float("nan")}, "", "not NaN"),
    ({f"{SITE}/ground_m": float("-inf")}, "", "not -Infinity"),
    ({f"{SITE}/lat": "60.1"}, "", "must be a number, not the text '60.1'"),
    ({f"{SITE}/lat": 10**400}, "", "over 20 digits"),
    ({f"{SITE}/antena_height_m": 5}, "", "did you mean 'antenna_height_m'?"),
    ({f"{SITE}/latitude": 5}, "", "did you mean 'lat'?"),
    ({f"{SITE}/zzz": 5}, "", "the fields here are id, lat, lon"),
    ({"/parameters/tx_power_dbw": -20}, "", "it belongs inside 'radio'"),
    ({"/parameters/algorithm": "best"}, "", "not 'best'"),
    ({CARRIERS: 4}, "", "must be an object, not 4"),
    ({f"{CARRIERS}/count": 4.0}, "", "a whole number, not 4.0"),
    ({CARRIERS: {"count": 3, "centres_mhz": [17728]}}, "", "count is 3"),
    ({f"{LINK}/id": "a\nb"}, "", r"'a\nb'"),
    ({f"{LINK}/id": "\ud800"}, "", r"'\ud800'"),
    ({f"{LINK}/id": ""}, "", "must not be empty"),
    ({LINK: {"id": "L1", "a": "Hill"}}, f"{LINK}/b", "'b' is missing"),
    ({"/topology/sites": None}, "", "must be a list, not null"),
    ({f"{DISH}/beam": True}, "", "must be text or a whole number, not true"),
    ({f"{DISH}/beam_gain_dbi": 99}, "", "from 0 to 80, not 99"),
    ({f"{DISH}/beam_gain_dbi": [50] * 7 + [99]}, f"{DISH}/beam_gain_dbi/7", "from 0 to 80, not 99"),
    ({f"{DISH}/beam_gain_dbi": [50, 51]}, "", "2 values for 8 carriers"),
    ({f"{CARRIERS}/start_mhz": 17.7}, "", "looks like GHz: write 17700"),
    ({f"{CARRIERS}/start_mhz": 17.7e6}, "", "looks like kHz: write 17700"),
    ({f"{CARRIERS}/centres_mhz": [17.7e9]}, f"{CARRIERS}/centres_mhz/0", "looks like Hz: write 17700"),
    ({f"{CARRIERS}/bandwidth_mhz": 56e6}, "", "looks like Hz: write 56"),
    ({f"{CARRIERS}/centres_mhz": [17728, 17784, 17728.0]}, f"{CARRIERS}/centres_mhz/2", "17728 MHz is repeated"),
    ({f"{LINK}/carriers/duplex_spacing_mhz": 100}, "", "halves overlap: the carriers span 448 MHz"),
    ({CARRIERS: {"start_mhz": 199_900}}, "", "reach 200320 MHz"),
    ({"/topology/links/1/id": "L1"}, "", "'L1' is already that of links/0"),
    ({f"{LINK}/a": "Harbor"}, "", "unknown site 'Harbor'; did you mean 'Harbour'?"),
    ({f"{DISH}/site": "MILL "}, "", "did you mean 'Mill'?"),
    ({f"{LINK}/b": "Harbour"}, "", "from site 'Harbour' to itself"),
    ({f"{SITE}/lat": 60.18, f"{SITE}/lon": 24.95}, LINK, "zero length"),
    ({"/parameters/satellite/longitude_deg": 200}, DISH, "below the horizon at site 'Harbour'"),
    (
        {f"{LINK}/antenna_gain_dbi": 20, "/parameters/radio/antenna_diameter_m": 0.6},
        f"{LINK}/antenna_gain_dbi",
        "20 dBi is too low for the F.1245",
    ),
    ({f"{LINK}/b_end/antenna_diameter_m": 30}, "", "38 dBi is too low"),
    (
        {"/parameters/radio": {"antenna_gain_dbi": 5, "antenna_pattern": "F.699"}},
        "/parameters/radio/antenna_gain_dbi",
        "5 dBi",
    ),
    ({f"{DISH}/antenna_gain_dbi": 15}, "", "too low for the S.465"),
    ({f"{LINK}/a_end/antenna_pattern": "F699"}, "", "did you mean 'F.699'?"),
    ({"/parameters/dish/antenna_pattern": "Acme"}, "", "unknown antenna pattern 'Acme'"),
    ({"/antennas": [VENDOR, VENDOR]}, "/antennas/1/name", "'Acme 60' is already"),
    (
        {f"{LINK}/pinned": True, f"{LINK}/current/a_to_b_mhz": 17728},
        f"{LINK}/current",
        "'L1' is pinned, so it needs current.b_to_a_mhz",
    ),
    ({f"{DISH}/pinned": True}, f"{DISH}/current", "'T1' is pinned"),
    (
        {f"{LINK}/pinned": True, f"{LINK}/polarization": "V", f"{LINK}/current": TUNED | {"polarization": "H"}},
        f"{LINK}/current/polarization",
        "fixed as 'vertical'",
    ),
    ({STATIONS: [STATION | {"tx_frequency_mhz": None}]}, f"{STATIONS}/0", "'X' needs tx_frequency_mhz"),
    ({STATIONS: [STATION | {"id": "Hill"}]}, f"{STATIONS}/0/id", "already that of a site"),
    ({LOSSES: [{"a": "Hill", "b": "Moon"}]}, f"{LOSSES}/0/b", "unknown site or external station 'Moon'"),
    ({LOSSES: [{"a": "Hill", "b": "Mill"}, {"a": "Mill", "b": "Hill"}]}, f"{LOSSES}/1", "already in path_losses/0"),
    ({LOSSES: [{"a": "Hill", "b": "Hill", "terrain_m": [0, 9, 0]}]}, f"{LOSSES}/0/terrain_m", "'Hill' and itself"),
    ({"/topology/links": [], "/topology/satellite_terminals": []}, "/topology/links", "nothing to plan"),
    ({"/topology_id": "abc"}, "", "('abc'), not both"),
    ({"/topology": None}, "", "give a topology"),
    ({"/topology_revision": 2}, "", "needs a topology_id"),
    (PAPER | {f"{CARRIERS}/preset": "18ghz-55"}, f"{CARRIERS}/duplex_spacing_mhz", "cannot take paired carriers"),
    ({f"{LINK}/carriers/duplex_spacing_mhz": 1010} | PAPER, "", "cannot take paired carriers"),
    ({f"{LINK}/polarization": "dual"} | PAPER, "", "dual"),
    ({f"{LINK}/current/polarization": "dual"} | PAPER, "", "dual"),
    ({"/parameters/polarization/mode": "optimize"} | PAPER, "", "'optimize'"),
    ({"/parameters/max_retunes": 0} | PAPER, "", "max_retunes"),
    (PAPER | {STATIONS: [STATION | {"rx_frequency_mhz": 17728}]}, f"{STATIONS}/0/rx_frequency_mhz", "protect"),
    (
        {"/parameters/target": {"sinr_db": 20}, "/parameters/algorithm": "sum_rate"},
        "",
        "'sum_rate' algorithm cannot take a target",
    ),
    ({"/parameters/fewest_retunes": True, "/parameters/algorithm": "sum_rate"}, "", "fewest_retunes"),
]
VALID = {
    "parallel hops": {"/topology/links/1": {"id": "L2", "a": "Hill", "b": "Harbour"}},
    "a pinned one-way link": {
        f"{LINK}/bidirectional": False,
        f"{LINK}/pinned": True,
        f"{LINK}/current/a_to_b_mhz": 9000,
    },
    "no terminals": {"/topology/satellite_terminals": []},
    "terminals only": {"/topology/links": []},
    "longitudes to 360": {"/topology/sites/2/lon": 359.5, "/parameters/satellite/longitude_deg": 355},
    "a vertical hop": {f"{SITE}/lat": 60.18, f"{SITE}/lon": 24.95, f"{LINK}/a_height_m": 50},
    "halves that touch": {CARRIERS: {"count": 4, "duplex_spacing_mhz": 224}},
    "a vendor pattern with a low gain": {
        "/antennas": [VENDOR],
        f"{DISH}/antenna_pattern": "Acme 60",
        f"{DISH}/antenna_gain_dbi": 3,
    },
    "a pin that a base plan will fill": {"/base_plan_id": "p", f"{LINK}/pinned": True} | AS_IS,
    "a base plan alone": {"/base_plan_id": "p", "/topology": None},
    "loss to a station": {STATIONS: [STATION], LOSSES: [{"a": "X", "b": "Hill"}, {"a": "Hill", "b": "Hill"}]},
}


@pytest.mark.parametrize(("changes", "pointer", "words"), ONE_FAULT, ids=[ascii(case[2]) for case in ONE_FAULT])
def test_a_fault_is_reported_once_at_its_place_with_its_value(changes, pointer, words):
    pointer = pointer or next(iter(changes))
    found = faults(edited(changes))
    assert list(found) == [pointer]
    assert words in found[pointer]


@pytest.mark.parametrize("changes", VALID.values(), ids=VALID)
def test_unusual_but_sound_requests_pass(changes):
    assert parse_request(edited(changes)) == PlanRequest.model_validate(edited(changes))


def test_faults_of_shape_do_not_hide_faults_of_sense_even_in_one_object():
    changes = {
        f"{SITE}/antenna_height_m": -3,
        f"{SITE}/lon": 140,
        f"{LINK}/b": "Nowhere",
        f"{LINK}/tx_power_dbw": "high",
        "/topology/links/1/id": "L1",
        "/topology/links/1/colour": "red",
        f"{CARRIERS}/centres_mhz": [18.1, 17728, 17728],
        "/parameters/seed": -1,
    }
    expected = {*changes, DISH, f"{CARRIERS}/centres_mhz/0", f"{CARRIERS}/centres_mhz/2"}
    assert faults(edited(changes)).keys() == expected - {f"{SITE}/lon", f"{CARRIERS}/centres_mhz"}


def test_the_profile_counts_even_when_the_parameters_are_faulty():
    found = faults(edited({"/parameters": {"profile": "operator", "algorithm": "paper", "seed": -1}}))
    assert found.keys() == {"/parameters/seed", f"{CARRIERS}/duplex_spacing_mhz", "/parameters/polarization/mode"}


def test_as_is_names_everything_that_is_not_tuned():
    found = faults(edited(AS_IS | {f"{LINK}/current": TUNED}))
    assert found.keys() == {"/topology/links/1/current", f"{DISH}/current"}


def test_a_bare_topology_is_told_where_it_belongs():
    assert "belongs inside 'topology'" in faults(SOUND["topology"])["/sites"]


def test_pointers_escape_slashes_and_tildes():
    assert list(faults(SOUND | {"a/b~c": 1})) == ["/a~1b~0c"]


def test_a_topology_alone_has_pointers_of_its_own():
    topology = edited({f"{LINK}/a": "Nowhere", f"{SITE}/lat": 99})["topology"]
    assert faults(topology, parse_topology).keys() == {"/sites/0/lat", "/links/0/a"}


def test_a_topology_alone_is_not_refused_for_what_parameters_could_mend():
    stacked = edited({f"{SITE}/lat": 60.18, f"{SITE}/lon": 24.95})
    assert list(faults(stacked["topology"], parse_topology)) == ["/links/0"]
    stated = edited({f"{SITE}/antenna_height_m": 30}, stacked)
    assert parse_topology(stated["topology"]).sites[0].antenna_height_m == 30
    assert list(faults(stated)) == [LINK]


def test_a_complete_request_must_carry_its_patterns_and_its_pins():
    data = edited({"/base_plan_id": "p", f"{LINK}/pinned": True, f"{DISH}/antenna_pattern": "Acme 60"})
    request = parse_request(data, known_antennas={"Acme 60"})
    assert antenna_names(request.topology, request.parameters) == {"Acme 60"}
    assert faults(request, check_request).keys() == {f"{LINK}/current", f"{DISH}/antenna_pattern"}


def test_any_model_can_be_parsed():
    found = faults({"sead": 1, "effort": 0}, lambda data: parse_model(Parameters, data))
    assert found == {
        "/effort": "effort must be from 0.01 to 1000, not 0",
        "/sead": "unknown field 'sead'; did you mean 'seed'?",
    }


def _pointers(value, prefix=""):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [prefix] * bool(prefix) + [found for key, child in children for found in _pointers(child, f"{prefix}/{key}")]


RICH = {
    f"{LINK}/a_end/antenna_diameter_m": 0.6,
    f"{LINK}/carriers/centres_mhz": [17728, 17784],
    f"{LINK}/current": TUNED,
    f"{LINK}/pinned": True,
    f"{DISH}/beam_gain_dbi": [50] * 8,
    STATIONS: [STATION],
    LOSSES: [{"a": "X", "b": "Hill", "terrain_m": [0, 5, 0]}],
    "/antennas": [VENDOR],
}
FULL = parse_request(edited(RICH)).model_dump()
JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["", "Hill", "paper", "as_is", "operator", "\ud800"]),
    lambda values: (
        st.lists(values, max_size=2) | st.dictionaries(st.sampled_from(["id", "count", "x", "\ud800"]), values)
    ),
    max_leaves=3,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from(_pointers(FULL)), JUNK, min_size=1, max_size=4))
def test_any_damage_gives_a_request_or_printable_faults(damage):
    data = edited(dict(sorted(damage.items(), reverse=True)), FULL)
    try:
        request = parse_request(data)
    except InvalidInputError as refusal:
        assert refusal.faults
        json.dumps([str(fault) for fault in refusal.faults], ensure_ascii=False).encode()
    else:
        assert parse_request(json.loads(request.model_dump_json())) == request
