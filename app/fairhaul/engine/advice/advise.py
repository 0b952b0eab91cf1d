"""From a plan to the changes that would raise its level, each with a full plan that shows it."""

import math
from collections.abc import Callable, Iterator, Sequence

from fairhaul.engine.advice.edits import Edit
from fairhaul.engine.advice.standing import Standing
from fairhaul.engine.advice.trials import LEAST_GAIN_DB, WORTHWHILE_DB, Trial, Trials
from fairhaul.engine.report.evaluate import DECIMALS
from fairhaul.engine.run import Run
from fairhaul.engine.solve import solve
from fairhaul.errors import NoClimateError, TerrainError
from fairhaul.schema.advice import Advice, AdviceOption, Change, Kind, Tried
from fairhaul.schema.plan import Plan, PlanError, Progress
from fairhaul.schema.request import PlanRequest

_MOST_OPTIONS = 4
"""Each costs a whole solve. The last place is only for a gain that is worthwhile."""
_TIME_LIMITS = 10
"""Advice may take so many times the plan's time limit."""
_PLANNING = 0.5
"""How far the advice has come when the full plans begin."""


def advise(
    request: PlanRequest,
    plan: Plan,
    *,
    most_s: float = math.inf,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Advice:
    """`plan` must have succeeded on `request`, and `why_no_advice` must have nothing against it."""
    run = Run(min(_TIME_LIMITS * request.parameters.time_limit_s, most_s), progress, cancelled)
    run.report("preparing", 0.0)
    # A base plan is already in the topology. Only this default still follows from it.
    parameters = request.parameters.model_copy(update={"fewest_retunes": plan.parameters.fewest_retunes})
    base = Standing(request.model_copy(update={"parameters": parameters, "base_plan_id": None}), plan)
    try:
        advice = _Adviser(base, run).advice()
    except (TerrainError, NoClimateError) as error:
        code = "terrain_unusable" if isinstance(error, TerrainError) else "no_climate"
        return Advice(status="failed", error=PlanError(code=code, detail=str(error)))
    advice.summary, advice.time_s, advice.time_limit_hit = plan.summary, round(run.elapsed_s, 4), run.time_limit_hit
    return Advice(status="cancelled") if run.was_cancelled else advice


class _Adviser:
    def __init__(self, base: Standing, run: Run) -> None:
        self._base, self._run = base, run
        self._unchanged_db = base.level_db
        """The best level that is known with no change. Gains count from it."""

    def advice(self) -> Advice:
        if math.isinf(self._base.level_db):
            return Advice(status="succeeded", explanation="Every receiver is clear, so there is no level to raise.")
        trials = Trials(self._base, self._run)
        found = trials.singly()
        enough = [trial.edits[0] for trial in found if self._gain_db(trial) >= WORTHWHILE_DB]
        if len(enough) < 2 and (together := trials.together(enough)):
            found = [*(trial for trial in found if trial.edits != together.edits), together]
        chosen, planned = _worth_planning(found, self._base.level_db), []
        for number, trial in enumerate(chosen):
            stage = f"planning option {number + 1} of {len(chosen)}"
            self._run.report(stage, _PLANNING + (1 - _PLANNING) * number / len(chosen))
            if in_full := self._in_full(trial):
                planned.append(in_full)
        idle = {trial.edits for trial in planned if self._gain_db(trial) < LEAST_GAIN_DB}
        gaining = [trial for trial in _not_outdone(planned) if trial.edits not in idle]
        outcomes = trials.outcomes | dict.fromkeys(idle, "no_gain")
        listed = {trial.edits for trial in gaining}
        options = [self._option(trial) for trial in sorted(gaining, key=_best_first)]
        tried = [
            Tried(kind=_kind(edits), description=_description(edits), outcome=outcome)
            for edits, outcome in outcomes.items()
            if edits not in listed
        ]
        return Advice(
            status="succeeded",
            unchanged_level_db=None if math.isinf(self._unchanged_db) else self._unchanged_db,
            explanation=" ".join(self._explanation(options)),
            options=options,
            tried=[*tried, *trials.unavailable],
        )

    def _gain_db(self, trial: Trial) -> float:
        return 0.0 if math.isinf(self._unchanged_db) else trial.standing.level_db - self._unchanged_db

    def _in_full(self, trial: Trial) -> Trial | None:
        """Unless the gain is proved, the unchanged network then gets a search from the same frequencies."""
        request = trial.standing.request
        plan = None if self._run.stopped() else solve(request, start=trial.standing.plan, cancelled=self._run.stopped)
        if plan is None or plan.status != "succeeded":
            return None
        if not self._base.summary.optimal and self._base.request.parameters.algorithm != "as_is":
            self._search_unchanged(plan, Standing(request, plan).level_db)
        return Trial(trial.edits, Standing(request, plan))

    def _search_unchanged(self, start: Plan, level_db: float) -> None:
        if level_db < self._base.bound_db + LEAST_GAIN_DB or self._base.bound_db - self._unchanged_db > WORTHWHILE_DB:
            control = Standing.quickly(self._base.request, start, self._unchanged_db, self._run.stopped)
            self._unchanged_db = max(self._unchanged_db, control.level_db if control else -math.inf)

    def _option(self, trial: Trial) -> AdviceOption:
        standing, gain_db = trial.standing, self._gain_db(trial)
        return AdviceOption(
            kind=_kind(trial.edits),
            description=_description(trial.edits),
            fair_level_db=standing.summary.fair_level_db,
            gain_db=None if math.isinf(gain_db) else round(gain_db, DECIMALS),
            gain_proved=math.isfinite(self._base.bound_db) and standing.level_db >= self._base.bound_db,
            changes=[Change(kind=edit.kind, description=edit.description) for edit in trial.edits],
            summary=standing.summary,
            plan=standing.plan,
            request=standing.request,
        )

    def _explanation(self, options: Sequence[AdviceOption]) -> Iterator[str]:
        base, singles = self._base, [option for option in options if option.kind != "together"]
        if not options and self._run.time_limit_hit:
            yield "No option was found."
        elif not options:
            yield f"No change that was tried gains {LEAST_GAIN_DB:g} dB, alone or together with others."
        elif not singles:
            yield "No single change that was tried helps, because bottlenecks tie. These changes help together."
        else:
            yield "Each option was planned on the whole network. They are alternatives, so their gains do not add up."
            if len(singles) < len(options):
                yield "Bottlenecks nearly tie, so some changes were also tried together."
        if base.request.parameters.algorithm == "as_is":
            yield "A change of equipment was tried on today's frequencies."
        if math.isinf(self._unchanged_db):
            yield "More searching cleared every receiver with no change, so plan again with more effort."
        elif (luck_db := self._unchanged_db - base.level_db) >= LEAST_GAIN_DB:
            yield f"More searching gained {luck_db:.2f} dB with no change, and the gains count from there."
        if not all(option.gain_proved for option in options):
            yield "The plan is not proved optimal. Where a gain is not proved, more effort might bring it too."
        if self._run.time_limit_hit:
            yield "The time limit cut the trials short."


def _best_first(trial: Trial) -> tuple[float, int, float]:
    """Of options with one level, the one with fewer changes, and then with less degradation left."""
    return -trial.standing.level_db, len(trial.edits), trial.standing.summary.excess_degradation_db or 0.0


def _worth_planning(found: Sequence[Trial], level_db: float) -> list[Trial]:
    """The best of each kind, and then the others."""
    ranked = sorted(_not_outdone(found), key=_best_first)
    kinds = [_kind(trial.edits) for trial in ranked]
    order = sorted(range(len(ranked)), key=lambda index: kinds[:index].count(kinds[index]))
    chosen = [ranked[index] for index in order[:_MOST_OPTIONS]]
    return (
        chosen[:-1]
        if len(chosen) == _MOST_OPTIONS and chosen[-1].standing.level_db < level_db + WORTHWHILE_DB
        else chosen
    )


def _not_outdone(trials: Sequence[Trial]) -> list[Trial]:
    """Leaves out those that gain no more than a part of them does."""

    def outdoes(one: Trial, other: Trial) -> bool:
        return _is_part_of(one, other) and one.standing.level_db + LEAST_GAIN_DB >= other.standing.level_db

    return [trial for trial in trials if not any(outdoes(one, trial) for one in trials)]


def _is_part_of(one: Trial, other: Trial) -> bool:
    """It is some of the other's changes, or a shorter step of the same change."""
    (first, *more), (second, *rest) = one.edits, other.edits
    if more or rest:
        return set(one.edits) < set(other.edits)
    return first.kind == second.kind and first.overlaps(second) and first.step < second.step


def _kind(edits: Sequence[Edit]) -> Kind:
    return edits[0].kind if len(edits) == 1 else "together"


def _description(edits: Sequence[Edit]) -> str:
    if len(edits) == 1:
        return edits[0].description
    steps = " ".join(f"({number}) {edit.description}" for number, edit in enumerate(edits, 1))
    return f"Make these {len(edits)} changes together: {steps}"
