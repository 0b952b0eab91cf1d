"""Plans over terrain: which loss each path takes, and that every consumer reads the same one."""

import copy

import numpy as np
import pytest
from pytest import approx

from fairhaul import InvalidInputError, plan
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.ground_profile import ground_profile
from fairhaul.engine.inspection.link_budget import link_budget
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.scene.propagation import over_terrain
from fairhaul.engine.scene.scene import build_scene
from fairhaul.engine.search.screen import ceilings_of, screen
from fairhaul.engine.solve import solve
from fairhaul.errors import TerrainError
from fairhaul.network.network import resolve
from fairhaul.network.setting import with_plan_done
from fairhaul.radio.p452.conditions import Weather
from fairhaul.radio.p452.prediction import predict_db
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, request, tuned
from tests.terrain.hill_country import TILE, assert_proved, at, best_level_db, scattered, write_hills, write_ridge

ON = {"profile": "operator", "propagation": {"terrain": True}}


@pytest.fixture
def hills(tmp_path, monkeypatch):
    monkeypatch.setenv("FAIRHAUL_TERRAIN_DIR", str(tmp_path))
    return write_hills(tmp_path)


@pytest.fixture
def ridge(hills):
    return write_ridge(hills)


def either_side(**parameters):
    """Two hops in a line, on one channel, with the ridge between them."""
    sites = [at(name, east_m, 0) for name, east_m in zip("ABCD", (-5000, -2000, 2000, 5000), strict=True)]
    links = [link(*ends, current=tuned(18_030, 19_040)) for ends in ("AB", "CD")]
    return request(sites, links, **{"profile": "live", "algorithm": "as_is"} | parameters)


def deployed(data):
    result = plan(data)
    return result, Deployment.of(parse_request(data), result)


def a_into_d(deployment):
    return ground_profile(deployment, link="C-D", from_site="C", interferer="A-B", interferer_from="A")


def test_a_ridge_shields_two_hops_and_the_plan_says_what_it_used(ridge):
    smooth, real = plan(either_side(propagation={"terrain": False})), plan(either_side())
    assert (smooth.summary.not_clear, smooth.terrain) == (2, None)
    assert real.summary.worst_degradation_db < smooth.summary.worst_degradation_db - 30
    assert real.parameters.propagation.terrain and not real.findings
    assert (real.terrain.tiles, real.terrain.paths_traced, real.terrain.paths_skipped) == ([TILE], 8, 0)
    assumed = {each.field: each.value for each in real.assumptions}
    assert assumed["ground_m"] == "the terrain's" and "no clutter" in assumed["propagation.terrain"]


def test_only_live_turns_terrain_on_by_itself_and_naming_a_folder_does(ridge, monkeypatch):
    assert plan(either_side(profile="operator")).terrain is None
    monkeypatch.delenv("FAIRHAUL_TERRAIN_DIR")
    assert plan(either_side()).terrain is None
    assert plan(either_side(profile="operator"), terrain=ridge).terrain.tiles == [TILE]
    assert plan(either_side(propagation={"terrain": False}), terrain=ridge).terrain is None


@pytest.mark.parametrize(("mhz", "percent"), [(6200, 0.01), (8250, 20), (17_750, 20), (22_100, 1), (82_000, 50)])
def test_an_interferer_takes_the_loss_of_p452_at_its_own_frequency(hills, mhz, percent):
    data = scattered(1, 6, 15_000, profile="live", algorithm="as_is", propagation={"time_percent": percent})
    for hop in data["topology"]["links"]:
        hop["current"] = tuned(mhz, mhz + 200, bandwidth_mhz=28)
    result, deployment = deployed(data)
    extras_db = []
    for heard in link_budget(deployment, link="A0-B0").interferers:
        found = ground_profile(deployment, link="A0-B0", interferer=heard.link, interferer_from=heard.from_)
        masts_m = found.tx_altitude_m - found.ground_m[0], found.rx_altitude_m - found.ground_m[-1]
        path = np.array(found.distance_m) / 1000, found.ground_m, masts_m, 50.5, mhz, Weather(percent)
        assert found.loss_db == approx(predict_db(*path, gains_dbi=heard.tx_gain_dbi + heard.rx_gain_dbi), abs=0.02)
        assert (found.loss_basis, found.extra_loss_db) == ("terrain", heard.extra_loss_db)
        extras_db.append(found.extra_loss_db)
    assert max(extras_db) > 15
    assert any("extrapolated" in warning for warning in result.warnings) == (mhz > 50_000)


def test_a_listed_loss_still_wins(ridge):
    data = either_side()
    data["topology"]["path_losses"] = [{"a": "D", "b": "A", "loss_db": 7}]
    result, deployment = deployed(data)
    assert (a_into_d(deployment).extra_loss_db, a_into_d(deployment).loss_basis) == (7, "listed")
    assert result.links[2].sinr_db == approx(link_budget(deployment, link="C-D").sinr_db, abs=2e-4)


@pytest.mark.parametrize("heights", [{}, {"a_height_m": 30}, {"a_height_m": 30, "b_height_m": 30}])
def test_a_blocked_hop_is_a_finding_and_is_charged_only_with_its_heights_given(ridge, heights):
    data = either_side()
    data["topology"]["links"] = [link("B", "C", current=tuned(18_030, 19_040), **heights)]
    result, deployment = deployed(data)
    found, charged = ground_profile(deployment, link="B-C"), len(heights) == 2
    (finding,) = (each for each in result.findings if each.code == "blocked_path")
    assert found.clearance < 0 and (found.extra_loss_db > 30 if charged else found.extra_loss_db == 0)
    assert ("as if clear" in finding.detail) != charged
    assert found.loss_basis == ("terrain" if charged else "in_sight")

    data["topology"]["links"][0] |= {"a_height_m": found.tx_mast_m + 0.01, "b_height_m": 30}
    result, deployment = deployed(data)
    assert not result.findings and ground_profile(deployment, link="B-C").extra_loss_db == approx(0, abs=0.01)


def test_a_site_takes_the_terrains_ground_unless_it_states_one(ridge):
    data = either_side()
    data["topology"]["sites"][0]["ground_m"], data["topology"]["sites"][1]["ground_m"] = 150, 110
    result, deployment = deployed(data)
    assert (a_into_d(deployment).tx_altitude_m, a_into_d(deployment).rx_altitude_m) == (180, 130)
    assert [(each.code, each.sites) for each in result.findings] == [("ground_mismatch", ["A"])]


def test_paths_that_leave_the_tiles_take_the_smooth_earth_and_are_counted(ridge):
    data = either_side(profile="paper", propagation={"terrain": True})
    data["topology"]["sites"][2:] = [at("C", 80_000, 0), at("D", 83_000, 0)]
    result, deployment = deployed(data)
    assert (result.terrain.paths_off_tiles, result.terrain.missing_tiles) == (8, ["N50E011"])
    assert [(each.code, each.sites) for each in result.findings] == [("missing_terrain", ["C", "D"])]
    found = a_into_d(deployment)
    assert found.loss_basis == "off_tiles" and found.extra_loss_db > 20 and found.clearance is None


def test_terminals_and_stations_are_shielded_too(ridge):
    data = either_side()
    data["topology"]["links"].pop()
    data["topology"]["satellite_terminals"] = [{"id": "T", "site": "D", "current": {"frequency_mhz": 18_030}}]
    station = at("X", 4000, 0, azimuth_deg=270, rx_frequency_mhz=18_030, tx_frequency_mhz=19_040)
    data["topology"]["external_stations"] = [station]
    (real, deployment), smooth = deployed(data), plan(data, {"propagation": {"terrain": False}})
    assert (
        real.external_stations[0].interference_to_noise_db < smooth.external_stations[0].interference_to_noise_db - 30
    )
    assert ground_profile(deployment, terminal="T", interferer="A-B").extra_loss_db > 30
    assert ground_profile(deployment, link="A-B", from_site="B", station="X").extra_loss_db > 30


def test_rows_equal_their_budgets_and_an_audit_whatever_else_is_on_offer(hills):
    data = scattered(2, 12, **ON, carriers={"centres_mhz": [18_000, 18_056, 22_000]}, effort=0.05)
    result, deployment = deployed(data)
    on_air = with_plan_done(parse_request(data).topology, result)
    audit = plan(on_air, ON | {"algorithm": "as_is", "carriers": {"centres_mhz": [7200]}})
    for row, audited in zip(result.links, audit.links, strict=True):
        assert row.sinr_db == approx(link_budget(deployment, link=row.link, from_site=row.from_).sinr_db, abs=2e-4)
        assert row.sinr_db == approx(audited.sinr_db, abs=2e-4)
    assert len({row.frequency_mhz for row in result.links}) == 3


@pytest.mark.parametrize("centres_mhz", [[18_000, 19_600], [18_000, 22_000]], ids=["one band", "two bands"])
def test_the_screens_ceiling_lies_above_the_coupling(hills, centres_mhz):
    parameters = {"propagation": {"terrain": True, "time_percent": 0.01}, "carriers": {"centres_mhz": centres_mhz}}
    problem = problem_of(resolve(parse_request(scattered(3, 14, **parameters))))
    first, count = problem.decisions.first_tuning[:-1], len(problem.paths)
    listed, source = np.zeros(count, dtype=np.int32), np.zeros((count, count), dtype=np.int32)
    found = screen(ceilings_of(problem, first), slice(0, count), listed, source)
    ceiling = np.full((count, count), 1e-5)
    for row in range(count):
        ceiling[row, source[row, : listed[row]]] = found[row, : listed[row]]
    for tunings in (first, first + 1):
        power_w = problem.received_w(np.tile(tunings, count), tunings.repeat(count)).reshape(count, count)
        assert (power_w / problem.receivers.noise_w[tunings, None] <= ceiling * 1.001).all()


def test_a_large_network_takes_every_traced_loss_into_its_sums(hills, monkeypatch):
    problem = problem_of(resolve(parse_request(scattered(3, 14, propagation={"terrain": True, "time_percent": 0.01}))))
    tunings = problem.decisions.first_tuning[:-1]
    exact_w = problem.heard(tunings, tunings).total_w
    monkeypatch.setattr("fairhaul.engine.model.far_field._MOST_SUMMED_PATHS", 0)
    assert problem.heard(tunings, tunings).total_w == approx(exact_w, rel=2.4e-4, abs=0)


def test_the_screen_sees_a_ridge(ridge):
    def listed_in_all(terrain):
        problem = problem_of(
            resolve(parse_request(either_side(propagation={"terrain": terrain}, radio={"tx_power_dbw": -80})))
        )
        listed = np.zeros(4, dtype=np.int32)
        screen(ceilings_of(problem, np.arange(4, dtype=np.int32)), slice(0, 4), listed, np.zeros((4, 4), np.int32))
        return listed.sum()

    assert listed_in_all(True) == listed_in_all(False) - 2


@pytest.mark.parametrize(("percent", "pattern"), [(20, "ETSI-3"), (20, "F.699"), (0.001, "ETSI-3")])
def test_skipping_weak_pairs_moves_no_sinr_by_a_twentieth_of_a_decibel(hills, monkeypatch, percent, pattern):
    """With every hop on the same two channels, which is the worst case."""
    data = scattered(4, 150, 28_000, profile="live", algorithm="as_is", propagation={"time_percent": percent})
    data["parameters"]["radio"] = {"antenna_pattern": pattern, "tx_power_dbw": -35}
    for hop in data["topology"]["links"]:
        hop["current"] = tuned(18_030, 19_040)
    whole = plan(data)
    monkeypatch.setattr(over_terrain, "ALWAYS_TRACED", 0)
    build_scene.cache_clear()
    thinned = plan(data)
    build_scene.cache_clear()
    assert whole.terrain.paths_skipped == 0 and thinned.terrain.paths_traced < whole.terrain.paths_traced / 2
    assert [row.sinr_db for row in thinned.links] == approx([row.sinr_db for row in whole.links], abs=0.05)


def test_a_network_with_too_many_paths_says_what_the_rest_could_do(hills, monkeypatch):
    data = scattered(4, 150, 28_000, profile="live", algorithm="as_is", radio={"antenna_pattern": "F.699"})
    for hop in data["topology"]["links"]:
        hop["current"] = tuned(18_030, 19_040)
    whole = plan(data)
    for name, pairs in (("ALWAYS_TRACED", 0), ("_MOST_TRACED", 30_000), ("_MOST_PER_RECEIVER", 0)):
        monkeypatch.setattr(over_terrain, name, pairs)
    build_scene.cache_clear()
    thinned = plan(data)
    build_scene.cache_clear()
    effect_db = thinned.terrain.skipped_effect_db
    assert effect_db > 0.05 and thinned.terrain.paths_traced < 31_500
    assert [row.sinr_db for row in thinned.links] == approx([row.sinr_db for row in whole.links], abs=effect_db)
    assert any(f"more than {effect_db:.2f} dB" in warning for warning in thinned.warnings)


@pytest.mark.parametrize("objective", ["sinr", "degradation"])
@pytest.mark.parametrize("seed", range(3))
def test_bounds_agree_with_brute_force(hills, seed, objective):
    data = scattered(seed, 4, 2500, **ON, objective=objective, carriers={"count": 1})
    assert_proved(plan(data).summary, best_level_db(data))


def test_a_second_plan_on_other_carriers_of_the_band_reuses_the_scene(hills):
    data = scattered(5, 3, **ON)
    other = copy.deepcopy(data)
    other["parameters"] |= {"carriers": {"count": 2}, "seed": 3}
    assert problem_of(resolve(parse_request(data))).scene is problem_of(resolve(parse_request(other))).scene


def test_a_plan_knows_when_its_tiles_have_changed(ridge):
    result = plan(either_side())
    (ridge / TILE).rename(ridge / TILE.lower())
    Deployment.of(parse_request(either_side()), result)
    (ridge / TILE.lower()).unlink()
    write_hills(ridge)
    with pytest.raises(TerrainError, match=f"tiles have changed .*{TILE}"):
        Deployment.of(parse_request(either_side()), result)


def test_terrain_with_no_folder_or_a_damaged_tile_is_refused_by_name(ridge, monkeypatch):
    (ridge / TILE).write_bytes(b"\0" * 1000)
    with pytest.raises(InvalidInputError, match=f"tile {TILE} cannot be used"):
        plan(either_side())
    late = solve(parse_request(either_side()))
    assert (late.status, late.error.code) == ("failed", "terrain_unusable") and TILE in late.error.detail
    with pytest.raises(InvalidInputError, match="absent cannot be read"):
        plan(either_side(), terrain=ridge / "absent")
    monkeypatch.delenv("FAIRHAUL_TERRAIN_DIR")
    with pytest.raises(InvalidInputError, match="set FAIRHAUL_TERRAIN_DIR"):
        plan(either_side(propagation={"terrain": True}))
