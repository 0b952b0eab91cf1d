"""Each option of the manual as a random edit to a request, and tiny requests made with them."""

import math
import random

from fairhaul.schema.parameters import Parameters
from tests.engine import networks
from tests.engine.reference.network import Network, halves

VENDOR_PATTERNS = [
    {"name": "plain", "angles_deg": [0, 1, 4, 25, 100, 180], "co_polar_db": [0, -3, -24, -38, -55, -52]},
    {
        "name": "shrouded",
        "gain_dbi": 36.5,
        "angles_deg": [0, 2, 9, 60, 180],
        "co_polar_db": [0, -9, -27, -44, -63],
        "cross_polar_db": [-32, -29, -45, -51, -64],
    },
]


class Editor:
    """The options are its public methods. They apply in the order in which they stand here."""

    def __init__(self, rng, data):
        self.rng, self.data = rng, data
        self.topology, self.parameters = data["topology"], data["parameters"]
        self.sites, self.links = self.topology["sites"], self.topology["links"]
        self.terminals = self.topology["satellite_terminals"]

    def _some(self, items, share=0.4):
        """At least one, if there are any."""
        return [item for item in items if self.rng.random() < share] or items[:1]

    def _section(self, name):
        return self.parameters.setdefault(name, {})

    def _ends(self):
        return [link.setdefault(end, {}) for link in self.links for end in ("a_end", "b_end")]

    def _halves(self, item):
        given = {"carriers": item.get("carriers", self.parameters["carriers"])}
        return halves(Parameters.model_validate(given if "carriers" in item else self.parameters).carriers)

    def operator(self):
        self.parameters["profile"] = "operator"

    def duplex(self):
        self.parameters["carriers"] |= self.rng.choice([{"preset": "18ghz-55"}, {"duplex_spacing_mhz": 1010}])
        self._section("duplex")["mixed_site_guard_mhz"] = self.rng.choice([0, 0, 27.5, 56])

    def strict(self):
        self._section("duplex")["strict"] = True

    def waivers(self):
        for site in self._some(self.sites, 0.25):
            site["allow_mixed"] = True

    def one_way(self):
        for link in self._some(self.links, 0.5):
            link["bidirectional"] = False

    def parallel(self):
        twin = self.links[0]
        self.links.insert(1, networks.link(*self.rng.sample([twin["a"], twin["b"]], 2), id="twin"))

    def bands(self):
        paired = {"duplex_spacing_mhz": 1010} if "duplex" in self.parameters or "profile" in self.parameters else {}
        for item in self._some(self.links + self.terminals):
            first_mhz = self.rng.choice([17_714, 17_728, 17_755, 17_770] + [22_022] * ("a" in item))
            width_mhz = self.rng.choice([14, 28, 56, 112])
            own = {"first_centre_mhz": first_mhz, "bandwidth_mhz": width_mhz, "count": self.rng.randint(2, 3)}
            item["carriers"] = own | (paired if self.rng.random() < 0.85 else {})

    def filters(self):
        self.parameters["filter_discrimination_db"] = self.rng.choice([[30, 50], [25], [45, 70, 90], [70]])

    def overrides(self):
        for site in self._some(self.sites):
            site["ground_m"] = self.rng.randint(-5, 120)
        for item in self._some(self.links) + self._some(self._ends(), 0.2):
            item |= {"tx_power_dbw": self.rng.uniform(-35, -10), "antenna_gain_dbi": self.rng.uniform(35, 49)}
        for link in self._some(self.links):
            link[self.rng.choice(["a_height_m", "b_height_m"])] = self.rng.randint(5, 70)
        for item in self._some(self._ends() + self.terminals):
            item |= {"feeder_loss_db": self.rng.uniform(0, 4), "noise_dbw": self.rng.uniform(-128, -116)}

    def beams(self):
        for terminal in self.terminals:
            terminal |= {"beam": self.rng.choice([None, 1, "north"]), "height_m": self.rng.randint(1, 70)}
            terminal["beam_gain_dbi"] = [self.rng.uniform(48, 56) for _ in range(8)]
            terminal["carrier_to_interference_db"] = self.rng.choice([30, [self.rng.uniform(8, 35) for _ in range(8)]])

    def patterns(self):
        self._section("radio")["antenna_pattern"] = "F.699"
        for end in self._some(self._ends()):
            end["antenna_pattern"] = self.rng.choice(["F.1245", "S.465"])
        for terminal in self._some(self.terminals):
            terminal["antenna_pattern"] = "S.580"

    def diameters(self):
        for item in self._some(self._ends() + self.terminals, 0.6):
            item["antenna_diameter_m"] = self.rng.choice([0.3, 0.55, 0.9, 1.62]) if "site" not in item else 0.92

    def vendor(self):
        self.data["antennas"] = VENDOR_PATTERNS
        for item in self._some(self._ends() + self.terminals):
            item["antenna_pattern"] = self.rng.choice(VENDOR_PATTERNS)["name"]

    def fixed_polarization(self):
        for link in self._some(self.links, 0.6):
            link["polarization"] = self.rng.choice(["horizontal", "vertical"])

    def optimize(self):
        xpd = {"boresight_xpd_db": self.rng.choice([30, 22]), "far_xpd_db": self.rng.choice([5, 0, 12])}
        self._section("polarization").update(mode="optimize", **xpd)

    def dual(self):
        self._section("polarization")["xpic_gain_db"] = self.rng.choice([20, 45])
        for link in self._some(self.links):
            link["polarization"] = "dual"

    def ladders(self):
        self._section("rates").update(links="acm", terminals=self.rng.choice(["dvb-s2", "dvb-s2x"]))
        if self.rng.random() < 0.4:
            steps = [("slow", 8, 1.5, 0), ("fast", 36, 8, 3), ("usual", 22, 5, 1.5), ("pointless", 30, 4, 0)]
            fields = ("name", "snr_db", "efficiency_bps_hz", "power_backoff_db")
            self._section("rates")["ladder"] = [dict(zip(fields, step, strict=True)) for step in steps]

    def propagation(self):
        self._section("propagation").update(gas=True, earth_curvature=True, rain_rate_mm_h=self.rng.choice([25, 90]))
        for site in self._some(self.sites, 0.6):
            site["antenna_height_m"] = self.rng.choice([0.5, 2, 4])

    def path_losses(self):
        first = self.links[0]
        hills = [0, *(self.rng.randint(0, 30) for _ in range(3)), 0]
        losses = {frozenset([first["a"], first["b"]]): {"a": first["a"], "b": first["b"], "terrain_m": hills}}
        for _ in range(3):
            a, b = (self.rng.choice(self.sites)["id"] for _ in "ab")
            losses.setdefault(frozenset([a, b]), {"a": a, "b": b, "loss_db": self.rng.uniform(0, 25)})
        self.topology["path_losses"] = list(losses.values())

    def demand(self):
        for item in self._some(self.links + self.terminals, 0.7):
            item["demand_mbps"] = self.rng.choice([50, 200, 400, 900]) if "a" in item else self.rng.choice([20, 150])

    def no_tolerance(self):
        self.parameters["tolerance_db"] = 0

    def wide_tolerance(self):
        self.parameters["tolerance_db"] = self.rng.choice([1, 3, 10])

    def _station(self, side):
        near, channels = self.rng.choice(self.sites), self.rng.choice(self._halves({}))
        bearing, distance_m = self.rng.uniform(0, 2 * math.pi), self.rng.uniform(100, 3000)
        stations = self.topology.setdefault("external_stations", [])
        offset_m = distance_m * math.sin(bearing), distance_m * math.cos(bearing)
        station = networks.site(f"X{len(stations)}", *offset_m, (near["lat"], near["lon"]))
        station |= {
            "azimuth_deg": (math.degrees(bearing) + 180 + self.rng.gauss(0, 8)) % 360,
            "elevation_deg": self.rng.uniform(-2, 2),
            "polarization": self.rng.choice([None, "vertical"]),
            "bandwidth_mhz": self.rng.choice([None, 28]),
            side: self.rng.choice(channels).centre_mhz + self.rng.choice([0, 0, 20]),
        }
        stations.append(station)
        return station

    def interferers(self):
        for _ in range(2):
            self._station("tx_frequency_mhz")["tx_power_dbw"] = self.rng.uniform(-35, -10)

    def victims(self):
        for _ in range(self.rng.randint(1, 2)):
            self._station("rx_frequency_mhz")["max_interference_to_noise_db"] = self.rng.choice([-10, 5, 20, 30])

    def current(self):
        for item in self._some(self.links + self.terminals, 0.85):
            offered, shift_mhz = self._halves(item), self.rng.choice([0] * 7 + [9])
            if "site" in item:
                item["current"] = {"frequency_mhz": self.rng.choice(self.rng.choice(offered)).centre_mhz + shift_mhz}
                continue
            choices = self.rng.choice(list(zip(*offered, strict=True))) if len(offered) == 2 else offered[0]
            both = self.rng.sample(choices, 2) if len(choices) > 1 else choices * 2
            item["current"] = networks.tuned(*(channel.centre_mhz + shift_mhz for channel in both))
            if item.get("bidirectional") is False:
                del item["current"]["b_to_a_mhz"]
            if self.rng.random() < 0.6:
                item["current"]["polarization"] = item.get("polarization", self.rng.choice(["horizontal", "vertical"]))

    def pins(self):
        for item in self._some([item for item in self.links + self.terminals if "current" in item], 0.3):
            item["pinned"] = True

    def max_retunes(self):
        self.parameters["max_retunes"] = self.rng.randint(0, 6)

    def fewest_retunes(self):
        self.parameters["fewest_retunes"] = True

    def target(self):
        goal = self.rng.choice([{"sinr_db": self.rng.uniform(0, 40)}, {"rate_mbps": self.rng.uniform(50, 600)}])
        most = self.parameters["carriers"]["count"]
        self.parameters["target"] = goal | {"strict": self.rng.random() < 0.3, "max_carriers": most}


OPTIONS = [name for name in vars(Editor) if not name.startswith("_")]
_NEEDS = {"strict": "duplex", "waivers": "duplex", "pins": "current", "max_retunes": "current"}
_NEEDS["fewest_retunes"] = "current"


def apply(rng, data, options):
    chosen = {*options, *(_NEEDS.get(option) for option in options)}
    editor = Editor(rng, data)
    for option in OPTIONS:
        if option in chosen:
            getattr(editor, option)()
    return data


def tiny(seed, options=(), most_plans=21_000):
    """A request with these options, cut down until its plans can be listed."""
    rng = random.Random(f"{seed} {sorted(options)}")
    data = networks.grown(rng, rng.randint(3, 7), rng.randint(0, 3), rng.choice([2, 3, 3, 3, 4]))
    topology = apply(rng, data, options)["topology"]
    network = Network(data)
    sizes = {item.id: len(item.free_settings()) for item in network.tunables}
    while math.prod(sizes.values()) > most_plans:
        links, terminals = topology["links"], topology["satellite_terminals"]
        del sizes[(terminals if len(terminals) > max(0, len(links) - 3) else links).pop()["id"]]
    return data


def mixture(seed):
    rng = random.Random(seed)
    share = rng.choice([0.1, 0.2, 0.4, 0.7])
    return [option for option in OPTIONS if rng.random() < share]
