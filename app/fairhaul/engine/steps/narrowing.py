"""Moves the level and the bound towards each other, where asking for a slightly higher level has settled nothing."""

from typing import NamedTuple

from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.steps.attempt import LONGEST_ROUND
from fairhaul.engine.steps.bracket import WORK_PER_ROUND, Bracket, round_down
from fairhaul.engine.steps.persist import persist
from fairhaul.radio.arrays import ints

_CLOSE_GAP_DB = 0.5
"""A gap this small changes no decision, so it gets the thorough pass only with extra effort."""
_FIRST_RISE_DB, _RISE_GROWTH = 0.5, 3.0
_MOST_OPEN = 4
"""Once there is a bound, a pass also ends after so many levels were left open. Those cost the most."""
_FINEST_SPAN_DB = 0.15
"""Beside a level that was left open, another try this close would be left open too."""
_PRESS_WORK, _PRESS_SHARE = 1.2e9, 0.15
"""For the search alone where the gap stays wide, and the share of that for one step."""
_FIRST_PRESS_DB, _FINEST_PRESS_DB, _PRESS_GROWTH, _PRESS_SHRINK = 0.2, 0.04, 1.3, 0.5


class _Pass(NamedTuple):
    each_level: float
    in_all: float
    once_close: float
    """These three are work."""
    bound_first: bool
    """The search has had its turn, so levels under an open one are asked last."""


_QUICK_PASS, _THOROUGH_PASS = _Pass(6e7, 2e8, 1e8, False), _Pass(5e8, 2e9, 8e8, True)


def narrow(bracket: Bracket, thorough: bool) -> None:
    _make_pass(bracket, _QUICK_PASS)
    if not thorough:
        return
    if is_wide(bracket):
        _press(bracket)
    if bracket.effort > 1 or is_wide(bracket):
        _make_pass(bracket, _THOROUGH_PASS)


def is_wide(bracket: Bracket) -> bool:
    return not bracket.is_optimal and bracket.bound_db - bracket.level_db > _CLOSE_GAP_DB


def _make_pass(bracket: Bracket, allowed: _Pass) -> None:
    """Closes in on the best level from both sides. Levels far from it are easy to refute, or to reach."""
    spent, rise_db, open_db, effort = 0.0, _FIRST_RISE_DB, list[float](), bracket.effort
    while not bracket.run.stopped() and not bracket.is_optimal:
        work = (allowed.in_all if is_wide(bracket) else allowed.once_close) * effort - spent
        bracket.report()
        level_db = _next_level(bracket, rise_db, open_db, allowed.bound_first)
        if level_db is None or work <= 0 or (bracket.refuted and len(open_db) >= _MOST_OPEN):
            return
        hint = bracket.refuted[1].core if bracket.refuted else ints([])
        budget_w, reached_db = bracket.problem.budgets_w(level_db), bracket.level_db
        verdict = persist(bracket.search, bracket.prover, budget_w, min(work, allowed.each_level * effort), hint)
        bracket.take(level_db, verdict)
        spent += verdict.work + WORK_PER_ROUND
        if verdict.status == SOLVED and bracket.level_db > reached_db:
            bracket.climb()
        elif verdict.status != REFUTED:
            open_db.append(level_db)
        rise_db *= _RISE_GROWTH


def _next_level(bracket: Bracket, rise_db: float, open_db: list[float], bound_first: bool) -> float | None:
    """Rises until a level is refuted. Then halves the span over the open levels, or the one under them."""
    open_db = [level_db for level_db in open_db if bracket.level_db < level_db < bracket.bound_db]
    highest_db = max(open_db, default=bracket.level_db)
    over, under = (highest_db, bracket.bound_db), (bracket.level_db, min(open_db, default=bracket.level_db))
    if bracket.refuted is None:
        if highest_db < bracket.ceiling_db:
            return min(round_down(highest_db + rise_db), bracket.ceiling_db)
        spans = [under]
    elif not open_db:
        return max(round_down(sum(over) / 2), bracket.proving_db)
    else:
        spans = [over, under] if bound_first else sorted([under, over], key=lambda span: span[0] - span[1])
    return next((round_down((low + high) / 2) for low, high in spans if high - low > _FINEST_SPAN_DB), None)


def _press(bracket: Bracket) -> None:
    """Gives all the work to the search. In an even mesh the level grows with that, and no subset helps."""
    search, step_db, work = bracket.search, _FIRST_PRESS_DB, _PRESS_WORK * bracket.effort
    enough = search.whole_work + work
    while search.whole_work < enough and step_db > _FINEST_PRESS_DB and is_wide(bracket) and not bracket.run.stopped():
        bracket.report()
        search.forget()
        search.hold_to(bracket.problem.budgets_w(bracket.level_db + step_db), refit=True)
        reached = search.settle(min(_PRESS_SHARE * work, LONGEST_ROUND))
        if reached:
            bracket.keep()
        step_db *= _PRESS_GROWTH if reached else _PRESS_SHRINK
    search.hold_to(bracket.problem.limit_w)
    search.adopt(bracket.best)
