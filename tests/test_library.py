import copy
import json
import subprocess
import sys

import pytest

import fairhaul
from fairhaul import AntennaPattern, FairhaulError, InvalidInputError, Parameters, Plan, PlanRequest, Topology, plan
from tests.cli.support import LIVE, WITH_NEW_HOP
from tests.engine.networks import star

PATTERN = {"name": "mine", "gain_dbi": 35, "angles_deg": [0, 5, 180], "co_polar_db": [0, -25, -60]}


@pytest.fixture
def data():
    return star(4, carriers={"count": 3}, seed=7)


def faults(*arguments, **options):
    with pytest.raises(InvalidInputError) as caught:
        plan(*arguments, **options)
    return {fault.pointer: fault.detail for fault in caught.value.faults}


def test_the_public_names_are_these_and_all_exist():
    public = {"AntennaPattern", "FairhaulError", "InvalidInputError", "Parameters", "Plan", "PlanRequest", "Topology"}
    public |= {"plan", "Advice", "advise", "audit", "mend"}
    assert {getattr(fairhaul, name).__name__ for name in fairhaul.__all__} == public
    assert not hasattr(fairhaul, "solve")


def test_importing_the_public_names_loads_neither_solver_nor_service():
    script = "import sys; from fairhaul import *; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "pydantic" in loaded
    assert {"numba", "ortools", "fastapi", "sqlalchemy", "dbos"}.isdisjoint(loaded)


def test_every_form_of_a_request_gives_the_same_plan(data, tmp_path):
    path = tmp_path / "request.json"
    path.write_text(json.dumps(data))
    topology, parameters = Topology(**data["topology"]), Parameters(**data["parameters"])
    forms = [
        (PlanRequest(**data),),
        (path,),
        (str(path),),
        (data["topology"], data["parameters"]),
        (topology, parameters),
        ({"topology": topology, "parameters": parameters},),
    ]
    expected = plan(data)
    assert len(expected.links) == 8
    for form in forms:
        result = plan(*form)
        assert (result.links, result.parameters) == (expected.links, expected.parameters)


def test_a_table_of_links_is_planned_from_its_file(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("id,a,a_lat,a_lon,b,b_lat,b_lon\nL1,A,60.1,24.9,B,60.11,24.92\n")
    assert [(row.link, row.from_) for row in plan(path).links] == [("L1", "A"), ("L1", "B")]


@pytest.mark.parametrize("form", [dict, PlanRequest.model_validate])
def test_a_mapping_of_parameters_replaces_only_the_fields_that_it_names(data, form):
    echo = plan(form(data), {"tolerance_db": 1}).parameters
    assert (echo.tolerance_db, echo.seed, echo.carriers.count) == (1, 7, 3)


@pytest.mark.parametrize("form", [dict, PlanRequest.model_validate])
def test_a_profile_given_beside_a_request_changes_its_defaults(data, form):
    echo = plan(form(data), {"profile": "operator"}).parameters
    assert (echo.carriers.preset, echo.carriers.count, echo.radio.antenna_pattern) == ("18ghz-55", 3, "F.699")


def test_a_parameters_object_replaces_them_all(data):
    echo = plan(data, Parameters(tolerance_db=1)).parameters
    assert (echo.tolerance_db, echo.seed, echo.carriers.count) == (1, 0, 8)


@pytest.mark.parametrize("form", [dict, PlanRequest.model_validate])
def test_the_input_is_left_as_it_was(data, form):
    source = form(data)
    before = copy.deepcopy(source)
    plan(source, {"target": {"sinr_db": 30}}, antennas=[AntennaPattern(**PATTERN)])
    plan(source)
    assert source == before


def test_a_vendor_pattern_is_used_once_it_is_passed_in(data):
    named = {"radio": {"antenna_pattern": "mine"}}
    assert "mine" in faults(data, named)["/parameters/radio/antenna_pattern"]
    default, vendor = (
        plan(data, {"carriers": {"count": 2}, **extra}, antennas=iter([AntennaPattern(**PATTERN)])).links[0]
        for extra in ({}, named)
    )
    assert default.received_level_dbm - vendor.received_level_dbm == pytest.approx(6, abs=0.05)


def test_bad_input_raises_one_error_with_every_fault(data):
    data["topology"]["sites"][1]["lat"] = 95
    data["topology"]["links"][2]["b"] = "nowhere"
    found = faults(data, {"tolerance_db": -1})
    assert "95" in found["/topology/sites/1/lat"]
    assert "nowhere" in found["/topology/links/2/b"]
    assert "-1" in found["/parameters/tolerance_db"]
    assert issubclass(InvalidInputError, FairhaulError) and issubclass(InvalidInputError, ValueError)


@pytest.mark.parametrize("source", [None, 7, [], {}, {"parameters": {}}, {"topology": "x", "antennas": 3}])
def test_what_is_no_request_is_bad_input(source):
    assert faults(source)


@pytest.mark.parametrize("field", ["topology_id", "base_plan_id"])
def test_stored_things_need_the_service(field):
    assert "database" in faults({field: "abc"})[f"/{field}"]


@pytest.mark.parametrize("given", [{"profile": "operator", "max_retunes": 1}, Parameters(max_retunes=1)])
def test_an_audit_and_a_mend_read_a_file_as_plan_does_under_their_own_profile(tmp_path, given):
    path = tmp_path / "links.csv"
    path.write_text(LIVE.replace("Site A", "Qq", 1))
    today, mended = (each(path, given, columns={"Qq": "a_site"}) for each in (fairhaul.audit, fairhaul.mend))
    assert (today.summary.not_clear, today.work) == (10, [])
    assert (mended.parameters.max_visits, mended.summary.retunes, mended.summary.work.visit) == (0, 1, 0)
    path.write_text(WITH_NEW_HOP)
    assert "Left out 1 link with no frequency yet: L26." in fairhaul.audit(path).warnings


def test_a_missing_file_raises_the_usual_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        plan(tmp_path / "absent.json")


def test_an_infeasible_network_is_a_result_and_not_an_error(data):
    assert plan(data, {"carriers": {"count": 1}}).status == "infeasible"


def test_a_plan_has_no_ids_and_survives_json(data):
    result = plan(data)
    assert (result.id, result.topology_id, result.created_at) == (None, None, None)
    assert Plan.model_validate_json(result.model_dump_json()).model_dump() == result.model_dump()
