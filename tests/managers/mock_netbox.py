"""A NetBox on loopback, with the real one's habits."""

import json
from urllib.parse import parse_qs, urlencode, urlsplit

from fairhaul.managers.settings import NetBoxManager
from fairhaul.managers.simulator.loopback import Reply
from tests.managers.support import chain_document

NETBOX_TOKEN = "nbt_key.netbox-token-77aa"


class NetBox:
    """The parts of NetBox's API that fairhaul uses, filled from a topology document. It gives two records a page."""

    def __init__(self):
        self.reset()

    def reset(self, document=None):
        document = document or chain_document()
        self.requests, self.next_base, self.is_read_only = [], None, False
        self.forbidden_ids, self.skips_forbidden = set(), True
        """Interfaces that the token may not change. NetBox 4.6 skips them, and 4.7 refuses their batch."""
        self.on_patch = lambda apply: apply()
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
            return self.on_patch(lambda: self._bulk_patch(json.loads(request.body)))
        if request.method != "GET" or url.path not in tables:
            return Reply.of(404, {"detail": "Not found."})
        return self._page(url.path, tables[url.path], parse_qs(url.query))

    def _page(self, path, records, query):
        filters = {
            "id": lambda record: str(record["id"]),
            "name": lambda record: record["name"],
            "device_id": lambda record: str(record["device"]["id"]),
            "status": lambda record: record["status"]["value"],
            "ssid": lambda record: record.get("ssid"),
        }
        if "ssid__n" in query:
            records = [record for record in records if record.get("ssid") not in query["ssid__n"]]
        if set(query.get("status", ())) - {"connected", "planned", "decommissioning"}:
            return Reply.of(400, {"status": ["Select a valid choice."]})
        for name in query.keys() & filters.keys():  # Any other filter is ignored.
            records = [record for record in records if filters[name](record) in query[name]]
        start = int(query.get("offset", [0])[0])
        fields = query["fields"][0].split(",")
        results = [{name: record[name] for name in fields if name in record} for record in records[start : start + 2]]
        link = f"{self.next_base or self.url}{path}?{urlencode(query | {'offset': start + 2}, doseq=True)}"
        return Reply.of(
            200, {"count": len(records), "next": link if start + 2 < len(records) else None, "results": results}
        )

    def _bulk_patch(self, changes):
        if self.is_read_only:
            return Reply.of(403, {"detail": "You do not have permission to perform this action."})
        forbidden = [change["id"] for change in changes if change["id"] in self.forbidden_ids]
        if forbidden and not self.skips_forbidden:
            errors = [{"id": number, "errors": {"id": ["Object not found."]}} for number in forbidden]
            return Reply.of(400, {"detail": "Some objects could not be found.", "errors": errors})
        changes = [change for change in changes if change["id"] not in forbidden]
        stored = {interface["id"]: interface for interface in self.interfaces}
        for change in changes:
            unknown = change.keys() - {"id", "rf_channel", "rf_channel_frequency", "rf_channel_width"}
            if unknown or (stored[change["id"]] | change)["rf_channel"] or not change["rf_channel_frequency"] < 1e5:
                return Reply.of(400, {"rf_channel_frequency": ["Not a valid custom frequency."]})
        for change in changes:
            stored[change["id"]].update(change)
        return Reply.of(200, [stored[change["id"]] for change in changes])

    def frequencies(self):
        return [interface["rf_channel_frequency"] for interface in self.interfaces]

    def settings(self, **changes):
        return {"kind": "netbox", "url": self.url, "token": NETBOX_TOKEN} | changes

    def manager(self, **changes):
        return NetBoxManager(**self.settings(**changes))
