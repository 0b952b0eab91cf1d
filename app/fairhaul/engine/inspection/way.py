"""The states that a network passes through while its hops are retuned one by one, and the best order for that."""

from collections.abc import Iterable, Sequence

import numpy as np

from fairhaul.engine.inspection.way_order import Effect, OrderSearch, Start, Walk, harm
from fairhaul.engine.model.channels import tabulate
from fairhaul.engine.model.decisions import join
from fairhaul.engine.model.interference import heard_by
from fairhaul.engine.model.menus import Menus
from fairhaul.engine.model.paths import LINK, STATION, list_paths
from fairhaul.engine.model.physics import bind
from fairhaul.engine.model.receivers import build_receivers, fading_ladders
from fairhaul.engine.model.scope import Scope
from fairhaul.engine.report.evaluate import DECIMALS
from fairhaul.engine.scene.scene import scene_of
from fairhaul.network.network import resolve
from fairhaul.network.setting import Settings
from fairhaul.network.way import ScoredStep, Way
from fairhaul.radio.arrays import Floats, Ints, from_db, ints
from fairhaul.schema.rollout import ReceiverScore
from fairhaul.schema.topology import Link

_PATHS_PER_RETUNE = 128
"""The search follows a retune's effect on so many receivers, the most affected. The scores that are reported count all.
"""


def best_way(way: Way) -> list[ScoredStep]:
    """The retunes in the best order that was found, which never does more harm than the order given."""
    network, number = TwoSided(way), {link: index for index, link in enumerate(way.retunes)}
    effects = [network.effect(link).strongest(_PATHS_PER_RETUNE) for link in way.retunes]
    waits_for = [[number[other] for other in way.waits_for[link]] for link in way.retunes]
    given = list(way.retunes)
    found = [given[step] for step in OrderSearch(network.start, effects, waits_for).best()]
    return min(map(network.scored, [given] if found == given else [given, found]), key=lambda scored: scored[0])[1]


class TwoSided:
    """A network in which each retuned path has a second tuning: the one that it is given."""

    def __init__(self, way: Way) -> None:
        network = resolve(way.today)
        parameters, scene = network.parameters, scene_of(network)
        sent: Settings = {("link", link): setting for link, setting in way.retunes.items()}
        before = Scope(network.on_air)
        after = Scope({key: network.on_air[key].overlaid(setting) for key, setting in sent.items()})
        old = list(list_paths(network, before, scene))
        new = [group for group in list_paths(network, after, scene) if group[0].key in sent]
        builder, self._paths = Menus(network), [path for group in old + new for path in group]
        sides = (old, before), (new, after)
        decisions = join([menu for groups, scope in sides for group in groups for menu in builder.of(group, scope)])
        channels = tabulate(list(builder.channels), scene.losses, parameters)
        physics = bind(scene, self._paths, channels, decisions, network)
        self._model = physics, channels, decisions
        self._receivers = receivers = build_receivers(self._paths, physics, channels, decisions, parameters)

        # Links come first and external stations last, so the receivers that count are the first paths.
        count = sum(map(len, old))
        self._count = int((receivers.kind[:count] != STATION).sum())
        link_ids = [path.owner.id if isinstance(path.owner, Link) else None for path in self._paths[: self._count]]
        self._moved = ints([path for path, link in enumerate(link_ids) if link in way.retunes])
        self._tunings = ints(np.column_stack([np.arange(self._count)] * 2))
        """[path, side]. A path that stays has one tuning for both."""
        self._tunings[self._moved, 1] = np.arange(count, len(self._paths))
        self._paths_of: dict[str | None, list[int]] = {}
        for path in self._moved.tolist():
            self._paths_of.setdefault(link_ids[path], []).append(path)

        links_ladder, terminals_ladder = fading_ladders(parameters.rates)
        outage_db = np.where(receivers.kind == LINK, links_ladder.outage_sinr_db, terminals_ladder.outage_sinr_db)
        self.start = Start(
            load=self._load_from(ints(np.arange(count))),
            bearable=(receivers.sinr_budgets_w(from_db(outage_db)) / receivers.floor_w)[self._tunings],
            is_lifeline=np.array([link in way.lifelines for link in link_ids]),
        )

    def effect(self, link: str) -> Effect:
        """On every receiver."""
        old, new = self._tunings[self._paths_of[link]].T
        own = np.zeros(self._count, dtype=bool)
        own[self._paths_of[link]] = True
        return Effect(ints(np.arange(self._count)), self._load_from(ints(new)) - self._load_from(ints(old)), own)

    def scored(self, order: Sequence[str]) -> tuple[tuple[float, ...], list[ScoredStep]]:
        """The harm of an order, and its steps."""
        walk, states, steps = Walk(self.start), [], []
        for link in order:
            states.append(state := walk.take(self.effect(link)))
            fallen = _worst_of_each(self._score(walk, path) for path in state.fallen.tolist())
            steps.append(ScoredStep(link, self._score(walk, state.worst), fallen))
        return harm(self.start, states), steps

    def _load_from(self, sending: Ints) -> Floats:
        """[path, side]. All loads come from the one kernel, so that what is added can be taken away again exactly."""
        total_w = heard_by(*self._model, sending, ints(np.arange(len(self._paths)))).total_w
        return np.asarray((total_w / self._receivers.floor_w)[self._tunings])

    def _score(self, walk: Walk, index: int) -> ReceiverScore:
        path, receivers, tuning = self._paths[index], self._receivers, ints([self._tunings[index, walk.side[index]]])
        interference_w, is_link = walk.now[index] * receivers.floor_w[tuning], isinstance(path.owner, Link)
        assert path.rx is not None
        return ReceiverScore(
            link=path.owner.id if is_link else None,
            terminal=None if is_link else path.owner.id,
            site=path.rx.place,
            degradation_db=round(receivers.degradation_db(tuning, interference_w).item(), DECIMALS),
            sinr_db=round(receivers.sinr_db(tuning, interference_w).item(), DECIMALS),
        )


def _worst_of_each(scores: Iterable[ReceiverScore]) -> list[ReceiverScore]:
    """One receiver for each link or terminal."""
    best_first = sorted(scores, key=lambda score: -score.sinr_db)
    return list({(score.link, score.terminal): score for score in best_first}.values())
