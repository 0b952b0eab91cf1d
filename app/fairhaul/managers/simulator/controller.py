"""The controller's RESTCONF interface. Devices are mounted where fairhaul looks for them by default."""

import json
import re
import secrets
import threading
import time
from dataclasses import replace
from urllib.parse import unquote

from fairhaul.managers.simulator import documents
from fairhaul.managers.simulator.loopback import Reply, Request
from fairhaul.managers.simulator.network import InvalidEditError, SimulatedNetwork

ROOT = "/restconf"
_MEDIA_TYPE = "application/yang-data+json"
_MOUNT = re.compile(
    f"{ROOT}/data/network-topology:network-topology/topology=topology-netconf/node=([^/]+)/yang-ext:mount/(.+)"
)
_RFC8561_RADIO = re.compile("ietf-interfaces:interfaces/interface=([^/]+)")
_ONF_RADIO = re.compile(
    "core-model-1-4:control-construct/logical-termination-point=([^/]+)/layer-protocol=1"
    "/air-interface-2-0:air-interface-pac"
)


def failure(status: int, tag: str, message: str) -> Reply:
    error = {"error-type": "application", "error-tag": tag, "error-message": message}
    return Reply.of(status, {"ietf-restconf:errors": {"error": [error]}}, _MEDIA_TYPE)


class SimulatedController:
    def __init__(self, network: SimulatedNetwork) -> None:
        self.network = network
        self.token = secrets.token_hex(16)
        self.locked_devices: set[str] = set()
        """Another session holds these devices' locks, so they refuse every change for now."""
        self.hang_s = 0.0
        """How long it waits for a device that is cut off, also by its own change. OpenDaylight waits 60 s."""
        self._lock = threading.Lock()

    def respond(self, request: Request) -> Reply:
        if request.headers.get("authorization") != f"Bearer {self.token}":
            return failure(401, "access-denied", "the token is wrong")
        if request.method not in ("GET", "PATCH"):
            return failure(405, "operation-not-supported", "only GET and merges are allowed")
        with self._lock:
            if (request.method, request.target) == ("GET", f"{ROOT}/data/ietf-network:networks"):
                return Reply.of(200, documents.networks_document(self.network), _MEDIA_TYPE)
            mount = _MOUNT.fullmatch(request.target)
            if mount is None or (device := unquote(mount[1])) not in self.network.sites:
                return failure(404, "invalid-value", "there is no such resource")
            if device in self.network.reachable_devices():
                is_read = request.method == "GET"
                reply = self._read(device, mount[2]) if is_read else self._merge(device, mount[2], request)
                if not self.hang_s or device in self.network.reachable_devices():
                    return reply
        time.sleep(self.hang_s)
        return failure(500, "operation-failed", f"there is no route to {device}")

    def _read(self, device: str, path: str) -> Reply:
        found = _RFC8561_RADIO.fullmatch(path) or _ONF_RADIO.fullmatch(path)
        if found is None or (radio := self.network.radios.get((device, unquote(found[1])))) is None:
            return failure(404, "invalid-value", "there is no such interface")
        if found.re is _ONF_RADIO:
            return Reply.of(200, documents.onf_document(radio), _MEDIA_TYPE)
        return Reply.of(200, documents.rfc8561_document(unquote(found[1]), radio), _MEDIA_TYPE)

    def _merge(self, device: str, path: str, request: Request) -> Reply:
        if request.headers.get("content-type") != _MEDIA_TYPE:
            return failure(415, "invalid-value", f"the body must be {_MEDIA_TYPE}")
        if device in self.locked_devices:
            return failure(409, "lock-denied", "the device's configuration is locked")
        try:
            document = json.loads(request.body)
            interface, channel_khz, new_type = documents.read_merge(document)
            if list(document) != [path] or (device, interface) not in self.network.radios:
                raise InvalidEditError("the body names no radio of this resource")
            radio = self.network.radios[device, interface].edited(*channel_khz)
            self.network.radios[device, interface] = replace(radio, type=new_type or radio.type)
        except (ValueError, InvalidEditError) as error:
            return failure(400, "invalid-value", str(error))
        return Reply(204)
