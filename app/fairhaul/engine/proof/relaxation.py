"""A subset of the network as a constraint problem in integers.

Leaving variables out only removes interference and rules, and every share is rounded down. So this is a relaxation: if
it has no solution, the network has none.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairhaul.compiled import helper, kernel
from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import MAX_MEMBERS, NO_SIDE
from fairhaul.engine.model.options import HORIZONTAL, VERTICAL
from fairhaul.engine.model.physics import Physics, coupling, hears
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.rules import Rivals, least_clash_of
from fairhaul.engine.model.sides import Ties
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members, offsets, owners

WHOLE = 2**20
"""Every receiver's whole budget, in shares."""
CONFLICT = WHOLE + 1
_NEVER = 127
"""Above any clash."""
SAFETY = 1 + 1e-6
"""Budgets are widened by far more than floating-point error."""


@dataclass(frozen=True)
class Relaxation:
    """Each unit takes one of its values, and the chosen values' shares must stay within WHOLE at each chosen value.

    A unit is a variable, with its options as values. A hop whose directions share only their polarisation is two
    units, since it would have K² options.
    """

    variable: Ints
    """For each unit."""
    first_value: Ints
    tunings: Ints
    """[value, member], padded with -1."""
    share: Ints
    """[member of the receiver, sending value, receiving value]. The diagonal is what a value does to itself. CONFLICT
    also stands for a broken rule."""
    alive: Bools
    carrier: Ints
    """For each value."""
    interchangeable: bool = False
    """Any permutation of the carriers maps solutions to solutions."""

    @cached_property
    def unit(self) -> Ints:
        return owners(self.first_value)

    @cached_property
    def incoming(self) -> Ints:
        """[member, receiving value, sending value]."""
        return np.ascontiguousarray(self.share.transpose(0, 2, 1))

    @cached_property
    def with_equal_carriers(self) -> "Relaxation | None":
        """A further relaxation, in which two values couple as weakly as they do on any carrier or pair of carriers.

        Carriers can then be permuted freely, which spares a solver K! copies of each argument. None unless all units
        have the same carrier numbers.
        """
        carrier, sizes = self.carrier, np.diff(self.first_value)
        count = int(carrier.max())
        if count < 2 or (sizes % count).any():
            return None
        rank = np.arange(len(carrier)) - self.first_value[self.unit]
        variants = (sizes // count)[self.unit]
        if (carrier != rank // variants + 1).any():
            return None
        column = ints(self.first_value[self.unit] // count + rank % variants)
        weakest = np.full((len(self.share), 2, len(carrier) // count, len(carrier) // count), CONFLICT, dtype=np.int32)
        share = np.empty_like(self.share)
        _equalize(self.share, carrier, column, weakest, share)
        return replace(self, share=share, alive=np.bincount(column, self.alive)[column] > 0, interchangeable=True)

    def of(self, variables: Ints) -> "Relaxation":
        """The relaxation of fewer variables."""
        units = np.flatnonzero(np.isin(self.variable, variables))
        values = members(self.first_value, units)
        share = self.share.take(values, axis=1).take(values, axis=2)
        first_value = offsets(np.diff(self.first_value)[units])
        return Relaxation(
            self.variable[units], first_value, self.tunings[values], share, self.alive[values], self.carrier[values]
        )


LONE_VALUE = Relaxation(ints([0]), ints([0, 1]), ints([[0]]), ints([[[0]]]), np.ones(1, dtype=bool), ints([0]))
"""The smallest one, on which kernels are loaded."""


def value_counts(decisions: Decisions) -> Ints:
    """For each variable, how many values it brings to a relaxation."""
    return np.minimum(np.diff(decisions.first_option), np.diff(decisions.first_tuning[decisions.first_path]))


def relax(problem: Problem, variables: Ints, budget_w: Floats, ties: Ties, among: Bools | None = None) -> Relaxation:
    """With `among`, only the values whose first tuning is among those, and the units that have such a value."""
    decisions = problem.decisions
    variable, first_value, tunings, option = units_of(decisions, variables)
    if among is not None:
        kept = among[tunings[:, 0]]
        sizes = np.bincount(owners(first_value)[kept], minlength=len(variable))
        variable, first_value, tunings, option = (
            variable[sizes > 0],
            offsets(sizes[sizes > 0]),
            tunings[kept],
            option[kept],
        )
    share = np.zeros((tunings.shape[1], len(tunings), len(tunings)), dtype=np.int32)
    allowed_w = np.where(tunings >= 0, budget_w[tunings] * SAFETY, np.inf)
    _fill_shares(problem.physics, problem.channels, decisions, problem.rivals, first_value, tunings, allowed_w, share)
    alive = np.asarray((allowed_w >= 0).all(axis=1) & (share.diagonal(axis1=1, axis2=2) <= WHOLE).all(axis=0))

    of_value = variable[owners(first_value)]
    for hop in np.unique(of_value[option < 0]):
        values = np.flatnonzero(of_value == hop)
        polarization = decisions.tuning_polarization[tunings[values, 0]]
        _forbid(share, values[polarization == HORIZONTAL], values[polarization == VERTICAL])
    sided = np.flatnonzero((option >= 0) & (decisions.option_side[option] != NO_SIDE))
    group, flip = ties.group[of_value[sided]], decisions.option_side[option[sided]] ^ ties.parity[of_value[sided]]
    alive[sided[(group == ties.anchored) & (flip == 1)]] = False
    for tied in np.unique(group):
        _forbid(share, sided[(group == tied) & (flip == 0)], sided[(group == tied) & (flip == 1)])
    return Relaxation(variable, first_value, tunings, share, alive, decisions.tuning_carrier[tunings[:, 0]])


def _forbid(share: Ints, some: np.ndarray, others: np.ndarray) -> None:
    share[0, some[:, None], others] = share[0, others[:, None], some] = CONFLICT


def units_of(decisions: Decisions, variables: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Each unit's variable and first value, and each value's tunings and option (-1 for a direction of a hop)."""
    options, first_tuning = np.diff(decisions.first_option)[variables], decisions.first_tuning
    split = options > np.diff(first_tuning)[decisions.first_path[variables]]
    option, paths = members(decisions.first_option, variables[~split]), members(decisions.first_path, variables[split])
    alone = np.full((int(np.diff(first_tuning)[paths].sum()), MAX_MEMBERS), -1)
    alone[:, 0] = members(first_tuning, paths)
    tunings = np.concatenate([decisions.option_tunings[option], alone])
    return (
        np.concatenate([variables[~split], decisions.path_variable[paths]]),
        offsets(np.concatenate([options[~split], np.diff(first_tuning)[paths]])),
        ints(tunings[:, (tunings >= 0).any(axis=0)]),
        ints(np.concatenate([option, alone[:, -1]])),
    )


@helper
def _are_rivals(rivals: Rivals, one: int, other: int) -> bool:
    found = False
    for index in range(rivals.first[one], rivals.first[one + 1]):
        found |= rivals.path[index] == other
    return found


@helper
def _add_shares(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    rivals: Rivals,
    senders: Ints,
    receivers: Ints,
    allowed_w: Floats,
    share: Ints,
) -> None:
    """Adds what each tuning of one path does to each tuning of another."""
    tx, rx = decisions.tuning_path[senders[0]], decisions.tuning_path[receivers[0]]
    least_clash, heard = (
        least_clash_of(rivals, tx, rx) if _are_rivals(rivals, tx, rx) else _NEVER,
        hears(physics, tx, rx),
    )
    same, opposite, known_channel, known_pattern, known_w = 0.0, 0.0, -1, -1, -1.0
    for row in range(len(senders)):
        tx_channel, tx_polarization = (
            decisions.tuning_channel[senders[row]],
            decisions.tuning_polarization[senders[row]],
        )
        for column in range(len(receivers)):
            rx_channel = decisions.tuning_channel[receivers[column]]
            crossed = tx_polarization != decisions.tuning_polarization[receivers[column]]
            if channels.clash[tx_channel, rx_channel] >= least_clash:
                share[row, column] = CONFLICT
            elif heard and channels.transfer_m2[tx_channel, rx_channel] > 0:
                rx_pattern, sent_w = physics.rx_pattern[receivers[column]], physics.power_w[senders[row]]
                if tx_channel != known_channel or rx_pattern != known_pattern or sent_w != known_w:
                    known_channel, known_pattern, known_w = tx_channel, rx_pattern, sent_w
                    same, opposite = coupling(physics, channels, decisions, senders[row], receivers[column])
                power_w = channels.transfer_m2[tx_channel, rx_channel] * (opposite if crossed else same)
                if power_w > 0:
                    added = int(WHOLE * power_w / allowed_w[column]) if power_w <= allowed_w[column] else CONFLICT
                    share[row, column] = min(share[row, column] + added, CONFLICT)


@kernel
def _fill_shares(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    rivals: Rivals,
    first_value: Ints,
    tunings: Ints,
    allowed_w: Floats,
    share: Ints,
) -> None:
    for sender in range(len(first_value) - 1):
        rows = slice(first_value[sender], first_value[sender + 1])
        for receiver in range(len(first_value) - 1):
            columns = slice(first_value[receiver], first_value[receiver + 1])
            for tx_member in range(tunings.shape[1]):
                for rx_member in range(tunings.shape[1]):
                    senders, receivers = tunings[rows, tx_member], tunings[columns, rx_member]
                    if senders[0] >= 0 and receivers[0] >= 0:
                        block, budgets_w = share[rx_member, rows, columns], allowed_w[columns, rx_member]
                        _add_shares(physics, channels, decisions, rivals, senders, receivers, budgets_w, block)


@kernel
def _equalize(share: Ints, carrier: Ints, column: Ints, weakest: Ints, result: Ints) -> None:
    for member in range(len(share)):
        for one in range(len(carrier)):
            for other in range(len(carrier)):
                entry = (member, int(carrier[one] == carrier[other]), column[one], column[other])
                weakest[entry] = min(weakest[entry], share[member, one, other])
        for one in range(len(carrier)):
            for other in range(len(carrier)):
                result[member, one, other] = weakest[
                    member, int(carrier[one] == carrier[other]), column[one], column[other]
                ]
