"""A plan against the network as it is tuned today: its retunes, and all its work."""

from typing import Any

from fairhaul.engine.model.changes import count_retunes
from fairhaul.engine.report.evaluate import DECIMALS, Evaluation, evaluate
from fairhaul.network.setting import Key, Member, Setting
from fairhaul.network.views import Figures, work_item, work_order
from fairhaul.network.work import is_retune, work
from fairhaul.schema.plan import Retune
from fairhaul.schema.topology import Link
from fairhaul.schema.work import HopSetting, WorkItem


def evaluate_today(planned: Evaluation) -> Evaluation | None:
    """Of all that is on the air, at today's powers. None if nothing is."""
    network = planned.problem.network
    if not network.on_air:
        return None
    unchanged = network.parameters.algorithm == "as_is" and network.parameters.power != "least"
    if unchanged or planned.settings == network.on_air:
        return planned
    if planned.problem.today is not None and network.parameters.power != "least":
        kept = Evaluation(planned.problem, planned.problem.today)
        if kept.settings == network.on_air:  # this spares building a second problem
            return kept
    return evaluate(network, network.on_air)


def if_whole(today: Evaluation | None) -> Evaluation | None:
    """A plan's totals can be set against today's only if both hold the same links and terminals."""
    return today if today and len(today.problem.network.on_air) == len(today.problem.network.members) else None


def count_all_retunes(planned: Evaluation) -> int | None:
    """Those that were wished for too. None if nothing has a frequency today."""
    problem = planned.problem
    if not problem.network.today:
        return None
    retunes = (
        count_retunes(problem.paths, problem.decisions, problem.changed) if problem.scope.wishes else problem.retunes
    )
    return int(retunes[planned.tunings].sum())


def list_retunes(planned: Evaluation, today: Evaluation | None) -> list[Retune]:
    """Those whose receivers gain most come first."""
    network, retunes = planned.problem.network, []
    for key, after in planned.settings.items() if planned.problem.changed[planned.tunings].any() else ():
        if key in network.today and is_retune(network.today[key], after):
            sides = {"before": _hop(network.today[key], today, key), "after": _hop(after, planned, key)}
            retunes.append(Retune.model_validate(_names(network.members[key]) | sides))
    return sorted(retunes, key=lambda one: (one.after.degradation_db or 0.0) - (one.before.degradation_db or 0.0))


def list_work(planned: Evaluation, today: Evaluation | None) -> list[WorkItem]:
    """Empty for a network that is planned from scratch."""
    network = planned.problem.network
    if not network.today or today is planned:
        return []
    return work_order(
        work_item(
            _names(network.members[key]) | {"wanted": network.goals.get(key) != network.today.get(key)},
            each,
            (network.today[key], _figures(today, key)) if key in network.today else None,
            (planned.settings[key], _figures(planned, key)),
        )
        for key, each in work(network, planned.settings).items()
    )


def _names(member: Member) -> dict[str, Any]:
    if isinstance(member, Link):
        return {"link": member.id, "a": member.a, "b": member.b}
    return {"terminal": member.id, "a": None, "b": member.site}


def _figures(evaluation: Evaluation | None, key: Key) -> Figures:
    if evaluation is None or (paths := evaluation.problem.paths_of.get(key)) is None:
        return Figures(None, None)
    worst_db, margin_db = evaluation.degradation_db[paths].max(), evaluation.fade_margin_db[paths].min()
    return Figures(round(float(worst_db), DECIMALS), round(float(margin_db), DECIMALS))


def _hop(setting: Setting, evaluation: Evaluation | None, key: Key) -> HopSetting:
    return HopSetting.model_validate(setting._asdict() | _figures(evaluation, key)._asdict())
