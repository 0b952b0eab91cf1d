"""The requests for an audit and a mend, which take a network as it is tuned."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.network.checks import check_network
from fairhaul.schema.link_bands import is_tdd, tuned_in_full, tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation import parse_model, parse_request, refuse
from fairhaul.schema.validation.checks import topology_faults
from fairhaul.schema.validation.partial import guarded
from fairhaul.wording import counted, joined

_AS_TUNED = {"algorithm": "as_is", "profile": "live", "objective": "degradation"}
_AS_MEND = {"algorithm": "fair", "profile": "mend", "objective": "degradation"}
_OF_A_SEARCH = ("target", "max_retunes", "fewest_retunes", "max_visits", "max_power_changes", "vacate")
_MOST_NAMED = 5
_MEMBER = re.compile(r"^/topology/(links|satellite_terminals)/([0-9]+)")


def mend_request(data: dict[str, Any]) -> PlanRequest:
    """Checked, and for `fair` under `mend`, whatever the data asks for."""
    request = parse_request(_with_parameters(data, _AS_MEND, without=("target",)))
    topology = own_topology(request)
    if not any(map(tuned_mhz, topology.links)) and not any(each.current for each in topology.satellite_terminals):
        raise _nothing_to("mend")
    check_network(request)
    return request


def own_topology(request: PlanRequest) -> Topology:
    """Refuses a request that needs the service."""
    stored = [field for field in ("topology_id", "base_plan_id") if getattr(request, field) is not None]
    lack = "needs the service's database: put the topology itself in the request"
    refuse(Fault(f"/{field}", f"{field} {getattr(request, field)!r} {lack}") for field in stored)
    if request.topology is None:
        raise InvalidInputError([Fault("/topology", "the request has no topology")])
    return request.topology


def _with_parameters(data: dict[str, Any], fixed: dict[str, str], without: tuple[str, ...]) -> dict[str, Any]:
    """Malformed parameters are left for validation to name."""
    given = data.get("parameters", {})
    given = given.model_dump(exclude_unset=True) if isinstance(given, Parameters) else given
    if not isinstance(given, Mapping):
        return data
    return data | {"parameters": {name: value for name, value in given.items() if name not in without} | fixed}


def _nothing_to(verb: str) -> InvalidInputError:
    detail = f"no link has its frequencies yet, so there is nothing to {verb}. 'fairhaul plan' finds some"
    return InvalidInputError([Fault("", detail)])


@dataclass(frozen=True)
class OnAir:
    request: PlanRequest
    """For `as_is` under `live`, whatever the file asks for. It holds the whole network, tuned or not."""
    topology: Topology

    @classmethod
    def of(cls, data: dict[str, Any]) -> Self:
        request = parse_model(PlanRequest, _with_parameters(data, _AS_TUNED, without=_OF_A_SEARCH))
        topology = own_topology(request)
        refuse(guarded(topology_faults(topology, request.parameters), "/topology"))
        return cls(request, topology)

    def is_tuned(self, link: Link) -> bool:
        is_tuned_tdd = is_tdd(link, self.request.parameters.duplex.infer_tdd) and bool(tuned_mhz(link))
        return is_tuned_tdd or tuned_in_full(link)

    def checked(self, extra: Link | None = None, parameters: Parameters | None = None) -> PlanRequest:
        """The request for what is tuned. `extra` comes first, in place of any link with its id."""
        links = [link for link in self.topology.links if self.is_tuned(link) and (not extra or link.id != extra.id)]
        members = {
            "links": [extra, *links] if extra else links,
            "satellite_terminals": [terminal for terminal in self.topology.satellite_terminals if terminal.current],
        }
        if not any(members.values()):
            raise _nothing_to("audit")
        topology = self.topology.model_copy(update=members)
        request = self.request.model_copy(
            update={"topology": topology, "parameters": parameters or self.request.parameters}
        )
        try:
            check_network(request)
        except InvalidInputError as error:
            raise InvalidInputError(self._in_the_file(fault, topology) for fault in error.faults) from None
        return request

    def left_out(self, but: str | None = None) -> list[str]:
        """A warning for each kind of member that is not tuned. `but` is the id of a link that is kept all the same."""
        links = [link for link in self.topology.links if not self.is_tuned(link) and link.id != but]
        terminals = [terminal.id for terminal in self.topology.satellite_terminals if not terminal.current]
        groups = [
            ("link", "no frequency yet", [link.id for link in links if not tuned_mhz(link)]),
            ("link", "a frequency in one direction only", [link.id for link in links if tuned_mhz(link)]),
            ("terminal", "no frequency yet", terminals),
        ]
        return [
            f"Left out {counted(len(ids), noun)} with {lack}: {joined(ids, _MOST_NAMED)}."
            for noun, lack, ids in groups
            if ids
        ]

    def _in_the_file(self, fault: Fault, checked: Topology) -> Fault:
        """Members were left out and moved, so a pointer must count them as the file does."""
        if (found := _MEMBER.match(fault.pointer)) is None:
            return fault
        name = getattr(checked, found[1])[int(found[2])].id
        ids = [member.id for member in getattr(self.topology, found[1])]
        pointer = f"/topology/{found[1]}/{ids.index(name)}{fault.pointer[found.end() :]}" if name in ids else ""
        return replace(fault, pointer=pointer)
