"""Validation stops after 1,000 faults, wherever they are, and a large input is judged as a small one is."""

import json
import tracemalloc

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.schema.manager import PullRequest
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.validation import load_json, parse_model, parse_request, pieces
from fairhaul.studies.request import parse_study
from tests.schema.test_validation import ONE_FAULT, SOUND, STATION, VENDOR, edited

MANY = 100_000
SITE = {"id": "A", "lat": 50.0, "lon": 8.0}
PROFILE = {"a": "A", "b": "B", "terrain_m": ["1"] * 5000}


def faults(parse, data):
    with pytest.raises(InvalidInputError) as refusal:
        parse(data)
    return refusal.value.faults


def pull(data):
    return parse_model(PullRequest, data)


COUNTLESS = {
    "empty sites": (parse_request, {"topology": {"sites": [{}] * MANY}}, "/topology/sites/333/id"),
    "a few empty sites": (parse_request, {"topology": {"sites": [{}] * 400}}, "/topology/sites/333/id"),
    "a study": (parse_study, {"antennas": [0] * MANY}, "/antennas/999"),
    "unknown fields": (parse_request, {"parameters": {f"x{n}": 0 for n in range(MANY)}}, "/parameters/x999"),
    "lists in lists": (
        parse_request,
        {"topology": {"path_losses": [PROFILE] * 100}},
        "/topology/path_losses/0/terrain_m/999",
    ),
    "a mapping": (pull, {"coordinates": {f"S{n}": 0 for n in range(MANY)}}, "/coordinates/S999"),
    "faults of sense": (parse_request, {"topology": {"sites": [SITE] * 2000}}, "/topology/sites/999/id"),
    "repeated keys": (load_json, "[" + ",".join(['{"a":0,"a":0}'] * 2000) + "]", "/999/a"),
}


@pytest.mark.parametrize(("parse", "data", "last"), COUNTLESS.values(), ids=COUNTLESS)
def test_checking_stops_and_says_so_before_it_has_built_every_fault(parse, data, last):
    tracemalloc.start()
    try:
        found = faults(parse, data)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (len(found), found[-1].pointer) == (1000, last)
    assert found[-1].detail.endswith("Checking stopped here, after 1,000 faults")
    assert peak_bytes < 20 * 2**20


def test_exactly_the_most_faults_are_all_listed_with_no_word_of_stopping():
    found = faults(pull, {"coordinates": {f"S{n}": 0 for n in range(1000)}})
    assert (len(found), "stopped" in found[-1].detail) == (1000, False)


@pytest.mark.parametrize("piece", [0, 4])
def test_reading_in_pieces_changes_no_fault_and_no_sound_request(monkeypatch, piece):
    sound = edited({"/antennas": [VENDOR], "/topology/external_stations": [STATION], "/parameters/profile": "operator"})
    faulty = [edited(changes, SOUND) for changes, _, _ in ONE_FAULT]
    whole = [faults(parse_request, data) for data in faulty]
    monkeypatch.setattr(pieces, "_PIECE", piece)
    assert [faults(parse_request, data) for data in faulty] == whole
    untouched = json.dumps(sound)
    assert parse_request(sound) == PlanRequest.model_validate(sound)
    assert json.dumps(sound) == untouched
