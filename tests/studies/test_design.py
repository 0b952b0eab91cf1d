import pytest

from fairhaul import examples
from fairhaul.errors import InvalidInputError
from fairhaul.studies.design import design_study
from fairhaul.studies.request import parse_study, widest_request


def design(data, **fields):
    study = parse_study(data | {"carrier_counts": [4, 3]} | fields)
    return design_study(study, widest_request(study))


def cells(made):
    return [(request.parameters.algorithm, request.parameters.carriers.count) for request in made.requests]


def tuned(links=3):
    data = examples.load("tiny")
    for link in data["topology"]["links"][:links]:
        link["current"] = {"a_to_b_mhz": 17_728, "b_to_a_mhz": 17_728 + 5 * 56}
    return data


def test_a_live_network_is_studied_only_with_carriers_in_one_of_its_bands():
    with pytest.raises(InvalidInputError, match="no link would use them"):
        design(examples.load("live"))
    made = design(examples.load("live"), parameters={"profile": "live", "carriers": {"preset": "23ghz-28-1008"}})
    assert cells(made)[:-1] == [(name, count) for name in ("fair", "sum_rate") for count in (4, 3)]


def test_every_algorithm_runs_on_every_count():
    made = design(examples.load("tiny"))
    assert cells(made) == [(name, count) for name in ("fair", "paper", "sum_rate") for count in (4, 3)]
    assert made.warnings == []


def test_an_algorithm_in_the_parameters_is_the_only_one():
    assert cells(design(examples.load("tiny"), parameters={"algorithm": "paper"})) == [("paper", 4), ("paper", 3)]


def test_an_algorithm_that_cannot_run_is_left_out_aloud_and_pins_are_no_benchmark():
    made = design(examples.load("operator"))
    assert {name for name, _ in cells(made)} == {"fair", "sum_rate"}
    assert len(made.warnings) == 1
    assert "'paper' algorithm cannot take paired carriers" in made.warnings[0]


def test_the_benchmark_counts_the_carriers_it_reaches_and_leaves_out_untuned_terminals():
    made = design(tuned(), algorithms=["fair"])
    assert cells(made) == [("fair", 4), ("fair", 3), ("as_is", 6)]
    assert [len(request.topology.satellite_terminals) for request in made.requests] == [1, 1, 0]
    assert "leaves out terminals" in made.warnings[0]


def test_a_tuned_terminal_is_part_of_the_benchmark():
    data = tuned()
    data["topology"]["satellite_terminals"][0]["current"] = {"frequency_mhz": 17_784}
    made = design(data, algorithms=["as_is"])
    assert (cells(made), made.warnings) == ([("as_is", 6)], [])
    assert made.requests[0].topology.satellite_terminals[0].id == "Dish"


def test_half_a_current_plan_is_a_warning_unless_the_benchmark_was_asked_for():
    made = design(tuned(links=2), algorithms=["fair"])
    assert cells(made) == [("fair", 4), ("fair", 3)]
    assert "no benchmark" in made.warnings[0]
    assert "Hub-West" in made.warnings[0]
    with pytest.raises(InvalidInputError, match="/topology/links/2/current"):
        design(tuned(links=2), algorithms=["fair", "as_is"])
