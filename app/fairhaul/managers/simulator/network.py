"""Radios that are managed in band: a device answers only while working hops lead to it from the gateway."""

from dataclasses import dataclass, replace

from fairhaul.formats.radio_settings import End, radio_address
from fairhaul.radio.bands import band_of
from fairhaul.schema.topology import Link, Site, Topology

Address = tuple[str, str]
CARRIER_TYPE = "iana-if-type:microwaveCarrierTermination"


class InvalidEditError(Exception):
    """An edit that a radio does not take."""


@dataclass(frozen=True)
class SimulatedRadio:
    tx_khz: int
    rx_khz: int
    width_khz: int
    polarization: str | None = None
    by_distance: bool = False
    """Configured by duplex distance, so that the receiver follows the transmitter."""
    limits_khz: tuple[int, int] | None = None
    """Its lowest and highest frequency. A radio that states none stores any value, as a bare datastore does."""
    reports_rx: bool = True
    """In ONF, a TDD radio may give only the one frequency that it has."""
    type: str = CARRIER_TYPE
    """A vendor may derive its own. A merge that holds a type replaces it."""

    def edited(self, tx_khz: int | None, rx_khz: int | None, width_khz: int | None) -> "SimulatedRadio":
        new_tx_khz = tx_khz or self.tx_khz
        followed_khz = self.rx_khz + (new_tx_khz - self.tx_khz if self.by_distance else 0)
        radio = replace(
            self,
            tx_khz=new_tx_khz,
            rx_khz=rx_khz or followed_khz,
            width_khz=width_khz or self.width_khz,
            by_distance=self.by_distance and rx_khz is None,
        )
        for khz in (radio.tx_khz, radio.rx_khz):
            if self.limits_khz and not self.limits_khz[0] <= khz <= self.limits_khz[1]:
                raise InvalidEditError(f"{khz} kHz is outside this radio's band")
        return radio

    def faces(self, other: "SimulatedRadio") -> bool:
        return (self.tx_khz, self.rx_khz, self.width_khz) == (other.rx_khz, other.tx_khz, other.width_khz)


class SimulatedNetwork:
    """Built from a topology of two-way links that each have a complete `current`. A radio covers its band."""

    def __init__(self, topology: Topology, gateway: str) -> None:
        self.gateway = gateway
        self.radios: dict[Address, SimulatedRadio] = {}
        self.carriers: list[tuple[Address, Address]] = []
        self.sites: dict[str, Site] = {}
        """By device."""
        self.tp_ids: dict[Address, str] = {}
        """Termination points that are not named after their interface."""
        self.refers_to_interfaces = True
        """Whether the topology says which interface such a point stands for."""
        sites = {site.id: site for site in topology.sites}
        for link in topology.links:
            for plane in ("horizontal", "vertical") if link.polarization == "dual" else (None,):
                a, b = (self._add_radio(link, end, plane) for end in ("a", "b"))
                self.carriers.append((a, b))
                self.sites |= {a[0]: sites[link.a], b[0]: sites[link.b]}

    def _add_radio(self, link: Link, end: End, plane: str | None) -> Address:
        current = link.current
        assert current and current.a_to_b_mhz and current.bandwidth_mhz
        back_mhz = current.a_to_b_mhz if link.duplex == "tdd" else current.b_to_a_mhz
        assert back_mhz
        both_khz = [round(current.a_to_b_mhz * 1000), round(back_mhz * 1000)]
        tx_khz, rx_khz = both_khz if end == "a" else reversed(both_khz)
        address = radio_address(link, end, plane)
        width_khz = round(current.bandwidth_mhz * 1000)
        band = band_of(back_mhz)
        limits_khz = round(band.low_mhz * 1000), round(band.high_mhz * 1000)
        self.radios[address] = SimulatedRadio(
            tx_khz, rx_khz, width_khz, plane or current.polarization, link.duplex == "tdd", limits_khz
        )
        return address

    def tp_id(self, address: Address) -> str:
        return self.tp_ids.get(address, address[1])

    def reachable_devices(self) -> set[str]:
        """Devices of one site are cabled together."""
        working = [(a, b) for a, b in self.carriers if self.radios[a].faces(self.radios[b])]
        hops = [{self.sites[a[0]].id, self.sites[b[0]].id} for a, b in working]
        reached = {self.sites[self.gateway].id}
        while beyond := {site for hop in hops if hop & reached for site in hop} - reached:
            reached |= beyond
        return {device for device, site in self.sites.items() if site.id in reached}
