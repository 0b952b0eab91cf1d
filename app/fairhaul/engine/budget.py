"""One receiver's link budget and strongest interferers, worked out again from a finished plan."""

import numpy as np

from fairhaul.engine.model.objective import TERMINAL
from fairhaul.engine.model.physics import COINCIDENT_M
from fairhaul.engine.model.problem import Problem, compile_problem
from fairhaul.engine.model.scene import AIM, POSITION
from fairhaul.engine.report.rows import DECIMALS, POLARIZATIONS
from fairhaul.radio.arrays import Floats, Ints, to_db
from fairhaul.radio.gains import gains_dbi
from fairhaul.schema.budget import Interferer, LinkBudget
from fairhaul.schema.diff import with_plan_as_current
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link, Terminal


def link_budget(
    request: PlanRequest,
    plan: Plan,
    *,
    link: str | None = None,
    from_site: str | None = None,
    polarization: str | None = None,
    terminal: str | None = None,
    limit: int = 10,
) -> LinkBudget:
    """For a terminal, or for a direction of a link (a to b by default). Raises `LookupError` if there is none such."""
    if plan.status != "succeeded":
        raise LookupError(f"the plan is {plan.status}, so it has no link budgets")
    assert request.topology is not None
    parameters = plan.parameters.model_copy(update={"algorithm": "as_is", "target": None})
    deployed = {"topology": with_plan_as_current(request.topology, plan), "parameters": parameters}
    problem = compile_problem(request.model_copy(update=deployed))
    # Every path now has one tuning, so the two are numbered alike.
    receiver = _find(problem, link, from_site, polarization, terminal)
    path, signals, channel = problem.paths[receiver], problem.signals, problem.decisions.tuning_channel[receiver]
    assert path.rx is not None
    everyone = np.arange(len(problem.paths), dtype=np.int32)
    power_w = problem.received_w(everyone, np.full_like(everyone, receiver))
    total_w, floor_w = float(power_w.sum()), problem.objective.floor_w[receiver]
    strongest = everyone[np.argsort(-power_w, kind="stable")[: min(limit, np.count_nonzero(power_w))]]
    on_satellite = problem.kind[receiver] == TERMINAL
    figures = {
        "frequency_mhz": problem.channels.centre_mhz[channel],
        "bandwidth_mhz": problem.channels.width_mhz[channel],
        "distance_m": signals.distance_m[receiver],
        "tx_power_dbw": path.tx.tx_power_dbw if path.tx else parameters.satellite.tx_power_dbw,
        "tx_feeder_loss_db": path.tx.feeder_loss_db if path.tx else 0.0,
        "tx_gain_dbi": signals.tx_gain_dbi[receiver],
        "free_space_loss_db": to_db(signals.distance_m[receiver] ** 2 / problem.channels.spread[channel]),
        "gas_loss_db": signals.gas_loss_db[receiver],
        "extra_loss_db": signals.extra_loss_db[receiver],
        "rx_gain_dbi": path.rx.antenna.gain_dbi,
        "rx_feeder_loss_db": path.rx.feeder_loss_db,
        "signal_dbw": to_db(signals.signal_w[receiver]),
        "noise_dbw": to_db(signals.noise_w[receiver]),
        "other_beams_dbw": to_db(signals.other_beams_w[receiver]) if on_satellite else None,
        "interference_dbw": to_db(total_w) if total_w > 0 else None,
        "sinr_db": to_db(signals.signal_w[receiver] / (floor_w + total_w)),
        "degradation_db": to_db(1 + total_w / floor_w),
    }
    names = {
        "terminal" if on_satellite else "link": path.owner.id,
        "from": path.tx and path.tx.place,
        "to": path.rx.place,
        "polarization": POLARIZATIONS[problem.decisions.tuning_polarization[receiver]],
        "interferers": _interferers(problem, receiver, strongest, power_w[strongest], total_w),
    }
    return LinkBudget.model_validate(
        names | {k: v if v is None else round(float(v), DECIMALS) for k, v in figures.items()}
    )


def _find(
    problem: Problem, link: str | None, from_site: str | None, polarization: str | None, terminal: str | None
) -> int:
    kind, wanted = (Link, link) if terminal is None else (Terminal, terminal)
    owned = [
        index for index, path in enumerate(problem.paths) if isinstance(path.owner, kind) and path.owner.id == wanted
    ]
    if not owned:
        raise LookupError(f"the plan has no {kind.__name__.lower()} {wanted!r}")
    if terminal is not None:
        return owned[0]
    for index in owned:
        tx, sent = problem.paths[index].tx, POLARIZATIONS[problem.decisions.tuning_polarization[index]]
        if tx and from_site in (None, tx.place) and polarization in (None, sent):
            return index
    on = "" if polarization is None else f" on {polarization} polarisation"
    raise LookupError(f"link {link!r} has no direction{'' if from_site is None else f' from {from_site!r}'}{on}")


def _interferers(problem: Problem, receiver: int, senders: Ints, power_w: Floats, total_w: float) -> list[Interferer]:
    physics, channels = problem.physics, problem.channels
    span_m = physics.rx[receiver, POSITION] - physics.tx[senders, POSITION]
    distance_m = np.linalg.norm(span_m, axis=1)
    unit = span_m / np.where(distance_m > COINCIDENT_M, distance_m, np.inf)[:, None]
    tx_deg = np.degrees(np.arccos(np.clip((unit * physics.tx[senders, AIM]).sum(axis=1), -1, 1)))
    rx_deg = np.degrees(np.arccos(np.clip(-unit @ physics.rx[receiver, AIM], -1, 1)))
    channel, own = problem.decisions.tuning_channel[senders], problem.decisions.tuning_channel[receiver]
    columns = {
        "frequency_mhz": channels.centre_mhz[channel],
        "distance_m": distance_m,
        "tx_off_axis_deg": tx_deg,
        "rx_off_axis_deg": rx_deg,
        "tx_gain_dbi": gains_dbi(physics.gains, physics.tx_pattern[senders], tx_deg),
        "rx_gain_dbi": gains_dbi(physics.gains, np.full_like(senders, physics.rx_pattern[receiver]), rx_deg),
        "filter_discrimination_db": to_db(channels.spread[channel] / channels.transfer[channel, own]),
        "power_dbw": to_db(power_w),
        "interference_to_noise_db": to_db(power_w / problem.signals.noise_w[receiver]),
        "share": power_w / max(total_w, 1e-300),
    }
    rows = []
    for index, sender in enumerate(senders):
        path = problem.paths[sender]
        names = {
            "link": path.rx and path.owner.id,
            "external_station": None if path.rx else path.owner.id,
            "from": path.tx and path.tx.place,
            "to": path.rx and path.rx.place,
            "polarization": POLARIZATIONS[problem.decisions.tuning_polarization[sender]],
        }
        rows.append(
            Interferer.model_validate(names | {k: round(float(v[index]), DECIMALS) for k, v in columns.items()})
        )
    return rows
