"""Radios that are managed in band: a device answers only while working hops lead to it from the gateway."""

from dataclasses import dataclass, replace

from fairhaul.formats.radio_settings import End, radio_address
from fairhaul.schema.topology import Link, Site, Topology

Address = tuple[str, str]
LOWEST_KHZ, HIGHEST_KHZ = 17_700_000, 19_700_000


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
            if not LOWEST_KHZ <= khz <= HIGHEST_KHZ:
                raise InvalidEditError(f"{khz} kHz is outside this radio's band")
        return radio

    def faces(self, other: "SimulatedRadio") -> bool:
        return (self.tx_khz, self.rx_khz, self.width_khz) == (other.rx_khz, other.tx_khz, other.width_khz)


class SimulatedNetwork:
    """Built from a topology of two-way links that each have a complete `current`, in the 18 GHz band."""

    def __init__(self, topology: Topology, gateway: str) -> None:
        self.gateway = gateway
        self.radios: dict[Address, SimulatedRadio] = {}
        self.carriers: list[tuple[Address, Address]] = []
        self.sites: dict[str, Site] = {}
        """By device."""
        sites = {site.id: site for site in topology.sites}
        for link in topology.links:
            for plane in ("horizontal", "vertical") if link.polarization == "dual" else (None,):
                a, b = (self._add_radio(link, end, plane) for end in ("a", "b"))
                self.carriers.append((a, b))
                self.sites |= {a[0]: sites[link.a], b[0]: sites[link.b]}

    def _add_radio(self, link: Link, end: End, plane: str | None) -> Address:
        current = link.current
        assert current and current.a_to_b_mhz and current.b_to_a_mhz and current.bandwidth_mhz
        both_khz = [round(current.a_to_b_mhz * 1000), round(current.b_to_a_mhz * 1000)]
        tx_khz, rx_khz = both_khz if end == "a" else reversed(both_khz)
        address = radio_address(link, end, plane)
        width_khz = round(current.bandwidth_mhz * 1000)
        self.radios[address] = SimulatedRadio(tx_khz, rx_khz, width_khz, plane or current.polarization)
        return address

    def reachable_devices(self) -> set[str]:
        """Devices of one site are cabled together."""
        working = [(a, b) for a, b in self.carriers if self.radios[a].faces(self.radios[b])]
        hops = [{self.sites[a[0]].id, self.sites[b[0]].id} for a, b in working]
        reached = {self.sites[self.gateway].id}
        while beyond := {site for hop in hops if hop & reached for site in hop} - reached:
            reached |= beyond
        return {device for device, site in self.sites.items() if site.id in reached}
