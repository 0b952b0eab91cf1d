"""A value that fairhaul supplied because the input did not."""

from collections import defaultdict
from typing import Annotated

from pydantic import Field

from fairhaul.schema.base import Input, Name

MOST_NAMED = 10
Assumed = bool | float | Annotated[str, Field(max_length=200)]


class Assumption(Input):
    """One value that the input did not give, and where it was used."""

    field: Name
    """The field that would have given it, such as `antenna_gain_dbi` or `current.bandwidth_mhz`."""
    value: Assumed
    count: Annotated[int, Field(ge=1, le=10**9)]
    """How many links, terminals and external stations took it."""
    links: Annotated[list[Name], Field(max_length=MOST_NAMED)] = []
    """The first few of those links."""
    terminals: Annotated[list[Name], Field(max_length=MOST_NAMED)] = []
    external_stations: Annotated[list[Name], Field(max_length=MOST_NAMED)] = []
    basis: Name | None = None
    """Where the value comes from, such as "typical of the 23ghz band"."""


class Assumptions:
    """Collects assumptions, and merges those that are alike."""

    def __init__(self) -> None:
        self._takers: dict[tuple[str, Assumed, str], dict[tuple[str, str], None]] = defaultdict(dict)

    def add(self, field: str, value: Assumed, basis: str, taker_id: str, kind: str = "links") -> None:
        """`kind` is `links`, `terminals` or `external_stations`."""
        self._takers[field, value, basis][kind, taker_id] = None

    def listed(self) -> list[Assumption]:
        """Fields in the order in which they came, and within a field the most used value first."""
        fields = list(dict.fromkeys(field for field, _, _ in self._takers))
        found = []
        for (field, value, basis), takers in self._takers.items():
            named: dict[str, list[str]] = defaultdict(list)
            for kind, taker_id in takers:
                if len(named[kind]) < MOST_NAMED:
                    named[kind].append(taker_id)
            found.append(Assumption(field=field, value=value, count=len(takers), basis=basis, **named))
        return sorted(found, key=lambda assumption: (fields.index(assumption.field), -assumption.count))
