"""NetBox's REST API: paged lists, and the members of them that fairhaul reads."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import httpx
from pydantic import Field, RootModel

from fairhaul.managers.http import ManagerError, Received, call, parse, too_large
from fairhaul.managers.settings import NetBoxManager

_PAGE_SIZE = 1000
_VALUES_IN_A_QUERY = 50


class Record(Received):
    id: int


class Named(Record):
    name: str | None = None


class Choice(Received):
    value: str


class WirelessLink(Record):
    interface_a: Record
    interface_b: Record
    status: Choice


class InterfaceChannel(Record):
    rf_channel_frequency: float | None = None
    rf_channel_width: float | None = None


class Interface(InterfaceChannel):
    name: str
    device: Named
    rf_channel: Choice | None = None
    tx_power: float | None = None
    custom_fields: dict[str, Any] = Field(default_factory=dict)


class Place(Named):
    latitude: float | None = None
    longitude: float | None = None


class Device(Place):
    site: Record


class Site(Place):
    name: str
    custom_fields: dict[str, Any] = Field(default_factory=dict)


T = TypeVar("T", bound=Record)


class _Page(Received):
    next: str | None = Field(None, max_length=16_384)
    results: list[dict[str, Any]]


class Sample(Received):
    """Enough of a list to tell it from another."""

    count: int | None = None
    results: list[Record]


_PATHS: dict[type[Record], str] = {
    WirelessLink: "wireless/wireless-links",
    Interface: "dcim/interfaces",
    InterfaceChannel: "dcim/interfaces",
    Device: "dcim/devices",
    Site: "dcim/sites",
}


class NetBoxClient:
    """One conversation with NetBox. All its pages together stay within `max_answer_bytes`."""

    def __init__(self, settings: NetBoxManager) -> None:
        self.settings = settings
        self._received_bytes = 0

    def all(self, kind: type[T], filters: Mapping[str, str | Sequence[str | int]]) -> dict[int, T]:
        """Every match, by id. Only the model's own fields are asked for, which keeps `auth_psk` off the wire."""
        query = {**filters, "fields": ",".join(kind.model_fields), "limit": str(_PAGE_SIZE)}
        url: httpx.URL | None = self._url(kind).copy_merge_params(query)
        found: dict[int, T] = {}
        while url is not None:
            page = parse(_Page, self._get(url))
            count_before = len(found)
            found |= {record.id: record for record in (_record(kind, result) for result in page.results)}
            if page.next and len(found) == count_before:
                raise ManagerError(f"the pages of {_PATHS[kind]} go round in a circle")
            url = _next_url(url, page.next)
        return found

    def matching(self, kind: type[T], field: str, values: Iterable[str] | Iterable[int]) -> dict[int, T]:
        """Every record whose `field` has one of the values, asked for in queries of a safe length."""
        wanted: list[str | int] = list(dict.fromkeys(values))
        found: dict[int, T] = {}
        for start in range(0, len(wanted), _VALUES_IN_A_QUERY):
            found |= self.all(kind, {field: wanted[start : start + _VALUES_IN_A_QUERY]})
        return found

    def sample(self, kind: type[Record], filters: Mapping[str, str]) -> Sample:
        return parse(Sample, self._get(self._url(kind).copy_merge_params({**filters, "fields": "id", "limit": "1"})))

    def update_interfaces(self, changes: list[dict[str, Any]]) -> dict[int, InterfaceChannel]:
        """One bulk PATCH. Returns the interfaces that the reply shows, by id."""
        reply = call(self.settings, "PATCH", self._url(Interface), "application/json", changes)
        return {interface.id: interface for interface in parse(RootModel[list[InterfaceChannel]], reply).root}

    def _url(self, kind: type[Record]) -> httpx.URL:
        return httpx.URL(f"{self.settings.url.get_secret_value()}/api/{_PATHS[kind]}/")

    def _get(self, url: httpx.URL) -> bytes:
        body = call(self.settings, "GET", url, "application/json")
        self._received_bytes += len(body)
        if self._received_bytes > self.settings.max_answer_bytes:
            raise too_large(self.settings)
        return body


def _record(kind: type[T], result: dict[str, Any]) -> T:
    record_id = result.get("id")
    subject = f"{_PATHS[kind]}/{record_id}" if isinstance(record_id, int) else f"a record of {_PATHS[kind]}"
    return parse(kind, json.dumps(result).encode(), subject)


def _next_url(current: httpx.URL, link: str | None) -> httpx.URL | None:
    try:
        return current.join(link) if link else None
    except (httpx.InvalidURL, ValueError):
        raise ManagerError("its link to the next page is not a URL") from None
