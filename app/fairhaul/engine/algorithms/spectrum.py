"""The fewest carriers on which a legal plan exists. A target makes its budgets part of what is legal."""

from dataclasses import dataclass
from itertools import pairwise

from fairhaul.engine.model.menus import NoChannelError
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.model.sides import find_sides
from fairhaul.engine.outcome import NoPlanError
from fairhaul.engine.refusals import no_channel
from fairhaul.engine.run import Run
from fairhaul.engine.steps.legal import Workbench, find_legal, undecided
from fairhaul.engine.wording import counted_carriers
from fairhaul.network.network import resolve
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.request import PlanRequest

_FRACTION = 0.1
"""Of a solve's progress."""


@dataclass
class Fewest:
    count: int = 0
    bench: Workbench | None = None
    """Holds a legal plan on `count` carriers. None if no count that was tried has one."""
    refusal: NoPlanError | None = None
    """Why one carrier fewer, or else the most that were tried, gave no plan."""


@dataclass(frozen=True)
class _Failure:
    refusal: NoPlanError
    nodes: int
    """Of the high/low rule. They get fewer when added carriers join two ranges into one."""

    def rules_out_down_to(self, lower: "_Failure") -> bool:
        """A plan on K carriers is one on K + 1 too, unless the high/low rule asks more there."""
        return self.nodes == lower.nodes and self.refusal.spare in (None, lower.refusal.spare)

    @property
    def final(self) -> bool:
        return self.refusal.proved and not self.refusal.carriers_help and self.refusal.error.code != "too_few_retunes"


def fewest_carriers(request: PlanRequest, carriers: Carriers, low: int, high: int, run: Run) -> Fewest:
    """Looks from `low` to `high` in growing strides, and bisects every stride that may have passed over a plan."""
    found, failures = Fewest(), dict[int, _Failure]()
    while count := _next_count(failures, found.count, low, min(high, carriers.most)):
        if run.stopped() and failures:
            found.refusal = undecided(run)
            return found
        run.report(f"trying {counted_carriers(carriers.with_count(count))}", _FRACTION)
        parameters = request.parameters.model_copy(update={"carriers": carriers.with_count(count)})
        try:
            problem = problem_of(resolve(request.model_copy(update={"parameters": parameters})))
        except NoChannelError as error:
            failures[count] = _Failure(no_channel(error.member), 0)
            continue
        try:
            found.bench, found.count = find_legal(problem, run), count
            failures = {failed: failure for failed, failure in failures.items() if failed < count}
        except NoPlanError as refusal:
            failures[count] = _Failure(refusal, len(find_sides(problem).node_place))
    found.refusal = failures[max(failures)].refusal if failures else None
    return found


def _next_count(failures: dict[int, _Failure], enough: int, low: int, high: int) -> int:
    """0 if there is none left to try. `enough` is the least count with a plan so far, or 0."""
    if not failures:
        return 0 if enough or low > high else low
    for lower, upper in pairwise(sorted(failures)):
        if upper - lower > 1 and not failures[upper].rules_out_down_to(failures[lower]):
            return (lower + upper) // 2
    failed = max(failures)
    if enough:
        return (failed + enough) // 2 if enough - failed > 1 else 0
    return 0 if failed == high or failures[failed].final else min(2 * failed - low + 2, high)


def without_blaming_pins(request: PlanRequest, refusal: NoPlanError, run: Run) -> NoPlanError:
    """Pins are not the cause if the network has no plan without them either."""
    assert request.topology is not None
    error, topology = refusal.error, request.topology
    named = [link.pinned for link in topology.links if link.id in error.links]
    named += [terminal.pinned for terminal in topology.satellite_terminals if terminal.id in error.terminals]
    if error.code != "pins_conflict" or all(named):
        return refusal
    loose = {
        field: [member.model_copy(update={"pinned": False}) for member in getattr(request.topology, field)]
        for field in ("links", "satellite_terminals")
    }
    parameters = request.parameters.model_copy(update={"max_retunes": None})
    try:
        unpinned = {"topology": request.topology.model_copy(update=loose), "parameters": parameters}
        find_legal(problem_of(resolve(request.model_copy(update=unpinned))), run)
    except NoPlanError as deeper:
        return deeper if deeper.proved and deeper.error.code.startswith(("too_few", "too_many")) else refusal
    return refusal


def add_least_count(request: PlanRequest, refusal: NoPlanError, run: Run) -> None:
    """Adds to a refusal how many carriers would do."""
    carriers = request.parameters.carriers
    assert carriers.count is not None
    if carriers.centres_mhz is not None or carriers.preset is not None:  # a closed list: suppose that it goes on
        spacing_mhz, first_mhz = carriers.duplex_spacing_mhz, min(carriers.centres())
        raster = {"first_centre_mhz": first_mhz, "step_mhz": carriers.step_mhz, "duplex_spacing_mhz": spacing_mhz}
        carriers = Carriers.model_validate({"count": carriers.count, "bandwidth_mhz": carriers.width_mhz} | raster)
    found = fewest_carriers(request, carriers, (carriers.count or 0) + 1, carriers.most, run)
    if found.bench is None:
        return
    enough = counted_carriers(carriers.with_count(found.count))
    if found.refusal is None or found.refusal.proved:
        refusal.error.least_carriers = found.count
        refusal.error.detail += f" The least that would do is {enough}."
    else:
        refusal.error.detail += f" {enough} would do; one fewer was not ruled out."
