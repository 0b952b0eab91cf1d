"""A request, compiled: the one thing that algorithms, the prover and the evaluator all work on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhaul.engine.model.channels import Channel, Channels, tabulate
from fairhaul.engine.model.decisions import Decisions, join, tunings_of
from fairhaul.engine.model.menus import MAX_MEMBERS, Menus
from fairhaul.engine.model.objective import LINK, STATION, Objective, build_objective
from fairhaul.engine.model.paths import Path, list_paths
from fairhaul.engine.model.physics import Physics, fill_received_w
from fairhaul.engine.model.rules import Rivals, changed_tunings, count_retunes, find_rivals, self_consistent
from fairhaul.engine.model.scene import build_physics
from fairhaul.engine.model.signals import Signals, build_signals
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, ints
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import ExternalStation, Link, Terminal, Topology

Assignment = Ints
"""The chosen option of each variable."""


@dataclass(frozen=True)
class Problem:
    topology: Topology
    parameters: Parameters
    paths: list[Path]
    places: list[str]
    on_offer: list[Channel]
    channels: Channels
    decisions: Decisions
    physics: Physics
    signals: Signals
    objective: Objective
    rivals: Rivals
    usable: Bools
    """For each option: it breaks no rule by itself."""
    limit_w: Floats
    """For each tuning: interference that no legal plan exceeds, such as a protected station's."""
    current_mhz: Floats
    """For each path, or NaN."""
    changed: Bools
    """For each tuning: it differs from the current one."""
    retunes: Ints
    """For each tuning: what it adds to the count of retunes."""
    max_retunes: int | None

    @property
    def variable_count(self) -> int:
        return len(self.decisions.first_option) - 1

    @cached_property
    def live(self) -> Bools:
        """For each path: it has a current frequency."""
        return ~np.isnan(self.current_mhz)

    @cached_property
    def kind(self) -> Ints:
        """LINK, TERMINAL or STATION, for each path."""
        return self.objective.kind[self.decisions.first_tuning[:-1]]

    @cached_property
    def own_w(self) -> Floats:
        """[option, member]: what a path receives from the other paths of its own variable."""
        tunings = self.decisions.option_tunings
        total_w = np.zeros(tunings.shape)
        for member in range(MAX_MEMBERS):
            for other in range(MAX_MEMBERS):
                both = np.flatnonzero((tunings[:, member] >= 0) & (tunings[:, other] >= 0) & (member != other))
                total_w[both, member] += self.received_w(tunings[both, other], tunings[both, member])
        return total_w

    @cached_property
    def option_retunes(self) -> Ints:
        tunings = self.decisions.option_tunings
        return ints((self.retunes[tunings] * (tunings >= 0)).sum(axis=1))

    def tunings(self, assignment: Assignment) -> Ints:
        """The tuning of each path."""
        return tunings_of(self.decisions, assignment)

    def received_w(self, tx_tunings: Ints, rx_tunings: Ints) -> Floats:
        """The interference from each tuning into the one beside it."""
        power_w = np.empty(len(tx_tunings))
        fill_received_w(self.physics, self.channels, self.decisions, ints(tx_tunings), ints(rx_tunings), power_w)
        return power_w

    def budgets_w(self, level_db: float | Floats) -> Floats:
        """For each tuning, the most interference that a legal plan at this level allows."""
        return np.minimum(self.limit_w, self.objective.budgets_w(level_db))


def compile_problem(request: PlanRequest) -> Problem:
    """The request must be checked, and hold its topology and vendor patterns."""
    topology = request.topology
    assert topology is not None
    parameters = _complete(request, topology)
    antennas = {antenna.name: antenna for antenna in request.antennas}
    menus = Menus(parameters)
    groups = list_paths(topology, parameters, antennas)
    paths = [path for group in groups for path in group]
    decisions = join([menu for group in groups for menu in menus.decisions(group)])
    guard_mhz = parameters.duplex.mixed_site_guard_mhz
    channels = tabulate(list(menus.channels), parameters.filter_discrimination_db, guard_mhz)
    places = sorted([site.id for site in topology.sites] + [station.id for station in topology.external_stations])
    numbers = {place: number for number, place in enumerate(places)}
    physics = build_physics(paths, numbers, topology.path_losses, channels, decisions, parameters, antennas)
    signals = build_signals(paths, physics, channels, decisions, parameters)
    objective = build_objective(paths, signals, channels, decisions, parameters)
    current_mhz, changed = changed_tunings(paths, channels, decisions, parameters.carriers)
    return Problem(
        topology=topology,
        parameters=parameters,
        paths=paths,
        places=places,
        on_offer=[channel for offer in menus.offers.values() for pair in offer for channel in pair],
        channels=channels,
        decisions=decisions,
        physics=physics,
        signals=signals,
        objective=objective,
        rivals=find_rivals(paths, physics),
        usable=self_consistent(paths, channels, decisions),
        limit_w=_limits_w(paths, objective, parameters),
        current_mhz=current_mhz,
        changed=changed,
        retunes=count_retunes(paths, decisions, changed),
        max_retunes=parameters.max_retunes,
    )


def _complete(request: PlanRequest, topology: Topology) -> Parameters:
    """Fills in the defaults that depend on the network."""
    parameters = request.parameters
    stated = any(link.polarization or (link.current and link.current.polarization == "dual") for link in topology.links)
    mode = parameters.polarization.mode or ("fixed" if stated else "ignore")
    receivers: list[Link | Terminal] = [*topology.links, *topology.satellite_terminals]
    demands_mbps = [receiver.demand_mbps for receiver in receivers if receiver.demand_mbps is not None]
    fewest = parameters.fewest_retunes
    if fewest is None:
        replanning = parameters.max_retunes is not None or request.base_plan_id is not None
        fewest = replanning and parameters.algorithm == "fair"
    update = {
        "polarization": parameters.polarization.model_copy(update={"mode": mode}),
        "demand_mbps": parameters.demand_mbps or min(demands_mbps, default=None),
        "fewest_retunes": fewest,
    }
    return parameters.model_copy(update=update)


def _limits_w(paths: list[Path], objective: Objective, parameters: Parameters) -> Floats:
    """Protection limits, and the budgets of a least-spectrum target."""
    ratio_db = [p.owner.max_interference_to_noise_db if isinstance(p.owner, ExternalStation) else np.inf for p in paths]
    protected_w = objective.floor_w * from_db(ratio_db)[objective.path]
    target = parameters.target
    if target is None:
        return protected_w
    if target.sinr_db is not None:
        budget_w = objective.sinr_budgets_w(from_db(target.sinr_db))
    else:
        assert target.rate_mbps is not None
        budget_w = objective.rate_budgets_w(target.rate_mbps)
    excused_w = np.where((objective.kind == LINK) & target.strict, -np.inf, objective.clear_w)
    return np.where(objective.kind == STATION, protected_w, np.maximum(budget_w, excused_w))
