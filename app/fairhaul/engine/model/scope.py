"""Which links and terminals a problem holds, and what it may do with them."""

from collections.abc import Collection, Set
from dataclasses import dataclass, field, replace
from typing import Self

from fairhaul.network.network import Network
from fairhaul.network.setting import Key, Settings
from fairhaul.schema.parameters import FrequencyRange


@dataclass(frozen=True)
class Scope:
    """A member that is neither given nor free is left out. External stations are always there."""

    given: Settings
    """Each is its member's only option, unless that is free. A power that it leaves open follows `Parameters.power`."""
    free: Set[Key] = frozenset()
    wishes: Settings = field(default_factory=dict)
    vacate: Collection[FrequencyRange] = ()
    today_is_legal: bool = False
    weighs_visits: bool = False
    """Each option knows whether it needs a crew."""
    max_retunes: int | None = None
    max_visits: int | None = None

    def __contains__(self, key: Key) -> bool:
        return key in self.given or key in self.free

    def only(self, keys: Set[Key]) -> Self:
        return replace(self, given={key: self.given[key] for key in keys & self.given.keys()}, free=keys & self.free)


def scope_of(network: Network) -> Scope:
    """What the request allows. An audit changes nothing, and so knows of no wish."""
    parameters = network.parameters
    if parameters.algorithm == "as_is":
        return Scope({key: setting.without_powers() for key, setting in network.on_air.items()})
    pins = {key: network.goals[key] for key, member in network.members.items() if member.pinned}
    return Scope(
        given=pins,
        free=network.members.keys() - pins.keys(),
        wishes=network.wishes,
        vacate=parameters.vacate,
        today_is_legal=parameters.current_is_legal,
        weighs_visits=parameters.max_visits is not None or parameters.is_mend(),
        max_retunes=parameters.max_retunes,
        max_visits=parameters.max_visits,
    )
