"""A RESTCONF controller (RFC 8040): its topology, and the radios mounted on it."""

import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any
from urllib.parse import quote

import httpx
from pydantic import Field

from fairhaul.formats.radio_settings import onf_keys, onf_merge, rfc8561_merge
from fairhaul.managers.http import BusyError, ManagerError, NoAnswerError, Received, call, parse
from fairhaul.managers.patience import keep_trying
from fairhaul.managers.readings import Reading, read_onf, read_rfc8561
from fairhaul.managers.settings import RestconfManager
from fairhaul.schema.rollout import HopRadio, RadioTuning

Survey = dict[tuple[str, str], Reading | ManagerError]
"""Each radio's reading, or why there is none, by device and interface."""

_MEDIA_TYPE = "application/yang-data+json"
_READS_AT_ONCE = 4
_SILENT_RADIOS_BEFORE_GIVING_UP = 32


class _Networks(Received):
    """Tells the document from a login page, or from anything else that a wrong URL gives."""

    networks: Received = Field(alias="ietf-network:networks")


class RestconfClient:
    """Reads with GET, and writes only with a plain PATCH, which merges."""

    def __init__(self, settings: RestconfManager) -> None:
        self.settings = settings
        self._onf = settings.radio_model == "onf"

    def networks(self) -> bytes:
        """The RFC 8345 document."""
        body = self._call("GET", "ietf-network:networks")
        parse(_Networks, body)
        return body

    def read(self, radio: HopRadio) -> Reading:
        if not self._onf:
            return read_rfc8561(self._call("GET", f"{self._root(radio)}/interface={_key(radio.interface)}"))
        uuid, local_id = map(_key, onf_keys(radio.interface))
        path = f"logical-termination-point={uuid}/layer-protocol={local_id}/air-interface-2-0:air-interface-pac"
        return read_onf(self._call("GET", f"{self._root(radio)}/{path}"))

    def glance(self, radio: HopRadio) -> Reading | None:
        """None unless the radio answers within `follow_s`. A controller may wait a minute for one that is cut off."""
        hasty = self.settings.model_copy(update={"timeout_s": min(self.settings.follow_s, self.settings.timeout_s)})
        result = RestconfClient(hasty)._try_read(radio, time.monotonic() + self.settings.retry_s)
        return result if isinstance(result, Reading) else None

    def survey(self, radios: Iterable[HopRadio]) -> Survey:
        """Read every radio. If the first few dozen are all silent, the controller is, and the rest are not tried."""
        every = list(radios)
        first, rest = every[:_SILENT_RADIOS_BEFORE_GIVING_UP], every[_SILENT_RADIOS_BEFORE_GIVING_UP:]
        read = partial(self._try_read, busy_until=time.monotonic() + self.settings.retry_s)
        with ThreadPoolExecutor(_READS_AT_ONCE) as pool:
            results = list(pool.map(read, first))
            silent = all(isinstance(result, NoAnswerError) for result in results)
            results += [NoAnswerError("the controller is silent")] * len(rest) if silent else pool.map(read, rest)
        return {radio.address: result for radio, result in zip(every, results, strict=True)}

    def merge_document(self, radio: HopRadio, change: RadioTuning) -> dict[str, Any] | None:
        """The body that sends `change`, or None if it is empty."""
        if change == RadioTuning():
            return None
        if self._onf:
            return onf_merge(radio.interface, tx_mhz=change.tx_mhz, rx_mhz=change.rx_mhz)
        return rfc8561_merge(radio.interface, **change.model_dump())

    def merge(self, radio: HopRadio, change: RadioTuning) -> None:
        if document := self.merge_document(radio, change):
            self._call("PATCH", self._root(radio), document)

    def _try_read(self, radio: HopRadio, busy_until: float) -> Reading | ManagerError:
        try:
            return keep_trying(lambda: self.read(radio), busy_until - time.monotonic(), BusyError)
        except ManagerError as error:
            return error

    def _root(self, radio: HopRadio) -> str:
        mount = self.settings.device_path.replace("{device}", _key(radio.device))
        return f"{mount}/{'core-model-1-4:control-construct' if self._onf else 'ietf-interfaces:interfaces'}"

    def _call(self, method: str, path: str, document: object = None) -> bytes:
        url = httpx.URL(f"{self.settings.url.get_secret_value()}/data/{path}")
        return call(self.settings, method, url, _MEDIA_TYPE, document)


def _key(name: str) -> str:
    """A name as one path segment. A name of dots alone is escaped too, or it would climb the path."""
    return quote(name, safe="") if name.strip(".") else name.replace(".", "%2E")
