"""One receiver's link budget and strongest interferers: the terms of the physics, in decibels."""

from typing import Any

import numpy as np

from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.model.downlinks import downlinks
from fairhaul.engine.model.options import POLARIZATION_NAMES
from fairhaul.engine.model.physics import Terms, fill_terms
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.receivers import fading_ladders
from fairhaul.engine.report.evaluate import DECIMALS, availabilities
from fairhaul.radio.arrays import Floats, Ints, ints, to_db
from fairhaul.schema.budget import Interferer, LinkBudget, ModeBudget


def link_budget(
    deployment: Deployment,
    *,
    link: str | None = None,
    from_site: str | None = None,
    polarization: str | None = None,
    terminal: str | None = None,
    limit: int = 10,
) -> LinkBudget:
    """For a terminal, or for a direction of a link (a to b by default). Raises `LookupError` if there is none such."""
    problem, everyone = deployment.problem, deployment.tunings
    receiver = find_receiver(deployment, link, from_site, polarization, terminal)
    path, receivers, channel = problem.paths[receiver], problem.receivers, problem.decisions.tuning_channel[receiver]
    assert path.rx is not None
    power_w = problem.received_w(everyone, np.full_like(everyone, receiver))
    total_w, own = float(power_w.sum()), ints([receiver])
    strongest = everyone[np.argsort(-power_w, kind="stable")[: min(limit, np.count_nonzero(power_w))]]
    figures = (_downlink_terms(problem, receiver) if path.tx is None else path_terms(problem, own, receiver)) | {
        "bandwidth_mhz": problem.channels.width_mhz[[channel]],
        "rx_feeder_loss_db": np.array([path.rx.feeder_loss_db]),
        "signal_dbw": to_db(receivers.signal_w[own]),
        "noise_dbw": to_db(receivers.noise_w[own]),
        "sinr_db": receivers.sinr_db(own, total_w),
        "degradation_db": receivers.degradation_db(own, total_w),
    }
    twin_w = receivers.twin_w[receiver]
    names = {
        "terminal" if path.tx is None else "link": path.owner.id,
        "from": path.tx and path.tx.place,
        "to": path.rx.place,
        "polarization": POLARIZATION_NAMES[problem.decisions.tuning_polarization[receiver]],
        "interference_dbw": round(float(to_db(total_w)), DECIMALS) if total_w > 0 else None,
        "other_polarization_dbw": round(float(to_db(twin_w)), DECIMALS) if twin_w > 0 else None,
        "interferers": _interferers(problem, receiver, strongest, power_w[strongest], total_w),
        "modes": _modes(problem, receiver, total_w),
    }
    return LinkBudget.model_validate(names | _row(figures, 0))


def find_receiver(
    deployment: Deployment, link: str | None, from_site: str | None, polarization: str | None, terminal: str | None
) -> int:
    if terminal is not None:
        return deployment.paths_of(("terminal", terminal))[0]
    problem = deployment.problem
    for index in deployment.paths_of(("link", link or "")):
        tx, sent = problem.paths[index].tx, POLARIZATION_NAMES[problem.decisions.tuning_polarization[index]]
        if tx and from_site in (None, tx.place) and polarization in (None, sent):
            return index
    on = "" if polarization is None else f" on {polarization} polarisation"
    raise LookupError(f"link {link!r} has no direction{'' if from_site is None else f' from {from_site!r}'}{on}")


def _row(columns: dict[str, Floats], index: int) -> dict[str, Any]:
    return {name: round(float(column[index]), DECIMALS) for name, column in columns.items()}


def path_terms(problem: Problem, senders: Ints, receiver: int) -> dict[str, Floats]:
    rows, channels = np.empty((len(senders), len(Terms._fields))), problem.channels
    fill_terms(problem.physics, channels, problem.decisions, senders, receiver, rows)
    terms, channel = dict(zip(Terms._fields, rows.T, strict=True)), problem.decisions.tuning_channel[senders]
    mounts = [problem.scene.mounts[antenna] for antenna in problem.physics.tx_antenna[senders]]
    return {
        "frequency_mhz": channels.centre_mhz[channel],
        "distance_m": terms["distance_m"],
        "tx_power_dbw": to_db(problem.physics.power_w[senders]),
        "tx_feeder_loss_db": np.array([mount.feeder_loss_db for mount in mounts]),
        "tx_off_axis_deg": np.degrees(np.arccos(np.clip(terms["tx_cos"], -1, 1))),
        "rx_off_axis_deg": np.degrees(np.arccos(np.clip(terms["rx_cos"], -1, 1))),
        "tx_gain_dbi": to_db(terms["tx_gain"]),
        "rx_gain_dbi": to_db(terms["rx_gain"]),
        "free_space_loss_db": to_db(terms["distance_m"] ** 2 / channels.spread_m2[channel]),
        "gas_loss_db": terms["gas_loss_db"],
        "extra_loss_db": terms["extra_loss_db"],
    }


def _downlink_terms(problem: Problem, receiver: int) -> dict[str, Floats]:
    path, channel = problem.paths[receiver], problem.decisions.tuning_channel[[receiver]]
    assert path.rx is not None
    found = downlinks([path], [problem.channels.centre_mhz[channel]], problem.parameters)
    return {
        "frequency_mhz": problem.channels.centre_mhz[channel],
        "distance_m": found.distance_m,
        "tx_power_dbw": np.array([problem.parameters.satellite.tx_power_dbw]),
        "tx_feeder_loss_db": np.zeros(1),
        "tx_gain_dbi": found.beam_gain_dbi,
        "rx_gain_dbi": np.array([path.rx.type.gain_dbi]),
        "free_space_loss_db": found.free_space_loss_db,
        "gas_loss_db": found.gas_loss_db,
        "extra_loss_db": np.zeros(1),
        "other_beams_dbw": found.other_beams_dbw,
    }


def _modes(problem: Problem, receiver: int, interference_w: float) -> list[ModeBudget]:
    receivers = problem.receivers
    ladder = fading_ladders(problem.parameters.rates)[receivers.kind[receiver]]
    own = ints(np.full(len(ladder.names), receiver))
    margin_db = receivers.fade_margin_db(own, interference_w, ladder.thresholds_db)
    columns = {"rate_mbps": ladder.efficiency_bps_hz * receivers.usable_mhz[receiver], "fade_margin_db": margin_db}
    modes = []
    for index, (percent, bound) in enumerate(zip(*availabilities(problem, own, margin_db, margin_db < 0), strict=True)):
        weather = {"availability_percent": percent, "availability_bound": bound}
        modes.append(ModeBudget.model_validate({"mode": ladder.names[index]} | _row(columns, index) | weather))
    return modes


def _interferers(problem: Problem, receiver: int, senders: Ints, power_w: Floats, total_w: float) -> list[Interferer]:
    channels, channel = problem.channels, problem.decisions.tuning_channel
    passed_m2 = channels.transfer_m2[channel[senders], channel[receiver]]
    columns = path_terms(problem, senders, receiver) | {
        "filter_discrimination_db": to_db(channels.spread_m2[channel[senders]] / passed_m2),
        "power_dbw": to_db(power_w),
        "interference_to_noise_db": to_db(power_w / problem.receivers.noise_w[receiver]),
        "share": power_w / total_w,
    }
    columns["extra_loss_db"] += problem.scene.mounts[problem.physics.rx_antenna[receiver]].shielding_db
    rows = []
    for index, sender in enumerate(senders):
        path = problem.paths[sender]
        names = {
            "link": path.rx and path.owner.id,
            "external_station": None if path.rx else path.owner.id,
            "from": path.tx and path.tx.place,
            "to": path.rx and path.rx.place,
            "polarization": POLARIZATION_NAMES[problem.decisions.tuning_polarization[sender]],
        }
        rows.append(Interferer.model_validate(names | _row(columns, index)))
    return rows
