import io
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from defusedxml import ElementTree
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.image import imread

from fairhaul.figures import charts
from fairhaul.figures.canvas import PALETTE
from fairhaul.figures.colors import color_receivers
from fairhaul.figures.layout import Layout
from fairhaul.figures.plan_map import plan_map
from fairhaul.figures.study import NothingToDrawError, StudyFigures
from fairhaul.schema.plan import Plan
from fairhaul.schema.study import Study, StudyRow
from fairhaul.schema.topology import Topology

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:Glyph")

AWKWARD = r"$\frac{$ <b>&--"
RECEPTION = {
    "carrier": 1,
    "bandwidth_mhz": 56,
    "sinr_db": 30,
    "degradation_db": 1,
    "clear": False,
    "rate_mbps": 500,
    "received_level_dbm": -40,
    "fade_margin_db": 20,
}


def summary(level_db=30.0, sum_rate_mbps=2000.0, **fields):
    efficiency = dict.fromkeys(("satellite_without_terrestrial", "satellite", "terrestrial", "total"), 1)
    fixed = {"min_rate_mbps": 1, "jain_index": 1, "p5_sinr_db": 30, "spectrum_mhz": 224, "solve_time_s": 1}
    varied = {"fair_level_db": level_db, "upper_bound_db": None, "optimal": False, "sum_rate_mbps": sum_rate_mbps}
    return fixed | varied | {"spectral_efficiency": efficiency} | fields


def topology(east_lon=24.1, west_lon=24.0):
    sites = [{"id": AWKWARD, "lat": 60, "lon": west_lon}, {"id": "東京\uffff", "lat": 60, "lon": east_lon}]
    return Topology.model_validate({"name": AWKWARD, "sites": sites})


def hop(link, forward_mhz, backward_mhz=None, **fields):
    a, b = (site.id for site in topology().sites)
    directions = [(a, b, forward_mhz), (b, a, backward_mhz)]
    return [RECEPTION | {"link": link, "from": a, "to": b, "frequency_mhz": f} | fields for a, b, f in directions if f]


def plan(links, terminals=0):
    dishes = [RECEPTION | {"terminal": f"T{n}", "site": AWKWARD, "frequency_mhz": 17_728} for n in range(terminals)]
    head = {"status": "succeeded", "parameters": {}, "summary": summary()}
    return Plan.model_validate(head | {"links": links, "satellite_links": dishes})


def study(*rows):
    return Study(
        topology_name=AWKWARD,
        rows=[
            StudyRow(
                algorithm=name,
                carriers=count,
                plan_id=None,
                summary=given,
                status="succeeded" if given else "infeasible",
            )
            for name, count, given in rows
        ],
    )


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def lines_of(draw, *arguments):
    axes = Figure().add_subplot()
    draw(axes, *arguments)
    return {line.get_label(): np.column_stack(line.get_data()).astype(float) for line in axes.lines}


def test_names_stay_text_whatever_the_user_s_matplotlib_settings():
    with matplotlib.rc_context({"text.usetex": True}):
        found = texts(plan_map(plan(hop("L", 17_728)), topology(), "svg"))
    assert found.count(AWKWARD) == 2
    assert "東京 " in found
    assert "end that only receives" in found


def test_each_half_of_a_hop_has_the_colour_that_its_end_transmits():
    image = imread(io.BytesIO(plan_map(plan(hop("L", 17_784, 17_728)), topology(), "png")))
    image = image[: len(image) * 3 // 4]
    east, west = (np.nonzero(np.abs(image - to_rgba(color)).max(axis=-1) < 0.01)[1] for color in PALETTE[:2])
    assert west.max() < east.min()
    assert len(west) == pytest.approx(len(east), rel=0.05)


def test_threads_draw_the_same_bytes_as_one_alone():
    def draw(_):
        return plan_map(plan([], terminals=2), topology(), "svg", "sinr")

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(draw, range(3))) == {draw(0)}


def test_a_pair_has_one_colour_and_many_channels_get_a_scale():
    paired = plan(hop("A", 17_755, 18_765, half="lower") + hop("B", 18_820, 17_810, half="upper"))
    colors, key = color_receivers(Figure().add_subplot(), paired, "carrier")
    assert [entry.get_label() for entry in key] == ["17755 / 18765 MHz", "17810 / 18820 MHz"]
    assert colors.tolist() == [list(to_rgba(PALETTE[index])) for index in (0, 0, 1, 1)]
    many = plan([row for n in range(9) for row in hop(f"L{n}", 18_000 + 56 * n)])
    colors, key = color_receivers(Figure().add_subplot(), many, "carrier")
    assert (len(np.unique(colors, axis=0)), key) == (9, [])


@pytest.mark.parametrize("east_lon", [-179.95, 180.05])
def test_a_hop_across_the_date_line_stays_short(east_lon):
    assert Layout(topology(east_lon, 179.95)).extent_km[0] == pytest.approx(5.56, abs=0.02)


def test_parallel_hops_lie_side_by_side_and_their_halves_meet():
    halves_km = Layout(topology()).halves_km(plan(hop("A", 17_728, 17_784) + hop("B", 17_840, 17_896)).links)
    assert halves_km[0, 1] == pytest.approx(halves_km[1, 1])
    assert halves_km[0, 1, 1] == pytest.approx(-halves_km[2, 1, 1])
    assert abs(halves_km[0, 1, 1]) > 0.01


def test_a_degradation_is_drawn_and_captioned_as_a_positive_figure():
    levels = [summary(level_db, level_basis="degradation") for level_db in (-12.0, -4.0, None)]
    axes = Figure().add_subplot()
    charts.draw_fair_level(axes, study(*(("fair", count, level) for count, level in enumerate(levels, 3))))
    assert list(axes.lines[0].get_ydata()[:2]) == [12, 4]
    assert (axes.get_ylabel(), axes.yaxis_inverted()) == ("Worst degradation (dB)", True)
    assert axes.lines[-1].get_ydata()[0] < 4 and len(axes.get_yticks()) > 1
    head = {"status": "succeeded", "parameters": {"profile": "live"}, "summary": levels[0]}
    found = texts(plan_map(Plan.model_validate(head | {"links": hop("L", 17_728)}), topology(), "svg", "degradation"))
    assert {"fair on the channels in use · worst degradation 12.0 dB", "Degradation (dB)"} <= set(found)


def test_a_line_is_sorted_by_count_and_broken_where_there_is_no_plan():
    rows = [
        ("fair", 4, summary(sum_rate_mbps=3000)),
        ("fair", 2, None),
        ("fair", 3, summary()),
        ("as_is", 8, summary()),
    ]
    lines = lines_of(charts.draw_sum_rate, study(*rows))
    np.testing.assert_equal(lines["fair"], [[2, np.nan], [3, 2], [4, 3]])
    assert lines["current plan (224 MHz)"][:, 1].tolist() == [2, 2]


def test_levels_show_proofs_open_bounds_and_plans_that_are_all_clear():
    proved, unproved = summary(20, optimal=True, upper_bound_db=20.1), summary(25, upper_bound_db=27)
    lines = lines_of(
        charts.draw_fair_level, study(("fair", 3, proved), ("fair", 4, unproved), ("fair", 5, summary(None)))
    )
    assert (lines["proved optimal"].tolist(), lines["upper bound"].tolist()) == ([[3, 20]], [[4, 27]])
    count, height = list(lines.values())[-1][0]
    assert (round(count), height > 27) == (5, True)


def test_the_rate_distribution_counts_every_link():
    lines = lines_of(charts.draw_link_rates, study(), 4, {"fair": [900, 600, 700, 800]})
    assert lines["fair: lowest 600, median 750"].tolist() == [[600, 0], [600, 0.25], [700, 0.5], [800, 0.75], [900, 1]]


def test_a_figure_takes_the_solved_count_nearest_to_four_and_needs_a_plan():
    def figures(*rows):
        return StudyFigures(study(*rows), lambda row: plan(hop("L", 17_728)), lambda row: topology())

    drawn = figures(("paper", 4, None), ("paper", 8, summary()), ("paper", 5, summary())).draw("link_rates", "svg")
    assert "Link rates on 5 carriers" in texts(drawn)
    with pytest.raises(NothingToDrawError, match="no plan"):
        figures(("fair", 2, None)).draw("sum_rate", "svg")
