"""Fills in what a request leaves to be told from its network: TDD, widths, bands, channels and some parameters."""

from functools import cached_property
from typing import Any

from fairhaul.radio.bands import Band, band_of
from fairhaul.radio.frequencies import same_mhz
from fairhaul.radio.widths import Tuned, Width
from fairhaul.schema.assumption import Assumption, Assumptions
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.held_channels import HeldChannels, usual_raster, widths_in_use
from fairhaul.schema.left_out import decided_records
from fairhaul.schema.link_bands import (
    band_of_carriers,
    bands_for_new_links,
    is_tdd,
    stated_band,
    tuned_in_full,
    tuned_mhz,
)
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.terrain_choice import with_terrain_decided
from fairhaul.schema.topology import CurrentLink, Link, Terminal, Topology


def complete(request: PlanRequest) -> tuple[Topology, Parameters, list[Assumption]]:
    """Completing the result again changes nothing."""
    assert request.topology is not None
    completion = _Completion(request.topology.links, request.parameters)
    members = {
        "links": completion.links(),
        "satellite_terminals": [completion.terminal(terminal) for terminal in request.topology.satellite_terminals],
    }
    topology = request.topology.model_copy(update=members)
    return topology, _parameters(request, request.topology), completion.assumed.listed()


def _parameters(request: PlanRequest, topology: Topology) -> Parameters:
    parameters = with_terrain_decided(request.parameters)
    stated = any(link.polarization or (link.current and link.current.polarization == "dual") for link in topology.links)
    stated = stated or any(link.wanted and link.wanted.polarization for link in topology.links)
    mode = parameters.polarization.mode or ("fixed" if stated else "ignore")
    receivers: list[Link | Terminal] = [*topology.links, *topology.satellite_terminals]
    demands_mbps = [each.demand_mbps for each in receivers if each.demand_mbps and parameters.objective == "sinr"]
    fewest = parameters.fewest_retunes
    if fewest is None:
        replanning = parameters.max_retunes is not None or request.base_plan_id or parameters.current_is_legal
        fewest = bool(replanning) and parameters.algorithm == "fair" and parameters.objective != "degradation"
    update = {
        "polarization": parameters.polarization.model_copy(update={"mode": mode}),
        "demand_mbps": parameters.demand_mbps or min(demands_mbps, default=None),
        "fewest_retunes": fewest,
        "records": decided_records(parameters),
    }
    return parameters.model_copy(update=update)


def _with_current(link: Link, **changes: Any) -> Link:
    assert link.current is not None
    return link.model_copy(update={"current": link.current.model_copy(update=changes)})


class _Completion:
    def __init__(self, links: list[Link], parameters: Parameters) -> None:
        self._given, self._parameters = links, parameters
        self._offered_band = band_of_carriers(parameters.carriers)
        self.assumed = Assumptions()

    def links(self) -> list[Link]:
        return [self._with_channels(link) for link in self._measured]

    def terminal(self, terminal: Terminal) -> Terminal:
        """A terminal stays in its band too. Outside that of the request's carriers, it has only its own channel."""
        current = terminal.current
        if self._parameters.channels == "offered" or terminal.carriers is not None or current is None:
            return terminal
        if band_of(current.frequency_mhz) is self._offered_band:
            return terminal
        width_mhz = current.bandwidth_mhz or self._parameters.carriers.width_mhz
        self.assumed.add("carriers", "its own channel", "no carriers lie in its band", terminal.id, "terminals")
        return terminal.model_copy(
            update={"carriers": Carriers(centres_mhz=[current.frequency_mhz], bandwidth_mhz=width_mhz)}
        )

    @cached_property
    def _measured(self) -> list[Link]:
        return [self._with_width(self._with_duplex(link)) if tuned_mhz(link) else link for link in self._given]

    @cached_property
    def _held(self) -> HeldChannels:
        return HeldChannels(self._measured)

    @cached_property
    def _raster_widths(self) -> dict[Tuned, Width]:
        return widths_in_use(self._given)

    @cached_property
    def _only_band(self) -> Band:
        return bands_for_new_links(self._given, self._parameters)[0]

    def _with_duplex(self, link: Link) -> Link:
        if not is_tdd(link, self._parameters.duplex.infer_tdd):
            return link
        if link.duplex is None:
            self.assumed.add("duplex", "tdd", "one frequency for both directions", link.id)
        frequency_mhz = tuned_mhz(link)[0]
        both = {"a_to_b_mhz": frequency_mhz, "b_to_a_mhz": frequency_mhz if link.bidirectional else None}
        return _with_current(link, **both).model_copy(update={"duplex": "tdd"})

    def _with_width(self, link: Link) -> Link:
        """What is offered to a plan says nothing about today, unless today's channel is taken to be one of those."""
        assert link.current is not None
        if link.current.bandwidth_mhz is not None or (link.carriers and self._has_own_width(link, link.carriers)):
            return link
        width = Width(self._parameters.carriers.width_mhz, "the width of the request's carriers")
        if not self._has_offered_width(tuned_mhz(link)[0]):
            width = self._raster_widths[tuned_mhz(link)]
        self.assumed.add("current.bandwidth_mhz", width.mhz, width.basis, link.id)
        return _with_current(link, bandwidth_mhz=width.mhz)

    def _has_own_width(self, link: Link, carriers: Carriers) -> bool:
        shifts_mhz = (0.0, carriers.duplex_spacing_mhz or 0.0)
        offered_mhz = (centre_mhz + shift_mhz for centre_mhz in carriers.centres() for shift_mhz in shifts_mhz)
        return self._parameters.channels == "offered" or any(same_mhz(tuned_mhz(link)[0], mhz) for mhz in offered_mhz)

    def _has_offered_width(self, frequency_mhz: float) -> bool:
        in_band = self._parameters.carriers.preset is None or band_of(frequency_mhz) is self._offered_band
        return self._parameters.channels == "offered" and in_band  # a preset's width says nothing about another band

    def _with_channels(self, link: Link) -> Link:
        channels, radio = self._parameters.channels, self._parameters.radio
        if channels == "offered" and link.band is None:
            typical = None in (radio.antenna_gain_dbi, radio.tx_power_dbw, radio.noise_dbw)
            return link.model_copy(update={"band": (stated_band(link) or self._offered_band).name}) if typical else link
        if link.band is not None and link.carriers is not None and (link.duplex or link.current):
            return link
        band = stated_band(link)
        if band is None:
            band = self._only_band
            self.assumed.add("band", band.name, "the network's only band", link.id)
        update: dict[str, Any] = {"band": band.name}
        if link.duplex is None and not tuned_mhz(link) and band.tdd and self._parameters.duplex.infer_tdd:
            link = link.model_copy(update={"duplex": "tdd"})
            self.assumed.add("duplex", "tdd", f"usual in the {band.name} band", link.id)
        if link.carriers is None and (channels == "held" or band is not self._offered_band):
            update["carriers"] = self._carriers(link, band)
        return link.model_copy(update=update)

    def _carriers(self, link: Link, band: Band) -> Carriers:
        """A two-way hop with only one frequency is placed like a new one, if its band has pairs."""
        tuned, width_mhz = tuned_mhz(link), link.current.bandwidth_mhz if link.current else None
        if wider := self._carriers_of_wanted_width(link, band):
            return wider
        carriers = self._held.for_tuned(link) if tuned_in_full(link) else self._held.for_new(link, band)
        if carriers is None and (preset := usual_raster(band, width_mhz)) is not None:
            self.assumed.add("carriers", str(preset.preset), "the network uses no such channels yet", link.id)
            return preset
        assert carriers is not None or tuned
        if self._parameters.algorithm != "as_is":
            basis = "at each link's own width and duplex spacing"
            self.assumed.add("carriers", "the channels that the network uses in the band", basis, link.id)
        return carriers or self._held.for_tuned(link)

    def _carriers_of_wanted_width(self, link: Link, band: Band) -> Carriers | None:
        """None unless a wish names a new width and leaves the channel open, and the band has channels of that width."""
        wanted, today_mhz = link.wanted or CurrentLink(), link.current.bandwidth_mhz if link.current else None
        if wanted.bandwidth_mhz in (None, today_mhz) or wanted.a_to_b_mhz or wanted.b_to_a_mhz:
            return None
        held = self._held.for_new(link.model_copy(update={"current": wanted}), band)
        if carriers := held or usual_raster(band, wanted.bandwidth_mhz):
            value = "the channels that the network uses in the band" if held else str(carriers.preset)
            self.assumed.add("carriers", value, "at the width that is wanted", link.id)
        return carriers
