"""From a request to a plan."""

from collections.abc import Callable

from fairhaul.engine.algorithms.as_is import as_is
from fairhaul.engine.algorithms.fair import fair, improve
from fairhaul.engine.algorithms.paper import paper
from fairhaul.engine.algorithms.spectrum import add_least_count, fewest_carriers, without_blaming_pins
from fairhaul.engine.algorithms.sum_rate import sum_rate
from fairhaul.engine.mend.mend import mend
from fairhaul.engine.model.menus import NoChannelError
from fairhaul.engine.model.problem import Problem, problem_of
from fairhaul.engine.outcome import NoPlanError, Outcome
from fairhaul.engine.refusals import no_channel
from fairhaul.engine.report.assemble import assemble
from fairhaul.engine.report.pattern_use import pattern_warnings
from fairhaul.engine.report.warnings import profile_warnings
from fairhaul.engine.run import Run
from fairhaul.errors import NoClimateError, TerrainError
from fairhaul.network.network import resolve
from fairhaul.network.setting import settings_for
from fairhaul.radio.arrays import Ints
from fairhaul.schema.parameters import Algorithm, Target
from fairhaul.schema.plan import Plan, PlanError, Progress
from fairhaul.schema.request import PlanRequest

ALGORITHMS: dict[Algorithm, Callable[[Problem, Run, Ints | None], Outcome]] = {
    "fair": fair,
    "paper": paper,
    "sum_rate": sum_rate,
    "as_is": as_is,
}


def solve(
    request: PlanRequest,
    *,
    start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Plans a checked request that holds its topology and vendor patterns.

    The search begins from `start` wherever that plan fits this request. Retunes still count from `current`.
    """
    run = Run(request.parameters.time_limit_s, progress, cancelled)
    run.report("preparing", 0.0)
    network = resolve(request)
    unplanned = {"topology_name": network.topology.name, "parameters": network.parameters}
    try:
        if request.parameters.target is not None:
            plan = _on_least_spectrum(request, request.parameters.target, run)
        else:
            problem = problem_of(network)
            options = None if start is None else problem.options_like(settings_for(network.topology, start))
            algorithm = mend if network.parameters.is_mend() else ALGORITHMS[request.parameters.algorithm]
            outcome = algorithm(problem, run, options)
            run.report("scoring", 0.95)
            plan = assemble(problem, outcome, run)
    except NoPlanError as raised:
        refusal = without_blaming_pins(request, raised, run)
        if refusal.carriers_help and request.parameters.target is None:
            add_least_count(request, refusal, run)
        status = "infeasible" if refusal.proved else "failed"
        said = {
            "assumptions": [*network.topology.assumptions, *network.inferred],
            "warnings": list(profile_warnings(network)),
        }
        plan = Plan.model_validate(unplanned | said | {"status": status, "error": refusal.error})
        plan.warnings += pattern_warnings(network, plan)
    except NoChannelError as error:
        plan = Plan.model_validate(unplanned | {"status": "infeasible", "error": no_channel(error.member).error})
    except (TerrainError, NoClimateError) as error:  # they were sound when the request was checked, perhaps elsewhere
        code = "terrain_unusable" if isinstance(error, TerrainError) else "no_climate"
        plan = Plan.model_validate(unplanned | {"status": "failed", "error": PlanError(code=code, detail=str(error))})
    else:
        plan.warnings += pattern_warnings(network, plan)
    return Plan.model_validate(unplanned | {"status": "cancelled"}) if run.was_cancelled else plan


def _on_least_spectrum(request: PlanRequest, target: Target, run: Run) -> Plan:
    assert request.topology is not None
    terminals = [terminal for terminal in request.topology.satellite_terminals if terminal.carriers is None]
    values = [value for t in terminals for value in (t.beam_gain_dbi, t.carrier_to_interference_db)]
    most = min([target.max_carriers, *(len(by_carrier) for by_carrier in values if isinstance(by_carrier, list))])
    found = fewest_carriers(request, request.parameters.carriers, 1, most, run)
    if found.bench is None:
        assert found.refusal is not None
        raise found.refusal
    return assemble(found.bench.search.problem, improve(found.bench, run), run, found.refusal)
