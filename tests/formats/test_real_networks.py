from collections import defaultdict

import pytest

from fairhaul import plan
from tests.formats.support import read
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


@pytest.fixture(scope="module")
def fcc():
    return imported("fcc-2015")


def test_the_fcc_list_loses_only_its_television_and_repeated_rows(fcc):
    rows = shared_rows("networks/fcc-2015-links.csv")
    television = {number for number, row in enumerate(rows, 2) if float(row["freq_mhz"]) < 900}
    assert {fault.row for fault in fcc.report.skipped} == television
    sound = {tuple(row.values()) for number, row in enumerate(rows, 2) if number not in television}
    tuned_mhz = [
        each
        for link in fcc.topology.links
        for each in (link.current.a_to_b_mhz, link.current.b_to_a_mhz) * (2 if link.polarization == "dual" else 1)
        if each
    ]
    assert sorted(tuned_mhz) == sorted(float(row[list(rows[0]).index("freq_mhz")]) for row in sound)


def test_no_fcc_hop_has_an_odd_spacing_where_its_path_offers_the_duplex_partner(fcc):
    sent_mhz = defaultdict(set)
    for link in fcc.topology.links:
        sent_mhz[link.a, link.b].add(link.current.a_to_b_mhz)
        sent_mhz[link.b, link.a].add(link.current.b_to_a_mhz or 0)
    spacings_mhz = {160, 252.04, 490, 1200, 1560}  # 47 CFR 101.147
    hops = [link for link in fcc.topology.links if link.bidirectional]
    for hop in hops:
        there_mhz, back_mhz = hop.current.a_to_b_mhz, hop.current.b_to_a_mhz
        if round(abs(there_mhz - back_mhz), 2) not in spacings_mhz:
            assert spacings_mhz.isdisjoint(round(abs(there_mhz - each), 2) for each in sent_mhz[hop.b, hop.a]), hop.id
    assert len(hops) > 800


@pytest.mark.parametrize("name", ["gothenburg", "emilia"])
def test_every_deployed_frequency_is_among_the_held_channels(name):
    topology = imported(name, held_channels=True).topology
    widths_mhz = {link.id: link.current.bandwidth_mhz for link in topology.links}
    scored = plan(topology, {"algorithm": "as_is"})
    assert scored.status == "succeeded"
    assert all(row.carrier is not None and row.bandwidth_mhz == widths_mhz[row.link] for row in scored.links)
