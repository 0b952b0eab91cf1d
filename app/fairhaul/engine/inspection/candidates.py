"""The options of one link while every other link stays as planned."""

from itertools import islice, product

import numpy as np

from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.model.channels import LOWER, UPPER
from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import LIMIT_ROUNDING, Problem, problem_of
from fairhaul.engine.model.scope import Scope
from fairhaul.engine.model.sides import find_sides
from fairhaul.engine.model.trial import Trial
from fairhaul.engine.report.evaluate import DECIMALS
from fairhaul.engine.wording import named
from fairhaul.network.allowed import vacated_by
from fairhaul.network.network import Network
from fairhaul.network.setting import Key, Setting
from fairhaul.network.work import work
from fairhaul.radio.arrays import Floats, Ints, ints
from fairhaul.schema.candidates import Candidate, Candidates
from fairhaul.schema.topology import ExternalStation, Link, Terminal
from fairhaul.wording import joined

_MOST_OPTIONS = 20_000
"""Only a hop on over 100 unpaired carriers has more."""
_FIRST_VICTIMS = 8
"""For each option, so many of the likeliest victims are measured first. Their harm rules out most others."""
_HARMED_FIELDS = {Link: "harmed_link", Terminal: "harmed_terminal", ExternalStation: "harmed_external_station"}


def candidates(deployment: Deployment, link: str) -> Candidates:
    """The link need not be on the air yet. Raises `LookupError` if the network has no such link.

    Nothing is excused for being on the air, pinned or wanted: its present channel is judged like any other.
    """
    network, settings = deployment.network, dict(deployment.settings)
    key: Key = "link", link
    if key not in network.members:
        raise LookupError(f"the plan has no link {link!r}")
    if key in settings and network.parameters.power == "least":
        settings[key] = settings[key].without_powers()
    problem = problem_of(network, Scope(settings, free={key}))
    judge = _Judge(network, problem, key, settings.get(key))
    items = [judge.candidate(options) for options in judge.choices()]
    items.sort(
        key=lambda item: (not item.legal, max(item.degradation_db, item.harm_db), item.degradation_db + item.harm_db)
    )
    return Candidates(link=link, tolerance_db=problem.parameters.tolerance_db, items=items, warnings=judge.warnings)


class _Judge:
    """Scores the options of a link's variables against the rest, each of which has only one."""

    def __init__(self, network: Network, problem: Problem, key: Key, planned: Setting | None) -> None:
        self._network, self._problem, self._key, self._planned = network, problem, key, planned
        self._variables = variables = ints(np.unique(problem.decisions.path_variable[problem.paths_of[key]]))
        self._assignment = problem.decisions.first_option[:-1]
        self._trial = Trial(problem, self._assignment, variables)
        self._rest_w = np.full(len(problem.paths), np.nan)
        """What each path receives without the link, where that has been needed."""
        mixed = self._sites_mixed_by_side()
        fewest = 0 if problem.parameters.duplex.strict else min(map(len, mixed.values()), default=0)
        self._needlessly_mixed = {side: sites for side, sites in mixed.items() if len(sites) > fewest}
        self.warnings = [self._forced_clash(mixed)] if fewest else []

    def choices(self) -> list[Ints]:
        """An option for each of the link's variables. Those in which it would jam itself are left out."""
        problem, first = self._problem, self._problem.decisions.first_option
        every = product(*(range(first[variable], first[variable + 1]) for variable in self._variables))
        usable = (ints(options) for options in every if problem.usable[list(options)].all())
        return [options for options in islice(usable, _MOST_OPTIONS) if not self._jams_itself(options)]

    def candidate(self, options: Ints) -> Candidate:
        problem, trial = self._problem, self._trial
        tunings = problem.tunings(options)
        setting = problem.settings(tunings)[self._key]
        added_w = trial.sent_w(tunings)
        victim, harm_db = self._worst_harm(added_w)
        owner, broken = problem.paths[victim].owner, self._broken_rule(options, setting, added_w)
        needed = work(self._network, {self._key: setting.without_powers()}).get(self._key)
        fields = {
            **setting._asdict(),
            "degradation_db": round(problem.receivers.degradation_db(tunings, trial.heard_w(tunings)).max(), DECIMALS),
            "harm_db": harm_db,
            "harmed_link": None,
            "legal": broken is None,
            "broken_rule": broken,
            "planned": self._planned is not None and self._planned[:4] == setting[:4],
            "needs": needed.needs if needed else None,
        }
        return Candidate.model_validate(fields | ({_HARMED_FIELDS[type(owner)]: owner.id} if harm_db > 0 else {}))

    def _jams_itself(self, options: Ints) -> bool:
        return any(not self._trial.others[rival] for _, rival in self._trial.clashes(self._problem.tunings(options)))

    def _without_link_w(self, paths: Ints) -> Floats:
        trial, unknown = self._trial, paths[np.isnan(self._rest_w[paths])]
        if len(unknown):
            self._rest_w[unknown] = self._problem.heard(trial.tunings[trial.others], trial.tunings[unknown]).total_w
        return self._rest_w[paths]

    def _worst_harm(self, added_w: Floats) -> tuple[int, float]:
        """A receiver is harmed at most as much as if it heard nothing else, so few need to be measured."""
        receivers, tunings = self._problem.receivers, self._trial.tunings

        def harm_db(paths: Ints) -> Floats:
            before_w = self._without_link_w(paths)
            after_db = receivers.degradation_db(tunings[paths], before_w + added_w[paths])
            return after_db - receivers.degradation_db(tunings[paths], before_w)

        at_most_db = receivers.degradation_db(tunings, added_w)
        likely = ints(np.argpartition(-at_most_db, min(_FIRST_VICTIMS, len(tunings) - 1))[:_FIRST_VICTIMS])
        possible = ints(np.union1d(likely, np.flatnonzero(at_most_db > harm_db(likely).max())))
        found_db = harm_db(possible)
        return int(possible[found_db.argmax()]), round(float(found_db.max()), DECIMALS)

    def _broken_rule(self, options: Ints, setting: Setting, added_w: Floats) -> str | None:
        problem, trial = self._problem, self._trial
        if stretch := vacated_by(setting, problem.parameters.vacate):
            return f"{stretch.from_mhz:.10g} to {stretch.to_mhz:.10g} MHz is to be vacated."
        for path, rival in trial.clashes(problem.tunings(options)):
            place = (
                problem.tx_place[path] if problem.tx_place[path] == problem.rx_place[rival] else problem.rx_place[path]
            )
            other = problem.paths[rival].owner.id
            return f"Site {problem.places[place]} would transmit and receive on or beside the channel of {other}."
        if sites := self._needlessly_mixed.get(int(problem.decisions.option_side[options[0]])):
            return f"{named('Site', sites)} would send in both halves of the band."
        stations = ints(np.flatnonzero((problem.kind == STATION) & (added_w > 0)))
        before_w = self._without_link_w(stations)
        allowed_w = np.maximum(problem.protection_w[trial.tunings[stations]], before_w) * LIMIT_ROUNDING
        for station in stations[before_w + added_w[stations] > allowed_w]:
            return f"Interference at {problem.paths[station].owner.id} would exceed its protection limit."
        return None

    def _forced_clash(self, mixed: dict[int, list[str]]) -> str:
        """The site that the hop would mix by sending low sends high today, and so does the other one."""
        site_a = self._problem.places[self._problem.tx_place[self._trial.paths[0]]]
        sites, half = joined(sorted(mixed[LOWER] + mixed[UPPER])), "upper" if site_a in mixed[LOWER] else "lower"
        return (
            f"{sites} both send in the {half} half of the band, so any channel of this hop gives one of them a "
            "high/low clash. Another band may avoid it."
        )

    def _sites_mixed_by_side(self) -> dict[int, list[str]]:
        """For each side of a paired hop, the sites that it would mix."""
        problem, hop = self._problem, self._variables[0]
        side = problem.decisions.option_side[self._assignment]
        if side[hop] == NO_SIDE:
            return {}
        sides, found = find_sides(problem), {}
        side[hop] = NO_SIDE
        excused = sides.mixed(side) | sides.waived
        for half in (LOWER, UPPER):
            side[hop] = half
            found[half] = [problem.places[place] for place in sides.node_place[sides.mixed(side) & ~excused]]
        return found
