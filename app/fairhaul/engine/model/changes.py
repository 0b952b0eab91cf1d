"""Which tunings differ from what a network is tuned to, and what they add to the count of retunes."""

from collections.abc import Mapping, Sequence

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.options import POLARIZATION_NAMES
from fairhaul.engine.model.paths import Path
from fairhaul.radio.arrays import Bools, Ints
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.plan import Plan, Reception
from fairhaul.schema.retunes import Setting, is_retune, retunes_as_one
from fairhaul.schema.topology import ExternalStation, Terminal


def current_settings(paths: Sequence[Path], carriers: Carriers) -> dict[int, Setting]:
    """By path, for those that have a frequency today."""
    settings = {}
    for index, path in enumerate(paths):
        owner = path.owner
        if isinstance(owner, ExternalStation) or owner.current is None:
            continue
        width_mhz = owner.current.bandwidth_mhz or (owner.carriers or carriers).width_mhz
        if isinstance(owner, Terminal):
            settings[index] = Setting(owner.current.frequency_mhz, width_mhz, None)
        elif frequency_mhz := owner.current.b_to_a_mhz if path.reverse else owner.current.a_to_b_mhz:
            settings[index] = Setting(frequency_mhz, width_mhz, owner.current.polarization)
    return settings


def planned_settings(paths: Sequence[Path], plan: Plan) -> dict[int, Setting]:
    """By path, for those that a plan has a row for."""
    rows: dict[tuple[str | None, ...], tuple[Reception, str | None]] = {
        (row.terminal, None, row.site): (row, None) for row in plan.satellite_links
    }
    rows |= {(row.link, row.from_, row.to): (row, row.polarization) for row in plan.links}
    settings = {}
    for index, path in enumerate(paths):
        if found := rows.get((path.owner.id, *(end.place if end else None for end in (path.tx, path.rx)))):
            row, polarization = found
            settings[index] = Setting(row.frequency_mhz, row.bandwidth_mhz, "dual" if path.dual else polarization)
    return settings


def setting_of(path: Path, channels: Channels, decisions: Decisions, tuning: int) -> Setting:
    channel = decisions.tuning_channel[tuning]
    polarization = "dual" if path.dual else POLARIZATION_NAMES[decisions.tuning_polarization[tuning]]
    return Setting(float(channels.centre_mhz[channel]), float(channels.width_mhz[channel]), polarization)


def differing_tunings(
    paths: Sequence[Path], channels: Channels, decisions: Decisions, settings: Mapping[int, Setting]
) -> Bools:
    """For each tuning, whether it is a retune from its path's setting. False where the path has none."""
    differs = np.zeros(len(decisions.tuning_path), dtype=bool)
    first, known = decisions.first_tuning.tolist(), dict[tuple[object, ...], list[bool]]()
    for index, setting in settings.items():
        own, path = slice(first[index], first[index + 1]), paths[index]
        key = setting, path.dual, decisions.tuning_channel[own].tobytes(), decisions.tuning_polarization[own].tobytes()
        if key not in known:
            tunings = range(own.start, own.stop)
            known[key] = [is_retune(setting, setting_of(path, channels, decisions, tuning)) for tuning in tunings]
        differs[own] = known[key]
    return differs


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
