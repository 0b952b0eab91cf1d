"""A rollout's result into NetBox. An interface counts as written only once NetBox has shown its new channel."""

from collections.abc import Iterable
from contextlib import suppress
from http import HTTPStatus
from typing import Any, NamedTuple

from fairhaul.managers.http import ManagerError, RefusedError
from fairhaul.managers.netbox_client import Device, Interface, InterfaceChannel, NetBoxClient
from fairhaul.managers.patience import keep_trying
from fairhaul.managers.settings import NetBoxManager
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.rollout import RadioState, WriteBack

_BATCH = 20
"""NetBox takes about 35 ms for each interface, so a batch is answered in about a second."""


class _Change(NamedTuple):
    label: str
    interface: Interface
    tx_mhz: float
    width_mhz: float | None

    def is_shown_by(self, shown: InterfaceChannel | None) -> bool:
        return (
            shown is not None
            and same_mhz(self.tx_mhz, shown.rf_channel_frequency)
            and same_mhz(self.width_mhz, shown.rf_channel_width)
        )

    def document(self) -> dict[str, Any]:
        channel = {"id": self.interface.id, "rf_channel_frequency": self.tx_mhz, "rf_channel_width": self.width_mhz}
        # NetBox refuses a frequency that disagrees with a named channel.
        return channel | ({"rf_channel": None} if self.interface.rf_channel else {})


def write_back(name: str, settings: NetBoxManager, radios: list[RadioState]) -> WriteBack:
    """Put the frequencies that were read from the radios on their interfaces. A failure is reported, not raised."""
    client = NetBoxClient(settings)
    try:
        devices = client.matching(Device, "name", [radio.device for radio in radios])
        changes, skipped = _changes(radios, client.matching(Interface, "device_id", devices).values())
    except ManagerError as error:
        return WriteBack(manager=name, status="failed", detail=str(error))
    writer = _Writer(client)
    writer.write_all(changes)
    unwritten = [(change, writer.reason_for(change)) for change in changes if change.interface.id not in writer.written]
    return WriteBack(
        manager=name,
        status="failed" if unwritten else "succeeded",
        updated_interfaces=len(writer.written),
        skipped=skipped + [f"{change.label}: {reason}" for change, reason in unwritten],
        detail=unwritten[0][1] if unwritten else None,
    )


def _changes(radios: list[RadioState], interfaces: Iterable[Interface]) -> tuple[list[_Change], list[str]]:
    by_address: dict[tuple[str | None, str], list[Interface]] = {}
    for interface in interfaces:
        by_address.setdefault((interface.device.name, interface.name), []).append(interface)
    changes, skipped = [], []
    for radio in radios:
        matches = by_address.get(radio.address, [])
        if not radio.confirmed:
            skipped.append(f"{radio.label}: the radio could not be read")
        elif len(matches) != 1:
            skipped.append(f"{radio.label}: NetBox has {len(matches) or 'no'} such interfaces")
        elif radio.tuning.tx_mhz is not None:
            width_mhz = radio.tuning.bandwidth_mhz or matches[0].rf_channel_width
            changes.append(_Change(radio.label, matches[0], radio.tuning.tx_mhz, width_mhz))
    return [change for change in changes if not change.is_shown_by(change.interface)], skipped


class _Writer:
    def __init__(self, client: NetBoxClient) -> None:
        self._client = client
        self.written: set[int] = set()
        self._reasons: dict[int, str] = {}
        self._stopped_by = ""

    def write_all(self, changes: list[_Change]) -> None:
        """Stops at a failure that the later batches would meet too."""
        try:
            for start in range(0, len(changes), _BATCH):
                self._write(changes[start : start + _BATCH])
        except ManagerError as error:
            self._stopped_by = str(error)

    def reason_for(self, change: _Change) -> str:
        return self._reasons.get(change.interface.id, self._stopped_by)

    def _write(self, batch: list[_Change]) -> None:
        try:
            shown = self._client.update_interfaces([change.document() for change in batch])
        except RefusedError as error:
            if error.status != HTTPStatus.BAD_REQUEST:
                raise
            self._write_singly(batch, error)
        except ManagerError as error:
            self._read_back(batch, error)
        else:
            # Up to 4.6, NetBox leaves out what the token may not change, and says nothing of it.
            for change in self._note_written(batch, shown):
                self._reasons[change.interface.id] = "NetBox left it unchanged: may the token change it?"

    def _write_singly(self, batch: list[_Change], refusal: RefusedError) -> None:
        """One bad interface makes NetBox refuse its whole batch."""
        if len(batch) == 1:
            self._reasons[batch[0].interface.id] = str(refusal)
            return
        for change in batch:
            self._write([change])

    def _read_back(self, batch: list[_Change], cause: ManagerError) -> None:
        """NetBox goes on with a batch after its caller has stopped waiting."""

        def look() -> None:
            shown = self._client.matching(InterfaceChannel, "id", [change.interface.id for change in batch])
            if self._note_written(batch, shown):
                raise cause

        with suppress(ManagerError):
            return keep_trying(look, self._client.settings.timeout_s)
        raise ManagerError(f"NetBox has not confirmed it ({cause})")

    def _note_written(self, batch: list[_Change], shown: dict[int, InterfaceChannel]) -> list[_Change]:
        """Returns the other changes."""
        self.written |= {each.interface.id for each in batch if each.is_shown_by(shown.get(each.interface.id))}
        return [change for change in batch if change.interface.id not in self.written]
