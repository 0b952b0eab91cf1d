"""The worst receivers that a mend has to leave, each with the least work beyond the allowed that would help it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.menus import NO_OPTION, NoChannelError
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.problem import LIMIT_ROUNDING, problem_of
from fairhaul.engine.model.scope import Scope
from fairhaul.engine.model.sides import find_sides, side_of
from fairhaul.engine.model.trial import Trial
from fairhaul.engine.report.evaluate import DECIMALS, Evaluation
from fairhaul.engine.report.summary import SEVERE_DB
from fairhaul.engine.run import Run
from fairhaul.network.setting import Key, Setting
from fairhaul.network.work import BY_EFFORT, Work, hardware_of, work_between
from fairhaul.radio.arrays import Floats, ints
from fairhaul.radio.bands import bands
from fairhaul.schema.topology import ExternalStation, Link
from fairhaul.schema.work import Need, StuckReceiver

_MOST_IN_A_BAND, _MOST = 6, 24
_LEAST_HELP_DB = 1.0
"""Unless less makes the receiver clear."""


class _Change(NamedTuple):
    key: Key
    setting: Setting
    work: Work
    degradation_db: float
    """What the receiver is left with."""


def stuck_receivers(planned: Evaluation, run: Run) -> list[StuckReceiver]:
    """Each band's worst, and after it those that lose over 3 dB."""
    paths, rows = _worst(planned), []
    changes = _Changes.around(planned, paths) if paths and not run.stopped() else None
    for index in paths:
        path, change = planned.problem.paths[index], changes.best_for(index) if changes else None
        if change and _is_allowed(planned, change):  # it gains too little, or takes margin that another link needs
            change = None
        needs, remedy = _words(planned, change) if change else _without_a_change(planned, index)
        assert path.rx is not None
        names = {path.key[0]: path.owner.id, "from": path.tx and path.tx.place, "to": path.rx.place}
        figures = {
            "band": bands()[planned.band[index]].name,
            "degradation_db": round(planned.degradation_db[index], DECIMALS),
        }
        rows.append(StuckReceiver.model_validate(names | figures | {"needs": needs, "remedy": remedy}))
    return rows


def _worst(planned: Evaluation) -> list[int]:
    """One polarisation of a direction stands for both."""
    degraded, by_band = np.flatnonzero(np.isfinite(planned.scores_db)), dict[int, dict[int, int]]()
    for index in degraded[np.argsort(planned.scores_db[degraded], kind="stable")].tolist():
        own = by_band.setdefault(planned.band[index], {})
        if not own or (len(own) < _MOST_IN_A_BAND and planned.degradation_db[index] > SEVERE_DB):
            own.setdefault(planned.problem.paths[index].rx_antenna, index)
    ranked = sorted((rank, planned.scores_db[i], i) for own in by_band.values() for rank, i in enumerate(own.values()))
    return sorted((index for *_, index in ranked[:_MOST]), key=lambda index: planned.scores_db[index])


def _culprit(planned: Evaluation, index: int) -> Path:
    return planned.problem.paths[int(planned.problem.decisions.tuning_path[planned.heard.worst[index]])]


class _Changes:
    """Tries every setting of a receiver's own link and of its worst interferer, one at a time, with no cap or pin."""

    def __init__(self, planned: Evaluation, scope: Scope) -> None:
        self._planned, self._problem = planned, problem_of(planned.problem.network, scope)
        self._assignment, self._sides = self._problem.options_like(planned.settings), find_sides(self._problem)

    @classmethod
    def around(cls, planned: Evaluation, paths: list[int]) -> "_Changes | None":
        problem = planned.problem
        suspects = {path.key for index in paths for path in (problem.paths[index], _culprit(planned, index))}
        free, scope = suspects & planned.settings.keys(), problem.scope
        wishes = {key: wish for key, wish in scope.wishes.items() if key in free}
        try:
            found = cls(planned, Scope(planned.settings, free, wishes, scope.vacate, scope.today_is_legal))
        except NoChannelError:  # a pinned link that has no other channel
            return None
        return None if (found._assignment == NO_OPTION).any() else found

    def best_for(self, index: int) -> _Change | None:
        """The least work that helps the receiver, and leaves nobody as badly off. Of those, what helps it most."""
        paths = self._planned.problem.paths[index], _culprit(self._planned, index)
        keys = [key for key in dict.fromkeys(path.key for path in paths) if key in self._problem.scope.free]
        found = [change for key in keys for change in self._helpful(key, index)]
        return min(found, key=lambda one: (BY_EFFORT.index(one.work.needs), one.degradation_db), default=None)

    def _helpful(self, key: Key, index: int) -> Iterator[_Change]:
        problem, network, now_db = self._problem, self._problem.network, self._planned.degradation_db
        member, own_paths = network.members[key], problem.paths_of[key]
        enough_db = max(now_db[index] - _LEAST_HELP_DB, problem.parameters.tolerance_db)
        for variable in np.unique(problem.decisions.path_variable[own_paths]).tolist():
            trial = Trial(problem, self._assignment, ints([variable]))
            rest_w = np.maximum(self._planned.interference_w - trial.sent_w(trial.tunings[trial.paths]), 0.0)
            for option in range(*problem.decisions.first_option[variable : variable + 2]):
                tunings, own = trial.tunings.copy(), problem.tunings(ints([option]))
                tunings[trial.paths] = own
                load_w = rest_w[index] + problem.received_w(own, tunings[[index] * len(own)]).sum()
                if trial.others[index] and problem.receivers.degradation_db(tunings[[index]], load_w)[0] > enough_db:
                    continue
                loads_w = rest_w + trial.sent_w(own)
                loads_w[trial.paths] = trial.heard_w(own)
                after_db = problem.receivers.degradation_db(tunings, loads_w)
                protected = not (
                    loads_w > np.maximum(problem.protection_w[tunings], self._planned.interference_w) * LIMIT_ROUNDING
                ).any()
                if (
                    after_db[index] <= enough_db
                    and protected
                    and self._is_sound(trial, variable, option, after_db, index)
                ):
                    setting = problem.settings(tunings[own_paths])[key]
                    today = network.today.get(key, self._planned.settings[key]).without_powers()
                    work = work_between(today, setting, hardware_of(member, network.carriers_of(member)))
                    yield _Change(key, setting, work, float(after_db[index]))

    def _is_sound(self, trial: Trial, variable: int, option: int, after_db: Floats, index: int) -> bool:
        """It breaks no rule, lowers the sum of degradation, and makes nobody as degraded as the receiver is now."""
        problem, planned, tried = self._problem, self._planned, self._assignment.copy()
        tried[variable] = option
        mixed = [self._sides.mixed(side_of(problem, each)) & ~self._sides.waived for each in (self._assignment, tried)]
        if not problem.usable[option] or trial.clashes(problem.tunings(ints([option]))) or (mixed[1] & ~mixed[0]).any():
            return False
        now_db, after_db, tolerance_db = (
            planned.degradation_db[planned.ours],
            after_db[planned.ours],
            problem.parameters.tolerance_db,
        )
        harmed_db = after_db[after_db > now_db + tolerance_db / 10]
        gains = np.maximum(after_db, tolerance_db).sum() < np.maximum(now_db, tolerance_db).sum()
        return bool(gains and (harmed_db < planned.degradation_db[index]).all())


def _is_allowed(planned: Evaluation, change: _Change) -> bool:
    problem, scope = planned.problem, planned.problem.scope
    retunes, visits = (
        problem.option_retunes[planned.assignment].sum(),
        problem.decisions.option_visits[planned.assignment].sum(),
    )
    if change.key not in scope.free or retunes == scope.max_retunes:
        return False
    needs = change.work.needs
    return needs == "remote" or scope.max_visits is None or (needs == "visit" and visits < scope.max_visits)


def _words(planned: Evaluation, change: _Change) -> tuple[Need, str]:
    member, setting, kinds = planned.problem.network.members[change.key], change.setting, change.work.kinds
    name, before = " ".join(change.key), planned.settings[change.key]
    steps = [f"turn {name} to {setting.polarization}"] if setting.polarization != before.polarization else []
    if "sides" in kinds:
        steps.append(f"swap the high and low ends of {'it' if steps else name}")
    if sorted(setting.frequencies_mhz) != sorted(before.frequencies_mhz) or not steps:
        steps.append(
            f"move {'it' if steps else name} to {' / '.join(f'{mhz:.10g}' for mhz in setting.frequencies_mhz)} MHz"
        )
    what, needs = " and ".join(steps), change.work.needs
    result = f"That takes it to about {change.degradation_db:.1f} dB."
    if member.pinned:
        return needs, f"Unpin {name}, and {what}{' on a visit' * (needs == 'visit')}. {result}"
    if needs == "remote" or not isinstance(member, Link):
        return needs, f"Allow one more retune, and {what}. {result}"
    if needs == "visit":
        return needs, f"Visit {member.a} and {member.b}, and {what}. {result}"
    return needs, f"Buy radios or diplexers for {member.a} and {member.b}, and {what}. {result}"


def _without_a_change(planned: Evaluation, index: int) -> tuple[Need | None, str]:
    """These remedies were not tried."""
    problem, victim, culprit = planned.problem, planned.problem.paths[index], _culprit(planned, index)
    assert victim.rx is not None and culprit.tx is not None
    if isinstance(culprit.owner, ExternalStation):
        return (
            None,
            f"Most comes from {culprit.owner.id}, another operator's station. Ask them to move, or to send less.",
        )
    source = f"link {culprit.owner.id} at {culprit.tx.place}"
    lead = f"Most comes from {source}, and no one change to either helps."
    if problem.parameters.power != "chosen":
        return None, f"{lead} Let powers be chosen, or ask for advice to have other changes tried."
    if not problem.network.radios[culprit.key][culprit.reverse].states_power:
        return None, f"{lead} Its power is only assumed: state it, and it may have margin to give up."
    unknown = [
        path.owner.id for path in (victim, culprit) if path.tx and planned.settings[path.key].polarization is None
    ]
    if unknown:
        return (
            None,
            f"{lead} The polarisation of link {unknown[0]} is not given: state it, since it may already part them.",
        )
    return (
        None,
        f"{lead} It may take more work, another channel or a better antenna. Ask for advice to have those tried.",
    )
