"""One network reads back the same from each layout, however the file was saved."""

import csv
import io
import json

import pytest

from fairhaul.formats.reading.headers import read_header
from fairhaul.formats.reading.layouts import layouts
from tests.formats import layout_writers as writers
from tests.formats.support import delimited, read, warnings_of, workbook

EVERY_FIGURE = ("ground_m", "height_m", "gain_dbi", "power_dbm", "width_mhz")
LAYOUTS = {
    writers.pathloss: EVERY_FIGURE[:4],
    writers.uke: EVERY_FIGURE,
    writers.ofcom: EVERY_FIGURE,
    writers.afc: EVERY_FIGURE,
    writers.opensense: EVERY_FIGURE[:2],
    writers.pycomlink: (),
    writers.openmrg: (),
}
"""With the figures that each holds, beside positions, frequencies and polarisations."""


def radio(lat, lon, sends_mhz, plane, held, **figures):
    return round(lat, 7), round(lon, 7), sends_mhz, plane, *(figures[name] for name in held)


def as_written(hops, held):
    def of(hop, end):
        figures = end._asdict() | end.mast._asdict() | {"width_mhz": hop.width_mhz}
        return radio(plane=hop.plane, held=held, **figures)

    return sorted(sorted([of(hop, hop.a), of(hop, hop.b)]) for hop in hops)


def as_read(topology, held):
    sites = {site.id: site for site in topology.sites}

    def of(link, end, sends_mhz):
        site, own = sites[getattr(link, end)], getattr(link, f"{end}_end")
        figures = {"ground_m": site.ground_m, "height_m": getattr(link, f"{end}_height_m")}
        figures |= {"gain_dbi": own and own.antenna_gain_dbi, "power_dbm": own and own.tx_power_dbw + 30}
        plane, width_mhz = link.current.polarization[0].upper(), link.current.bandwidth_mhz
        return radio(site.lat, site.lon, sends_mhz, plane, held, width_mhz=width_mhz, **figures)

    hops = ([of(link, "a", link.current.a_to_b_mhz), of(link, "b", link.current.b_to_a_mhz)] for link in topology.links)
    return sorted(map(sorted, hops))


def quoted(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def with_commas(rows):
    return [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]


def in_case(rows, change):
    return [[change(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]


SAVED = {
    "utf-16 and tabs": lambda rows: quoted(rows, "\t").encode("utf-16"),
    "cp1250 and decimal commas": lambda rows: quoted(with_commas(rows), ";").encode("cp1250"),
    "capitals and bars": lambda rows: quoted(in_case(rows, str.upper), "|"),
    "small letters under a title": lambda rows: quoted([["Links", "2024"], [], *in_case(rows, str.lower)], ","),
    "wide brackets": lambda rows: quoted(in_case(rows, lambda cell: cell.translate({40: 0xFF08, 41: 0xFF09})), ","),
    "xlsx": lambda rows: workbook(Links=rows),
    "json": lambda rows: json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]),
}


@pytest.mark.parametrize("write", LAYOUTS)
def test_a_network_reads_back_from_each_layout(write):
    for seed in range(20):
        hops = writers.network(seed)
        result = read(quoted(writers.table(write(hops)), ","))
        assert as_read(result.topology, LAYOUTS[write]) == as_written(hops, LAYOUTS[write]), seed
        assert len(result.topology.sites) == 6 and result.report.tables[0].layout
        assert not any(warning.startswith(("Ignored", "Cells")) for warning in result.report.warnings)


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("write", LAYOUTS)
def test_a_layout_reads_the_same_however_it_is_saved(write, way):
    hops = writers.network(100)
    topology = read(SAVED[way](writers.table(write(hops)))).topology
    assert as_read(topology, LAYOUTS[write]) == as_written(hops, LAYOUTS[write])


def test_every_layout_has_a_writer_and_names_only_real_fields():
    assert len(layouts()) == len(LAYOUTS) + 2  # ISED and Terragraph are in test_registers.py
    assert all(read_header(field) for layout in layouts() for field in layout.columns.values())


def test_sites_in_one_town_are_numbered():
    sites = read(delimited(writers.table(writers.uke(writers.network(1))))).topology.sites
    assert [site.id for site in sites[:3]] == ["Łęg", "Łęg 2", "Łęg 3"]


def test_other_licences_of_the_uk_register_are_left_out():
    records = list(writers.ofcom(writers.network(1)))
    taxi = records[0] | {"Licence Number": "T1", "Frequency": 165.5, "Product Description": "Business Radio"}
    assert "were left out: 'Business Radio'" in warnings_of(delimited(writers.table([taxi, *records])))


def test_further_channels_of_a_pathloss_link_are_further_hops():
    record = next(writers.pathloss(writers.network(1))) | {"#1 Design frequency S1": "5945.2V"}
    record |= {"#1 Design frequency S2": "6197.24V", "#2 Design frequency S1": "5974.85H"}
    links = read(delimited(writers.table([record | {"#2 Design frequency S2": "6226.89H"}]))).topology.links
    assert [(link.current.b_to_a_mhz, link.current.polarization) for link in links] == [
        (6197.24, "vertical"),
        (6226.89, "horizontal"),
    ]


def test_a_row_of_units_holds_for_a_layouts_columns_too():
    header, row = writers.table(writers.pathloss(writers.network(1)[:1]))
    units = [
        "ft" if "height" in name else "*" if "model" in name else "dBi" if "gain" in name else "" for name in header
    ]
    header = [name.replace("height (m)", "height") for name in header]
    (link,) = read(delimited([header, units, row])).topology.links
    assert link.a_height_m == pytest.approx(0.3048 * writers.network(1)[0].a.height_m)


def test_a_path_over_a_passive_repeater_is_warned_of():
    records = [
        record | {"Num Passive Repeater": int(n == 1)} for n, record in enumerate(writers.afc(writers.network(1)))
    ]
    assert "read as straight hops: row 3." in warnings_of(delimited(writers.table(records)))
