"""The interference at receivers from every transmitter of a plan, by the full physics."""

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.physics import NOWHERE, Physics, coupling, hears
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.threads import chunks, each
from fairhaul.radio.arrays import Floats, Ints, ints, offsets
from fairhaul.radio.compiled import kernel


def interference_w(problem: Problem, tunings: Ints, paths: Ints | None = None) -> Floats:
    """For the given paths, or for all, when each path has the given tuning."""
    channels, channel_of = problem.channels, problem.decisions.tuning_channel
    senders = tunings[problem.physics.tx_place != NOWHERE]
    senders = senders[np.argsort(channel_of[senders], kind="stable")]
    first_sender = offsets(np.bincount(channel_of[senders], minlength=len(channels.centre_mhz)))
    receivers = tunings if paths is None else tunings[paths]
    order = np.argsort(channel_of[receivers], kind="stable")  # so that the same senders stay in the cache
    receivers, total_w = ints(receivers[order]), np.empty(len(order))

    def add_up(part: slice) -> None:
        _add_up(problem.physics, channels, problem.decisions, first_sender, senders, receivers[part], total_w[part])

    neighbours = len(channels.neighbour) / len(channels.centre_mhz) ** 2
    each(add_up, chunks(len(receivers), int(len(senders) * neighbours) + 1))
    return total_w[np.argsort(order)]


@kernel
def _add_up(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    first_sender: Ints,
    senders: Ints,
    receivers: Ints,
    total_w: Floats,
) -> None:
    for index in range(len(receivers)):
        receiver = receivers[index]
        rx, own = decisions.tuning_path[receiver], decisions.tuning_channel[receiver]
        total_w[index] = 0.0
        for channel in channels.neighbour[channels.first_neighbour[own] : channels.first_neighbour[own + 1]]:
            if channels.transfer[channel, own] == 0:
                continue
            subtotal = 0.0
            for sender in senders[first_sender[channel] : first_sender[channel + 1]]:
                if hears(physics, decisions.tuning_path[sender], rx):
                    same, opposite = coupling(physics, channels, decisions, sender, receiver)
                    crossed = decisions.tuning_polarization[sender] != decisions.tuning_polarization[receiver]
                    subtotal += opposite if crossed else same
            total_w[index] += subtotal * channels.transfer[channel, own]
