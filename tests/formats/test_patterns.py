import numpy as np
import pytest

from fairhaul.engine.report.pattern_use import pattern_warnings
from fairhaul.errors import InvalidInputError
from fairhaul.formats import read_antenna
from fairhaul.network.network import resolve
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.validation import parse_request
from tests.formats.support import CLEAN, NSMA, made_up_plan
from tests.shared_data import shared


def gain_db(pattern, angle_deg, curve="co_polar_db"):
    return np.interp(angle_deg, pattern.angles_deg, getattr(pattern, curve))


def ant(azimuth_db, elevation_db=()):
    return "\r\n".join(map(str, [*azimuth_db, *elevation_db])).encode()


def lobe(boresight, slope_db):
    return [-slope_db * min((step - boresight) % 360, (boresight - step) % 360) for step in range(360)]


def test_an_nsma_pattern_is_the_highest_of_both_sides_and_all_cuts():
    pattern = read_antenna(NSMA.encode(), "dish")
    assert (pattern.name, pattern.gain_dbi, pattern.description) == ("dish", 40.5, "Acme D-60")
    assert list(gain_db(pattern, [0, 2, 10, 180])) == [0, -4, -20, -58]
    assert list(gain_db(pattern, [0, 180], "cross_polar_db")) == [-32, -62]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",\n", "\n").replace("PATCUT", "! next\npatcut").encode(),
        lambda text: text.replace(",", ";").replace("40.5", "40,5").encode(),
        lambda text: text.replace("DBI/DBR", "DBD/DBR").replace("40.5", "38.35").encode(),
        lambda text: text.replace(
            "-180,-60,\n-10,-20,\n0,0,\n10,-30,\n180,-58,", "0,0\n10,-30\n180,-58\n350,-20\n360,0"
        ).encode(),
    ],
    ids=["windows", "loose", "semicolons", "dipole gain", "0 to 360"],
)
def test_an_nsma_file_written_another_way_gives_the_same_pattern(change):
    angles_deg = np.arange(0, 90.0)
    pattern, clean = read_antenna(change(NSMA), "x"), read_antenna(NSMA.encode(), "x")
    assert pattern.gain_dbi == 40.5
    assert gain_db(pattern, angles_deg) == pytest.approx(gain_db(clean, angles_deg), abs=0.01)


@pytest.mark.parametrize(("unit", "values"), [("DBI", (30, 10)), ("DBD", (27.85, 7.85)), ("LIN", (1, 0.1))])
def test_absolute_and_linear_values_become_decibels_below_the_peak(unit, values):
    text = f"GUNITS:,DBI/{unit}\nMDGAIN:,30\nPATCUT:,AZ\n0,{values[0]}\n180,{values[1]}\n"
    assert read_antenna(text.encode(), "x").co_polar_db == [0, -20]


def test_a_finely_sampled_pattern_is_thinned_without_losing_a_narrow_lobe():
    points = "".join(f"{step / 100},{0 if step == 0 else -9 if step == 4002 else -50}\n" for step in range(18001))
    pattern = read_antenna(f"GUNITS:,DBI/DBR\nMDGAIN:,30\nPATCUT:,AZ\n{points}".encode(), "x")
    assert (len(pattern.angles_deg), gain_db(pattern, 40.02), gain_db(pattern, 41)) == (3601, -9, -50)


def test_the_elevation_cut_of_an_ant_file_has_its_boresight_at_90():
    azimuth_db = lobe(0, 1.0)
    azimuth_db[340] = -3
    pattern = read_antenna(ant(azimuth_db, lobe(90, 0.5)), "x", gain_dbi=33.0)
    assert list(gain_db(pattern, [0, 10, 20, 90, 180])) == [0, -5, -3, -45, -90]
    assert (pattern.gain_dbi, pattern.cross_polar_db) == (33, None)


@pytest.mark.parametrize("elevation_db", [(), [0] * 360])
def test_an_ant_file_may_have_no_elevation_cut(elevation_db):
    pattern = read_antenna(ant(lobe(0, 0.5), elevation_db).replace(b".", b","), "x")
    assert (gain_db(pattern, 90), pattern.gain_dbi) == (-45, None)


@pytest.mark.parametrize("name", ["AF-11G35-S45", "AF-24Tx-Hpol", "AF-24Tx-Vpol"])
def test_a_vendors_ant_file_gives_the_highest_of_its_four_half_cuts(name):
    data = shared(f"antennas/{name}.ant").read_bytes()
    values = [float(line) for line in data.split()]
    expected = [
        max(values[off], values[-off % 360], values[360 + (90 + off) % 360], values[360 + (90 - off) % 360])
        for off in range(181)
    ]
    assert read_antenna(data, name).co_polar_db == expected


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (NSMA.replace("10,-30,", "10,loud,").encode(), "row 15: '10,loud' is not an angle and a gain"),
        (NSMA.replace("10,-30,", "-20,-30,").encode(), "must rise"),
        (NSMA.replace("10,-30,\n", "").encode(), "NUPOIN is '5', but this cut has 4"),
        (NSMA[: NSMA.rindex("PATCUT")].encode(), "cut short"),
        (NSMA.replace("DBI/DBR", "DBI/DBI").encode(), "check GUNITS"),
        (NSMA.replace("MDGAIN", "LWGAIN").encode(), "MDGAIN"),
        (NSMA.replace("V/V", "V/H").encode(), "no co-polar cut"),
        (ant(lobe(0, 0.5)[:-1]), "has 359"),
        (ant(lobe(0, 0.5), lobe(0, 0.5)), "peaks at value 361, but its boresight is value 451"),
        (ant(["x", *lobe(0, 0.5)]), "row 1: 'x' is not a gain"),
        (b"Dear customer", "neither an NSMA"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_pattern_is_refused_with_the_cause(data, words):
    with pytest.raises(InvalidInputError, match=words):
        read_antenna(data, "x")


POINTS = [(-180, -60), (-90, -60), (-10, -25), (0, 0), (10, -28), (90, -62), (180, -60)]


def nsma_1989(frequencies="21200 - 23600", gain="40.5"):
    cuts = {"HH": POINTS, "HV": [(-180, -65), (0, -30), (180, -65)], "ELVV": [(-5, -9), (0, 0), (5, -20)]}
    header = ["Acme", "D-60", "", "NONE", "NONE", "01/02/99", "17", frequencies, gain, "1.7"]
    lines = [line for name, cut in cuts.items() for line in (f"{name}  {len(cut)}", *(f"{a} {g}" for a, g in cut))]
    return "\r\n".join(header + lines)


def planet(gain="GAIN 38.35 dBd", sign=-1):
    cuts = {"HORIZONTAL": lobe(0, 0.25), "VERTICAL": lobe(0, 0.5)}
    lines = [
        line for name, cut in cuts.items() for line in (f"{name} 360", *(f"{a}\t{sign * g}" for a, g in enumerate(cut)))
    ]
    return "\n".join(["NAME D-60", "MAKE Acme", "FREQUENCY 22400", gain, "TILT ELECTRICAL", *lines])


@pytest.mark.parametrize("text", [nsma_1989(), nsma_1989("21,2-23,6 GHz", "38,35 dBd").lower()])
def test_an_nsma_file_of_1989_gives_its_gain_band_and_both_envelopes(text):
    pattern = read_antenna(text.encode(), "x")
    assert (pattern.gain_dbi, pattern.low_frequency_mhz, pattern.high_frequency_mhz) == (40.5, 21200, 23600)
    assert list(gain_db(pattern, [0, 5, 10, 90])) == [0, -9, -25, -60]
    assert gain_db(pattern, 0, "cross_polar_db") == -30


@pytest.mark.parametrize(
    "text",
    [planet(), planet("GAIN 40.5 dBi"), planet("Gain 38.35"), planet(sign=1), planet().replace(".", ",").lower()],
)
def test_a_planet_file_gives_losses_from_a_gain_in_dbd_or_dbi(text):
    pattern = read_antenna(text.encode(), "x")
    assert (pattern.gain_dbi, pattern.low_frequency_mhz, *gain_db(pattern, [0, 10, 180])) == (40.5, 22400, 0, -2.5, -45)


def test_a_planet_gain_with_no_unit_says_how_it_was_read():
    assert "read as dBd" in read_antenna(planet("GAIN 38.35").encode(), "x").description


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (planet()[:-200], "VERTICAL is '360', but this cut has"),
        (planet("GAIN high"), "GAIN must give the gain"),
        (nsma_1989().replace("10 -28\r\n", ""), "row 11: the count is '7', but this cut has 6"),
        (nsma_1989(gain="none"), "must give the gain"),
    ],
    ids=["msi cut short", "msi gain", "1989 count", "1989 gain"],
)
def test_a_faulty_planet_or_1989_file_is_refused_with_the_cause(text, words):
    with pytest.raises(InvalidInputError, match=words):
        read_antenna(text.encode(), "x")


@pytest.mark.parametrize(
    "text",
    [
        "GUNITS:,DBI/DBR\nMDGAIN:,30\nPATCUT:,AZ\n-180,-70\n-180,-60\n-70,-60\n-70,-40\n0,0\n70,-40\n70,-60\n180,-60",
        '{"angles_deg": [0, 70, 70, 180], "co_polar_db": [0, -40, -60, -60], "cross_polar_db": [-30, -65, -50, -65]}',
    ],
    ids=["nsma", "json"],
)
def test_a_step_keeps_its_higher_gain_at_its_angle_and_the_lower_just_after(text):
    pattern = read_antenna(text.encode(), "x")
    assert list(gain_db(pattern, [35, 70, 70.01, 180])) == pytest.approx([-20, -40, -60, -60], abs=0.001)
    assert all(np.diff(pattern.angles_deg) > 0)
    assert AntennaPattern.model_validate(pattern.model_dump()) == pattern


def warnings_for(pattern_text, **end):
    """The made-up plan uses 17 728 and 18 738 MHz."""
    topology = CLEAN | {"links": [{"id": "L1", "a": "Göteborg", "b": "Mölndal", "b_end": end}]}
    request = parse_request({"topology": topology, "antennas": [read_antenna(pattern_text.encode(), "dish")]})
    return "\n".join(pattern_warnings(resolve(request), made_up_plan(request.topology)))


def test_a_pattern_that_is_unused_or_outside_its_band_is_warned_of():
    assert "'dish' is not used" in warnings_for(nsma_1989())
    assert "is for 21200 to 23600 MHz" in warnings_for(nsma_1989(), antenna_pattern="dish")
    assert "'L1' at 18738 MHz" in warnings_for(NSMA, antenna_pattern="dish")
    assert warnings_for(nsma_1989("17700-19700"), antenna_pattern="dish") == ""
    assert warnings_for(NSMA.replace("23000", "19500"), antenna_pattern="dish") == ""
    assert warnings_for(NSMA.replace("PATFRE:,23000", ""), antenna_pattern="dish") == ""
