"""The part of a network that is on the air, for the commands that take it as it is tuned."""

import re
from dataclasses import dataclass, replace
from typing import Any, Self

from fairhaul.cli.terminal import bad_input
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.network.checks import check_network
from fairhaul.schema.link_bands import is_tdd, tuned_in_full, tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation import parse_model, refuse
from fairhaul.schema.validation.checks import topology_faults
from fairhaul.schema.validation.partial import guarded
from fairhaul.wording import counted

_AS_TUNED = {"algorithm": "as_is", "profile": "live", "objective": "degradation"}
_OF_A_SEARCH = ("target", "max_retunes", "fewest_retunes")
_MOST_NAMED = 5
_MEMBER = re.compile(r"^/topology/(links|satellite_terminals)/([0-9]+)")


@dataclass(frozen=True)
class OnAir:
    request: PlanRequest
    """For `as_is` under `live`, whatever the file asks for. It holds the whole network, tuned or not."""
    topology: Topology

    @classmethod
    def of(cls, data: dict[str, Any]) -> Self:
        if isinstance(given := data.get("parameters", {}), dict):
            data = data | {"parameters": {name: given[name] for name in given if name not in _OF_A_SEARCH} | _AS_TUNED}
        request = parse_model(PlanRequest, data)
        if request.topology is None or request.base_plan_id is not None:
            raise bad_input("topology_id and base_plan_id refer to a service's database: put the topology in the file")
        refuse(guarded(topology_faults(request.topology, request.parameters), "/topology"))
        return cls(request, request.topology)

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
            raise bad_input("no link has its frequencies yet, so there is nothing to audit. 'fairhaul plan' finds some")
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
        return [f"Left out {counted(len(ids), noun)} with {lack}: {_some(ids)}." for noun, lack, ids in groups if ids]

    def _in_the_file(self, fault: Fault, checked: Topology) -> Fault:
        """Members were left out and moved, so a pointer must count them as the file does."""
        if (found := _MEMBER.match(fault.pointer)) is None:
            return fault
        name = getattr(checked, found[1])[int(found[2])].id
        ids = [member.id for member in getattr(self.topology, found[1])]
        pointer = f"/topology/{found[1]}/{ids.index(name)}{fault.pointer[found.end() :]}" if name in ids else ""
        return replace(fault, pointer=pointer)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
