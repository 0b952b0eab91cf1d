"""A network as a flat list of radio paths, in the order of the scene's antennas."""

from collections.abc import Iterator
from dataclasses import dataclass

from fairhaul.engine.model.scope import Scope
from fairhaul.engine.scene.mounts import NOWHERE, Mount, numbered_owners
from fairhaul.engine.scene.scene import Scene
from fairhaul.network.network import Network
from fairhaul.network.setting import Key, Owner, key_of
from fairhaul.schema.topology import ExternalStation, Link, Terminal

LINK, TERMINAL, STATION = 0, 1, 2
"""The kinds of path."""
KINDS = {Link: LINK, Terminal: TERMINAL, ExternalStation: STATION}


@dataclass(frozen=True, slots=True)
class Path:
    """One signal: a direction of a hop, a satellite downlink, or what an external station sends or receives."""

    owner: Owner
    key: Key
    tx_antenna: int
    rx_antenna: int
    """Numbers in the scene, or NOWHERE."""
    tx: Mount | None
    rx: Mount | None
    power_dbw: float | None = None
    """As stated or given. None where there is no transmitter on the ground."""
    reverse: bool = False
    """It runs from b to a."""
    dual: bool = False
    """It is one of the two polarisations of its direction."""

    @property
    def tdd(self) -> bool:
        return isinstance(self.owner, Link) and self.owner.duplex == "tdd"

    def demand_mbps(self, default_mbps: float) -> float:
        """The two polarisations of a dual hop carry half each."""
        return (getattr(self.owner, "demand_mbps", None) or default_mbps) / (1 + self.dual)


def polarization_of(link: Link, scope: Scope) -> str | None:
    """The one that it is given, or else the one that it starts from."""
    key = key_of(link)
    if key not in scope.free:
        return scope.given[key].polarization
    wished = scope.wishes[key].polarization if key in scope.wishes else None
    return wished or link.polarization or (link.current.polarization if link.current else None)


def list_paths(network: Network, scope: Scope, scene: Scene) -> Iterator[list[Path]]:
    """The paths of each link and terminal, and each path of an external station."""
    for antenna, owner in numbered_owners(network.topology):
        key, mount = key_of(owner), scene.mounts[antenna]
        if isinstance(owner, ExternalStation):
            if owner.tx_frequency_mhz is not None:
                yield [Path(owner, key, antenna, NOWHERE, mount, None, network.radios[key][0].power_dbw)]
            if owner.rx_frequency_mhz is not None:
                yield [Path(owner, key, NOWHERE, antenna, None, mount)]
        elif key not in scope:
            continue
        elif isinstance(owner, Link):
            yield _link_paths(owner, antenna, network, scope, scene)
        else:
            yield [Path(owner, key, NOWHERE, antenna, None, mount)]


def _link_paths(link: Link, a: int, network: Network, scope: Scope, scene: Scene) -> list[Path]:
    """a to b, then b to a. A dual-polarised hop has each twice."""
    key, dual, paths = key_of(link), polarization_of(link, scope) == "dual", []
    given_dbw = scope.given[key].powers_dbw if key in scope.given else (None, None)
    for end in range(1 + link.bidirectional):
        tx, rx = a + end, a + 1 - end
        power_dbw = network.radios[key][end].power_dbw if given_dbw[end] is None else given_dbw[end]
        paths += [Path(link, key, tx, rx, scene.mounts[tx], scene.mounts[rx], power_dbw, end == 1, dual)] * (1 + dual)
    return paths
