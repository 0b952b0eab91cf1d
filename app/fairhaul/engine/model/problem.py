"""A scene, the options of each variable, and an objective: what algorithms, the prover and the evaluator work on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fairhaul.engine.model.changes import count_retunes, differing_tunings, knows
from fairhaul.engine.model.channels import Channel, Channels, tabulate
from fairhaul.engine.model.decisions import Decisions, cheapest_options, join, tunings_of
from fairhaul.engine.model.interference import Heard, heard_by
from fairhaul.engine.model.menus import MAX_MEMBERS, NO_OPTION, Menus
from fairhaul.engine.model.needs import Needs
from fairhaul.engine.model.objectives.choice import objective_for
from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.options import hop_polarization
from fairhaul.engine.model.outages import Outages
from fairhaul.engine.model.paths import LINK, STATION, Path, list_paths
from fairhaul.engine.model.physics import Physics, bind, fill_received_w
from fairhaul.engine.model.receivers import Receivers, build_receivers
from fairhaul.engine.model.rules import Rivals, find_rivals, self_consistent
from fairhaul.engine.model.scope import Scope, scope_of
from fairhaul.engine.scene.mounts import NOWHERE
from fairhaul.engine.scene.scene import Scene, scene_of
from fairhaul.network.network import Network
from fairhaul.network.setting import Key, Setting, Settings
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, ints, to_db
from fairhaul.radio.bands import band_of, bands
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Topology

Assignment = Ints
"""The chosen option of each variable."""

LIMIT_ROUNDING = 1 + 1e-6
"""Interference within this factor of a limit is within the limit. The order of a sum moves it by less."""
_POWER_DECIMALS = 4


@dataclass(frozen=True)
class Problem:
    network: Network
    scope: Scope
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
    changed: Bools
    """For each tuning: it differs from today's."""
    retunes: Ints
    """For each tuning: what it adds to the count of retunes that were not wished for."""
    given_limit_w: Floats | None = None
    """In place of the limits that the request sets."""

    @property
    def topology(self) -> Topology:
        return self.network.topology

    @property
    def parameters(self) -> Parameters:
        return self.network.parameters

    @property
    def max_retunes(self) -> int | None:
        return self.scope.max_retunes

    @cached_property
    def max_visits(self) -> int | None:
        """None where no option needs one, so that there is nothing to count."""
        return self.scope.max_visits if self.decisions.option_visits.any() else None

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
    def has_today(self) -> Bools:
        """For each path, whether it has a frequency today."""
        return knows(self.paths, self.network.today)

    @cached_property
    def tuning_band(self) -> Ints:
        """For each tuning, the number of its band. A two-way hop's is that of its lower frequency."""
        decisions, numbers = self.decisions, {band: number for number, band in enumerate(bands())}
        band = ints([numbers[band_of(mhz)] for mhz in self.channels.centre_mhz.tolist()])[decisions.tuning_channel]
        tunings = decisions.option_tunings
        lowest = np.where(tunings >= 0, band[tunings], len(numbers)).min(axis=1)
        band[tunings[tunings >= 0]] = np.repeat(lowest, (tunings >= 0).sum(axis=1))
        return band

    @cached_property
    def paths_of(self) -> Mapping[Key, list[int]]:
        found: dict[Key, list[int]] = {}
        for index, path in enumerate(self.paths):
            found.setdefault(path.key, []).append(index)
        return found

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
        if self.given_limit_w is not None:
            return self.given_limit_w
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
        if not np.array_equal(sending, receiving):
            return heard_by(self.physics, self.channels, self.decisions, sending, receiving)
        sums, key = self._whole_sums, ints(sending).tobytes()
        if (heard := sums.get(key)) is None:
            if len(sums) > 1:
                sums.popitem()
            sums[key] = heard = heard_by(self.physics, self.channels, self.decisions, sending, receiving)
        return Heard(heard.total_w.copy(), heard.worst_w.copy(), heard.worst.copy())

    @cached_property
    def _whole_sums(self) -> dict[bytes, Heard]:
        """The first, which in a mend is today's, and the latest. The report needs both again."""
        return {}

    def budgets_w(self, level_db: float | Floats) -> Floats:
        """For each tuning, the most interference that a legal plan at this level allows."""
        return np.minimum(self.limit_w, self.objective.budgets_w(level_db))

    def with_powers(self, power_w: Floats) -> Self:
        """The same choices, with another power for each tuning."""
        physics = self.physics._replace(power_w=power_w)
        receivers = build_receivers(self.paths, physics, self.channels, self.decisions, self.parameters)
        objective = objective_for(self.parameters, receivers, self.paths, self.needs)
        return replace(self, physics=physics, receivers=receivers, objective=objective)

    def settings(self, tunings: Ints) -> dict[Key, Setting]:
        """Of the links and terminals that these tunings set, which must be in the order of their paths."""
        channel, found = self.decisions.tuning_channel[tunings], dict[Key, Setting]()
        with np.errstate(divide="ignore"):
            powers_dbw = np.round(to_db(self.physics.power_w[tunings]), _POWER_DECIMALS)
        path_of, polarizations = self.decisions.tuning_path[tunings], self.decisions.tuning_polarization[tunings]
        columns = (
            path_of,
            self.channels.centre_mhz[channel],
            self.channels.width_mhz[channel],
            polarizations,
            powers_dbw,
        )
        for index, centre_mhz, width_mhz, code, power_dbw in zip(*(c.tolist() for c in columns), strict=True):
            path = self.paths[index]
            if path.reverse:
                found[path.key] = found[path.key]._replace(b_to_a_mhz=centre_mhz, b_tx_power_dbw=power_dbw)
            elif not isinstance(path.owner, ExternalStation):
                polarization = hop_polarization(code, path.dual)
                found[path.key] = Setting(centre_mhz, None, width_mhz, polarization, power_dbw if path.tx else None)
        return found

    def options_like(self, settings: Settings) -> Ints:
        """For each variable, the option that has these settings on all its paths, or NO_OPTION."""
        unlike = differing_tunings(self.paths, self.channels, self.decisions, settings)
        unlike |= ~knows(self.paths, settings)[self.decisions.tuning_path]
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


def problem_of(network: Network, scope: Scope | None = None) -> Problem:
    """The default scope is all that the request allows. Raises `NoChannelError` if a member has no option."""
    scope, parameters, scene = scope or scope_of(network), network.parameters, scene_of(network)
    builder, groups = Menus(network), list(list_paths(network, scope, scene))
    paths, menus = (
        [path for group in groups for path in group],
        [menu for group in groups for menu in builder.of(group, scope)],
    )
    decisions, kept = join(menus), ints([menu.kept for menu in menus])
    channels = tabulate(list(builder.channels), scene.losses, parameters)
    physics = bind(scene, paths, channels, decisions, network)
    receivers = build_receivers(paths, physics, channels, decisions, parameters)
    needs = Needs(Outages(paths, scene.antennas, channels, decisions, receivers.kind, parameters), receivers.usable_mhz)
    changed = differing_tunings(paths, channels, decisions, network.today)
    unasked = differing_tunings(paths, channels, decisions, network.goals) if scope.wishes else changed
    problem = Problem(
        network=network,
        scope=scope,
        scene=scene,
        paths=paths,
        on_offer=[channel for offer in builder.offers for pair in offer for channel in pair],
        channels=channels,
        decisions=decisions,
        physics=physics,
        receivers=receivers,
        needs=needs,
        objective=objective_for(parameters, receivers, paths, needs),
        rivals=find_rivals(paths, physics, network.routes, scope.today_is_legal),
        usable=self_consistent(paths, channels, decisions),
        kept=ints(np.where(kept == NO_OPTION, NO_OPTION, kept + decisions.first_option[:-1])),
        changed=changed,
        retunes=count_retunes(paths, decisions, unasked),
    )
    if parameters.power != "least":
        return problem
    keep_power = {link.id for link in network.topology.links if link.pinned}
    keep_power |= {name for (_, name), setting in scope.given.items() if setting.a_tx_power_dbw is not None}
    return problem.with_powers(needs.least_power_w(receivers, physics.power_w, keep_power))
