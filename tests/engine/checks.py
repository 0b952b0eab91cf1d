"""Comparisons of a plan with the reference."""

import math
from itertools import combinations

import numpy as np
from pytest import approx

from tests.engine.reference import fading, physics, powers, rules
from tests.engine.reference.brute_force import RULES, BruteForce
from tests.engine.reference.network import Dish, Network, signals_of

CLOSE_DB = 0.005
LEAST_MARGIN_DB = -99


def network_of(data, plan):
    return Network(data, plan.least_spectrum and plan.least_spectrum.carriers)


def check_legal_and_true(data, plan):
    assert plan.status == "succeeded", plan.error
    network = network_of(data, plan)
    assert rules.broken_rules(network, network.settings_of(plan)) == []
    return check_figures(data, plan)


def check_figures(data, plan):
    """Every reported figure equals the reference's. Returns the receivers' qualities."""
    network = network_of(data, plan)
    settings = network.settings_of(plan)
    signals = signals_of(settings)
    signals = [powers.with_neighbours(network, signal, signals) for signal in signals]
    heard_w = [powers.heard_w(network, signal, signals) for signal in signals]
    qualities = [powers.quality(network, *pair) for pair in zip(signals, heard_w, strict=True)]
    rows = [*plan.links, *plan.satellite_links]
    for row, signal, quality, terrestrial_w in zip(rows, signals, qualities, heard_w, strict=True):
        _check_row(network, row, signal, quality)
        _check_margin(network, row, signal, terrestrial_w)
        _check_worst_interferer(network, row, signal, signals)
    quality = powers.Quality(*map(np.array, zip(*qualities, strict=True)))
    _check_summary(network, plan, quality)
    _check_efficiency(network, plan, signals, quality.rate_mbps)
    _check_stations(network, plan, signals)
    assert {entry.site for entry in plan.mixed_sites} == rules.mixed_sites(network, signals)
    _check_rings(network, plan)
    has_current = any(tunable.current for tunable in network.tunables)
    assert plan.summary.retunes == (rules.retunes(settings) if has_current else None)
    for row, signal in zip(rows, signals, strict=True):
        assert (row.retuned is None) == (signal.owner.current is None)
        assert not row.retuned or signal.owner.retunes(settings[signal.owner])
    return quality


def _check_row(network, row, signal, quality):
    if signal.tx is None:
        assert (row.terminal, row.site) == (signal.owner.id, signal.rx.place)
    else:
        assert (row.link, row.from_, row.to) == (signal.owner.id, signal.tx.place, signal.rx.place)
        assert row.half == signal.half
        assert row.tx_power_dbw == approx(signal.tx.power_dbw, abs=1e-4)
        assert network.mode == "ignore" or row.polarization == signal.polarization
    assert row.carrier == signal.owner.number(signal.channel)
    assert row.sinr_db == approx(quality.sinr_db, abs=CLOSE_DB)
    assert row.degradation_db == approx(quality.degradation_db, abs=CLOSE_DB)
    assert row.rate_mbps == approx(quality.rate_mbps, rel=1e-3, abs=0.01)
    assert row.clear == quality.clear
    assert row.received_level_dbm == approx(physics.decibels(powers.wanted_w(network, signal)) + 30, abs=CLOSE_DB)
    share = signal.demand_mbps and approx(quality.rate_mbps / signal.demand_mbps, rel=1e-3, abs=1e-4)
    assert row.demand_share == share
    modes, stepped = powers.ladder(network, signal)
    assert row.mode == (modes.name(quality.sinr_db) if stepped else None)


def _check_worst_interferer(network, row, signal, signals):
    heard = [(powers.interference_w(network, sender, signal), sender) for sender in [*signals, *network.interferers]]
    worst_w, worst = max(power_w for power_w, _ in heard), row.worst_interferer
    assert (worst is None) == (worst_w == 0)
    if worst is not None:
        assert worst.degradation_db == approx(powers.quality(network, signal, worst_w).degradation_db, abs=CLOSE_DB)
        strongest = {(sender.rx and sender.owner.id, sender.tx.place) for w, sender in heard if w >= 0.999 * worst_w}
        assert (worst.link, worst.from_) in strongest


def _check_margin(network, row, signal, terrestrial_w):
    """The other beams fade with the wanted signal."""
    outage = physics.linear(powers.ladder(network, signal)[0].outage_sinr_db)
    spare_w = powers.wanted_w(network, signal) / outage - powers.other_beams_w(network, signal)
    spare_w -= powers.twin_w(network, signal)
    if spare_w <= 0:
        assert row.fade_margin_db < 0
        return
    margin_db = physics.decibels(spare_w / (powers.noise_w(signal) + terrestrial_w))
    assert row.fade_margin_db == approx(max(margin_db, LEAST_MARGIN_DB), abs=CLOSE_DB)
    propagation, frequency_ghz = network.parameters.propagation, signal.channel.centre_mhz / 1000
    if propagation.rain_rate_mm_h is None:
        assert (row.availability_percent, row.availability_mode) == (None, None)
        return
    ladder, width_mhz = powers.ladder(network, signal)[0], signal.channel.width_mhz
    shares_time = getattr(signal.owner, "tdd", False) and len(signal.owner.directions) == 2
    needed = ladder.most_robust_carrying((signal.demand_mbps or 0) / (width_mhz / (1 + shares_time)))
    assert row.availability_mode == needed.name
    spare_w += powers.wanted_w(network, signal) * (1 / physics.linear(needed.least_sinr_db) - 1 / outage)
    if needed.least_sinr_db > ladder.outage_sinr_db and spare_w < powers.noise_w(signal) + terrestrial_w:
        assert (row.availability_percent, row.availability_bound) == (0, None)
        return
    margin_db = physics.decibels(spare_w / (powers.noise_w(signal) + terrestrial_w))
    if isinstance(signal.owner, Dish):
        depth_km = (propagation.rain_height_m - signal.rx.altitude_m) / 1000
        path = signal.owner.elevation_deg, signal.owner.site.lat, depth_km, fading.TILT_DEG["circular"]
        percent, bound = fading.downlink_outage(margin_db, frequency_ghz, *path, propagation.rain_rate_mm_h)
    else:
        length_km = math.dist(signal.tx.position, signal.rx.position) / 1000
        path = length_km, fading.TILT_DEG[row.polarization or "horizontal"]
        percent, bound = fading.hop_outage(margin_db, frequency_ghz, *path, propagation.rain_rate_mm_h)
    assert 100 - row.availability_percent == approx(percent, rel=0.01, abs=1e-5)
    assert row.availability_bound == bound


def _check_summary(network, plan, quality):
    summary, level_db, rates = plan.summary, quality.score_db.min(), quality.rate_mbps
    assert summary.fair_level_db == (None if level_db == np.inf else approx(level_db, abs=CLOSE_DB))
    assert summary.level_basis == ("demand" if network.default_demand_mbps else network.parameters.objective)
    assert summary.not_clear == np.count_nonzero(~quality.clear)
    assert summary.degraded_over_3_db == np.count_nonzero(quality.degradation_db > 3)
    if network.default_demand_mbps and level_db < np.inf:
        assert summary.fair_share == approx(physics.linear(level_db), rel=2e-3, abs=1e-4)
    assert summary.min_rate_mbps == approx(rates.min(), rel=1e-3, abs=0.01)
    assert summary.sum_rate_mbps == approx(rates.sum(), rel=1e-4, abs=0.01)
    if rates.any():
        assert summary.jain_index == approx(rates.sum() ** 2 / len(rates) / (rates**2).sum(), abs=1e-3)
    link_sinr_db = quality.sinr_db[: len(plan.links)]
    assert summary.p5_sinr_db == (approx(np.percentile(link_sinr_db, 5), abs=CLOSE_DB) if plan.links else None)


def _check_efficiency(network, plan, signals, rates):
    channels = [signal.channel for signal in signals]
    off_list = any(signal.channel not in signal.owner.offered for signal in signals)
    if not (off_list and network.parameters.algorithm == "as_is"):
        channels += [channel for tunable in network.tunables for channel in tunable.offered]
    spectrum_mhz, links = physics.union_mhz(channels), len(plan.links)
    assert plan.summary.spectrum_mhz == approx(spectrum_mhz)
    sums_mbps = {
        "satellite_without_terrestrial": sum(powers.quality(network, one, 0.0).rate_mbps for one in signals[links:]),
        "satellite": rates[links:].sum(),
        "terrestrial": rates[:links].sum(),
        "total": rates.sum(),
    }
    expected = {name: sum_mbps / spectrum_mhz for name, sum_mbps in sums_mbps.items()}
    assert plan.summary.spectral_efficiency.model_dump() == approx(expected, rel=1e-4, abs=1e-3)


def _check_stations(network, plan, signals):
    for row, victim in zip(plan.external_stations, network.victims, strict=True):
        load = powers.station_load(network, victim, signals)
        assert (row.station, row.limit_db) == (victim.owner.id, victim.owner.max_interference_to_noise_db)
        assert row.interference_to_noise_db == (approx(physics.decibels(load), abs=CLOSE_DB) if load else None)
        assert row.protected == (load <= physics.linear(row.limit_db))


def _check_rings(network, plan):
    joined = {frozenset([hop.source.a, hop.source.b]) for hop in network.hops}
    for entry in plan.mixed_sites:
        if ring := entry.ring:
            assert entry.site in ring and len(ring) % 2 == 1 and len(set(ring)) == len(ring)
            assert all(frozenset(pair) in joined for pair in zip(ring, ring[1:] + ring[:1], strict=True))


def check_against_brute_force(data, plan):
    """A `fair` plan is the best there is, or there is none. Returns the brute force, if there is a plan."""
    target = Network(data).parameters.target
    counts = range(1, target.max_carriers + 1) if target else [None]
    candidates = (BruteForce(Network(data, count)) for count in counts)
    brute = next((one for one in candidates if one.feasible() and one.wanted.any()), None)
    if brute is None:
        check_refusal(data, plan, counts[-1])
        return None
    assert plan.status == "succeeded", plan.error
    if target:
        assert plan.least_spectrum.carriers == brute.network.parameters.carriers.count
        assert plan.least_spectrum.fewer_impossible
    level_db = check_legal_and_true(data, plan).score_db.min()
    check_fewest_mixed(brute, plan)
    best_db, summary = brute.levels_db[brute.wanted].max(), plan.summary
    assert level_db == approx(best_db, abs=0.01)
    assert summary.optimal
    if best_db < np.inf:
        assert best_db < summary.upper_bound_db <= level_db + 0.1 + CLOSE_DB
        check_bottleneck(brute.network, plan)
    else:
        assert summary.upper_bound_db is None and plan.bottleneck is None
    if plan.parameters.fewest_retunes and summary.retunes is not None:
        assert summary.retunes == brute.retunes[brute.wanted & (brute.levels_db >= level_db - 1e-9)].min()
        assert summary.retunes_minimal
    return brute


def check_fewest_mixed(brute, plan):
    assert len({entry.site for entry in plan.mixed_sites} - rules.waived_sites(brute.network)) == brute.mixed.min()


def check_bottleneck(network, plan):
    """Planned alone, with the rules that it names, it stays under the bound."""
    found, topology = plan.bottleneck, dict(network.data["topology"])
    named = {"links": found.links, "satellite_terminals": found.terminals, "external_stations": found.external_stations}
    for field, ids in named.items():
        topology[field] = [item for item in topology.get(field, []) if item["id"] in ids]
        assert len(topology[field]) == len(ids)
    alone = Network(network.data | {"topology": topology, "parameters": _as_named(network, found)}, _count(network))
    brute = BruteForce(alone)
    if "high_low" not in found.rules and not alone.parameters.duplex.strict:
        brute.legal = np.ones(len(brute.plans), dtype=bool)
    assert brute.levels_db[brute.wanted].max(initial=-np.inf) < plan.summary.upper_bound_db, found


def _as_named(network, bottleneck):
    """The parameters, with what the other links implied made explicit. A cap that is not named is out of reach."""
    parameters = network.data["parameters"] | {"demand_mbps": network.default_demand_mbps}
    parameters["polarization"] = parameters.get("polarization", {}) | {"mode": network.mode}
    if network.parameters.max_retunes is not None and "max_retunes" not in bottleneck.rules:
        parameters["max_retunes"] = 2 * len(network.tunables)
    return parameters


def _count(network):
    return network.parameters.carriers.count if network.parameters.target else None


def check_refusal(data, plan, count=None):
    assert plan.status == "infeasible", plan.error
    assert (plan.summary, plan.links, plan.satellite_links) == (None, [], [])
    network, code = Network(data, count), plan.error.code
    if code == "target_unreachable":
        assert network.parameters.target
        return
    others = [frozenset(some) for size in range(len(RULES)) for some in combinations(sorted(RULES - {code}), size)]
    assert any(
        not BruteForce(network, kept=kept | {code}).feasible() and BruteForce(network, kept=kept).feasible()
        for kept in others
    ), f"{code} is not a cause"
    if least := plan.error.least_carriers:
        assert BruteForce(Network(data, least)).feasible(), plan.error
        assert not BruteForce(Network(data, least - 1)).feasible(), plan.error


def check_later_steps(brute, data, plan):
    """No plan that is as fair so far has a better next receiver in the worst tenth. Then comes the sum of rates."""
    quality = check_figures(data, plan)
    tenth = math.ceil(len(quality.score_db) / 10)
    ranked_db = np.sort(brute.quality.score_db, axis=1)
    rivals = brute.wanted.copy()
    if plan.parameters.fewest_retunes and plan.summary.retunes is not None:
        rivals &= brute.retunes <= plan.summary.retunes
    for rank, score_db in enumerate(np.sort(quality.score_db)[:tenth]):
        assert ranked_db[rivals, rank].max() <= score_db + 0.1, f"step 2, rank {rank}"
        rivals &= ranked_db[:, rank] >= score_db - 1e-9
    check_greatest_sum(brute, rivals, quality)


def check_greatest_sum(brute, rivals, quality):
    assert quality.rate_mbps.sum() == approx(brute.quality.rate_mbps[rivals].sum(axis=1).max(), rel=1e-4)
