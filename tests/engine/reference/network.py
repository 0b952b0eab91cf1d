"""A request as hops and dishes, each with the settings that it may take and the signals that a setting gives."""

from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from fairhaul.schema.validation import parse_request
from tests.engine.reference import physics
from tests.engine.reference.physics import Antenna, Channel

POLARIZATIONS = ("horizontal", "vertical")


class Setting(NamedTuple):
    channels: tuple
    """One for each direction, a to b first."""
    polarization: str | None = None


@dataclass(frozen=True)
class Signal:
    """A row of a plan, or one side of an external station."""

    owner: object = field(hash=False)
    tx: Antenna | None
    rx: Antenna | None
    channel: Channel
    polarization: str | None = None
    half: str | None = None
    demand_mbps: float | None = None
    on_air: bool = False
    """It is tuned as today, where that is legal."""

    dual: bool = False
    neighbours_w: float = 0.0
    """What it hears of the other carriers of its system."""

    @property
    def tdd(self):
        return getattr(self.owner, "tdd", False)


def first_given(*values):
    return next((value for value in values if value is not None), None)


def halves(carriers):
    """The channels by carrier number: one list, or the lower and the upper of pairs."""
    offsets_mhz = [0.0] if carriers.duplex_spacing_mhz is None else [0.0, carriers.duplex_spacing_mhz]
    return [
        [Channel(round(centre + offset, 6), carriers.width_mhz) for centre in carriers.centres()]
        for offset in offsets_mhz
    ]


class Tunable:
    """What hops and dishes share."""

    def __init__(self, network, source):
        self.network, self.source, self.id, self.pinned = network, source, source.id, source.pinned
        self.carriers = source.carriers or network.parameters.carriers
        self.halves = halves(self.carriers)
        self.offered = [channel for half in self.halves for channel in half]
        self.paired = len(self.halves) == 2
        self.demand_mbps = source.demand_mbps or network.default_demand_mbps

    def settings(self):
        fixed = self.pinned or self.network.parameters.algorithm == "as_is"
        if fixed:
            return [self.current]
        free = self.free_settings()
        return free + [self.current] * (self.may_stay and self.current not in free)

    @property
    def may_stay(self):
        return self.network.parameters.current_is_legal and self.current is not None

    def nearest(self, channel):
        """The half and the index of the carrier nearest to a channel."""
        index = min(range(len(self.offered)), key=lambda at: abs(self.offered[at].centre_mhz - channel.centre_mhz))
        return divmod(index, self.carriers.count)

    def number(self, channel):
        return self.nearest(channel)[1] + 1 if channel in self.offered else None

    def half(self, channel):
        return ("lower", "upper")[self.nearest(channel)[0]] if self.paired else None

    def channel_today(self, frequency_mhz):
        return frequency_mhz and Channel(frequency_mhz, self.source.current.bandwidth_mhz or self.carriers.width_mhz)


class Hop(Tunable):
    def __init__(self, network, link):
        super().__init__(network, link)
        places = [(link.a, link.a_height_m), (link.b, link.b_height_m)]
        spots = [network.spot(network.sites[site], network.mast_m(site, height_m)) for site, height_m in places]
        a, b = (
            network.antenna(site, spot, physics.direction(spot[1], far[1]), [end, link], network.parameters.radio)
            for site, end, spot, far in zip((link.a, link.b), (link.a_end, link.b_end), spots, spots[::-1], strict=True)
        )
        self.antennas, self.tdd = [a, b], link.duplex == "tdd"
        self.paired &= not self.tdd
        self.directions = [(a, b), (b, a)] if link.bidirectional else [(a, b)]
        today = link.current
        self.polarization = link.polarization or (today and today.polarization)
        self.current = today and Setting(
            tuple(map(self.channel_today, (today.a_to_b_mhz, today.b_to_a_mhz)[: len(self.directions)])),
            today.polarization or link.polarization,
        )

    def free_settings(self):
        if self.tdd:
            tunings = [(channel,) * len(self.directions) for channel in self.offered]
        elif self.paired:
            pairs = list(zip(*self.halves, strict=True))
            tunings = [pair[: len(self.directions)] for pair in pairs + [pair[::-1] for pair in pairs]]
        else:
            today = self.current.channels if self.may_stay else [None] * len(self.directions)
            tunings = product(*(dict.fromkeys([*self.offered, *filter(None, [kept])]) for kept in today))
        free = self.network.mode == "optimize" and self.source.polarization is None and self.polarization != "dual"
        free &= not (self.may_stay and self.polarization is None)
        settings = [Setting(*choice) for choice in product(tunings, POLARIZATIONS if free else [self.polarization])]
        return [
            setting
            for setting in settings
            if all(one in self.offered or kept for one, kept in zip(setting.channels, self.kept(setting), strict=True))
        ]

    def kept(self, setting):
        """For each direction, whether it is on the air as it is. The directions of a pair stay or move together."""
        if not self.may_stay or setting.polarization != self.current.polarization:
            return [False] * len(self.directions)
        same = [old == new for old, new in zip(self.current.channels, setting.channels, strict=True)]
        return [all(same)] * len(same) if self.paired else same

    def signals(self, setting):
        sent = POLARIZATIONS if setting.polarization == "dual" else [setting.polarization]
        demand_mbps = self.demand_mbps and self.demand_mbps / len(sent)
        directions = zip(self.directions, setting.channels, self.halves_of(setting), self.kept(setting), strict=True)
        return [
            Signal(self, tx, rx, channel, polarization, half, demand_mbps, kept, len(sent) == 2)
            for (tx, rx), channel, half, kept in directions
            for polarization in sent
        ]

    def halves_of(self, setting):
        if self.paired and len(setting.channels) == 2:
            return ("lower", "upper") if setting.channels[0] < setting.channels[1] else ("upper", "lower")
        return [self.half(channel) for channel in setting.channels]

    def retunes(self, setting):
        """Dual counts as a polarisation of its own, so adding or dropping one is a retune."""
        if self.current is None:
            return 0
        turned = self.source.current.polarization not in (None, setting.polarization)
        moved = [
            old is not None and (turned or old != new)
            for old, new in zip(self.current.channels, setting.channels, strict=True)
        ]
        return int(any(moved)) if self.paired or self.tdd else sum(moved)


class Dish(Tunable):
    def __init__(self, network, terminal):
        super().__init__(network, terminal)
        defaults, self.site = network.parameters.dish, network.sites[terminal.site]
        spot = network.spot(
            self.site, first_given(terminal.height_m, defaults.height_ratio * network.mast_m(terminal.site))
        )
        boresight = physics.direction(spot[1], network.satellite)
        self.antennas = [network.antenna(terminal.site, spot, boresight, [terminal], defaults)]
        self.elevation_deg = 90 - physics.angle_deg(boresight, physics.local_axes(self.site.lat, self.site.lon)[2])
        self.current = terminal.current and Setting((self.channel_today(terminal.current.frequency_mhz),))

    def free_settings(self):
        return [Setting((channel,)) for channel in self.offered]

    def signals(self, setting):
        kept = self.may_stay and setting == self.current
        return [Signal(self, None, self.antennas[0], setting.channels[0], demand_mbps=self.demand_mbps, on_air=kept)]

    def retunes(self, setting):
        return int(self.current not in (None, setting))

    def value(self, name, channel):
        given = first_given(getattr(self.source, name), getattr(self.network.parameters.satellite, name))
        return given[self.nearest(channel)[1]] if isinstance(given, list) else given


class Network:
    def __init__(self, data, count=None):
        """`count` replaces the number of the network's carriers."""
        self.data, self.request = data, parse_request(data)
        self.topology, self.parameters = self.request.topology, self.request.parameters
        if count is not None:
            self.parameters.carriers = self.parameters.carriers.with_count(count)
        links, terminals = self.topology.links, self.topology.satellite_terminals
        self.sites = {site.id: site for site in self.topology.sites}
        places = [*self.topology.sites, *self.topology.external_stations]
        self.feet = {place.id: physics.position(place.lat, place.lon, 0) for place in places}
        self.satellite = physics.satellite_position(self.parameters.satellite.longitude_deg)
        stated = any(link.polarization or (link.current and link.current.polarization == "dual") for link in links)
        self.mode = self.parameters.polarization.mode or ("fixed" if stated else "ignore")
        demands = [item.demand_mbps for item in [*links, *terminals] if item.demand_mbps]
        self.default_demand_mbps = self.parameters.demand_mbps or min(demands, default=None)
        self.hops = [Hop(self, link) for link in links]
        self.dishes = [Dish(self, terminal) for terminal in terminals]
        self.tunables = [*self.hops, *self.dishes]
        sides = [self._station_sides(station) for station in self.topology.external_stations]
        self.interferers = [sender for sender, _ in sides if sender]
        self.victims = [receiver for _, receiver in sides if receiver]

    def mast_m(self, site, height_m=None):
        return first_given(height_m, self.sites[site].antenna_height_m, self.parameters.radio.antenna_height_m)

    def spot(self, place, height_m):
        altitude_m = first_given(place.ground_m, self.parameters.radio.ground_m) + height_m
        return altitude_m, physics.position(place.lat, place.lon, altitude_m)

    def antenna(self, place, spot, boresight, sources, defaults):
        def value(name, *before_default):
            given = [getattr(source, name, None) for source in sources]
            return first_given(*given, *before_default, getattr(defaults, name, None))

        vendor = next((pattern for pattern in self.request.antennas if pattern.name == value("antenna_pattern")), None)
        gain_dbi = value("antenna_gain_dbi", vendor and vendor.gain_dbi)
        rest = map(value, ("antenna_diameter_m", "feeder_loss_db", "noise_dbw", "tx_power_dbw"))
        return Antenna(place, *spot, boresight, vendor or value("antenna_pattern"), gain_dbi, *rest)

    def _station_sides(self, station):
        spot = self.spot(station, first_given(station.height_m, self.parameters.radio.antenna_height_m))
        boresight = physics.compass_direction(station.lat, station.lon, station.azimuth_deg, station.elevation_deg)
        antenna = self.antenna(station.id, spot, boresight, [station], self.parameters.radio)
        width_mhz = station.bandwidth_mhz or self.parameters.carriers.width_mhz
        sides = [(station.tx_frequency_mhz, antenna, None), (station.rx_frequency_mhz, None, antenna)]
        return [mhz and Signal(station, tx, rx, Channel(mhz, width_mhz), station.polarization) for mhz, tx, rx in sides]

    def settings_of(self, plan):
        """The setting that a plan gives each hop and dish."""
        settings = {}
        for hop in self.hops:
            rows = [row for row in plan.links if row.link == hop.id]
            channels = {row.from_: Channel(round(row.frequency_mhz, 6), row.bandwidth_mhz) for row in rows}
            used = {row.polarization for row in rows}
            polarization = "dual" if len(rows) > len(hop.directions) else used.pop()
            if self.mode == "ignore" and polarization is None:
                polarization = hop.polarization
            settings[hop] = Setting(tuple(channels[tx.place] for tx, _ in hop.directions), polarization)
        for dish, row in zip(self.dishes, plan.satellite_links, strict=True):
            settings[dish] = Setting((Channel(round(row.frequency_mhz, 6), row.bandwidth_mhz),))
        return settings


def signals_of(settings):
    return [signal for tunable, setting in settings.items() for signal in tunable.signals(setting)]
