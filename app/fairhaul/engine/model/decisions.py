"""Decision variables, their options, and the tunings that each option gives its paths.

A variable is a direction of a hop, a whole hop, a terminal or an external station. It owns a run of paths and a run of
options. Each path owns a run of tunings, and an option picks one tuning for each path of its variable.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.menus import Menu
from fairhaul.radio.arrays import Ints, ints, offsets, owners


class Decisions(NamedTuple):
    first_option: Ints
    first_path: Ints
    first_tuning: Ints
    path_variable: Ints
    tuning_path: Ints
    tuning_carrier: Ints
    tuning_channel: Ints
    tuning_polarization: Ints
    option_tunings: Ints
    """[option, member], padded with -1."""
    option_side: Ints
    option_mirror: Ints
    option_visits: Ints


def join(menus: Sequence[Menu]) -> Decisions:
    """One variable for each menu."""
    first_option = offsets([len(menu.options) for menu in menus])
    first_path = offsets([len(menu.tuning_counts) for menu in menus])
    first_tuning = offsets([count for menu in menus for count in menu.tuning_counts])
    variable = owners(first_option)
    carrier, channel, polarization = np.concatenate([menu.tunings for menu in menus]).T
    rows = np.concatenate([menu.options for menu in menus])
    mirrors = np.concatenate([menu.mirrors for menu in menus])
    return Decisions(
        first_option=first_option,
        first_path=first_path,
        first_tuning=first_tuning,
        path_variable=owners(first_path),
        tuning_path=owners(first_tuning),
        tuning_carrier=ints(carrier),
        tuning_channel=ints(channel),
        tuning_polarization=ints(polarization),
        option_tunings=ints(np.where(rows < 0, -1, rows + first_tuning[first_path[variable], None])),
        option_side=np.concatenate([menu.sides for menu in menus]),
        option_mirror=ints(np.where(mirrors < 0, -1, mirrors + first_option[variable])),
        option_visits=np.concatenate([menu.visits for menu in menus]),
    )


def tunings_of(decisions: Decisions, options: Ints) -> Ints:
    """The tuning of each path of these options' variables."""
    tunings = decisions.option_tunings[options]
    return tunings[tunings >= 0]


def cheapest_options(decisions: Decisions, cost: np.ndarray) -> Ints:
    """For each variable, the first of its options with the least cost."""
    variable = owners(decisions.first_option)
    candidates = np.flatnonzero(cost == np.minimum.reduceat(cost, decisions.first_option[:-1])[variable])
    return ints(candidates[np.unique(variable[candidates], return_index=True)[1]])
