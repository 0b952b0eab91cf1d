"""Which tunings differ from what a network is tuned to, and what they add to the count of retunes."""

from collections.abc import Sequence

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.options import hop_polarization
from fairhaul.engine.model.paths import Path
from fairhaul.network.setting import Setting, Settings
from fairhaul.network.work import is_retune, retunes_as_one
from fairhaul.radio.arrays import Bools, Ints


def knows(paths: Sequence[Path], settings: Settings) -> Bools:
    """For each path, whether the settings have a frequency for it."""
    return np.array([_own(path, settings) is not None for path in paths])


def differing_tunings(paths: Sequence[Path], channels: Channels, decisions: Decisions, settings: Settings) -> Bools:
    """For each tuning, whether it is a retune from its path's setting. False where the path has none."""
    differs = np.zeros(len(decisions.tuning_path), dtype=bool)
    first, known = decisions.first_tuning.tolist(), dict[tuple[object, ...], list[bool]]()
    for index, path in enumerate(paths if settings else ()):
        if (setting := _own(path, settings)) is None:
            continue
        own = slice(first[index], first[index + 1])
        key = setting, path.dual, decisions.tuning_channel[own].tobytes(), decisions.tuning_polarization[own].tobytes()
        if key not in known:
            tunings = range(own.start, own.stop)
            known[key] = [is_retune(setting, _direction(path, channels, decisions, tuning)) for tuning in tunings]
        differs[own] = known[key]
    return differs


def _own(path: Path, settings: Settings) -> Setting | None:
    direction = settings[path.key].one_way(path.reverse) if path.key in settings else None
    return direction if direction and direction.a_to_b_mhz else None


def _direction(path: Path, channels: Channels, decisions: Decisions, tuning: int) -> Setting:
    channel = decisions.tuning_channel[tuning]
    polarization = hop_polarization(decisions.tuning_polarization[tuning], path.dual)
    return Setting(float(channels.centre_mhz[channel]), None, float(channels.width_mhz[channel]), polarization)


def count_retunes(paths: Sequence[Path], decisions: Decisions, changed: Bools) -> Ints:
    """For each tuning, the retunes that it adds: one on the first path of whatever counts as one."""
    retunes = np.zeros(len(changed), dtype=np.int32)
    if not changed.any():
        return retunes
    paired = (decisions.option_side[decisions.first_option[decisions.path_variable]] != NO_SIDE).tolist()
    counts_apart = [
        path.reverse and not retunes_as_one(pair, path.tdd) for path, pair in zip(paths, paired, strict=True)
    ]
    tunings = decisions.option_tunings
    second = np.array(counts_apart)[decisions.tuning_path][tunings]
    for members in (~second & (tunings >= 0), second & (tunings >= 0)):
        moved = np.flatnonzero((changed[tunings] & members).any(axis=1))
        retunes[tunings[moved, members[moved].argmax(axis=1)]] = 1
    return retunes
