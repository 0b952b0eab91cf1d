"""A change to a network, as new values for some fields of its request."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from fairhaul.schema.advice import ChangeKind
from fairhaul.schema.assumption import Assumption
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link, LinkEnd, Site, Terminal

Holder = Literal["parameters", "site", "link", "a_end", "b_end", "terminal"]
_Entry = TypeVar("_Entry", Site, Link, Terminal)

_CHOICES: tuple[ChangeKind, ...] = ("unpin", "retunes", "visits", "allow_mixed")
"""These are the planner's own to make. All others need work in the field, or a licence."""
_NAME_MARK, _LONGEST_NAME = " (advice)", 200
"""In a list of networks, a changed one must not pass for the real one."""


class Address(NamedTuple):
    holder: Holder
    id: str
    """Of the site, link or terminal. Empty for the parameters."""
    field: str


@dataclass(frozen=True)
class Edit:
    """Its values replace whatever was inherited, and reach no other antenna. So it fits any part of the network too."""

    kind: ChangeKind
    description: str
    values: dict[Address, Any] = field(compare=False)
    assumptions: tuple[Assumption, ...] = field(default=(), compare=False)
    """What was assumed before, and would look like a given value afterwards."""
    step: float = 0.0
    """How far it goes, where the same change is proposed in several sizes."""

    @property
    def only_frees(self) -> bool:
        """It lets the plan choose more, and so does nothing while the frequencies stay."""
        return self.kind in ("carrier", *_CHOICES)

    def overlaps(self, other: "Edit") -> bool:
        return not self.values.keys().isdisjoint(other.values)


def edited(request: PlanRequest, edits: Sequence[Edit]) -> PlanRequest:
    """A copy with the changes made. Those that need work are marked as supposed."""
    topology = request.topology
    assert topology is not None
    updates: dict[tuple[Holder, str], dict[str, Any]] = defaultdict(dict)
    for edit in edits:
        for address, value in edit.values.items():
            updates[address.holder, address.id][address.field] = value

    def updated(holder: Holder, entry: _Entry) -> _Entry:
        return entry.model_copy(update=updates[holder, entry.id]) if (holder, entry.id) in updates else entry

    for link in topology.links:
        for end in ("a_end", "b_end"):
            if (end, link.id) in updates:
                own = getattr(link, end) or LinkEnd()
                updates["link", link.id][end] = own.model_copy(update=updates[end, link.id])
    fields: dict[str, Any] = {
        "sites": [updated("site", site) for site in topology.sites],
        "links": [updated("link", link) for link in topology.links],
        "satellite_terminals": [updated("terminal", terminal) for terminal in topology.satellite_terminals],
    }
    if supposed := [edit.description for edit in edits if edit.kind not in _CHOICES]:
        fields["supposed_changes"] = [*topology.supposed_changes, *supposed]
    if assumed := [assumption for edit in edits for assumption in edit.assumptions]:
        fields["assumptions"] = [*topology.assumptions, *assumed]
    if supposed or any(holder != "parameters" for holder, _ in updates):
        name = (topology.name or "Unnamed network").removesuffix(_NAME_MARK)
        fields["name"] = name[: _LONGEST_NAME - len(_NAME_MARK)] + _NAME_MARK
    parameters = request.parameters.model_copy(update=updates["parameters", ""])
    return request.model_copy(update={"topology": topology.model_copy(update=fields), "parameters": parameters})
