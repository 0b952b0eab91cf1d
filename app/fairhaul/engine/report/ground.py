"""What a plan says about the terrain: the tiles that it used, blocked hops, doubtful sites and missing ground."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from fairhaul.engine.model.paths import LINK
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.report.evaluate import DECIMALS, Evaluation
from fairhaul.engine.scene.mounts import Mount
from fairhaul.engine.scene.propagation.audible import HARMLESS_DB
from fairhaul.network.land import Land
from fairhaul.radio.p452.conditions import HIGHEST_FREQUENCY_MHZ
from fairhaul.schema.finding import Finding
from fairhaul.schema.plan import TerrainUse
from fairhaul.schema.topology import ExternalStation, Link, Site
from fairhaul.terrain.clearance import PathProfile, Position, path_profiles
from fairhaul.terrain.course import LEAST_MAST_M
from fairhaul.terrain.doubts import Doubt, doubt_of_sites
from fairhaul.terrain.ground import ground_heights_m
from fairhaul.terrain.tile import METRES_PER_DEGREE
from fairhaul.wording import counted, joined

NEEDED_CLEARANCE = 0.6
"""Of the first Fresnel radius. With less, the ground starts to take from the signal (ITU-R P.530 §2.2)."""
_K_FACTOR = 4 / 3
_DOUBTFUL_GROUND_M = 20.0
"""SRTM's heights are specified to 16 m."""
_ROOF_M, _AROUND_M = 8.0, 80.0
"""A site stands on a building if the terrain is this much higher there than it is so far away."""
_ADVICE = {
    "doubtful_terrain": "Paths are traced over it as it is. Use tiles in metres above sea level.",
    "surface_model": (
        "Roofs and trees then count as ground: an antenna can lie buried in its own roof and lose 20 dB, or stand a "
        "building too high. Use tiles of the bare ground (a DTM) where there are any."
    ),
}


def profiles_between(land: Land, paths: Sequence[tuple[Mount, Mount, float]]) -> Iterator[PathProfile | None]:
    """For each sender, receiver and frequency."""
    placed = [(_position(tx), _position(rx), frequency_mhz) for tx, rx, frequency_mhz in paths]
    return path_profiles(land.terrain.ground, placed, k_factor=_K_FACTOR, needed=NEEDED_CLEARANCE)


def terrain_use(problem: Problem, land: Land) -> TerrainUse:
    terrain, traced = land.terrain, problem.scene.losses.traced
    return TerrainUse(
        tiles=list(terrain.tiles),
        fingerprint=terrain.fingerprint,
        missing_tiles=list(terrain.missing),
        paths_traced=len(traced.sender),
        paths_off_tiles=traced.off_tiles,
        paths_skipped=traced.skipped,
        skipped_effect_db=round(traced.skipped_db, DECIMALS),
    )


def ground_findings(evaluation: Evaluation, land: Land) -> list[Finding]:
    problem = evaluation.problem
    findings = [*_blocked_hops(evaluation, land), *_doubtful_sites(problem, land), *_missing_ground(problem, land)]
    return [*findings, *_doubtful_tiles(land), *_against_stated_ground(problem, land)]


def ground_warnings(evaluation: Evaluation, land: Land) -> Iterator[str]:
    problem = evaluation.problem
    if off_tiles := problem.scene.losses.traced.off_tiles:
        yield f"The Earth is taken to be smooth on {counted(off_tiles, 'path')} over ground that no terrain tile gives."
    if (skipped_db := problem.scene.losses.traced.skipped_db) > HARMLESS_DB:
        yield (
            "The network has too many paths to trace all that might matter, so the weakest take the smooth Earth. "
            f"Even if all of those were on one channel, they would move no SINR by more than {skipped_db:.2f} dB."
        )
    if (problem.channels.centre_mhz[evaluation.channel] > HIGHEST_FREQUENCY_MHZ).any():
        yield f"ITU-R P.452 holds up to {HIGHEST_FREQUENCY_MHZ / 1000:g} GHz. Above that, its losses are extrapolated."
    yield from land.terrain.notes


def _position(mount: Mount) -> Position:
    return Position(mount.lat, mount.lon, mount.altitude_m)


def _blocked_hops(evaluation: Evaluation, land: Land) -> Iterator[Finding]:
    """Each hop is judged from a to b. One with a listed loss has been judged by the planner."""
    problem, frequency_mhz = evaluation.problem, evaluation.problem.channels.centre_mhz[evaluation.channel].tolist()
    listed = {frozenset((loss.a, loss.b)) for loss in problem.topology.path_losses}
    hops: dict[str, tuple[Link, tuple[Mount, Mount, float]]] = {}
    for index in np.flatnonzero(problem.kind == LINK).tolist():
        path = problem.paths[index]
        if isinstance(link := path.owner, Link) and path.tx and path.rx and frozenset((link.a, link.b)) not in listed:
            hops.setdefault(link.id, (link, (path.tx, path.rx, frequency_mhz[index])))
    for (link, _), found in zip(hops.values(), profiles_between(land, [hop for _, hop in hops.values()]), strict=True):
        if found is not None and found.clearance < NEEDED_CLEARANCE:
            detail = _blocked_words(link, found, problem.network.has_heights(link))
            yield Finding(code="blocked_path", detail=detail, sites=[link.a, link.b], links=[link.id])


def _blocked_words(link: Link, found: PathProfile, charged: bool) -> str:
    state = (
        "is blocked by the ground" if found.clearance < 0 else f"clears only {found.clearance:.2f} of its Fresnel zone"
    )
    effect = "The loss counts in its signal" if charged else "Its heights were not given, so it is planned as if clear"
    return (
        f"Link {link.id} {state}, {found.tightest_m / 1000:.1f} km from {link.a}. {effect}. To clear it, raise both "
        f"antennas by {np.ceil(found.raise_both_m):.0f} m, or use a mast of {np.ceil(found.tx_mast_m):.0f} m at "
        f"{link.a} or of {np.ceil(found.rx_mast_m):.0f} m at {link.b}."
    )


def _doubtful_sites(problem: Problem, land: Land) -> Iterator[Finding]:
    buried = {m.place for m in problem.scene.mounts if m.altitude_m < land.ground_m.get(m.place, -np.inf)}
    for place in problem.topology.places():
        if place.ground_m is None or (found_m := land.ground_m.get(place.id)) is None:
            continue
        if abs(place.ground_m - found_m) > _DOUBTFUL_GROUND_M or place.id in buried:
            detail = f"The ground at {place.id} is given as {place.ground_m:g} m, but the terrain has {found_m:.0f} m."
            if place.id in buried:
                detail += f" Antennas that would be under the ground are traced from {LEAST_MAST_M:g} m above it."
            yield Finding(code="ground_mismatch", detail=f"{detail} Check its position.", **_named([place]))


def _doubtful_tiles(land: Land) -> Iterator[Finding]:
    tiles: dict[Doubt, dict[str, None]] = defaultdict(dict)
    for name, doubt in land.terrain.doubts:
        tiles[doubt][name] = None
    for doubt, names in tiles.items():
        yield Finding(
            code=doubt.code, detail=f"The terrain in {joined(list(names))} {doubt.cause}. {_ADVICE[doubt.code]}"
        )


def _against_stated_ground(problem: Problem, land: Land) -> Iterator[Finding]:
    places = [place for place in problem.topology.places() if place.ground_m is not None and place.id in land.ground_m]
    if not places:
        return
    lat, lon, stated_m, found_m = np.array([(p.lat, p.lon, p.ground_m, land.ground_m[p.id]) for p in places]).T
    if doubt := doubt_of_sites(stated_m, found_m):
        yield Finding(code=doubt.code, detail=f"The terrain {doubt.cause}. {_ADVICE[doubt.code]}")
    turns, step_deg = np.linspace(0, 2 * np.pi, 8, endpoint=False)[:, None], _AROUND_M / METRES_PER_DEGREE
    around = lat + step_deg * np.cos(turns), lon + step_deg * np.sin(turns) / np.cos(np.radians(lat))
    around_m = np.median(ground_heights_m(land.terrain.ground, *around), axis=0)
    on_roof = (found_m - stated_m > _ROOF_M) & (np.abs(around_m - stated_m) < _ROOF_M / 2)
    if roofs := [places[index] for index in np.flatnonzero(on_roof)]:
        cause = f"stands well above the given ground at {joined([place.id for place in roofs])}, but not around it"
        yield Finding(code="surface_model", detail=f"The terrain {cause}. {_ADVICE['surface_model']}", **_named(roofs))


def _missing_ground(problem: Problem, land: Land) -> Iterator[Finding]:
    uncovered = [place for place in problem.topology.places() if place.id not in land.ground_m]
    if not uncovered and not problem.scene.losses.traced.off_tiles:
        return
    missing = land.terrain.missing
    detail = f"The terrain folder lacks {joined(list(missing))}." if missing else "The terrain tiles have gaps."
    if uncovered:
        detail += f" No tile gives the ground at {counted(len(uncovered), 'place')}."
    if unstated := sum(place.ground_m is None for place in uncovered):
        detail += f" For {unstated:,} with no ground_m, it is taken to be {problem.parameters.radio.ground_m:g} m."
    detail += " Paths over missing ground take the smooth Earth. The command `fairhaul terrain` lists the tiles needed."
    yield Finding(code="missing_terrain", detail=detail, **_named(uncovered))


def _named(places: Sequence[Site | ExternalStation]) -> dict[str, list[str]]:
    kinds = {"sites": Site, "external_stations": ExternalStation}
    return {field: [place.id for place in places if isinstance(place, kind)] for field, kind in kinds.items()}
