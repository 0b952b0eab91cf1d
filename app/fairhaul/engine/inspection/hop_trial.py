"""A hop that is not in a plan yet, tried on each of its channels. Nothing is searched, and nothing changes."""

import re
from dataclasses import replace

from fairhaul.engine.inspection.candidates import candidates
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.model.scope import Scope
from fairhaul.engine.report.assumptions import assumptions_of
from fairhaul.errors import InvalidInputError
from fairhaul.network.checks import check_network
from fairhaul.network.network import resolve
from fairhaul.network.setting import Settings
from fairhaul.schema.candidates import Candidates
from fairhaul.schema.left_out import why_left_out
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link

_IN_THE_HOP = re.compile(r"/topology/links/0(/.*)?")


def trial_parameters(given: Parameters, link: Link) -> Parameters:
    """Those of a search in which the link counts, even if its record would be left out."""
    parameters = given.model_copy(update={"algorithm": "fair", "max_power_changes": None})
    if why_left_out(link, parameters):
        parameters.records = given.records.model_copy(update={"keep": [*given.records.keep, link.id]})
    return parameters


def try_hop(request: PlanRequest, settings: Settings | None = None) -> Candidates:
    """The options of a checked request's first link. The others have `settings`, or else today's.

    Being the first, the link is among the few that an assumption names.
    """
    network = resolve(request)
    link = network.topology.links[0].id
    found = candidates(Deployment(network, network.on_air if settings is None else settings), link)
    assumed = assumptions_of(problem_of(network, Scope({}, free={("link", link)})))
    own = [each for each in assumed if link in each.links and each.field != "polarization"]
    return found.model_copy(update={"assumptions": own})


def try_hop_on_plan(request: PlanRequest, plan: Plan, link: Link) -> Candidates:
    """The link takes the place of any with its id. Raises `InvalidInputError`, with pointers into the link."""
    assert request.topology is not None
    planned = Deployment.of(request, plan)
    others = [other for other in request.topology.links if other.id != link.id]
    topology = request.topology.model_copy(update={"links": [link, *others]})
    parameters = trial_parameters(planned.network.parameters, link)
    trial = request.model_copy(update={"topology": topology, "parameters": parameters})
    try:
        check_network(trial)
    except InvalidInputError as error:
        raise InvalidInputError(replace(each, pointer=_within_hop(each.pointer)) for each in error.faults) from None
    return try_hop(trial, {key: setting for key, setting in planned.settings.items() if key != ("link", link.id)})


def _within_hop(pointer: str) -> str:
    found = _IN_THE_HOP.fullmatch(pointer)
    return (found and found[1]) or ""
