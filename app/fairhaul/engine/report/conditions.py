"""What a plan assumes about terrain and weather, beyond what its input gives."""

from collections.abc import Iterator, Sequence

from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.model.problem import Problem
from fairhaul.radio.arrays import Bools
from fairhaul.schema.assumption import Assumed, Assumption, Assumptions
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Link, Terminal

_Condition = tuple[str, Assumed, str, Sequence[Link | Terminal]]
"""A field, its value, the basis for it, and who takes it."""
_DEFAULT = "the default"


def conditions_of(problem: Problem) -> list[Assumption]:
    assumed = Assumptions()
    for field, value, basis, takers in (*_of_terrain(problem), *_of_climate(problem), *_of_targets(problem)):
        for taker in takers:
            assumed.add(field, value, basis, taker.id, "links" if isinstance(taker, Link) else "terminals")
    return assumed.listed()


def _members(problem: Problem) -> list[Link | Terminal]:
    return [*problem.topology.links, *problem.topology.satellite_terminals]


def _of_terrain(problem: Problem) -> Iterator[_Condition]:
    if problem.scene.land is None:
        return
    from fairhaul.radio.p452.conditions import Weather
    from fairhaul.terrain.course import LEAST_MAST_M, STEP_M

    weather, members = Weather(problem.parameters.propagation.time_percent), _members(problem)
    if weather.time_percent == Parameters().propagation.time_percent:
        yield "propagation.time_percent", weather.time_percent, "the usual share for long-term interference", members
    air = f"ΔN {weather.refractivity_lapse_n_km:g}, N0 {weather.sea_level_refractivity_n:g}"
    model = f"inland ground with no clutter, every {STEP_M:g} m; horizontal polarisation; {air}"
    masts = f"antennas at least {LEAST_MAST_M:g} m above the ground"
    yield "propagation.terrain", f"{model}; {masts}", "ITU-R P.452-18 in clear air", members


def _of_climate(problem: Problem) -> Iterator[_Condition]:
    propagation, topology = problem.parameters.propagation, problem.topology
    if propagation.climate is None:
        if propagation.dn1 is not None and propagation.roughness_m is None:
            yield "propagation.roughness_m", "unknown", "the quick method of ITU-R P.530 needs none", topology.links
        return
    links, dishes = problem.kind == LINK, problem.kind == TERMINAL
    takers: dict[str, tuple[Bools, Sequence[Link | Terminal]]] = {
        "rain_rate_mm_h": (links | dishes, _members(problem)),
        "rain_height_m": (dishes, topology.satellite_terminals),
        "dn1": (links, topology.links),
        "roughness_m": (links, topology.links),
    }
    for field, (paths, members) in takers.items():
        if getattr(propagation, field) is None and members:
            values = problem.needs.outages.climate[field][paths].round(1)
            value = float(values[0]) if values.min() == values.max() else f"{values.min():g} to {values.max():g}"
            yield f"propagation.{field}", value, "ITU's maps, at the middle of each path", members


def _of_targets(problem: Problem) -> Iterator[_Condition]:
    parameters, members = problem.parameters, _members(problem)
    if not parameters.asks_availability():
        return
    defaults, propagation = Parameters(), parameters.propagation
    if parameters.availability_percent == defaults.availability_percent:
        unstated = [member for member in members if member.availability_percent is None]
        yield "availability_percent", parameters.availability_percent, _DEFAULT, unstated
    if parameters.demand_mbps is None:
        unstated = [member for member in members if member.demand_mbps is None]
        yield "demand_mbps", "that of the most robust mode", "no demand is given", unstated
    if propagation.climate is None and propagation.rain_rate_mm_h is None:
        yield "propagation.rain_rate_mm_h", 0.0, "none is given, so only multipath counts", members
    if propagation.climate is None and propagation.dn1 is None:
        yield "propagation.dn1", "no multipath", "none is given, so only rain counts", problem.topology.links
    for field in ("power_range_db", "interference_margin_db") if parameters.power == "least" else ():
        if (value := getattr(parameters.radio, field)) == getattr(defaults.radio, field):
            yield f"radio.{field}", value, _DEFAULT, [link for link in problem.topology.links if not link.pinned]
