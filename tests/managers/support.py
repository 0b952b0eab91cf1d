"""Loopback servers for the tests: a controller that misbehaves on request and a webhook receiver."""

import base64
import shutil
import subprocess
import threading
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import unquote

import pytest
from standardwebhooks import Webhook

from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.settings import RestconfManager
from fairhaul.managers.simulator.controller import ROOT, SimulatedController
from fairhaul.managers.simulator.loopback import Reply, serving
from fairhaul.managers.simulator.network import SimulatedNetwork
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import LinkResult, Plan
from fairhaul.schema.topology import Topology
from tests.shared_data import shared

CONTROLLER_TOKEN = "controller-token-5f1c"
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


def fork_document(pairs):
    """GA on pair 1 and GB on pair 3, so close that neither works on the other's pair. They must move to `pairs`."""
    places = {"G": (60.0, 24.0), "A": (60.05, 24.0), "B": (60.05, 24.001)}
    return {
        "sites": [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in places.items()],
        "links": [
            {
                "id": f"G{far}",
                "a": "G",
                "b": far,
                "current": {"a_to_b_mhz": pair(old)[0], "b_to_a_mhz": pair(old)[1], "bandwidth_mhz": 55.0},
                "carriers": {"centres_mhz": [pair(new)[0]], "bandwidth_mhz": 55, "duplex_spacing_mhz": 1010},
            }
            for far, old, new in zip("AB", (1, 3), pairs, strict=True)
        ],
    }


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
        self.locked_devices, self.hang_s, self.requests, self.on_patch = set(), 0, [], {}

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

    def change_radios(self, **changes):
        self.network.radios |= {address: replace(radio, **changes) for address, radio in self.network.radios.items()}

    def fail_patches(self, device, *replies):
        """The device's next changes get these replies, and are not made."""
        left = list(replies)
        self.on_patch[device] = lambda request: left.pop(0) if left else self.respond(request)

    def set_pair(self, link, number):
        """Retunes a hop behind fairhaul's back."""
        low_khz, high_khz = (round(mhz * 1000) for mhz in pair(number))
        for (own, other), channel in ((link, (low_khz, high_khz)), (link[::-1], (high_khz, low_khz))):
            address = (own, f"radio {own}/{other}")
            self.network.radios[address] = self.network.radios[address].edited(*channel, None)

    def settings(self, **changes):
        base = {"kind": "restconf", "url": self.url + ROOT, "token": self.token, "gateways": ["G"]}
        return base | {"settle_s": 0.05, "retry_s": 0.05, "follow_s": 300} | changes

    def client(self, **changes):
        return RestconfClient(RestconfManager(**self.settings(**changes)))


def device_of(request):
    return unquote(request.target.partition("node=")[2].partition("/")[0])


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
