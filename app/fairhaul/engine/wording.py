"""Names and counts as they read in a sentence."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from fairhaul.engine.model.problem import Problem
from fairhaul.radio.arrays import Ints, members
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.topology import ExternalStation, Link, Terminal
from fairhaul.wording import counted, plural
from fairhaul.wording import joined as joined
from fairhaul.wording import sentence as sentence

Cap = Literal["max_retunes", "max_visits", "max_power_changes"]


def named(noun: str, names: Sequence[str]) -> str:
    """Such as "sites A and B". Empty for no names."""
    return f"{plural(len(names), noun)} {joined(names)}" if names else ""


@dataclass(frozen=True)
class Cast:
    """Who takes part in a set of variables."""

    links: list[Link]
    terminals: list[Terminal]
    stations: list[ExternalStation]
    site_counts: Counter[str]
    """Links and terminals at each site."""

    @property
    def sites(self) -> list[str]:
        """The busiest first."""
        return sorted(self.site_counts, key=lambda site: (-self.site_counts[site], natural(site)))

    @property
    def planned(self) -> list[Link | Terminal]:
        return [*self.links, *self.terminals]

    def ids(self) -> dict[str, list[str]]:
        """The fields that a bottleneck and an error have in common."""
        lists = {"links": self.links, "terminals": self.terminals, "external_stations": self.stations}
        return {"sites": self.sites} | {field: ids_of(items) for field, items in lists.items()}  # type: ignore[arg-type]

    def names(self) -> str:
        parts = named("link", ids_of(self.links)), named("terminal", ids_of(self.terminals))
        return " with ".join(filter(None, parts))


def ids_of(items: Iterable[Link | Terminal | ExternalStation]) -> list[str]:
    return [item.id for item in items]


def cast_of(problem: Problem, variables: Ints) -> Cast:
    paths = [problem.paths[path] for path in members(problem.decisions.first_path, variables)]
    owners = sorted({id(path.owner): path.owner for path in paths}.values(), key=lambda owner: natural(owner.id))
    links = [owner for owner in owners if isinstance(owner, Link)]
    terminals = [owner for owner in owners if isinstance(owner, Terminal)]
    sites = Counter([site for link in links for site in (link.a, link.b)] + [terminal.site for terminal in terminals])
    return Cast(links, terminals, [owner for owner in owners if isinstance(owner, ExternalStation)], sites)


def spectrum_of(problem: Problem, cast: Cast) -> str:
    """Such as "4 carriers" or "8 channel pairs"."""
    offers = [member.carriers or problem.parameters.carriers for member in cast.planned if not member.pinned]
    kinds = {counted_carriers(offer) for offer in offers}
    return kinds.pop() if len(kinds) == 1 else "the channels on offer"


def caps_in_force(problem: Problem) -> dict[Cap, int]:
    """Those that a proof has to count."""
    caps: dict[Cap, int | None] = {"max_retunes": problem.max_retunes, "max_visits": problem.max_visits}
    caps["max_power_changes"] = problem.parameters.max_power_changes
    return {name: cap for name, cap in caps.items() if cap is not None}


def caps_of(problem: Problem) -> str:
    """Such as "max_retunes 10 and max_visits 2"."""
    return joined([f"{name} {cap}" for name, cap in caps_in_force(problem).items()])


def counted_carriers(carriers: Carriers) -> str:
    return counted(carriers.count or 0, "carrier" if carriers.duplex_spacing_mhz is None else "channel pair")


def natural(name: str) -> list[str]:
    """A sort key that puts S2 before S10."""
    return [*(part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", name)), name]
