"""Ids: each one given once, and each reference known."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from fairhaul.errors import Fault
from fairhaul.schema.topology import Link, PathLoss, Topology
from fairhaul.schema.validation.partial import UnreadableError, check_each, entries, guarded, readable
from fairhaul.schema.validation.wording import Suggester, shown


class Known:
    """The names that a kind of reference may use."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(names)
        self._kind = kind
        self._suggester = Suggester(self.names)

    def check(self, field: str) -> Callable[[object], Iterator[Fault]]:
        """A check that an object's `field` is left out or holds one of the names."""

        def known_name(owner: object) -> Iterator[Fault]:
            name = getattr(owner, field)
            if name is not None and name not in self.names:
                yield Fault(f"/{field}", f"unknown {self._kind} {shown(name)}{self._suggester.hint(name)}")

        return known_name


def keyed(owner: object, field: str, key: str = "id") -> Iterator[tuple[int, str, Any]]:
    """The index, key and value of each entry of a list field whose key is sound."""
    for index, entry in enumerate(entries(owner, field)):
        try:
            yield index, getattr(entry, key), entry
        except UnreadableError:
            continue


def repeated_keys(owner: object, field: str, key: str = "id") -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, name, _ in keyed(owner, field, key):
        if first.setdefault(name, index) != index:
            yield Fault(f"/{field}/{index}/{key}", f"the {key} {shown(name)} is already that of {field}/{first[name]}")


def reference_faults(topology: Topology) -> Iterator[Fault]:
    for field in ("sites", "links", "satellite_terminals", "external_stations"):
        yield from repeated_keys(topology, field)
    yield from check_each(topology, "links", _self_loop)
    yield from check_each(topology, "path_losses", _terrain_without_path)
    yield from _repeated_paths(topology)
    yield from guarded(_unknown_sites(topology))


def _unknown_sites(topology: Topology) -> Iterator[Fault]:
    if readable(lambda: topology.sites) is None:
        return
    sites = Known("site", (name for _, name, _ in keyed(topology, "sites")))
    yield from check_each(topology, "links", sites.check("a"), sites.check("b"))
    yield from check_each(topology, "satellite_terminals", sites.check("site"))
    stations = list(keyed(topology, "external_stations"))
    for index, name, _ in stations:
        if name in sites.names:
            yield Fault(f"/external_stations/{index}/id", f"the id {shown(name)} is already that of a site")
    if topology.path_losses:
        places = Known("site or external station", [*sites.names, *(name for _, name, _ in stations)])
        yield from check_each(topology, "path_losses", places.check("a"), places.check("b"))


def _self_loop(link: Link) -> Iterator[Fault]:
    if link.a == link.b:
        yield Fault("/b", f"the hop runs from site {shown(link.a)} to itself")


def _terrain_without_path(path: PathLoss) -> Iterator[Fault]:
    if path.a == path.b and path.terrain_m is not None:
        yield Fault("/terrain_m", f"there is no terrain between {shown(path.a)} and itself; give only loss_db")


def _repeated_paths(topology: Topology) -> Iterator[Fault]:
    first: dict[frozenset[str], int] = {}
    for index, path in enumerate(entries(topology, "path_losses")):
        with suppress(UnreadableError):
            earlier = first.setdefault(frozenset((path.a, path.b)), index)
            if earlier != index:
                detail = f"the loss between {shown(path.a)} and {shown(path.b)} is already in path_losses/{earlier}"
                yield Fault(f"/path_losses/{index}", detail)
