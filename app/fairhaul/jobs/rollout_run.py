"""One worker's run of a rollout: check, move the hops, take stock. It may start from any saved state."""

import logging

from sqlalchemy.orm import Session

from fairhaul.jobs.rollout_endings import finish, finish_with
from fairhaul.jobs.rollout_journal import RolloutJournal
from fairhaul.jobs.rollout_way import choose_order
from fairhaul.jobs.solver_pool import PoolClosedError
from fairhaul.jobs.workflows import launched
from fairhaul.managers.aftermath import take_stock
from fairhaul.managers.hops import Hop
from fairhaul.managers.preparation import Preparation, drift, prepare
from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.settings import NetBoxManager, RestconfManager, get_integrations
from fairhaul.managers.write_back import write_back
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.rollout import RadioMismatch, RolloutError, RolloutStep, Side
from fairhaul.store import rollouts
from fairhaul.store.rollouts import RolloutRow

_log = logging.getLogger(__name__)


class WorkerStoppingError(Exception):
    """This process is stopping, and no hop is half done."""


class RolloutRun:
    def __init__(self, journal: RolloutJournal) -> None:
        self._journal = journal
        self._client = RestconfClient(get_integrations().manager(RestconfManager, journal.row().manager))
        plan_json, request_json = journal.read(lambda _, row: (row.plan_document, row.request_document))
        assert plan_json is not None and request_json is not None
        self._plan, self._request = Plan.model_validate_json(plan_json), PlanRequest.model_validate_json(request_json)
        assert self._request.topology is not None
        self._topology = self._request.topology
        self._steps = journal.read(lambda session, row: rollouts.load_steps(session, row.id))

    def run(self) -> None:
        if not self._journal.row().is_checked:
            if self._steps:
                self._check_again()
            elif not self._check():
                return
        if (row := self._journal.row()).is_checked and row.goal == "after":
            self._roll_forward()
        if self._journal.row().goal == "before":
            self._roll_back()
        self._take_stock()

    def _check(self) -> bool:
        """Returns whether the rollout goes on. A dry run ends here, with the verdict that the real one would get."""
        found = prepare(self._client, self._plan, self._topology)
        if found.steps and not found.mismatches:
            try:
                choose_order(found, self._plan, self._request)
            except PoolClosedError:
                raise WorkerStoppingError from None
        self._steps = found.steps
        return self._journal.write(lambda session, row: _store_preparation(session, row, found, self._plan))

    def _check_again(self) -> None:
        mismatches = drift(self._client, self._plan, self._topology, self._steps)
        error = _mismatch_error(mismatches).model_dump() if mismatches else None
        self._journal.update(is_checked=not error, error=error, mismatches=[item.model_dump() for item in mismatches])

    def _roll_forward(self) -> None:
        for step in self._steps:
            if step.status == "done":
                continue
            if self._is_cancelled_before(step):
                return
            if not self._tune(step, "after"):
                # Behind a stranded hop nothing can be reached, and somebody has to look before more hops go down.
                turns_back = self._journal.row().on_failure == "roll_back" and step.status != "stranded"
                self._journal.update(error=_step_error(step), goal="before" if turns_back else "after")
                return

    def _roll_back(self) -> None:
        """The last first. One hop that cannot be put back does not keep the others from it."""
        for step in reversed(self._steps):
            if step.status in ("pending", "rolled_back"):
                continue
            if self._is_cancelled_before(step):
                return
            if not self._tune(step, "before"):
                self._journal.update(error=self._journal.row().error or _step_error(step))

    def _is_cancelled_before(self, step: RolloutStep) -> bool:
        """A hop that a crash left half done is seen to first."""
        if step.status == "retuning":
            return False
        if self._journal.row().cancel_requested:
            error = RolloutError(code="cancelled", detail=f"cancelled before link {step.link!r}")
            self._journal.update(error=error.model_dump())
            return True
        if not launched.is_set():
            raise WorkerStoppingError
        return False

    def _tune(self, step: RolloutStep, goal: Side) -> bool:
        arrived = Hop(self._client, step, self._journal).tune_to(goal)
        details = {"link": step.link, "status": step.status, "reason": None if arrived else step.detail}
        _log.log(logging.INFO if arrived else logging.WARNING, "rollout step ended", extra=details)
        return arrived

    def _take_stock(self) -> None:
        aftermath = take_stock(self._client, self._plan, self._topology, self._steps)
        if name := self._journal.row().write_back_manager:
            result = write_back(name, get_integrations().manager(NetBoxManager, name), aftermath.outcome.radios)
            self._journal.update(write_back=result.model_dump())
        self._journal.write(lambda session, row: finish_with(session, row, aftermath, self._plan, self._request))


def _store_preparation(session: Session, row: RolloutRow, found: Preparation, plan: Plan) -> bool:
    rollouts.replace_steps(session, row.id, found.steps)
    row.mismatches = [mismatch.model_dump() for mismatch in found.mismatches]
    row.manual_changes, row.warnings = found.manual_changes, found.warnings
    if found.mismatches:
        row.error = _mismatch_error(found.mismatches).model_dump()
    elif found.manual_changes and not row.accept_manual_changes:
        detail = (
            "the plan needs the manual_changes, which a controller cannot make alone: set accept_manual_changes, "
            "or plan again with each link in its own band and duplex spacing, terminals pinned, "
            "power 'stated' and polarization.mode 'fixed'"
        )
        row.error = RolloutError(code="manual_changes", detail=detail).model_dump()
    elif plan.parameters.is_live() and all(event["action"] != "accept_outages" for event in row.history):
        row.error = _outage_error(found.steps)
    row.is_checked = not (row.error or row.dry_run)
    if not row.is_checked:
        finish(session, row, "failed" if row.error else "succeeded")
    return row.is_checked


def _outage_error(steps: list[RolloutStep]) -> dict[str, str] | None:
    if harmful := [step.link for step in steps if step.takes_down]:
        cause = f"retuning link {harmful[0]!r} would take down a working link or terminal"
    elif any(step.worst_receiver is None for step in steps):
        cause = "the steps could not be scored, so one of them may take down a working link"
    else:
        return None
    detail = f"{cause}: read the warnings, and then set accept_outages or plan again"
    return RolloutError(code="outages", detail=detail).model_dump()


def _mismatch_error(mismatches: list[RadioMismatch]) -> RolloutError:
    more = f" (and {len(mismatches) - 1} more under mismatches)" if len(mismatches) > 1 else ""
    return RolloutError(code="live_mismatch", detail=mismatches[0].detail + more)


def _step_error(step: RolloutStep) -> dict[str, str]:
    return RolloutError(code="step_failed", detail=f"link {step.link!r}: {step.detail}").model_dump()
