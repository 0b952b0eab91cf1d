"""Bands, rasters, widths and antenna classes."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from fairhaul.radio.antenna_classes import co_polar_pattern, cross_polar_pattern, envelope_of, fallback_pattern
from fairhaul.radio.bands import band_named, band_of, bands
from fairhaul.radio.gains import gain_table, gains_dbi
from fairhaul.radio.rasters import rasters
from fairhaul.radio.widths import infer_widths, span_mhz
from fairhaul.schema.carriers import Carriers
from tests.shared_data import shared_rows


def gains_of(pattern, *angles_deg):
    return gains_dbi(gain_table([pattern]), np.zeros(len(angles_deg)), angles_deg).tolist()


def class_gains(name, frequency_mhz, *angles_deg, gain_dbi=45):
    return gains_of(co_polar_pattern(envelope_of(name, frequency_mhz), gain_dbi, None, frequency_mhz), *angles_deg)


def test_bands_rise_without_overlap_and_answer_to_their_names():
    assert all(below.high_mhz <= above.low_mhz for below, above in pairwise(bands()))
    assert [band_named(name).name for name in ("23 GHz", "8ghz", "E-band")] == ["23ghz", "7-8ghz", "80ghz"]


@pytest.mark.parametrize("name", rasters())
def test_a_preset_lies_in_one_band_and_its_halves_do_not_meet(name):
    carriers = Carriers(preset=name)
    lower_mhz, band = carriers.centres(), band_of(carriers.centres()[0])
    assert band.holds(lower_mhz[0]) and band.holds(lower_mhz[-1] + carriers.duplex_spacing_mhz)
    assert carriers.most == carriers.count


def test_the_presets_are_the_published_rasters_and_mark_the_unverified():
    ours = {
        (r.first_centre_mhz, r.width_mhz, r.step_mhz, r.pairs, r.spacing_mhz, r.verified) for r in rasters().values()
    }
    rows = {row["id"]: row for name in ("rasters", "rasters-more") for row in shared_rows(f"coordination/{name}.csv")}
    for row in rows.values():
        figures = (row[key] for key in ("first_centre_mhz", "width_mhz", "step_mhz", "count", "duplex_spacing_mhz"))
        assert (*map(float, figures), row["status"] not in ("unverified", "derived", "second-hand")) in ours


@pytest.mark.parametrize(("name", "now_mhz"), [("l7ghz-28-154", 7142), ("u7ghz-28-154", 7442)])
def test_a_corrected_preset_still_opens_as_an_earlier_plan_states_it(name, now_mhz):
    stored = Carriers(preset=name).model_dump() | {"first_centre_mhz": now_mhz - 14}
    assert (Carriers(preset=name).centres()[0], Carriers(**stored).centres()[0]) == (now_mhz, now_mhz - 14)
    with pytest.raises(ValueError, match="sets its own centres"):
        Carriers(preset=name, first_centre_mhz=now_mhz + 14)


@pytest.mark.parametrize(
    ("links", "widths_mhz"),
    [
        ([(5945.2, 6197.24)], [29.65]),
        ([(18_195, 19_205), (18_250, 19_260)], [55, 55]),
        ([(18_195, 19_205), (18_222.5, 19_232.5)], [27.5, 27.5]),
        ([(24_577, 25_585), (24_563,), (24_556, 25_564), (25_560.5,)], [56, 28, 14, 7]),
        ([(28_178, 29_186)], [28]),
        ([(3710, 3750), (3730, 3770)], [20, 20]),
        ([(60_480,)], [2160]),
    ],
)
def test_a_width_is_that_of_the_raster_or_of_the_network_s_own_step(links, widths_mhz):
    found = infer_widths(band_of(links[0][0]), links)
    assert [found[link].mhz for link in links] == widths_mhz


def test_only_channels_of_a_tight_raster_span_less_than_their_width():
    channels = [(5945.2, 30), (6212.065, 60), (5935.32, 10), (5950, 30), (10_755, 30)]
    assert [span_mhz(*channel) for channel in channels] == approx([29.65, 59.3, 29.65 / 3, 30, 30])


def test_class_3_at_18_ghz():
    assert class_gains("ETSI-3", 18_000, 0, 5, 10, 60, 100, 180) == approx([45, 18, 9, -4, -27, -27])
    assert gains_of(cross_polar_pattern(envelope_of("ETSI-3", 18_000), 45, 30), 0, 10, 180) == approx([15, 1, -31])


def test_every_etsi_corner_lies_on_its_envelope():
    for row in shared_rows("coordination/antennas-etsi.csv"):
        if row["curve"] == "co":
            frequency_mhz, angle_deg = 500 * (float(row["from_ghz"]) + float(row["to_ghz"])), float(row["angle_deg"])
            either_side = class_gains(f"ETSI-{row['class']}", frequency_mhz, angle_deg - 1e-6, angle_deg)
            assert float(row["gain_dbi"]) in [approx(gain_dbi, abs=1e-3) for gain_dbi in either_side], row


def test_an_fcc_category_is_steps_under_the_peak():
    assert class_gains("FCC-A", 6000, 7, 12, 50, 170, gain_dbi=40) == approx([15, 11, -2, -15])
    assert envelope_of("FCC-A", 15_000) is None


@pytest.mark.parametrize("gain_dbi", [3, 9, 20])
def test_a_small_antenna_never_gains_more_than_on_its_axis(gain_dbi):
    angles_deg = np.arange(181.0)
    assert max(class_gains("ETSI-2", 5500, *angles_deg, gain_dbi=gain_dbi)) == approx(gain_dbi)
    assert max(gains_of(fallback_pattern(gain_dbi, None, 950), *angles_deg)) == approx(gain_dbi)
