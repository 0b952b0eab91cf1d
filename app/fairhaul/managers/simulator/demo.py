"""A tour of pull, plan and rollout. It starts the real service on a temporary database and uses only its API."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx

from fairhaul import examples
from fairhaul.errors import FairhaulError
from fairhaul.managers.simulator.controller import ROOT, SimulatedController
from fairhaul.managers.simulator.loopback import serving
from fairhaul.managers.simulator.network import SimulatedNetwork
from fairhaul.schema.validation import parse_topology

Document = dict[str, Any]
_MANAGER = "simulated"
_WAIT_S = 900
_RETRY_S = 1
"""The lock of `--refuse` never passes, so there is no point in the usual wait."""


def run_demo(say: Callable[[str], None], *, refuse: bool, keep: bool) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    example = examples.load("live-network")
    topology = parse_topology(example["topology"])
    gateway = topology.sites[0].id
    controller = SimulatedController(SimulatedNetwork(topology, gateway))
    say("Starting a simulated controller and fairhaul. The very first start compiles for a minute or two.")
    with serving(controller.respond) as controller_url:
        manager: Document = {
            "kind": "restconf",
            "url": controller_url + ROOT,
            "token": controller.token,
            "gateways": [gateway],
        }
        manager["retry_s"] = _RETRY_S
        with _service(manager) as url, httpx.Client(base_url=url, timeout=_WAIT_S + 10, trust_env=False) as api:
            _Tour(api, say).run(example["parameters"], controller, refuse=refuse)
            if keep:
                say(f"\nfairhaul is at {url}, with the controller as manager {_MANAGER!r}. Ctrl-C ends both.")
                with suppress(KeyboardInterrupt):
                    while True:
                        time.sleep(3600)


@contextmanager
def _service(manager: Document) -> Iterator[str]:
    """`fairhaul serve`, without the user's own settings, so that no real manager or database is within its reach."""
    with TemporaryDirectory(prefix="fairhaul-demo-") as folder, Path(folder, "log").open("w+") as log:
        environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("FAIRHAUL_")}
        environment |= {
            "FAIRHAUL_DATABASE_URL": f"sqlite:///{Path(folder, 'demo.sqlite')}",
            "FAIRHAUL_MANAGERS": json.dumps({_MANAGER: manager}),
            "FAIRHAUL_SOLVERS": "1",
            "FAIRHAUL_DRAIN_S": "0",
        }
        command = [sys.executable, "-m", "fairhaul", "serve", "--port", "0"]
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                assert process.stdout is not None
                if url := re.search(r"http://\S+", process.stdout.readline()):
                    yield url[0]
                    return
                log.seek(0)
                raise FairhaulError(f"the service did not start:\n{log.read()}")
            finally:
                process.terminate()


def _last_far_end(steps: list[Document]) -> str:
    """The last device that is only ever a far end, so that its refusal comes late and strands no hop."""
    radios = [radio for step in steps for radio in step["radios"]]
    near_ends = {radio["device"] for radio in radios if radio["end"] == "near"}
    return next(str(radio["device"]) for radio in reversed(radios) if radio["device"] not in near_ends)


class _Tour:
    def __init__(self, api: httpx.Client, say: Callable[[str], None]) -> None:
        self._api = api
        self._say = say

    def run(self, parameters: Document, controller: SimulatedController, *, refuse: bool) -> None:
        topology = self._call("1. Pull the network", "POST", f"/v1/managers/{_MANAGER}/pull", wait=False)
        self._say(f"   {len(topology['sites'])} sites and {len(topology['links'])} hops")
        request = {"topology_id": topology["id"], "parameters": parameters}
        today = {**request, "parameters": parameters | {"algorithm": "as_is"}}
        self._show_score(self._post("2. Score today's frequencies", "/v1/plans", today))
        plan = self._post("3. Plan", "/v1/plans", request)
        self._show_score(plan)

        order = {"plan_id": plan["id"], "manager": _MANAGER}
        steps = self._post("4. Dry run", "/v1/rollouts", order | {"dry_run": True})["steps"]
        self._show_changes(steps)
        if refuse:
            controller.locked_devices.add(_last_far_end(steps))
        rollout = self._post("5. Roll out", "/v1/rollouts", order)
        controller.locked_devices.clear()
        self._show_result(rollout)

        path = f"/v1/plans/{rollout['outcome']['score_plan_id']}"
        self._show_score(self._call("6. Score what the radios are left with", "GET", path))

    def _post(self, title: str, path: str, body: Document) -> Document:
        return self._call(title, "POST", path, body)

    def _call(self, title: str, method: str, path: str, body: Document | None = None, *, wait: bool = True) -> Document:
        self._say(f"\n{title}: {method} {path}")
        response = self._api.request(method, path, params={"wait": _WAIT_S} if wait else None, json=body)
        answer: Document = response.json()
        if response.is_error or answer.get("status") in ("failed", "infeasible", "queued", "running"):
            raise FairhaulError(f"{method} {path} gave {answer.get('error') or answer.get('detail') or 'no result'}")
        return answer

    def _show_score(self, plan: Document) -> None:
        summary, worst_db = plan["summary"], min(row["sinr_db"] for row in plan["links"])
        proof = ", proved optimal" if summary["optimal"] else ""
        self._say(f"   worst SINR {worst_db:.1f} dB, slowest link {summary['min_rate_mbps']:.0f} Mbit/s{proof}")

    def _show_changes(self, steps: list[Document]) -> None:
        for step in steps:
            for radio in step["radios"]:
                before, after = (f"{radio[side]['tx_mhz']:g}/{radio[side]['rx_mhz']:g}" for side in ("before", "after"))
                place = f"{radio['device']} {radio['interface']}"
                self._say(f"   {radio['end']:<4} end  {place:<20} tx/rx {before} -> {after} MHz")

    def _show_result(self, rollout: Document) -> None:
        for step in rollout["steps"]:
            hop = " - ".join(radio["site"] for radio in step["radios"])
            self._say(f"   {hop:<20} {step['status']}{': ' + step['detail'] if step['detail'] else ''}")
        radios = rollout["outcome"]["radios"]
        read_back = sum(radio["confirmed"] for radio in radios)
        self._say(f"   The rollout ended as {rollout['status']}; {read_back} of {len(radios)} radios were read back.")
