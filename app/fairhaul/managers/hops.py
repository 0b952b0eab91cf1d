"""Retuning one hop, whose far end may be reachable only across that hop.

From the moment the far end is retuned until the near end follows, the far end may be silent. So the far end goes
first, and is read back only after both. What it was told is saved before it is told: after a crash, that is how
the way to it is found again.
"""

from collections.abc import Callable
from typing import Protocol, TypeVar

from fairhaul.managers.http import ManagerError, RefusedError
from fairhaul.managers.patience import keep_trying
from fairhaul.managers.readings import Reading
from fairhaul.managers.refits import refit
from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.sending import Sender
from fairhaul.managers.tuning import describe, satisfies
from fairhaul.schema.rollout import RadioChange, RolloutStep, Side, StepStatus

T = TypeVar("T")
_OTHER: dict[Side, Side] = {"before": "after", "after": "before"}
_STATUS_AT: dict[Side, StepStatus] = {"before": "rolled_back", "after": "done"}


class Journal(Protocol):
    """Where a step's state outlives the process. Either call raises if another worker has taken over."""

    def save_step(self, step: RolloutStep) -> None: ...

    def check_still_mine(self) -> None: ...


class Hop:
    """Moves a step's radios. Any call may be repeated after a crash, since it starts from what the radios say."""

    def __init__(self, client: RestconfClient, step: RolloutStep, journal: Journal) -> None:
        self._client = client
        self._step = step
        self._journal = journal
        self._sender = Sender(client, journal.check_still_mine)
        self._far = [radio for radio in step.radios if radio.end == "far"]
        self._near = [radio for radio in step.radios if radio.end == "near"]

    def tune_to(self, goal: Side) -> bool:
        """Bring both ends to `goal`, or failing that both to the other side. The step records which, and why."""
        step, status_on_entry = self._step, self._step.status
        try:
            self._move(goal)
            step.status = _STATUS_AT[goal]
            step.detail = None if goal == "after" else step.detail
        except ManagerError as error:
            step.detail = str(error)
            step.status = status_on_entry if step.sent_to_far_end is None else self._retreat(_OTHER[goal])
            self._journal.save_step(step)
            return False
        self._journal.save_step(step)
        return True

    def _retreat(self, side: Side) -> StepStatus:
        self._sender.wait_for_answers()
        try:
            self._move(side)
        except ManagerError as error:
            self._step.detail = f"{self._step.detail}. Putting the hop back failed too: {error}"
            return "stranded"
        return _STATUS_AT[side]

    def _move(self, side: Side) -> None:
        step = self._step
        last_sent = step.sent_to_far_end
        if last_sent is not None:
            self._regain_far_end(last_sent)
        live = self._patiently(lambda: {radio.address: self._read(radio) for radio in step.radios})
        if last_sent is None:
            self._refuse_foreign_changes(live)
            if side == "after":
                self._refuse_refits(live)
        step.status, step.sent_to_far_end = "retuning", side
        self._journal.save_step(step)
        for radio in self._far:
            try:
                self._sender.to_far_end(radio, live[radio.address], radio.tuning(side))
            except RefusedError:
                if radio is self._far[0]:
                    step.sent_to_far_end = last_sent
                raise
        for radio in self._near:
            self._sender.to_near_end(radio, live[radio.address], radio.tuning(side))
        if refusal := self._patiently(lambda: self._read_back(side)):
            step.sent_to_far_end = _OTHER[side]  # So the far end is looked for where it has stayed.
            raise refusal
        step.sent_to_far_end = None

    def _refuse_foreign_changes(self, live: dict[tuple[str, str], Reading]) -> None:
        for radio in self._step.radios:
            tuning = live[radio.address].tuning
            if not (satisfies(tuning, radio.before) or satisfies(tuning, radio.after)):
                raise RefusedError(f"{radio.label} is now on {describe(tuning)}, which somebody else has set")

    def _refuse_refits(self, live: dict[tuple[str, str], Reading]) -> None:
        """The check before a rollout leaves such hops out, but an earlier release may have made these steps."""
        for radio in self._step.radios:
            if (needed := refit(live[radio.address], radio.after)) and not needed.can_be_sent:
                raise RefusedError(f"{radio.label} does not say that it can change {needed.change}")

    def _regain_far_end(self, last_sent: Side) -> None:
        """Tune the near end to wherever the far end answers. If nowhere, leave it on the likelier side."""
        if self._client.glance(self._far[0]):
            return
        for side in (last_sent, _OTHER[last_sent]):
            self._tune_near_end(side)
            try:
                self._patiently(lambda: self._read(self._far[0]))
                return
            except ManagerError as error:
                silence = error
        self._tune_near_end(last_sent)
        raise silence

    def _tune_near_end(self, side: Side) -> None:
        live = self._patiently(lambda: [self._read(radio) for radio in self._near])
        for radio, reading in zip(self._near, live, strict=True):
            self._sender.to_near_end(radio, reading, radio.tuning(side))

    def _read_back(self, side: Side) -> RefusedError | None:
        """Raises while the hop is not on `side`. A refusal that came late is returned, as waiting will not help."""
        if refusal := self._sender.late_refusal():
            return refusal
        for radio in self._near + self._far:
            tuning, wanted = self._read(radio).tuning, radio.tuning(side)
            if not satisfies(tuning, wanted):
                raise ManagerError(f"{radio.label} reads back {describe(tuning)}, not {describe(wanted)}")
        return None

    def _read(self, radio: RadioChange) -> Reading:
        try:
            return self._client.read(radio)
        except ManagerError as error:
            raise ManagerError(f"{radio.label} cannot be read ({error})") from None

    def _patiently(self, attempt: Callable[[], T]) -> T:
        """Repeat `attempt` while it fails, for as long as a hop may take to come up."""
        return keep_trying(attempt, self._client.settings.settle_s)
