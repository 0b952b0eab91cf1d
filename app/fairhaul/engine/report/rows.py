"""A plan's rows: one for each direction of a link, each terminal and each protected station."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairhaul.engine.model.options import POLARIZATION_NAMES
from fairhaul.engine.model.paths import LINK, STATION, TERMINAL
from fairhaul.engine.model.problem import LIMIT_ROUNDING
from fairhaul.engine.model.receivers import fading_ladders
from fairhaul.engine.report.evaluate import DECIMALS, Evaluation, availabilities
from fairhaul.radio.arrays import Floats, to_db
from fairhaul.schema.plan import LinkResult, StationResult, TerminalResult, WorstInterferer
from fairhaul.schema.topology import ExternalStation

_HALVES = ("lower", "upper", None)


def receiver_rows(evaluation: Evaluation) -> tuple[list[LinkResult], list[TerminalResult]]:
    """In the order of the topology."""
    problem = evaluation.problem
    polarization = problem.decisions.tuning_polarization[evaluation.tunings].tolist()
    power_dbw = _rounded(to_db(problem.physics.power_w[evaluation.tunings]))
    links: dict[str, list[LinkResult]] = {link.id: [] for link in problem.topology.links}
    terminals: dict[str, TerminalResult] = {}
    for index, (path, kind, row) in enumerate(
        zip(problem.paths, problem.kind.tolist(), _receptions(evaluation), strict=True)
    ):
        if kind == LINK and path.tx and path.rx:
            ends = {"from": path.tx.place, "to": path.rx.place, "polarization": POLARIZATION_NAMES[polarization[index]]}
            links[path.owner.id].append(LinkResult(link=path.owner.id, tx_power_dbw=power_dbw[index], **ends, **row))
        elif kind == TERMINAL and path.rx:
            terminals[path.owner.id] = TerminalResult(terminal=path.owner.id, site=path.rx.place, **row)
    return [row for rows in links.values() for row in rows], [
        terminals[t.id] for t in problem.topology.satellite_terminals
    ]


def station_rows(evaluation: Evaluation) -> list[StationResult]:
    problem, rows = evaluation.problem, {}
    for index in np.flatnonzero(problem.kind == STATION):
        path, tuning, power_w = problem.paths[index], evaluation.tunings[index], evaluation.interference_w[index]
        if path.rx and isinstance(path.owner, ExternalStation):
            ratio_db = float(to_db(power_w / problem.receivers.noise_w[tuning]))
            rows[path.owner.id] = StationResult(
                station=path.owner.id,
                interference_to_noise_db=round(ratio_db, DECIMALS) if power_w > 0 else None,
                limit_db=path.owner.max_interference_to_noise_db,
                protected=bool(power_w <= problem.protection_w[tuning] * LIMIT_ROUNDING),
            )
    return [rows[station.id] for station in problem.topology.external_stations if station.id in rows]


def _rounded(values: Floats, decimals: int = DECIMALS) -> list[float]:
    return list(np.round(values, decimals).tolist())


def _receptions(evaluation: Evaluation) -> Iterator[dict[str, Any]]:
    """The fields that links and terminals share, for each path."""
    problem, tunings, channel = evaluation.problem, evaluation.tunings, evaluation.channel
    channels, changed = problem.channels, problem.changed[tunings].tolist()
    columns: dict[str, list[Any]] = {
        "carrier": [number or None for number in problem.decisions.tuning_carrier[tunings].tolist()],
        "frequency_mhz": channels.centre_mhz[channel].tolist(),
        "bandwidth_mhz": channels.width_mhz[channel].tolist(),
        "half": [_HALVES[half] for half in channels.half[channel].tolist()],
        "sinr_db": _rounded(evaluation.sinr_db),
        "degradation_db": _rounded(evaluation.degradation_db),
        "clear": np.isinf(evaluation.scores_db).tolist(),
        "rate_mbps": _rounded(evaluation.rate_mbps),
        "mode": _modes(evaluation),
        "received_level_dbm": _rounded(to_db(problem.receivers.signal_w[tunings]) + 30),
        "fade_margin_db": _rounded(evaluation.fade_margin_db),
        "retuned": [each if known else None for each, known in zip(changed, problem.has_today.tolist(), strict=True)],
        "worst_interferer": _worst_interferers(evaluation),
    }
    if (shares := problem.objective.shares(tunings, evaluation.interference_w)) is not None:
        columns["demand_share"] = _rounded(shares, 6)
    if problem.parameters.propagation.has_weather():
        columns |= _availabilities(evaluation)
    return (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True))


def _availabilities(evaluation: Evaluation) -> dict[str, list[Any]]:
    """For the mode that each receiver needs."""
    problem, tunings, needs = evaluation.problem, evaluation.tunings, evaluation.problem.needs
    margin_db = evaluation.receivers.fade_margin_db(tunings, evaluation.interference_w, needs.threshold_db[tunings])
    percents, bounds = availabilities(problem, tunings, margin_db, (margin_db < 0) & (needs.mode[tunings] > 0))
    ladders, modes = fading_ladders(problem.parameters.rates), needs.mode[tunings].tolist()
    names = [
        None if percent is None else ladders[kind].names[mode]
        for percent, kind, mode in zip(percents, problem.kind.tolist(), modes, strict=True)
    ]
    return {"availability_percent": percents, "availability_bound": bounds, "availability_mode": names}


def _worst_interferers(evaluation: Evaluation) -> list[WorstInterferer | None]:
    problem, heard = evaluation.problem, evaluation.heard
    alone_db = _rounded(problem.receivers.degradation_db(evaluation.tunings, heard.worst_w))
    found: list[WorstInterferer | None] = [None] * len(alone_db)
    for victim in np.flatnonzero(heard.worst >= 0).tolist():
        sender = problem.paths[problem.decisions.tuning_path[heard.worst[victim]]]
        names = {"link": sender.rx and sender.owner.id, "from": sender.tx and sender.tx.place}
        found[victim] = WorstInterferer.model_validate(names | {"degradation_db": alone_db[victim]})
    return found


def _modes(evaluation: Evaluation) -> list[str | None]:
    modes = np.full(len(evaluation.tunings), None, dtype=object)
    for kind, ladder in enumerate(evaluation.problem.receivers.ladders):
        if ladder is not None:
            paths = evaluation.problem.kind == kind
            modes[paths] = np.array([*ladder.names, None], dtype=object)[ladder.mode_index(evaluation.sinr_db[paths])]
    return list(modes)
