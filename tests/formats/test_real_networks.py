import pytest

from fairhaul import plan
from tests.formats.support import read, refusal_of
from tests.shared_data import shared, shared_rows


def imported(name, **options):
    return read(shared(f"networks/{name}-links.csv").read_bytes(), **options)


@pytest.mark.parametrize(("name", "sites"), [("gothenburg", 418), ("emilia", 183)])
def test_an_operators_list_imports_as_it_is_with_its_frequencies_as_current(name, sites):
    topology = imported(name).topology
    assert len(topology.sites) == sites
    assert [(link.id, link.current.a_to_b_mhz, link.current.b_to_a_mhz) for link in topology.links] == [
        (row["cml_id"], float(row["frequency_0_to_1_mhz"]), float(row["frequency_1_to_0_mhz"]))
        for row in shared_rows(f"networks/{name}-links.csv")
    ]


def test_the_fcc_list_loses_only_its_faulty_and_repeated_rows():
    rows = shared_rows("networks/fcc-2015-links.csv")
    faulty = {number for number, row in enumerate(rows, 2) if float(row["freq_mhz"]) < 900 or row["pol"] == "S"}
    assert {fault.row for fault in refusal_of(shared("networks/fcc-2015-links.csv").read_bytes()).faults} == faulty
    result = imported("fcc-2015", skip_faulty_rows=True)
    assert {fault.row for fault in result.report.skipped} == faulty
    sound = {tuple(row.values()) for number, row in enumerate(rows, 2) if number not in faulty}
    tuned_mhz = [
        each for link in result.topology.links for each in (link.current.a_to_b_mhz, link.current.b_to_a_mhz) if each
    ]
    assert sorted(tuned_mhz) == sorted(float(row[list(rows[0]).index("freq_mhz")]) for row in sound)


@pytest.mark.parametrize("name", ["gothenburg", "emilia"])
def test_every_deployed_frequency_is_among_the_held_channels(name):
    scored = plan(imported(name, held_channels=True).topology, {"algorithm": "as_is"})
    assert scored.status == "succeeded"
    assert all(row.carrier is not None and row.bandwidth_mhz == 28 for row in scored.links)
