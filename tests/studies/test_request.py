import pytest

from fairhaul import examples
from fairhaul.errors import InvalidInputError
from fairhaul.studies.request import carrier_counts, parse_study


def pointers(data):
    with pytest.raises(InvalidInputError) as refusal:
        parse_study(data)
    return sorted(fault.pointer for fault in refusal.value.faults)


def test_faults_of_the_study_and_of_its_network_come_together():
    data = examples.load("tiny") | {
        "carrier_counts": [4, 0, 4, 9],
        "algorithms": ["paper", "quick", "paper"],
        "parameters": {"carriers": {"preset": "18ghz-110"}, "target": {"sinr_db": 20}, "seed": -1},
    }
    data["topology"]["links"][0]["a"] = "Hubb"
    assert pointers(data) == [
        "/algorithms/1",
        "/algorithms/2",
        "/carrier_counts/1",
        "/carrier_counts/2",
        "/carrier_counts/3",
        "/parameters/carriers/duplex_spacing_mhz",
        "/parameters/seed",
        "/parameters/target",
        "/topology/links/0/a",
    ]


@pytest.mark.parametrize("field", ["carrier_counts", "algorithms", "parameters", "topology"])
@pytest.mark.parametrize("junk", ["3-8", [[]], {"carriers": 4}])
def test_a_part_of_the_wrong_shape_is_refused(field, junk):
    assert all(pointer.startswith(f"/{field}") for pointer in pointers(examples.load("tiny") | {field: junk}))


def test_per_carrier_values_must_cover_the_largest_count_only():
    data = examples.load("tiny") | {"parameters": {}}
    data["topology"]["satellite_terminals"][0]["beam_gain_dbi"] = [53, 52, 51, 50]
    assert parse_study(data | {"carrier_counts": [3, 4]}).carrier_counts == [3, 4]
    assert pointers(data | {"carrier_counts": [5, 3]}) == ["/topology/satellite_terminals/0/beam_gain_dbi"]


@pytest.mark.parametrize(("listed", "counts"), [(12, [3, 4, 5, 6, 7, 8]), (4, [3, 4]), (2, [1, 2])])
def test_the_default_counts_stay_within_the_carriers(listed, counts):
    parameters = {"carriers": {"centres_mhz": [18_000 + 100 * index for index in range(listed)]}}
    assert carrier_counts(parse_study(examples.load("tiny") | {"parameters": parameters})) == counts
