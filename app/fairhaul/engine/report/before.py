"""A plan against the network as it is tuned today."""

from collections import defaultdict

import numpy as np

from fairhaul.engine.model.changes import setting_of
from fairhaul.engine.model.problem import Problem, build_problem
from fairhaul.engine.report.evaluate import DECIMALS, Evaluation
from fairhaul.schema.plan import HopSetting, Retune
from fairhaul.schema.retunes import Setting
from fairhaul.schema.topology import Link, Terminal

_Member = tuple[type, str]


def evaluate_today(planned: Evaluation) -> Evaluation | None:
    """None unless every link and terminal has a complete `current`. Today's powers are the stated ones."""
    problem = planned.problem
    if len(problem.current) < planned.ours.sum():
        return None
    same_powers = problem.parameters.power == "stated"
    if same_powers and not problem.changed[planned.tunings].any() and _knows_polarizations(problem):
        return planned
    if same_powers and problem.today is not None:
        return Evaluation(problem, problem.today)
    parameters = problem.parameters.model_copy(update={"algorithm": "as_is", "target": None, "power": "stated"})
    as_is = build_problem(problem.completed.request.model_copy(update={"parameters": parameters}), problem.scene)
    return Evaluation(as_is, as_is.decisions.first_option[:-1])


def list_retunes(planned: Evaluation, today: Evaluation | None) -> list[Retune]:
    """Those whose receivers gain most come first."""
    problem, retunes = planned.problem, []
    moved = np.flatnonzero(problem.changed[planned.tunings]).tolist()
    if not moved:
        return []
    paths_now, paths_today = _paths_by_member(problem), _paths_by_member(today.problem) if today else {}
    for member in dict.fromkeys(_member(problem, path) for path in moved):
        paths = paths_now[member]
        owner, ends = (
            problem.paths[paths[0]].owner,
            [paths[0], *([paths[-1]] if problem.paths[paths[-1]].reverse else [])],
        )
        after = [
            setting_of(problem.paths[path], problem.channels, problem.decisions, planned.tunings[path]) for path in ends
        ]
        settings = {
            "before": _hop_setting([problem.current.get(path) for path in ends], today, paths_today.get(member, [])),
            "after": _hop_setting([*after], planned, paths),
        }
        if isinstance(owner, Link):
            retunes.append(Retune(link=owner.id, a=owner.a, b=owner.b, **settings))
        elif isinstance(owner, Terminal):
            retunes.append(Retune(terminal=owner.id, a=None, b=owner.site, **settings))
    return sorted(retunes, key=lambda one: (one.after.degradation_db or 0.0) - (one.before.degradation_db or 0.0))


def _knows_polarizations(problem: Problem) -> bool:
    """Otherwise a plan with no retune may still have chosen one."""
    parameters = problem.parameters
    return parameters.algorithm == "as_is" or parameters.polarization.mode != "optimize"


def _member(problem: Problem, path: int) -> _Member:
    return type(problem.paths[path].owner), problem.paths[path].owner.id


def _paths_by_member(problem: Problem) -> dict[_Member, list[int]]:
    paths: dict[_Member, list[int]] = defaultdict(list)
    for path in range(len(problem.paths)):
        paths[_member(problem, path)].append(path)
    return paths


def _hop_setting(directions: list[Setting | None], evaluation: Evaluation | None, paths: list[int]) -> HopSetting:
    known = next(filter(None, directions))
    forward_mhz, back_mhz, *_ = [*(one and one.frequency_mhz for one in directions), None]
    return HopSetting.model_validate(
        {
            "a_to_b_mhz": forward_mhz,
            "b_to_a_mhz": back_mhz,
            "bandwidth_mhz": known.width_mhz,
            "polarization": known.polarization,
            "degradation_db": evaluation and round(evaluation.degradation_db[paths].max(), DECIMALS),
        }
    )
