"""A subset of the network as a constraint problem in integers.

Leaving variables out only removes interference and rules, and every share is rounded down. So a table is a relaxation:
if it has no solution, the network has none.
"""

from dataclasses import dataclass, replace

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.physics import Physics, coupling, hears
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.rules import Rivals
from fairhaul.engine.model.sides import Ties
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members, offsets, owners
from fairhaul.radio.compiled import kernel

BUDGET = 2**18
"""Every receiver's budget, in the table's units."""
CONFLICT = BUDGET + 1
_SAFETY = 1 + 1e-6
"""Budgets are widened by far more than floating-point error."""


@dataclass(frozen=True)
class Table:
    """Each path takes one of its values. The shares of the chosen values must not exceed BUDGET at any chosen value."""

    paths: Ints
    first_value: Ints
    tunings: Ints
    """For each value."""
    share: Ints
    """[sender, receiver]. CONFLICT also stands for a broken rule."""
    alive: Bools
    twin: Ints
    """For each value, the next in a cycle of values that can only be chosen together."""
    carrier: Ints
    """For each value. Where carriers are interchangeable they count from 1; otherwise all are 0."""


def tabulate(problem: Problem, variables: Ints, budget_w: Floats, ties: Ties) -> Table:
    decisions = problem.decisions
    paths = members(decisions.first_path, variables)
    tunings = members(decisions.first_tuning, paths)
    first_value = offsets(np.diff(decisions.first_tuning)[paths])
    share = np.zeros((len(tunings), len(tunings)), dtype=np.int32)
    model = (problem.physics, problem.channels, decisions, problem.rivals)
    _fill_shares(*model, paths, first_value, budget_w[tunings] * _SAFETY, share)

    value_of = np.full(len(budget_w) + 1, -1, dtype=np.int32)
    value_of[tunings] = np.arange(len(tunings))
    options = members(decisions.first_option, variables)
    options = options[problem.usable[options]]
    values = value_of[decisions.option_tunings[options]]
    variable = decisions.path_variable[decisions.tuning_path[tunings]]
    alive = np.isin(np.arange(len(tunings)), values) & (budget_w[tunings] >= 0)
    twin = _bind_members(share, values, variable, owners(first_value))

    side = np.full(len(tunings), NO_SIDE)
    side[values[:, 0]] = decisions.option_side[options]
    sided = np.flatnonzero(side != NO_SIDE)
    group, flip = ties.group[variable[sided]], side[sided] ^ ties.parity[variable[sided]]
    alive[sided[(group == ties.anchored) & (flip == 1)]] = False
    one, other = np.nonzero((group[:, None] == group) & (flip[:, None] != flip) & (variable[sided, None] != variable[sided]))
    share[sided[one], sided[other]] = CONFLICT
    return Table(paths, first_value, tunings, share, alive, twin, np.zeros(len(tunings), dtype=np.int32))


def with_equal_carriers(problem: Problem, table: Table) -> Table | None:
    """A further relaxation in which each pair of values couples as weakly as it does on any carrier.

    Carriers can then be permuted freely, which spares a solver K! copies of each argument. None where the paths do not
    all have the same carrier numbers.
    """
    carrier = problem.decisions.tuning_carrier[table.tunings]
    count, sizes = int(carrier.max()), np.diff(table.first_value)
    if count < 2 or (sizes % count).any():
        return None
    path = owners(table.first_value)
    if (carrier != (np.arange(len(path)) - table.first_value[path]) // (sizes // count)[path] + 1).any():
        return None
    grid = np.argsort(carrier, kind="stable").reshape(count, -1)
    blocks = table.share[grid.ravel()][:, grid.ravel()].reshape(count, grid.shape[1], count, grid.shape[1])
    blocks, same = blocks.transpose(0, 2, 1, 3), np.eye(count, dtype=bool)
    column = np.argsort(grid.ravel()) % grid.shape[1]
    on_same, on_other = (blocks[which].min(axis=0)[column][:, column] for which in (same, ~same))
    share = ints(np.where(carrier[:, None] == carrier, on_same, on_other))
    return replace(table, share=share, alive=table.alive[grid].any(axis=0)[column], carrier=carrier)


def _bind_members(share: Ints, values: Ints, variable: Ints, path: Ints) -> Ints:
    """Forbids pairs of values of one variable that no option holds together, and returns the twins."""
    twin = np.arange(len(path), dtype=np.int32)
    if (values[:, 1] < 0).all():
        return twin
    together = np.zeros((len(path) + 1, len(path) + 1), dtype=bool)
    together[values[:, :, None], values[:, None, :]] = True
    share[(variable[:, None] == variable) & (path[:, None] != path) & ~together[:-1, :-1]] = CONFLICT
    following = np.roll(values, -1, axis=1)
    following = np.where(following < 0, values[:, :1], following)
    paired = np.bincount(values[values >= 0], minlength=len(path))[values] == 1
    exclusive = (values >= 0) & (paired | (values < 0)).all(axis=1, keepdims=True)
    twin[values[exclusive]] = following[exclusive]
    return twin


@kernel
def _fill_shares(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    rivals: Rivals,
    paths: Ints,
    first_value: Ints,
    budget_w: Floats,
    share: Ints,
) -> None:
    for sender in range(len(paths)):
        for receiver in range(len(paths)):
            tx, rx = paths[sender], paths[receiver]
            rival, heard = False, hears(physics, tx, rx)
            for index in range(rivals.first[tx], rivals.first[tx + 1]):
                rival |= rivals.path[index] == rx
            for row in range(first_value[sender], first_value[sender + 1]):
                tx_tuning = decisions.first_tuning[tx] + row - first_value[sender]
                same, opposite, pattern = 0.0, 0.0, -1  # valid for the receiver's tunings that have this pattern
                for column in range(first_value[receiver], first_value[receiver + 1]):
                    rx_tuning = decisions.first_tuning[rx] + column - first_value[receiver]
                    tx_channel, rx_channel = decisions.tuning_channel[tx_tuning], decisions.tuning_channel[rx_tuning]
                    if rival and channels.clash[tx_channel, rx_channel] >= rivals.least_clash[tx]:
                        share[row, column] = CONFLICT
                    elif heard and channels.transfer[tx_channel, rx_channel] > 0:
                        if pattern != physics.rx_pattern[rx_tuning]:
                            pattern = physics.rx_pattern[rx_tuning]
                            same, opposite = coupling(physics, channels, decisions, tx_tuning, rx_tuning)
                        crossed = decisions.tuning_polarization[tx_tuning] != decisions.tuning_polarization[rx_tuning]
                        power_w = channels.transfer[tx_channel, rx_channel] * (opposite if crossed else same)
                        if power_w > 0:
                            fits = power_w <= budget_w[column]
                            share[row, column] = int(BUDGET * power_w / budget_w[column]) if fits else CONFLICT
