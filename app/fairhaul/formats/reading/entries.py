"""Rows as the entries of a topology."""

from collections.abc import Iterable
from typing import Any

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.quantities import ANTENNA, RADIO
from fairhaul.formats.reading.rows import Row, Values
from fairhaul.formats.reading.sites import name_in
from fairhaul.formats.reading.values import LONGEST_NAME
from fairhaul.schema.parameters import Radio
from fairhaul.schema.validation.wording import shown

Entry = dict[str, Any]
_DEFAULT_GAIN_DBI = Radio().antenna_gain_dbi
_AT_BOTH_ENDS = ANTENNA - {"antenna_gain_dbi"}
_OF_TERMINALS = ANTENNA | {"height_m", "beam", "beam_gain_dbi", "carrier_to_interference_db"}
_PLANNING = {"carriers", "demand_mbps", "pinned"}
_OF_STATIONS = ANTENNA | {"ground_m", "height_m", "azimuth_deg", "bandwidth_mhz", "polarization", "tx_power_dbw"}


def _picked(values: Values, quantities: Iterable[str]) -> Entry:
    return {quantity: values[quantity] for quantity in quantities if quantity in values}


def _stated(**fields: Any) -> Entry:
    return {name: value for name, value in fields.items() if value is not None and value != {}}


def _path(row: Row) -> set[object]:
    return {row.a["at"], row.b["at"]}


class Ids:
    """Hands out ids. A made-up one never takes an id that the file states."""

    def __init__(self, rows: list[Row], journal: Journal) -> None:
        self._journal = journal
        self._stated = {self._label(row) for row in rows}
        self._owners: dict[str, Row] = {}
        self._repeats: dict[str, int] = {}

    @staticmethod
    def _label(row: Row) -> str | None:
        label: str | None = row.own.get("terminal") or row.own.get("id") or row.own.get("name")
        return label

    def admits(self, row: Row) -> bool:
        """A name may repeat, and so may an id on several channels of one path. Any other repeat is a fault."""
        label = self._label(row)
        first = row if label is None else self._owners.setdefault(label, row)
        if first is row or "name" in row.own or (row.content == "links" and _path(first) == _path(row)):
            return True
        detail = f"the id {shown(label)} is already used in {first.place}"
        self._journal.reject(row.place, detail, row.source.header(None, "terminal", "id"))
        return False

    def take(self, row: Row, default: str) -> str:
        label = self._label(row)
        if label is None:
            return self._free(default[: LONGEST_NAME - 10])
        if self._owners[label] is row:
            return label
        free = self._free(label[: LONGEST_NAME - 10])
        self._journal.warn("Repeated names were numbered", f"{shown(free)} in {row.place}")
        return free

    def _free(self, stem: str) -> str:
        name = stem
        while name in self._stated:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            name = f"{stem}-{self._repeats[stem]}"
        self._stated.add(name)
        return name


def link_entry(row: Row, ids: Ids, journal: Journal) -> Entry:
    own, a, b = row.own, row.a["at"].name, row.b["at"].name
    is_two_way = own.get("bidirectional", True)
    current = _stated(
        a_to_b_mhz=row.a.get("frequency_mhz"),
        b_to_a_mhz=row.b.get("frequency_mhz"),
        **_picked(own, ("polarization", "bandwidth_mhz")),
    )
    if is_two_way and ("a_to_b_mhz" in current) != ("b_to_a_mhz" in current):
        message = "as_is cannot score two-way hops with one frequency (rows=directions makes them one-way links)"
        journal.warn(message, row.place)
    return _stated(
        id=ids.take(row, f"{a}-{b}"),
        a=a,
        b=b,
        a_height_m=row.a.get("height_m", own.get("height_m")),
        b_height_m=row.b.get("height_m", own.get("height_m")),
        a_end=_end(row, row.a, own.get("eirp_dbw"), journal),
        b_end=_end(row, row.b, own.get("eirp_dbw") if is_two_way else None, journal),
        polarization=own.get("fixed_polarization"),
        current=current,
        **_picked(own, {"bidirectional", "tx_power_dbw", "antenna_gain_dbi", *_PLANNING}),
    )


def _end(row: Row, values: Values, link_eirp_dbw: float | None, journal: Journal) -> Entry:
    end = _picked(row.own, _AT_BOTH_ENDS) | _picked(values, RADIO)
    eirp_dbw = values.get("eirp_dbw", link_eirp_dbw)
    if eirp_dbw is None or "tx_power_dbw" in end or "tx_power_dbw" in row.own:
        return end
    gain_dbi = end.get("antenna_gain_dbi", row.own.get("antenna_gain_dbi"))
    if gain_dbi is None:
        gain_dbi = _DEFAULT_GAIN_DBI
        journal.warn(
            f"With no gain stated, power was worked out from EIRP with the default {gain_dbi:g} dBi", row.place
        )
    return end | {"tx_power_dbw": round(eirp_dbw - gain_dbi + end.get("feeder_loss_db", 0.0), 6)}


def terminal_entry(row: Row, ids: Ids, journal: Journal) -> Entry:
    values, site = row.a | row.own, row.a["at"].name
    return _stated(
        id=ids.take(row, f"{site}-terminal"),
        site=site,
        current=_picked(values, ("frequency_mhz", "bandwidth_mhz")) if "frequency_mhz" in values else None,
        **_picked(values, _OF_TERMINALS | _PLANNING),
    )


def station_entry(row: Row, ids: Ids, journal: Journal) -> Entry:
    values = row.a | row.own
    return _stated(
        id=ids.take(row, "station"),
        **(values["position"]._asdict() if "position" in values else {}),
        elevation_deg=values.get("boresight_elevation_deg"),
        tx_frequency_mhz=values.get("frequency_mhz"),
        rx_frequency_mhz=row.b.get("frequency_mhz"),
        **_picked(values, {"max_interference_to_noise_db", *_OF_STATIONS}),
    )


def path_loss_entry(row: Row, ids: Ids, journal: Journal) -> Entry:
    return _stated(a=name_in(row.a), b=name_in(row.b), **_picked(row.own, ("loss_db", "terrain_m")))
