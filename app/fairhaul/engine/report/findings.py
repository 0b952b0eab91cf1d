"""What a planner must act on besides a plan's figures: broken rules, mixed sites, dead links and new radios."""

from collections.abc import Iterator

import numpy as np

from fairhaul.engine.model.channels import OVERLAP, plain_clash
from fairhaul.engine.model.graphs import odd_ring
from fairhaul.engine.model.paths import LINK, STATION
from fairhaul.engine.model.problem import LIMIT_ROUNDING, Problem
from fairhaul.engine.model.receivers import fading_ladders
from fairhaul.engine.model.rules import breaks_rule, rival_pairs, system_pairs
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.wording import Cast, cast_of, ids_of, joined, named, sentence
from fairhaul.network.work import band_of_setting
from fairhaul.radio.arrays import Bools, ints, to_db
from fairhaul.radio.bands import band_of
from fairhaul.schema.finding import Finding, FindingCode
from fairhaul.schema.plan import MixedSite

_TARGET_ROUNDING_DB = 1e-6


def broken_rules(evaluation: Evaluation) -> list[Finding]:
    """Those that `as_is` finds, or that links which stay on the air break against each other."""
    return [*_clashes(evaluation), *_overlapping_carriers(evaluation), *_unprotected_stations(evaluation)]


def mixed_sites(evaluation: Evaluation) -> tuple[list[MixedSite], list[Finding]]:
    """The sites that send in both halves of a band."""
    problem = evaluation.problem
    sides, side = find_sides(problem), side_of(problem, evaluation.assignment)
    mixed = set(np.flatnonzero(sides.mixed(side)).tolist())
    sites, findings = [], []
    repeaters = {site.id for route in problem.network.routes for site in route.repeaters}
    for node in sorted(node for node in mixed if problem.places[sides.node_place[node]] not in repeaters):
        site, ring = problem.places[sides.node_place[node]], odd_ring(sides.neighbours, node, mixed)
        ring_sites = [problem.places[place] for place in sides.node_place[ring if node in ring else []]]
        sites.append(MixedSite(site=site, ring=ring_sites))
        low, high = (
            ids_of(cast_of(problem, ints([hop for hop, end in sides.incident[node] if side[hop] ^ end == half])).links)
            for half in (0, 1)
        )
        band = band_of(
            problem.channels.centre_mhz[evaluation.channel[problem.decisions.first_path[sides.incident[node][0][0]]]]
        )
        detail = (
            f"Site {site} sends in both halves of the {band.name} band: low on {joined(low)}, high on {joined(high)}."
        )
        if ring_sites:
            detail += f" The ring through {joined(ring_sites)} has an odd number of hops, so one of its sites must."
        findings.append(Finding(code="mixed_site", detail=detail, sites=[site], links=low + high))
    return sites, findings


def dead_receivers(evaluation: Evaluation) -> list[Finding]:
    return _one_for_each(evaluation.problem, evaluation.rate_mbps == 0, "no_modulation", "no modulation works on {}")


def under_target(evaluation: Evaluation) -> Bools:
    """For each path."""
    target = evaluation.problem.parameters.target
    if target is None:
        return np.zeros_like(evaluation.ours)
    if target.sinr_db is not None:
        return evaluation.ours & (evaluation.sinr_db < target.sinr_db - _TARGET_ROUNDING_DB)
    return evaluation.ours & (evaluation.rate_mbps * LIMIT_ROUNDING < (target.rate_mbps or 0.0))


def missed_targets(evaluation: Evaluation) -> list[Finding]:
    detail = "the target is not met on {}. Interference is not the cause, so more carriers would not help"
    missed = under_target(evaluation) & (evaluation.problem.kind == LINK)
    return _one_for_each(evaluation.problem, missed, "target_missed", detail)


def missed_availabilities(evaluation: Evaluation) -> list[Finding]:
    """For each link or terminal that has a target: its own, or one that the parameters ask of all."""
    problem, tunings, parameters = evaluation.problem, evaluation.tunings, evaluation.problem.parameters
    if not parameters.propagation.has_weather():
        return []
    asked = parameters.asks_availability()
    judged = evaluation.ours & [asked or bool(getattr(path.owner, "availability_percent", 0)) for path in problem.paths]
    if not judged.any():
        return []
    needs, findings = problem.needs, {}
    spare_db, alone_db = (needs.spare_db(evaluation.receivers, tunings, w) for w in (evaluation.interference_w, 0.0))
    missed = np.flatnonzero(judged & ((spare_db < -_TARGET_ROUNDING_DB) | needs.beyond_modes[tunings]))
    ladders = fading_ladders(parameters.rates)
    for path in missed[np.argsort(spare_db[missed], kind="stable")].tolist():
        if id(problem.paths[path].owner) in findings:
            continue
        cast, tuning = cast_of(problem, problem.decisions.path_variable[[path]]), tunings[path]
        mode = ladders[problem.kind[path]].names[needs.mode[tuning]]
        cause = "Interference is the cause" if alone_db[path] >= 0 else "It would miss that even with no interference"
        goal = f"{mode} for {needs.availability_percent[tuning]:.8g} % of the year"
        detail = f"{cast.names()} lacks {-spare_db[path]:.1f} dB of fade margin to keep {goal}. {cause}"
        if needs.beyond_modes[tuning]:
            detail = f"the demand of {cast.names()} is more than its fastest mode, {mode}, carries in its channel"
        findings[id(problem.paths[path].owner)] = _finding("availability_missed", detail, cast)
    return list(findings.values())


def band_changes(evaluation: Evaluation) -> list[Finding]:
    problem, findings = evaluation.problem, []
    for key, planned in evaluation.settings.items() if problem.changed[evaluation.tunings].any() else ():
        before, after = band_of_setting(problem.network.today.get(key, planned)), band_of_setting(planned)
        if after is not before:
            cast = cast_of(problem, problem.decisions.path_variable[problem.paths_of[key]])
            detail = (
                f"{cast.names()} moves from the {before.name} band to the {after.name} band, which takes new radios"
            )
            findings.append(_finding("band_change", detail, cast))
    return findings


def _finding(code: FindingCode, detail: str, cast: Cast) -> Finding:
    return Finding(code=code, detail=sentence(detail), **cast.ids())


def _one_for_each(problem: Problem, paths: Bools, code: FindingCode, detail: str) -> list[Finding]:
    """For each link or terminal with one of these paths. `detail` has a place for its name."""
    variable_of = {
        id(problem.paths[path].owner): problem.decisions.path_variable[path]
        for path in np.flatnonzero(paths & (problem.kind != STATION))
    }
    casts = [cast_of(problem, ints([variable])) for variable in variable_of.values()]
    return [_finding(code, detail.format(cast.names()), cast) for cast in casts]


def _unprotected_stations(evaluation: Evaluation) -> Iterator[Finding]:
    problem, tunings = evaluation.problem, evaluation.tunings
    for path in np.flatnonzero(evaluation.interference_w > problem.protection_w[tunings] * LIMIT_ROUNDING):
        station = problem.paths[path].owner.id
        worst = problem.paths[problem.decisions.tuning_path[evaluation.heard.worst[path]]].owner.id
        over_db = float(to_db(evaluation.interference_w[path] / problem.protection_w[tunings[path]]))
        detail = f"Interference at {station} exceeds its protection limit by {over_db:.1f} dB. Most comes from {worst}."
        yield Finding(code="protection_limit", detail=detail, links=[worst], external_stations=[station])


def _overlapping_carriers(evaluation: Evaluation) -> list[Finding]:
    """Of one system. A pair of polarisations on one channel puts nothing into each other."""
    problem, (one, other) = evaluation.problem, system_pairs(evaluation.problem.physics)
    overlap = problem.received_w(evaluation.tunings[one], evaluation.tunings[other]) > 0
    overlap &= (
        plain_clash(problem.channels, evaluation.channel[one], evaluation.channel[other], problem.parameters) == OVERLAP
    )
    centre_mhz, findings = problem.channels.centre_mhz[evaluation.channel], dict[tuple[str, ...], Finding]()
    for pair in sorted(np.column_stack([one, other])[overlap & (one < other)].tolist()):
        ids = [problem.paths[path].owner.id for path in pair]
        apart = f"{abs(centre_mhz[pair[0]] - centre_mhz[pair[1]]):.6g} MHz apart"
        widths = " and ".join(f"{mhz:g}" for mhz in problem.channels.width_mhz[evaluation.channel[pair]])
        detail = f"Links {joined(ids)} share a path, and their channels overlap: they are {widths} MHz wide, {apart}."
        detail += " One may be an old licence of the same hop: if so, set its status to ended."
        findings.setdefault(tuple(ids), Finding(code="carrier_overlap", detail=detail, links=ids))
    return list(findings.values())


def _clashes(evaluation: Evaluation) -> list[Finding]:
    problem, (one, other) = evaluation.problem, rival_pairs(evaluation.problem.rivals)
    clash = plain_clash(problem.channels, evaluation.channel[one], evaluation.channel[other], problem.parameters)
    side_by_side = (problem.kind[one] == LINK) & (problem.tx_place[one] == problem.tx_place[other])
    broken = np.column_stack([one, other, clash])[breaks_rule(problem.rivals, one, other, clash) & ~side_by_side]
    findings = (_clash(evaluation, *row) for row in broken.tolist())
    return list({finding.detail: finding for finding in findings}.values())


def _clash(evaluation: Evaluation, one: int, other: int, clash: int) -> Finding:
    problem = evaluation.problem
    if problem.kind[one] == LINK and problem.tx_place[one] != problem.rx_place[other]:
        one, other = other, one
    one_id, other_id = ids = [problem.paths[path].owner.id for path in (one, other)]
    one_mhz, other_mhz = (f"{mhz:.10g} MHz" for mhz in problem.channels.centre_mhz[evaluation.channel[[one, other]]])
    if problem.kind[one] != LINK:
        terminals = named("terminal", [f"{one_id} ({one_mhz})", f"{other_id} ({other_mhz})"])
        return Finding(code="beam_overlap", detail=sentence(f"{terminals} of one beam overlap"), terminals=ids)
    site, overlap = problem.places[problem.tx_place[one]], clash == OVERLAP
    links = f"link {one_id} sends on {one_mhz}, and link {other_id} receives on {other_mhz}"
    channels = "overlapping channels" if overlap else "channels too close together"
    return Finding(
        code="send_receive_overlap" if overlap else "mixed_site_guard",
        detail=f"Site {site} transmits and receives on {channels}: {links}.",
        sites=[site],
        links=list(dict.fromkeys(ids)),
    )
