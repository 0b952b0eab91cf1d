"""A worker's hold on a rollout. Every write is fenced by it, so a worker that was declared dead stops."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sqlalchemy import update
from sqlalchemy.orm import Session

from fairhaul.errors import FairhaulError
from fairhaul.schema.rollout import RolloutStep
from fairhaul.store import rollouts
from fairhaul.store.base import new_id
from fairhaul.store.database import UNAVAILABLE, patiently, reading, writing
from fairhaul.store.rollouts import RolloutRow

T = TypeVar("T")
_LOOK_INTERVAL_S = 1.0


class ReplacedError(FairhaulError):
    """The rollout has ended, or another worker has it."""


class RolloutJournal:
    def __init__(self, rollout_id: str) -> None:
        self.rollout_id = rollout_id
        self._run_id = new_id()

    def claim(self) -> None:
        """Takes the rollout if it is active, also from another worker."""
        with writing() as session:
            row = rollouts.get_rollout(session, self.rollout_id, lock=True)
            if row.is_active:
                row.status, row.run_id = "running", self._run_id

    def read(self, look: Callable[[Session, RolloutRow], T]) -> T:
        def attempt() -> T:
            with reading() as session:
                return look(session, self._mine(session, lock=False))

        return patiently(attempt)

    def write(self, change: Callable[[Session, RolloutRow], T]) -> T:
        def attempt() -> T:
            with writing() as session:
                return change(session, self._mine(session, lock=True))

        return patiently(attempt)

    def row(self) -> RolloutRow:
        return self.read(lambda _, row: row)

    def update(self, **columns: object) -> None:
        self.write(lambda session, row: session.execute(update(RolloutRow).filter_by(id=row.id).values(columns)))

    def save_step(self, step: RolloutStep) -> None:
        self.write(lambda session, row: rollouts.update_step(session, row.id, step))

    def check_still_mine(self) -> None:
        """A hop may be down at this moment, so a database that is away is not waited for."""
        with suppress(*UNAVAILABLE), reading() as session:
            self._mine(session, lock=False)

    def wait_for_the_end(self) -> None:
        """Were this worker to return, DBOS would count the job as done, and not recover it if its successor died."""
        while patiently(self._is_running):
            time.sleep(_LOOK_INTERVAL_S)

    def _is_running(self) -> bool:
        with reading() as session:
            return rollouts.get_rollout(session, self.rollout_id).status == "running"

    def _mine(self, session: Session, *, lock: bool) -> RolloutRow:
        row = rollouts.get_rollout(session, self.rollout_id, lock=lock)
        if row.run_id != self._run_id:
            raise ReplacedError
        return row
