"""Getting one change into one radio, through locks, errors and silence.

The two ends need different care. Until the far end has moved, the hop is up and giving up costs nothing. From then on
it is down until the near end follows, and nothing else can mend it.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from fairhaul.managers.http import BusyError, FailedError, ManagerError, NoAnswerError, RefusedError
from fairhaul.managers.patience import keep_trying
from fairhaul.managers.readings import Reading
from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.tuning import satisfies
from fairhaul.schema.rollout import HopRadio, RadioTuning


class Sender:
    """Serves one hop. `before_each_write` raises if this worker may no longer write."""

    def __init__(self, client: RestconfClient, before_each_write: Callable[[], None]) -> None:
        self._client = client
        self._settings = client.settings
        self._before_each_write = before_each_write
        self._unanswered: list[tuple[HopRadio, Future[None]]] = []

    def to_far_end(self, radio: HopRadio, live: Reading, wanted: RadioTuning) -> None:
        """Returns once the radio has the change, or has fallen silent. `RefusedError` means that it is unchanged."""
        try:
            keep_trying(lambda: self._try_far_end(radio, live, wanted), self._settings.retry_s, BusyError)
        except RefusedError as error:
            raise _refusal(radio, error) from None

    def to_near_end(self, radio: HopRadio, live: Reading, wanted: RadioTuning) -> None:
        """Tries again after any failure, even one that does not look as if it will pass."""
        try:
            keep_trying(lambda: self._try_near_end(radio, live, wanted), self._settings.retry_s)
        except (RefusedError, FailedError) as error:
            raise _refusal(radio, error) from None
        except ManagerError as error:
            raise _not_taken(radio, error) from None

    def late_refusal(self) -> RefusedError | None:
        """The refusal of a change whose answer was not waited for, if one has come since."""
        for radio, answer in self._unanswered:
            if answer.done() and isinstance(error := answer.exception(), RefusedError):
                return _refusal(radio, error)
        return None

    def wait_for_answers(self) -> None:
        """Call it before sending anything contrary, which a change that is still on its way would undo."""
        wait([answer for _, answer in self._unanswered])
        self._unanswered.clear()

    def _try_far_end(self, radio: HopRadio, live: Reading, wanted: RadioTuning) -> None:
        self._before_each_write()
        answer = _in_background(lambda: self._client.merge(radio, live.change_to(wanted)))
        # A radio that takes the change cuts off its own answer. One that is only slow can still be read.
        while not wait([answer], self._settings.follow_s).done:
            if not self._is_seen_unchanged(radio, wanted) and not answer.done():
                self._unanswered.append((radio, answer))
                return
        try:
            answer.result()
        except FailedError as error:
            # A controller also reports a failure when the radio's answer was cut off.
            if self._is_seen_unchanged(radio, wanted):
                raise RefusedError(str(error)) from None
        except NoAnswerError as error:
            self._wait_for_late_change(radio, wanted, error)

    def _wait_for_late_change(self, radio: HopRadio, wanted: RadioTuning, cause: ManagerError) -> None:
        def look() -> None:
            if self._is_seen_unchanged(radio, wanted):
                raise _not_taken(radio, cause)

        keep_trying(look, self._settings.settle_s)

    def _try_near_end(self, radio: HopRadio, live: Reading, wanted: RadioTuning) -> None:
        self._before_each_write()
        try:
            self._client.merge(radio, live.change_to(wanted))
        except (FailedError, NoAnswerError):
            reading = self._client.glance(radio)
            if reading is None or not satisfies(reading.tuning, wanted):
                raise

    def _is_seen_unchanged(self, radio: HopRadio, wanted: RadioTuning) -> bool:
        reading = self._client.glance(radio)
        return reading is not None and not satisfies(reading.tuning, wanted)


def _refusal(radio: HopRadio, cause: BaseException) -> RefusedError:
    return RefusedError(f"{radio.label} refused the change ({cause})")


def _not_taken(radio: HopRadio, cause: ManagerError) -> NoAnswerError:
    return NoAnswerError(f"{radio.label} did not take the change ({cause})")


def _in_background(work: Callable[[], None]) -> Future[None]:
    future: Future[None] = Future()

    def run() -> None:
        try:
            work()
            future.set_result(None)
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="far-end", daemon=True).start()
    return future
