"""Loopback servers for the tests: a controller that misbehaves on request, a NetBox and a webhook receiver."""

import base64
import json
import shutil
import subprocess
import threading
from contextlib import contextmanager
from urllib.parse import parse_qs, unquote, urlencode, urlsplit

import pytest
from standardwebhooks import Webhook

from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.settings import NetBoxManager, RestconfManager
from fairhaul.managers.simulator.controller import ROOT, SimulatedController
from fairhaul.managers.simulator.loopback import Reply, serving
from fairhaul.managers.simulator.network import SimulatedNetwork
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import LinkResult, Plan
from fairhaul.schema.topology import Topology
from tests.shared_data import shared

CONTROLLER_TOKEN = "controller-token-5f1c"
NETBOX_TOKEN = "nbt_key.netbox-token-77aa"
WEBHOOK_SECRET = "whsec_" + base64.b64encode(bytes(range(32))).decode()


def pair(number):
    return 17_700.0 + 55 * number, 18_710.0 + 55 * number


def chain_document():
    """G - A - B - C in a line, every hop on pair 1. The controller is at G, and link BA is written far end first."""
    low, high = pair(1)
    places = {"G": (60.0, 24.0), "A": (60.03, 24.01), "B": (60.06, 24.0), "C": (60.09, 24.01)}
    return {
        "sites": [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in places.items()],
        "links": [
            {
                "id": a + b,
                "a": a,
                "b": b,
                "a_end": {"interface": f"radio {a}/{b}"},
                "b_end": {"interface": f"radio {b}/{a}"},
                "current": {"a_to_b_mhz": low, "b_to_a_mhz": high, "bandwidth_mhz": 55.0},
            }
            for a, b in ("GA", "BA", "BC")
        ],
    }


def chain():
    return Topology.model_validate(chain_document())


def plan_on(topology, pairs, bandwidth_mhz=55.0, polarization=None):
    """A plan that puts the links on the given pair numbers. Its figures mean nothing."""
    figures = {"sinr_db": 0, "degradation_db": 0, "rate_mbps": 0, "received_level_dbm": 0, "fade_margin_db": 0}
    rows = [
        LinkResult(
            link=link.id,
            from_=sender,
            to=receiver,
            carrier=number,
            frequency_mhz=mhz,
            bandwidth_mhz=bandwidth_mhz,
            clear=True,
            polarization=plane,
            **figures,
        )
        for link, number in zip(topology.links, pairs, strict=True)
        for (sender, receiver), mhz in zip([(link.a, link.b), (link.b, link.a)], pair(number), strict=True)
        for plane in (("horizontal", "vertical") if link.polarization == "dual" else (polarization,))
        if link.bidirectional or sender == link.a
    ]
    return Plan(status="succeeded", parameters=Parameters(), links=rows)


class Controller(SimulatedController):
    """The simulator with a record of requests. `on_patch[device]` answers in place of that device."""

    def __init__(self, topology=None):
        super().__init__(None)
        self.token = CONTROLLER_TOKEN
        self.reset(topology)

    def reset(self, topology=None):
        topology = topology or chain()
        self.network = SimulatedNetwork(topology, topology.sites[0].id)
        self.locked_devices, self.requests, self.on_patch = set(), [], {}

    def answer(self, request):
        self.requests.append(request)
        stand_in = self.on_patch.get(device_of(request)) if request.method == "PATCH" else None
        return (stand_in or self.respond)(request)

    @property
    def patches(self):
        return [request for request in self.requests if request.method == "PATCH"]

    @property
    def patched_devices(self):
        return "".join(map(device_of, self.patches))

    def pairs(self):
        """The pair number of each carrier, or None where its ends disagree."""
        ends = [(self.network.radios[a], self.network.radios[b]) for a, b in self.network.carriers]
        return [round((min(a.tx_khz, a.rx_khz) / 1000 - 17_700) / 55) if a.faces(b) else None for a, b in ends]

    def set_pair(self, link, number):
        """Retunes a hop behind fairhaul's back."""
        low_khz, high_khz = (round(mhz * 1000) for mhz in pair(number))
        for (own, other), channel in ((link, (low_khz, high_khz)), (link[::-1], (high_khz, low_khz))):
            address = (own, f"radio {own}/{other}")
            self.network.radios[address] = self.network.radios[address].edited(*channel, None)

    def settings(self, **changes):
        base = {"kind": "restconf", "url": self.url + ROOT, "token": self.token, "gateways": ["G"], "settle_s": 0.05}
        return base | changes

    def client(self, **changes):
        return RestconfClient(RestconfManager(**self.settings(**changes)))


def device_of(request):
    return unquote(request.target.partition("node=")[2].partition("/")[0])


class NetBox:
    """The parts of NetBox's API that fairhaul uses, filled from a topology document. It gives two records a page."""

    def __init__(self):
        self.reset()

    def reset(self, document=None):
        document = document or chain_document()
        self.requests, self.next_base, self.is_read_only = [], None, False
        numbers = {site["id"]: number for number, site in enumerate(document["sites"], 1)}
        self.sites = [
            {"id": 100 + numbers[s["id"]], "name": s["id"], "latitude": s["lat"], "longitude": s["lon"]}
            for s in document["sites"]
        ]
        self.devices = [{"id": 200 + n, "name": name, "site": {"id": 100 + n}} for name, n in numbers.items()]
        self.interfaces, self.links = [], []
        for link in document["links"]:
            for end, way in (("a", "a_to_b_mhz"), ("b", "b_to_a_mhz")):
                self.interfaces.append(
                    {
                        "id": 301 + len(self.interfaces),
                        "name": link[f"{end}_end"]["interface"],
                        "device": {"id": 200 + numbers[link[end]], "name": link[end]},
                        "rf_channel": None,
                        "rf_channel_frequency": link["current"][way],
                        "rf_channel_width": link["current"]["bandwidth_mhz"],
                        "tx_power": None,
                        "custom_fields": {},
                    }
                )
            a, b = ({"id": interface["id"]} for interface in self.interfaces[-2:])
            status = {"value": "connected", "label": "Connected"}
            self.links.append(
                {"id": len(self.links) + 1, "interface_a": a, "interface_b": b, "status": status, "auth_psk": "psk"}
            )

    def answer(self, request):
        self.requests.append(request)
        if request.headers.get("authorization") != f"Bearer {NETBOX_TOKEN}":
            return Reply.of(403, {"detail": "Invalid token"})
        url = urlsplit(request.target)
        tables = {
            "/api/wireless/wireless-links/": self.links,
            "/api/dcim/interfaces/": self.interfaces,
            "/api/dcim/devices/": self.devices,
            "/api/dcim/sites/": self.sites,
        }
        if request.method == "PATCH" and url.path == "/api/dcim/interfaces/":
            return self._bulk_patch(json.loads(request.body))
        if request.method != "GET" or url.path not in tables:
            return Reply.of(404, {"detail": "Not found."})
        return self._page(url.path, tables[url.path], parse_qs(url.query))

    def _page(self, path, records, query):
        filters = {
            "id": lambda record: str(record["id"]),
            "name": lambda record: record["name"],
            "device_id": lambda record: str(record["device"]["id"]),
            "status": lambda record: record["status"]["value"],
        }
        for name in query.keys() - {"fields", "limit", "offset"}:
            records = [record for record in records if filters[name](record) in query[name]]
        start = int(query.get("offset", [0])[0])
        fields = query["fields"][0].split(",")
        results = [{name: record[name] for name in fields if name in record} for record in records[start : start + 2]]
        link = f"{self.next_base or self.url}{path}?{urlencode(query | {'offset': start + 2}, doseq=True)}"
        return Reply.of(200, {"count": None, "next": link if start + 2 < len(records) else None, "results": results})

    def _bulk_patch(self, changes):
        if self.is_read_only:
            return Reply.of(403, {"detail": "You do not have permission to perform this action."})
        stored = {interface["id"]: interface for interface in self.interfaces}
        for change in changes:
            unknown = change.keys() - {"id", "rf_channel", "rf_channel_frequency", "rf_channel_width"}
            if unknown or (stored[change["id"]] | change)["rf_channel"] or not change["rf_channel_frequency"] < 1e5:
                return Reply.of(400, [{"rf_channel_frequency": ["Not a valid custom frequency."]}])
        for change in changes:
            stored[change["id"]].update(change)
        return Reply.of(200, changes)

    def frequencies(self):
        return [interface["rf_channel_frequency"] for interface in self.interfaces]

    def settings(self, **changes):
        return {"kind": "netbox", "url": self.url, "token": NETBOX_TOKEN} | changes

    def manager(self, **changes):
        return NetBoxManager(**self.settings(**changes))


class Receiver:
    """Takes events whose signature holds. `replies` are given first, in order."""

    def __init__(self):
        self.reset()

    def reset(self, replies=()):
        self.requests, self.events, self.replies = [], [], list(replies)

    def answer(self, request):
        event = Webhook(WEBHOOK_SECRET).verify(request.body, request.headers)
        self.requests.append(request)
        if self.replies:
            return self.replies.pop(0)
        self.events.append(event)
        return Reply(204)


class Bystander:
    """A server that nothing should reach."""

    def __init__(self):
        self.requests = []

    def answer(self, request):
        self.requests.append(request)
        return Reply.of(200, {"next": None, "results": []})


class Gate:
    """Holds a request until it is opened."""

    def __init__(self):
        self.reached, self.opened = threading.Event(), threading.Event()

    def hold(self):
        self.reached.set()
        self.opened.wait(120)


@contextmanager
def running(server):
    with serving(server.answer) as server.url:
        yield server


_YANG_MODULES = {
    "topology": [
        "ietf-network@*",
        "ietf-network-topology@*",
        "ietf-te-types@*",
        "ietf-te-topology@*",
        "ietf-microwave-types@*",
        "ietf-microwave-topology@*",
    ],
    "rfc8561": ["ietf-interface*", "iana-if-type@*", "ietf-microwave-types@*", "ietf-microwave-radio-link@*"],
    "onf": ["onf/core-model-1-4.yang", "onf/air-interface-2-0.yang"],
}


def yanglint_faults(model, kind, body, folder):
    if shutil.which("yanglint") is None:
        pytest.skip("yanglint is not installed")
    modules = [path for pattern in _YANG_MODULES[model] for path in sorted(shared("yang").glob(pattern))]
    (folder / "instance.json").write_bytes(body)
    command = ["yanglint", "-p", shared("yang"), "-t", kind, *modules, folder / "instance.json"]
    result = subprocess.run(command, capture_output=True, text=True)
    return result.stderr if result.returncode else ""
