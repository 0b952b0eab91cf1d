"""Once each band has its level: the least sum of degradation, and no work that does not earn its price."""

from dataclasses import dataclass

import numpy as np

from fairhaul.engine.mend.mending import Mending, Tuned
from fairhaul.engine.steps.exact import Exact
from fairhaul.engine.steps.fewest_retunes import minimize_work
from fairhaul.engine.steps.floors import Floors
from fairhaul.engine.steps.idle_retunes import take_back_idle_retunes
from fairhaul.engine.steps.least_degradation import (
    RETUNE_PRICE_DB,
    lower_degradation,
    raise_rates_of_moved,
    total_excess_db,
    work_price_db,
)
from fairhaul.engine.steps.legal import Workbench
from fairhaul.radio.arrays import Bools, Floats

_MOST_TRIES = 3
"""For one search whose channels turn out to need more power than the levels allow."""
_SHARE_EACH = 0.5
"""Of a search's usual work."""


@dataclass(frozen=True)
class Relief:
    mending: Mending
    floors_db: Floats
    """For each path, the level of its band."""
    ceiling_w: Floats
    """For each tuning, a little more interference than that level allows. No step may pass it."""
    essential: Bools
    """Under a cap on power changes, the paths whose lower powers hold those levels."""

    def of(self, best: Tuned) -> Tuned:
        """The channels are searched at fixed powers, and the powers then follow them."""
        least = best
        if self.mending.max_power_changes is not None:  # the changes that the level did not need are free again
            least = self.mending.tuned(best.assignment, self.essential, self.ceiling_w)
            least = least if self.mending.is_legal(least, self.ceiling_w) else best
        if not least.cut_db.any():
            return self._without_idle_retunes(self._better(least, self._searched(least, 1.0)))
        # The least powers show which retunes no power can replace. Many of them then gain too little to be ordered,
        # and a second search makes up for those.
        best = self._gentlest(least)
        best = self._better(best, self._searched(least, _SHARE_EACH))
        return self._without_idle_retunes(self._better(best, self._searched(best, _SHARE_EACH)))

    def _bench(self, tuned: Tuned, holding: Bools) -> tuple[Workbench, Floors]:
        """The paths that are `holding` may not come to need more power. The others can have it if they do."""
        limit_w = np.minimum(self.ceiling_w, self.mending.own_limits_w(tuned.cut_db * holding))
        bench = self.mending.bench(tuned.assignment, tuned.cut_db, limit_w)
        floors = Floors(bench.search, float(self.floors_db.min()))
        floors.floors_db[:] = np.minimum(self.floors_db, tuned.scores_db)
        return bench, floors

    def _searched(self, tuned: Tuned, share: float) -> Tuned | None:
        """None if it finds no plan within the ceilings."""
        if self.mending.run.stopped():
            return None
        mending, holding = self.mending, self.mending.essential(tuned, self.ceiling_w)
        for _ in range(_MOST_TRIES):
            bench, floors = self._bench(tuned, holding)
            minimize_work(bench, floors, retunes=mending.problem.max_retunes is not None)
            exact = Exact.if_small(floors, mending.orientation, mending.run)
            if not (exact and exact.lower_degradation(RETUNE_PRICE_DB)):
                lower_degradation(floors, mending.run, share)
                floors.secure()
            found = mending.tuned(floors.secured, self.essential, self.ceiling_w)
            if mending.is_legal(found, self.ceiling_w):
                return self._gentlest(found)
            holding |= found.cut_db < tuned.cut_db
            if mending.run.stopped():
                break
        return None

    def _without_idle_retunes(self, tuned: Tuned) -> Tuned:
        """A retune that stays must earn its price beside the powers that do, and the other way round."""
        mending = self.mending
        while not mending.run.stopped():
            _, floors = self._bench(tuned, tuned.cut_db > 0)
            raise_rates_of_moved(floors)
            take_back_idle_retunes(floors, mending.run)
            if (floors.secured == tuned.assignment).all():
                break
            before, tuned = tuned, self._gentlest(mending.scored(floors.secured, tuned.cut_db))
            if (tuned.cut_db == before.cut_db).all():
                break
        return tuned

    def _gentlest(self, tuned: Tuned) -> Tuned:
        """With only the power changes that earn their price."""
        if not tuned.cut_db.any():
            return tuned
        mending, powers = self.mending, self.mending.powers(tuned.assignment)
        ceiling_w = self.ceiling_w[mending.problem.tunings(tuned.assignment)]
        cut_db = powers.fewer(tuned.cut_db, ceiling_w, RETUNE_PRICE_DB, None, np.zeros_like(self.essential))
        gentler = mending.scored(tuned.assignment, powers.gentlest(cut_db, ceiling_w))
        return gentler if mending.is_legal(gentler) else tuned

    def _better(self, one: Tuned, other: Tuned | None) -> Tuned:
        return one if other is None else min(one, other, key=self._priced_db)

    def _priced_db(self, tuned: Tuned) -> float:
        problem = self.mending.problem
        excess_db = total_excess_db(problem, problem.tunings(tuned.assignment), tuned.load_w)
        powers_db = RETUNE_PRICE_DB * self.mending.power_changes(tuned.cut_db)
        return excess_db + work_price_db(problem, tuned.assignment) + powers_db
