"""The hard rules between paths: a site must not send where it receives, and terminals of a beam must not overlap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fairhaul.compiled import inline
from fairhaul.engine.model.channels import OVERLAP, TOO_CLOSE, Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.physics import ALONE, Physics
from fairhaul.network.reflection import repeater_ends
from fairhaul.network.repeaters import Route
from fairhaul.radio.arrays import Bools, Ints, ints, owners
from fairhaul.schema.topology import Link, Terminal


class Rivals(NamedTuple):
    """For each path, those that it must not clash with: across a site or within a beam."""

    first: Ints
    path: Ints
    least_clash: Ints
    """For each path, the least value of `Channels.clash` that breaks its rule."""
    system_end: Ints
    """For each path: shared by the carriers that one end of a system sends, which need no guard. Otherwise ALONE."""


def beam_of(terminal: Terminal) -> str | None:
    return None if terminal.beam is None else str(terminal.beam)


def find_rivals(paths: Sequence[Path], physics: Physics, routes: Sequence[Route], parts_systems: bool) -> Rivals:
    """With `parts_systems`, the carriers that one end of a system sends are rivals too."""
    links = ints(np.flatnonzero([isinstance(path.owner, Link) for path in paths]))
    beams: dict[str | None, int] = {}
    dishes = {
        i: beams.setdefault(beam_of(p.owner), len(beams)) for i, p in enumerate(paths) if isinstance(p.owner, Terminal)
    }

    def incidence(rows: Ints, columns: Ints, width: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(paths), width))

    place = physics.antennas.place
    passive = {end for route in routes for end in repeater_ends(route)}

    def radios_at(antenna: Ints, receives: bool) -> sparse.csr_array:
        """A passive repeater has no radio to jam."""
        own = (
            ints([i for i in links if (paths[i].key, paths[i].reverse ^ receives) not in passive]) if passive else links
        )
        return incidence(own, place[antenna[own]], place.max() + 1)

    sends, receives = radios_at(physics.tx_antenna, False), radios_at(physics.rx_antenna, True)
    in_beam = incidence(ints(list(dishes)), ints(list(dishes.values())), len(beams) + 1)
    pairs = sparse.coo_array(sends @ receives.T + receives @ sends.T + in_beam @ in_beam.T)
    one, other = pairs.coords
    same_hop = physics.tx_antenna[one] == physics.rx_antenna[other]
    take_turns = physics.tdd[one] & physics.tdd[other] & (same_hop | physics.tdd_synchronised)
    kept = (one != other) & ~take_turns
    pairs = incidence(one[kept], other[kept], len(paths))
    if parts_systems:
        pairs += incidence(*system_pairs(physics), len(paths))
    pairs.sort_indices()
    least_clash = np.full(len(paths), OVERLAP)
    least_clash[links] = TOO_CLOSE
    return Rivals(ints(pairs.indptr), ints(pairs.indices), ints(least_clash), _system_ends(physics))


def rival_pairs(rivals: Rivals) -> tuple[Ints, Ints]:
    """Each pair once, the lower path first."""
    one, other = owners(rivals.first), rivals.path
    return one[one < other], other[one < other]


@inline
def least_clash_of(rivals: Rivals, path: int, rival: int) -> int:
    """The twin of `breaks_rule` for kernels."""
    side_by_side = rivals.system_end[path] != ALONE and rivals.system_end[path] == rivals.system_end[rival]
    return OVERLAP if side_by_side else int(rivals.least_clash[path])


def breaks_rule(rivals: Rivals, path: Ints, rival: Ints, clash: NDArray[np.int8]) -> Bools:
    """Whether each path's clash with a rival is one that its rule forbids."""
    side_by_side = (rivals.system_end[path] != ALONE) & (rivals.system_end[path] == rivals.system_end[rival])
    return np.asarray(clash >= np.where(side_by_side, OVERLAP, rivals.least_clash[path]))


def any_clash(rivals: Rivals, channels: Channels, channel_of_path: Ints) -> bool:
    one, other = rival_pairs(rivals)
    return bool(breaks_rule(rivals, one, other, channels.clash[channel_of_path[one], channel_of_path[other]]).any())


def self_consistent(paths: Sequence[Path], channels: Channels, decisions: Decisions) -> Bools:
    """For each option, whether its two directions can work beside each other."""
    first, last = decisions.option_tunings[:, 0], decisions.option_tunings.max(axis=1)
    against_first = np.array([path.reverse and not path.tdd for path in paths])[decisions.tuning_path]
    clash = channels.clash[decisions.tuning_channel[first], decisions.tuning_channel[last]]
    return np.asarray((against_first[first] == against_first[last]) | (clash == 0))


def _system_ends(physics: Physics) -> Ints:
    place = physics.antennas.place
    ends = 2 * physics.system + (place[physics.tx_antenna] > place[physics.rx_antenna])
    return ints(np.where(physics.system == ALONE, ALONE, ends))


def system_pairs(physics: Physics) -> tuple[Ints, Ints]:
    """Each two carriers that one end of a system sends, in both orders."""
    paths = np.flatnonzero(physics.system != ALONE)
    antenna, end = physics.tx_antenna, _system_ends(physics)[paths]
    sent = sparse.csr_array((np.ones(len(paths)), (paths, end)), shape=(len(antenna), end.max(initial=0) + 1))
    one, other = sparse.coo_array(sent @ sent.T).coords
    return ints(one[antenna[one] != antenna[other]]), ints(other[antenna[one] != antenna[other]])
