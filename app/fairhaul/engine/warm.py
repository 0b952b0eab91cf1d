"""Loads the kernels ahead of need, for a process that will solve many requests. A machine's first run compiles them.

Nothing has to call this: a kernel that is not loaded yet is loaded when it is first used, and the clock waits for it.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from fairhaul.radio.arrays import ints
from fairhaul.schema.plan import Progress
from fairhaul.schema.request import PlanRequest
from fairhaul.terrain.setting import terrain_folder


class _Stage(NamedTuple):
    purpose: str
    weight: int
    """In proportion to the time that it takes to compile."""
    load: Callable[[], None]


def _request(algorithm: str, objective: str = "sinr") -> PlanRequest:
    """A hub with more hops than it can keep clear, which takes the search and the prover to settle."""
    spokes = [{"id": f"S{n}", "lat": 50.01, "lon": 10.0 + n / 500} for n in range(3)]
    current = {"a_to_b_mhz": 17_728.0, "b_to_a_mhz": 17_784.0}
    topology = {
        "sites": [{"id": "hub", "lat": 50.0, "lon": 10.0}, *spokes],
        "links": [{"id": site["id"], "a": "hub", "b": site["id"], "current": current} for site in spokes],
        "satellite_terminals": [{"id": "T", "site": "hub", "current": {"frequency_mhz": 17_728.0}}],
    }
    parameters = {"algorithm": algorithm, "carriers": {"count": 2}, "effort": 0.1, "objective": objective}
    return PlanRequest.model_validate({"topology": topology, "parameters": parameters})


@cache
def warm_audit() -> None:
    """What audits, link budgets and candidates need, unless they are over terrain. It is a fifth of the whole."""
    from fairhaul.engine.inspection.deployment import Deployment
    from fairhaul.engine.inspection.link_budget import link_budget
    from fairhaul.engine.model.problem import problem_of
    from fairhaul.engine.solve import solve
    from fairhaul.network.network import resolve

    request = _request("as_is")
    link_budget(Deployment.of(request, solve(request)), link="S0")
    problem_of(resolve(request)).received_w(ints([0]), ints([1]))


@cache
def warm_terrain_kernels() -> None:
    from fairhaul.engine.model.problem import problem_of
    from fairhaul.engine.scene.propagation.audible import Audible
    from fairhaul.engine.scene.propagation.uses import list_uses
    from fairhaul.network.network import resolve
    from fairhaul.terrain.warm_up import warm_terrain

    warm_terrain()
    problem = problem_of(resolve(_request("as_is")))
    scene, uses = problem.scene, list_uses(problem.network)
    audible = Audible(uses[0].spans[0], uses, scene.mounts, scene.antennas, scene.catalogue)
    audible.gains_dbi(*audible.pairs(problem.parameters.propagation.time_percent, gas=True, always=0, most=100)[:2])


@cache
def _warm_far_field() -> None:
    from fairhaul.engine.model.far_field import add_up_with_bounds, plant
    from fairhaul.engine.model.problem import problem_of
    from fairhaul.network.network import resolve

    problem = problem_of(resolve(_request("as_is")))
    model, nobody = (problem.physics, problem.channels, problem.decisions), ints([])
    add_up_with_bounds(*model, plant(*model, ints([0])), nobody, problem.heard(nobody, nobody))


@cache
def _warm_algorithm(algorithm: str, objective: str = "sinr") -> None:
    from fairhaul.engine.solve import solve

    solve(_request(algorithm, objective))


@cache
def _warm_mends() -> None:
    from fairhaul.engine.mend.powers import warm_powers

    _warm_algorithm("fair", "degradation")
    warm_powers()


@cache
def _warm_hard_proofs() -> None:
    import fairhaul.engine.proof.cpsat  # noqa: F401
    from fairhaul.engine.proof.packing import warm_packer
    from fairhaul.engine.proof.shuffle import warm_shuffle

    warm_packer()
    warm_shuffle()


def warm_up(progress: Callable[[Progress], None] | None = None) -> None:
    """Every kernel and OR-Tools, those of an audit first. `progress` hears of each stage as it begins."""
    stages = [
        _Stage("audits", 20, warm_audit),
        *([_Stage("terrain", 30, warm_terrain_kernels)] if terrain_folder() else []),
        _Stage("large networks", 7, _warm_far_field),
        _Stage("the search", 65, partial(_warm_algorithm, "fair")),
        _Stage("mends", 35, _warm_mends),
        _Stage("the paper's algorithm", 5, partial(_warm_algorithm, "paper")),
        _Stage("hard proofs", 10, _warm_hard_proofs),
    ]
    done, whole = 0, sum(stage.weight for stage in stages)
    for stage in stages:
        if progress:
            progress(Progress(stage=f"compiling for {stage.purpose}", fraction=done / whole))
        stage.load()
        done += stage.weight
