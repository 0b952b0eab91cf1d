"""A topology as a flat list of radio paths, in the order of the scene's antennas."""

from collections.abc import Iterator
from dataclasses import dataclass

from fairhaul.engine.scene.mounts import NOWHERE, Mount, Owner, numbered_owners
from fairhaul.engine.scene.scene import Scene
from fairhaul.schema.ends import End
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Terminal, Topology

LINK, TERMINAL, STATION = 0, 1, 2
"""The kinds of path."""
KINDS = {Link: LINK, Terminal: TERMINAL, ExternalStation: STATION}


@dataclass(frozen=True, slots=True)
class Path:
    """One signal: a direction of a hop, a satellite downlink, or what an external station sends or receives."""

    owner: Owner
    tx_antenna: int
    rx_antenna: int
    """Numbers in the scene, or NOWHERE."""
    tx: Mount | None
    rx: Mount | None
    power_dbw: float | None = None
    """As stated. None where there is no transmitter on the ground."""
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


def is_fixed(owner: Link | Terminal, parameters: Parameters) -> bool:
    """Whether `current` is its only option."""
    return owner.pinned or parameters.algorithm == "as_is"


def stated_polarization(link: Link, fixed: bool) -> str | None:
    """What a link says about its polarisation. `current` comes first for a link that stays as it is."""
    current = link.current.polarization if link.current else None
    return (current or link.polarization) if fixed else (link.polarization or current)


def list_paths(topology: Topology, parameters: Parameters, scene: Scene) -> Iterator[list[Path]]:
    """The paths of each link and terminal, and each path of an external station."""
    for antenna, owner in numbered_owners(topology):
        mount = scene.mounts[antenna]
        if isinstance(owner, Link):
            yield _link_paths(owner, antenna, parameters, scene)
        elif isinstance(owner, Terminal):
            yield [Path(owner, NOWHERE, antenna, None, mount)]
        else:
            if owner.tx_frequency_mhz is not None:
                yield [Path(owner, antenna, NOWHERE, mount, None, End.of_station(owner, parameters).tx_power_dbw()[0])]
            if owner.rx_frequency_mhz is not None:
                yield [Path(owner, NOWHERE, antenna, None, mount)]


def _link_paths(link: Link, a: int, parameters: Parameters, scene: Scene) -> list[Path]:
    """a to b, then b to a. A dual-polarised hop has each twice."""
    dual, paths = stated_polarization(link, is_fixed(link, parameters)) == "dual", []
    for tx, rx, own in [(a, a + 1, link.a_end), (a + 1, a, link.b_end)][: 1 + link.bidirectional]:
        power_dbw = End.of_link(link, own, parameters).tx_power_dbw()[0]
        paths += [Path(link, tx, rx, scene.mounts[tx], scene.mounts[rx], power_dbw, tx != a, dual)] * (1 + dual)
    return paths
