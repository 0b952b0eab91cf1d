"""The hard rules between paths, and what counts as a retune."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fairhaul.engine.model.channels import OVERLAP, SAME_MHZ, TOO_CLOSE, Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import NO_SIDE, POLARIZATION_CODES, UNKNOWN
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.physics import Physics
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, owners
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.topology import Link, Terminal


class Rivals(NamedTuple):
    """For each path, those that it must not clash with: across a site (rule 1) or within a beam (rule 2)."""

    first: Ints
    path: Ints
    least_clash: Ints
    """For each path, the least value of `Channels.clash` that breaks its rule."""


def beam_of(terminal: Terminal) -> str | None:
    return None if terminal.beam is None else str(terminal.beam)


def find_rivals(paths: Sequence[Path], physics: Physics) -> Rivals:
    links = np.flatnonzero([isinstance(path.owner, Link) for path in paths])
    beams: dict[str | None, int] = {}
    dishes = {
        i: beams.setdefault(beam_of(p.owner), len(beams)) for i, p in enumerate(paths) if isinstance(p.owner, Terminal)
    }

    def incidence(rows: object, columns: object, width: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(np.size(rows)), (rows, columns)), shape=(len(paths), width))  # type: ignore[arg-type]

    sends, receives = (
        incidence(links, at[links], len(physics.first_loss)) for at in (physics.tx_place, physics.rx_place)
    )
    in_beam = incidence(ints(list(dishes)), ints(list(dishes.values())), len(beams) + 1)
    pairs = sends @ receives.T + receives @ sends.T + in_beam @ in_beam.T
    pairs = sparse.csr_array(sparse.triu(pairs, 1) + sparse.tril(pairs, -1))
    pairs.sort_indices()
    least_clash = np.full(len(paths), OVERLAP)
    least_clash[links] = TOO_CLOSE
    return Rivals(ints(pairs.indptr), ints(pairs.indices), ints(least_clash))


def clashing_pairs(rivals: Rivals, channels: Channels, channel_of_path: Ints) -> Ints:
    """Rows of two paths that break a rule, the lower first."""
    path, other = owners(rivals.first), rivals.path
    broken = (channels.clash[channel_of_path[path], channel_of_path[other]] >= rivals.least_clash[path]) & (
        path < other
    )
    return np.column_stack([path[broken], other[broken]])


def self_consistent(paths: Sequence[Path], channels: Channels, decisions: Decisions) -> Bools:
    """For each option, whether its two directions keep rule 1 between themselves."""
    first = decisions.option_tunings[:, 0]
    last = decisions.option_tunings.max(axis=1)
    two_way = np.array([path.reverse for path in paths])[decisions.tuning_path]
    clash = channels.clash[decisions.tuning_channel[first], decisions.tuning_channel[last]]
    return np.asarray((two_way[first] == two_way[last]) | (clash == 0))


def changed_tunings(
    paths: Sequence[Path], channels: Channels, decisions: Decisions, carriers: Carriers
) -> tuple[Floats, Bools]:
    """For each path its current frequency or NaN, and for each tuning whether it differs from that."""
    frequency_mhz, width_mhz, polarization = np.array([_current(path, carriers) for path in paths]).T
    path, channel = decisions.tuning_path, decisions.tuning_channel
    changed = np.abs(channels.centre_mhz[channel] - frequency_mhz[path]) >= SAME_MHZ
    changed |= np.abs(channels.width_mhz[channel] - width_mhz[path]) >= SAME_MHZ
    changed |= (polarization[path] != UNKNOWN) & (polarization[path] != decisions.tuning_polarization)
    return frequency_mhz, changed & ~np.isnan(frequency_mhz[path])


def count_retunes(paths: Sequence[Path], decisions: Decisions, changed: Bools) -> Ints:
    """For each tuning, the retunes that it adds: one on the first path of a paired hop, or of a direction otherwise."""
    tunings = decisions.option_tunings
    reverse = np.array([path.reverse for path in paths])[decisions.tuning_path][tunings]
    second_unit = reverse & (decisions.option_side == NO_SIDE)[:, None]
    retunes = np.zeros(len(changed), dtype=np.int32)
    for unit in (~second_unit & (tunings >= 0), second_unit & (tunings >= 0)):
        moved = np.flatnonzero((changed[tunings] & unit).any(axis=1))
        retunes[tunings[moved, unit[moved].argmax(axis=1)]] = 1
    return retunes


def _current(path: Path, carriers: Carriers) -> tuple[float, float, int]:
    """Frequency, width and polarisation today. The frequency is NaN where there is none."""
    owner = path.owner
    if not isinstance(owner, Link | Terminal) or owner.current is None:
        return np.nan, np.nan, UNKNOWN
    width_mhz = owner.current.bandwidth_mhz or (owner.carriers or carriers).width_mhz
    if isinstance(owner, Terminal):
        return owner.current.frequency_mhz, width_mhz, UNKNOWN
    frequency_mhz = owner.current.b_to_a_mhz if path.reverse else owner.current.a_to_b_mhz
    return frequency_mhz or np.nan, width_mhz, POLARIZATION_CODES.get(owner.current.polarization or "", UNKNOWN)
