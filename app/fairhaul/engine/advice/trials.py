"""Finds the changes that gain, with few plans of the whole network.

Every change is first screened on the bottleneck alone. The most promising is then tried on the whole. Where that falls
short, another bottleneck stood in its way, and the changes that are left are screened on that one too.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fairhaul.engine.advice.edits import Edit, edited
from fairhaul.engine.advice.equipment import equipment
from fairhaul.engine.advice.freedoms import freedoms
from fairhaul.engine.advice.part import Part, Promise
from fairhaul.engine.advice.standing import Standing
from fairhaul.engine.outcome import OPTIMAL_GAP_DB
from fairhaul.engine.run import Run
from fairhaul.errors import InvalidInputError
from fairhaul.network.checks import check_network
from fairhaul.schema.advice import Outcome, Tried

LEAST_GAIN_DB = OPTIMAL_GAP_DB
WORTHWHILE_DB = 0.5
"""With no single change that gains this much, changes are tried together."""
_MOST_TRIALS = 6
_MOST_TOGETHER = 6
_FAR_DB = 10.0
"""A promise of more than this says little: something else will set the level first."""
_SCREENING, _TRYING, _COMBINING = 0.05, 0.15, 0.4
"""How far the advice has come."""


@dataclass(frozen=True)
class Trial:
    edits: tuple[Edit, ...]
    standing: Standing


class Trials:
    def __init__(self, base: Standing, run: Run) -> None:
        self._base, self._run = base, run
        self._stopped: Callable[[], bool] = run.stopped
        self._parts = {base.member_ids: Part(base, base.member_ids, self._stopped)}
        self._planned: dict[tuple[Edit, ...], Standing | None] = {}
        self._waiting, self.unavailable = _proposals(base)
        self.outcomes: dict[tuple[Edit, ...], Outcome] = {(edit,): "not_planned" for edit in self._waiting}
        """Of everything that was proposed. It holds until a full plan shows a gain."""

    def singly(self) -> list[Trial]:
        """Those that gain. A kind of change gets a second trial only once the others have had one."""
        self._run.report("screening changes", _SCREENING)
        found, tries = list[Trial](), Counter[str]()
        while tries.total() < _MOST_TRIALS and (edit := self._most_promising(tries)):
            self._run.report("trying changes", _TRYING + (_COMBINING - _TRYING) * tries.total() / _MOST_TRIALS)
            self._waiting.remove(edit)
            tries[edit.kind] += 1
            standing = self._whole((edit,), self._base)
            if standing is None or not self._gains(standing.level_db):
                self.outcomes[edit,] = "no_gain" if standing else "no_plan"
            else:
                found.append(Trial((edit,), standing))
            if standing and standing.level_db < self._promise(edit).level_db - LEAST_GAIN_DB:
                self._learn(standing.member_ids)
        return found

    def together(self, enough_alone: Sequence[Edit]) -> Trial | None:
        """Relieves one bottleneck after another, until the level has risen. None if that takes one, or too many."""
        self._run.report("trying changes together", _COMBINING)
        trial = best = Trial((), self._base)
        while len(trial.edits) < _MOST_TOGETHER and not self._gains(trial.standing.level_db, WORTHWHILE_DB):
            edit = self._best_relief(trial, enough_alone)
            standing = None if edit is None else self._whole((*trial.edits, edit), trial.standing)
            if edit is None or standing is None:
                break
            trial = Trial((*trial.edits, edit), standing)
            if standing.level_db >= best.standing.level_db + LEAST_GAIN_DB:
                best = trial
        if len(best.edits) < 2 <= len(trial.edits) and not self._run.stopped():
            self.outcomes[trial.edits] = "no_gain"
        return self._without_needless(best) if len(best.edits) > 1 else None

    def _gains(self, level_db: float, least_db: float = LEAST_GAIN_DB) -> bool:
        return level_db >= self._base.level_db + least_db

    def _promise(self, edit: Edit) -> Promise:
        promises = [part.promise([edit]) for part in self._parts.values()]
        return Promise(min(promise.level_db for promise in promises), promises[0].relief_db)

    def _most_promising(self, tries: Counter[str]) -> Edit | None:
        """Screens on the later parts only as far as it takes to find the best."""
        first = next(iter(self._parts.values()))
        best, best_rank = None, (-math.inf, -math.inf, -math.inf)

        def rank(edit: Edit, promise: Promise) -> tuple[float, float, float]:
            return -tries[edit.kind], *_merit(promise, self._base)

        for edit in list(self._waiting):
            if self._run.stopped():
                return None
            promise = first.promise([edit])
            if self._gains(promise.level_db) and rank(edit, promise) > best_rank:
                promise = self._promise(edit)
            if not self._gains(promise.level_db):
                self._waiting.remove(edit)
                self.outcomes[edit,] = "no_gain_at_bottleneck"
            elif rank(edit, promise) > best_rank:
                best, best_rank = edit, rank(edit, promise)
        return best

    def _learn(self, ids: frozenset[str]) -> None:
        if ids not in self._parts:
            self._parts[ids] = Part(self._base, ids, self._stopped)

    def _whole(self, edits: tuple[Edit, ...], start: Standing) -> Standing | None:
        if edits not in self._planned:
            request = edited(self._base.request, edits)
            try:
                check_network(request)
            except InvalidInputError:  # such as a terminal whose gains are listed for just the old carriers
                return None
            self._planned[edits] = Standing.quickly(request, start.plan, self._base.level_db, self._stopped)
        return self._planned[edits]

    def _best_relief(self, trial: Trial, left_out: Sequence[Edit]) -> Edit | None:
        """The change that does most for what now sets the level, even if others share that level."""
        standing = trial.standing
        part = Part(standing, standing.member_ids, self._stopped) if trial.edits else next(iter(self._parts.values()))
        merits = {
            edit: _merit(part.promise([edit]), standing)
            for edit in _proposals(standing)[0]
            if edit not in left_out and not any(map(edit.overlaps, trial.edits)) and not self._run.stopped()
        }
        helpful = [edit for edit, merit in merits.items() if max(merit) >= LEAST_GAIN_DB]
        return max(helpful, key=merits.__getitem__, default=None)

    def _without_needless(self, trial: Trial) -> Trial:
        """The last change brought the gain. An earlier one may have been overtaken by it."""
        wanted_db = trial.standing.level_db - LEAST_GAIN_DB
        for edit in trial.edits[:-1]:
            rest = tuple(other for other in trial.edits if other != edit)
            if not self._run.stopped() and all(p.promise(rest).level_db >= wanted_db for p in self._parts.values()):
                standing = self._whole(rest, trial.standing)
                if standing and standing.level_db >= wanted_db and self._gains(standing.level_db):
                    trial = Trial(rest, standing)
        return trial


def _proposals(standing: Standing) -> tuple[list[Edit], list[Tried]]:
    """The changes that can be tried, the cheaper first, and those that cannot."""
    found = {one.description: one for one in (*freedoms(standing), *equipment(standing))}.values()
    return [one for one in found if isinstance(one, Edit)], [one for one in found if isinstance(one, Tried)]


def _merit(promise: Promise, standing: Standing) -> tuple[float, float]:
    """Gains that differ by less than a proof can tell count as equal."""
    gain_db = min(max(promise.level_db - standing.level_db, 0.0), _FAR_DB)
    return math.floor(gain_db / LEAST_GAIN_DB) * LEAST_GAIN_DB, round(promise.relief_db, 1)
