"""A scene, the options of each variable, and an objective: what algorithms, the prover and the evaluator work on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhaul.engine.model.changes import count_retunes, current_settings, differing_tunings
from fairhaul.engine.model.channels import Channel, Channels, tabulate
from fairhaul.engine.model.decisions import Decisions, cheapest_options, join, tunings_of
from fairhaul.engine.model.interference import Heard, heard_by
from fairhaul.engine.model.menus import MAX_MEMBERS, NO_OPTION, Menus
from fairhaul.engine.model.needs import Needs
from fairhaul.engine.model.objectives.choice import objective_for
from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.outages import Outages
from fairhaul.engine.model.paths import LINK, STATION, Path, list_paths
from fairhaul.engine.model.physics import Physics, bind, fill_received_w
from fairhaul.engine.model.receivers import Receivers, build_receivers
from fairhaul.engine.model.rules import Rivals, find_rivals, self_consistent
from fairhaul.engine.scene.mounts import NOWHERE
from fairhaul.engine.scene.scene import Scene, scene_of
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, ints
from fairhaul.schema.completion import Completed, complete
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.retunes import Setting
from fairhaul.schema.topology import ExternalStation, Topology

Assignment = Ints
"""The chosen option of each variable."""

LIMIT_ROUNDING = 1 + 1e-6
"""Interference within this factor of a limit is within the limit. The order of a sum moves it by less."""


@dataclass(frozen=True)
class Problem:
    completed: Completed
    scene: Scene
    paths: list[Path]
    on_offer: list[Channel]
    channels: Channels
    decisions: Decisions
    physics: Physics
    receivers: Receivers
    needs: Needs
    objective: Objective
    rivals: Rivals
    usable: Bools
    """For each option: it breaks no rule by itself."""
    kept: Ints
    """For each variable: the option that is on the air and may stay whatever it breaks, or NO_OPTION."""
    current: Mapping[int, Setting]
    """By path, for those that have a frequency today."""
    changed: Bools
    """For each tuning: it differs from the current one."""
    retunes: Ints
    """For each tuning: what it adds to the count of retunes."""

    @property
    def topology(self) -> Topology:
        return self.completed.topology

    @property
    def parameters(self) -> Parameters:
        return self.completed.parameters

    @property
    def max_retunes(self) -> int | None:
        return self.parameters.max_retunes

    @property
    def places(self) -> tuple[str, ...]:
        return self.scene.places

    @property
    def variable_count(self) -> int:
        return len(self.decisions.first_option) - 1

    @cached_property
    def kind(self) -> Ints:
        """LINK, TERMINAL or STATION, for each path."""
        return self.receivers.kind[self.decisions.first_tuning[:-1]]

    @cached_property
    def tx_place(self) -> Ints:
        """For each path, the number of the place that it is sent from, or NOWHERE."""
        return self._places_of(self.physics.tx_antenna)

    @cached_property
    def rx_place(self) -> Ints:
        return self._places_of(self.physics.rx_antenna)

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

    @cached_property
    def today(self) -> Assignment | None:
        """The network as it is on the air, if all of it may stay so."""
        stations = self.kind[self.decisions.first_path[:-1]] == STATION
        options = ints(np.where(stations, self.decisions.first_option[:-1], self.kept))
        return None if (options == NO_OPTION).any() else options

    @cached_property
    def protection_w(self) -> Floats:
        """For each tuning: an external station's stated limit, and infinity for all others."""
        ratio_db = [
            p.owner.max_interference_to_noise_db if isinstance(p.owner, ExternalStation) else np.inf for p in self.paths
        ]
        return self.receivers.floor_w * from_db(ratio_db)[self.receivers.path]

    @cached_property
    def limit_w(self) -> Floats:
        """For each tuning: interference that no legal plan exceeds."""
        return np.minimum(np.maximum(self.protection_w, self._borne_by_stations_w()), self._target_budgets_w())

    def tunings(self, assignment: Assignment) -> Ints:
        """The tuning of each path."""
        return tunings_of(self.decisions, assignment)

    def received_w(self, tx_tunings: Ints, rx_tunings: Ints) -> Floats:
        """The interference from each tuning into the one beside it."""
        power_w = np.empty(len(tx_tunings))
        fill_received_w(self.physics, self.channels, self.decisions, ints(tx_tunings), ints(rx_tunings), power_w)
        return power_w

    def heard(self, sending: Ints, receiving: Ints) -> Heard:
        """What each of some tunings receives from all of some others, which must be in the order of their paths."""
        return heard_by(self.physics, self.channels, self.decisions, sending, receiving)

    def budgets_w(self, level_db: float | Floats) -> Floats:
        """For each tuning, the most interference that a legal plan at this level allows."""
        return np.minimum(self.limit_w, self.objective.budgets_w(level_db))

    def options_like(self, settings: Mapping[int, Setting]) -> Ints:
        """For each variable, the option that has these settings on all its paths, or NO_OPTION."""
        unlike = differing_tunings(self.paths, self.channels, self.decisions, settings)
        unlike |= ~np.isin(self.decisions.tuning_path, list(settings))
        misfit = np.asarray(np.append(unlike, False)[self.decisions.option_tunings].any(axis=1))
        options = cheapest_options(self.decisions, misfit)
        return ints(np.where(misfit[options], NO_OPTION, options))

    def _places_of(self, antenna: Ints) -> Ints:
        return ints(np.where(antenna == NOWHERE, NOWHERE, self.scene.antennas.place[antenna]))

    def _borne_by_stations_w(self) -> Floats:
        """What links that may stay on the air already put into external stations. A plan may not add to an excess."""
        borne_w, stations = np.zeros(len(self.changed)), ints(np.flatnonzero(self.receivers.kind == STATION))
        if len(stations) and (self.kept != NO_OPTION).any():
            borne_w[stations] = self.heard(self.tunings(self.kept[self.kept != NO_OPTION]), stations).total_w
        return borne_w * LIMIT_ROUNDING

    def _target_budgets_w(self) -> Floats | float:
        target, receivers = self.parameters.target, self.receivers
        if target is None:
            return np.inf
        if target.sinr_db is not None:
            budget_w = receivers.sinr_budgets_w(from_db(target.sinr_db))
        else:
            assert target.rate_mbps is not None
            budget_w = receivers.rate_budgets_w(target.rate_mbps)
        return np.maximum(budget_w, np.where((receivers.kind == LINK) & target.strict, -np.inf, self.objective.clear_w))


def build_problem(request: PlanRequest, scene: Scene | None = None) -> Problem:
    """The request must be checked, and hold its topology and vendor patterns.

    A caller that has the request's scene may pass it, which spares looking it up.
    """
    return problem_of(complete(request), scene)


def problem_of(completed: Completed, scene: Scene | None = None, keep_power: Collection[str] | None = None) -> Problem:
    """`keep_power` names the links that least power leaves alone, if those are not the pinned ones."""
    topology, parameters = completed.topology, completed.parameters
    scene = scene or scene_of(topology, parameters, completed.request.antennas)
    builder, groups = Menus(parameters), list(list_paths(topology, parameters, scene))
    paths, menus = (
        [path for group in groups for path in group],
        [menu for group in groups for menu in builder.of(group)],
    )
    decisions, kept = join(menus), ints([menu.kept for menu in menus])
    channels = tabulate(list(builder.channels), scene.losses, parameters)
    physics = bind(scene, paths, channels, decisions, parameters)
    receivers = build_receivers(paths, physics, channels, decisions, parameters)
    needs = Needs(Outages(paths, scene.antennas, channels, decisions, receivers.kind, parameters), receivers.usable_mhz)
    if parameters.power == "least":
        keep_power = {link.id for link in topology.links if link.pinned} if keep_power is None else keep_power
        physics = physics._replace(power_w=needs.least_power_w(receivers, physics.power_w, keep_power))
        receivers = build_receivers(paths, physics, channels, decisions, parameters)
    current = current_settings(paths, parameters.carriers)
    changed = differing_tunings(paths, channels, decisions, current)
    return Problem(
        completed=completed,
        scene=scene,
        paths=paths,
        on_offer=[channel for offer in builder.offers for pair in offer for channel in pair],
        channels=channels,
        decisions=decisions,
        physics=physics,
        receivers=receivers,
        needs=needs,
        objective=objective_for(parameters, receivers, paths, needs),
        rivals=find_rivals(paths, physics),
        usable=self_consistent(paths, channels, decisions),
        kept=ints(np.where(kept == NO_OPTION, NO_OPTION, kept + decisions.first_option[:-1])),
        current=current,
        changed=changed,
        retunes=count_retunes(paths, decisions, changed),
    )
