"""Loads the kernels, compiling them on a machine's first run, so that no request has to."""

from functools import cache

from fairhaul.schema.request import PlanRequest
from fairhaul.terrain.setting import terrain_folder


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
def warm_kernels() -> None:
    from fairhaul.engine.inspection.deployment import Deployment
    from fairhaul.engine.inspection.link_budget import link_budget
    from fairhaul.engine.proof.packing import warm_packer
    from fairhaul.engine.proof.shuffle import warm_shuffle
    from fairhaul.engine.solve import solve

    link_budget(Deployment.of(_request("as_is"), solve(_request("as_is"))), link="S0")
    for request in (_request("fair"), _request("fair", "degradation"), _request("paper")):
        solve(request)
    warm_packer()
    warm_shuffle()


@cache
def warm_terrain_kernels() -> None:
    from fairhaul.engine.model.problem import build_problem
    from fairhaul.engine.scene.propagation.audible import Audible
    from fairhaul.engine.scene.propagation.uses import list_uses
    from fairhaul.terrain.warm_up import warm_terrain

    warm_terrain()
    problem = build_problem(_request("as_is"))
    scene, uses = problem.scene, list_uses(problem.topology, problem.parameters)
    audible = Audible(uses[0].spans[0], uses, scene.mounts, scene.antennas, scene.catalogue)
    audible.gains_dbi(*audible.pairs(problem.parameters.propagation.time_percent, gas=True, always=0, most=100)[:2])


def warm_up() -> None:
    """The kernels and OR-Tools, for a process that will solve many requests."""
    import fairhaul.engine.proof.cpsat  # noqa: F401

    warm_kernels()
    if terrain_folder():
        warm_terrain_kernels()
