"""The ground under a receiver's own path, or under the path of one of its interferers."""

from typing import Any

import numpy as np

from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import find_receiver, path_terms
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.report.evaluate import DECIMALS
from fairhaul.engine.report.ground import NEEDED_CLEARANCE, profiles_between
from fairhaul.engine.scene.mounts import Mount
from fairhaul.errors import TerrainError
from fairhaul.radio.arrays import Floats, ints
from fairhaul.schema.ground_profile import GroundProfile, LossBasis
from fairhaul.schema.topology import ExternalStation

_METRE_DECIMALS = 3
_NOTES: dict[LossBasis, str | None] = {
    "terrain": None,
    "listed": "The topology lists a loss between these two places, which takes the place of the terrain's.",
    "in_sight": "The hop's antenna heights were not given, so the plan takes its two sites to be in sight.",
    "same_site": "Both antennas stand on one site, with no ground between them.",
    "off_tiles": "The path crosses ground that no tile gives, so the plan takes the Earth to be smooth there.",
    "too_weak": "The plan did not trace this sender: it is in another band, or harmless even in free space.",
}


def ground_profile(
    deployment: Deployment,
    *,
    link: str | None = None,
    from_site: str | None = None,
    terminal: str | None = None,
    interferer: str | None = None,
    interferer_from: str | None = None,
    station: str | None = None,
) -> GroundProfile:
    """Raises `LookupError` if there is no such path, and `TerrainError` for a plan that was made without terrain."""
    problem = deployment.problem
    sender = receiver = find_receiver(deployment, link, from_site, None, terminal)
    if station is not None:
        sender = _sending_station(deployment, station)
    elif interferer is not None:
        sender = find_receiver(deployment, interferer, interferer_from, None, None)
    tx, rx = problem.paths[sender].tx, problem.paths[receiver].rx
    if tx is None or rx is None:
        raise LookupError(f"terminal {terminal!r} has no path over the ground of its own; name an interferer")
    if problem.scene.land is None:
        raise TerrainError("the plan was made without terrain; plan again with parameters.propagation.terrain")
    terms = {name: float(column[0]) for name, column in path_terms(problem, ints([sender]), receiver).items()}
    (found,) = profiles_between(problem.scene.land, [(tx, rx, terms["frequency_mhz"])])
    basis = _basis(problem, sender, receiver, tx, rx, terms["frequency_mhz"], on_tiles=found is not None)
    losses_db = {name: terms[name] for name in ("free_space_loss_db", "gas_loss_db", "extra_loss_db")}
    fields: dict[str, Any] = {
        "from": tx.place,
        "to": rx.place,
        "frequency_mhz": terms["frequency_mhz"],
        "tx_altitude_m": tx.altitude_m,
        "rx_altitude_m": rx.altitude_m,
        "loss_basis": basis,
        "note": _NOTES[basis],
        **{name: round(value, DECIMALS) for name, value in losses_db.items()},
        "loss_db": round(sum(losses_db.values()), DECIMALS),
        "needed_clearance": NEEDED_CLEARANCE,
    }
    if found is not None:
        fields |= {name: _rounded(value) for name, value in vars(found).items()}
    return GroundProfile.model_validate(fields)


def _rounded(value: float | Floats) -> Any:
    return np.round(value, _METRE_DECIMALS).tolist()


def _sending_station(deployment: Deployment, station: str) -> int:
    for index, path in enumerate(deployment.problem.paths):
        if isinstance(path.owner, ExternalStation) and path.owner.id == station and path.tx:
            return index
    raise LookupError(f"the plan has no external station {station!r} that sends")


def _basis(
    problem: Problem, sender: int, receiver: int, tx: Mount, rx: Mount, frequency_mhz: float, on_tiles: bool
) -> LossBasis:
    tx_antenna, rx_antenna = problem.paths[sender].tx_antenna, problem.paths[receiver].rx_antenna
    antennas, traced = problem.scene.antennas, problem.scene.losses.traced
    if any({loss.a, loss.b} == {tx.place, rx.place} for loss in problem.topology.path_losses):
        return "listed"
    if (tx.lat, tx.lon) == (rx.lat, rx.lon):
        return "same_site"
    for (low_mhz, high_mhz), first in zip(traced.spans_mhz, traced.first, strict=True):
        if (
            low_mhz <= frequency_mhz <= high_mhz
            and tx_antenna in traced.sender[first[rx_antenna] : first[rx_antenna + 1]]
        ):
            return "terrain"
    if not on_tiles:
        return "off_tiles"
    return "in_sight" if antennas.place[tx_antenna] == antennas.facing[rx_antenna] else "too_weak"
