"""The stop rule and progress reports of one solve."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fairhaul.compiled import WORKING_CLOCK
from fairhaul.schema.plan import Progress

_REPORT_EVERY_S = 0.1


@dataclass
class Run:
    """Algorithms count their own work. They ask `stopped` between pieces of it, and then return the best they have."""

    time_limit_s: float
    on_progress: Callable[[Progress], None] | None = None
    cancelled: Callable[[], bool] | None = None
    time_limit_hit: bool = False
    was_cancelled: bool = False
    _started: float = field(default_factory=WORKING_CLOCK.now_s)
    _latest: Progress = field(default_factory=lambda: Progress(stage="", fraction=0))
    _reported_s: float = 0.0

    @property
    def elapsed_s(self) -> float:
        """Without the time spent on compiling and loading kernels."""
        return WORKING_CLOCK.now_s() - self._started

    def start_limit(self, share: float) -> None:
        """Leaves a share of the limit, counted from now."""
        self.time_limit_s = self.elapsed_s + share * self.time_limit_s

    def stopped(self) -> bool:
        self.was_cancelled = self.was_cancelled or (self.cancelled is not None and self.cancelled())
        self.time_limit_hit = self.time_limit_hit or self.elapsed_s > self.time_limit_s
        return self.was_cancelled or self.time_limit_hit

    def report(self, stage: str, fraction: float, level_db: float | None = None) -> None:
        """Tells the caller of a new stage at once, and of anything else a few times a second."""
        due = stage != self._latest.stage or self.elapsed_s - self._reported_s >= _REPORT_EVERY_S
        if self.on_progress is None or not due:
            return
        known = level_db is not None and np.isfinite(level_db)
        level_db = round(level_db, 2) if level_db is not None and known else self._latest.fair_level_db
        self._latest = Progress(stage=stage, fraction=max(fraction, self._latest.fraction), fair_level_db=level_db)
        self._reported_s = self.elapsed_s
        self.on_progress(self._latest)
