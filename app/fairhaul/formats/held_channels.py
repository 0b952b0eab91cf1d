"""Gives each link of a file, as its own carriers, the channels that its network already uses."""

from fairhaul.formats.reading.journal import Journal
from fairhaul.radio.widths import Width
from fairhaul.schema.assumption import Assumptions
from fairhaul.schema.held_channels import HeldChannels, widths_in_use
from fairhaul.schema.link_bands import is_tdd, tuned_mhz
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation.wording import shown


def assume_bandwidth(topology: Topology, bandwidth_mhz: float | None, journal: Journal) -> None:
    """For links that are tuned, but have a width neither in `current` nor through carriers of their own.

    Without a `bandwidth_mhz`, each takes that of the raster that it lies on.
    """
    assumed, inferred = Assumptions(), widths_in_use(topology.links) if bandwidth_mhz is None else {}
    for link in filter(tuned_mhz, topology.links):
        if link.current and link.current.bandwidth_mhz is None and link.carriers is None:
            width = inferred[tuned_mhz(link)] if bandwidth_mhz is None else Width(bandwidth_mhz, "given for the file")
            link.current.bandwidth_mhz = width.mhz
            assumed.add("current.bandwidth_mhz", width.mhz, width.basis, link.id)
    if listed := assumed.listed():
        topology.assumptions = [*topology.assumptions, *listed]
        widths = ", ".join(f"{width_mhz:g}" for width_mhz in sorted({float(entry.value) for entry in listed}))
        journal.warn(f"A width of {widths} MHz was assumed for {sum(entry.count for entry in listed):,} of the links.")


def give_held_channels(topology: Topology, journal: Journal) -> None:
    """A hop with one frequency both ways holds no pair to move between, and stays as it works today: TDD."""
    held, assumed = HeldChannels(topology.links), Assumptions()
    for link in topology.links:
        if link.carriers is None and tuned_mhz(link):
            link.carriers = held.for_tuned(link)
            if link.duplex is None and is_tdd(link, infer=True):
                link.duplex = "tdd"
                assumed.add("duplex", "tdd", "one frequency for both directions", link.id)
        elif link.carriers is None and link.band is None:
            journal.warn("With no frequency in the file, these links use the network's carriers", shown(link.id))
    topology.assumptions = [*topology.assumptions, *assumed.listed()]
