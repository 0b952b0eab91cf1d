"""Rows as the entries of a topology."""

from collections.abc import Container
from typing import Any

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.quantities import ANTENNA, RADIO
from fairhaul.formats.reading.row import Row, Values
from fairhaul.formats.reading.sites import name_in
from fairhaul.formats.reading.values import LONGEST_NAME
from fairhaul.radio.antennas import dish_gain_dbi
from fairhaul.radio.bands import band_of
from fairhaul.schema.parameters import Radio
from fairhaul.schema.validation.wording import shown

Entry = dict[str, Any]
_DEFAULT_GAIN_DBI: float = Radio.model_fields["antenna_gain_dbi"].default
_AT_BOTH_ENDS = ANTENNA - {"antenna_gain_dbi"}
_OF_TERMINALS = ANTENNA | {"height_m", "beam", "beam_gain_dbi", "carrier_to_interference_db", "shielding_db"}
_PLANNING = {"carriers", "demand_mbps", "pinned"}
_OF_LINKS = {"bidirectional", "duplex", "tx_power_dbw", "antenna_gain_dbi", "status", "wanted", *_PLANNING}
_OF_STATIONS = ANTENNA | {"ground_m", "height_m", "azimuth_deg", "bandwidth_mhz", "polarization", "tx_power_dbw"}


def _picked(values: Values, quantities: Container[str]) -> Entry:
    return {quantity: value for quantity, value in values.items() if quantity in quantities}


def _stated(**fields: Any) -> Entry:
    return {name: value for name, value in fields.items() if value is not None and value != {}}


class Ids:
    """Hands out ids. A made-up one never takes an id that the file states."""

    def __init__(self, rows: list[Row], journal: Journal) -> None:
        self._journal = journal
        self._stated = {self._label(row) for row in rows}
        self._owners: dict[str, Row] = {}
        self._repeats: dict[str, int] = {}

    @staticmethod
    def _label(row: Row) -> str | None:
        label: str | None = row.own.get("terminal") or row.label
        return label

    def admits(self, row: Row) -> bool:
        """A name may repeat, and so may an id on several channels of one path. Any other repeat is a fault."""
        label = self._label(row)
        first = row if label is None else self._owners.setdefault(label, row)
        if first is row or "name" in row.own or (row.content == "links" and first.path == row.path):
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
        band=own.get("band") if row.source.is_export or not row.frequency_mhz else None,
        **_picked(own, _OF_LINKS),
    )


def _end(row: Row, values: Values, link_eirp_dbw: float | None, journal: Journal) -> Entry:
    end = _picked(row.own, _AT_BOTH_ENDS) | _picked(values, RADIO)
    if "tx_min_mhz" in values and "tx_max_mhz" in values:
        end["tx_range_mhz"] = [values["tx_min_mhz"], values["tx_max_mhz"]]
    elif "tx_min_mhz" in values or "tx_max_mhz" in values:
        journal.warn("Tuning ranges with only one of their two limits were left out", row)
    eirp_dbw = values.get("eirp_dbw", link_eirp_dbw)
    if eirp_dbw is None or "tx_power_dbw" in end or "tx_power_dbw" in row.own:
        return end
    gain_dbi = end.get("antenna_gain_dbi", row.own.get("antenna_gain_dbi"))
    if gain_dbi is None:
        # The end keeps this gain, since any other would change the EIRP that the file states.
        gain_dbi, basis = _likely_gain(row.frequency_mhz, end.get("antenna_diameter_m"))
        end["antenna_gain_dbi"] = gain_dbi
        row.assumed += (("antenna_gain_dbi", gain_dbi, f"{basis}, to work out the power from EIRP"),)
        journal.warn("With no gain stated, power was worked out from EIRP with an assumed gain", row.place)
    return end | {"tx_power_dbw": round(eirp_dbw - gain_dbi + end.get("feeder_loss_db", 0.0), 6)}


def _likely_gain(frequency_mhz: float, diameter_m: float | None) -> tuple[float, str]:
    if not frequency_mhz:
        return _DEFAULT_GAIN_DBI, "the default"
    if diameter_m:
        return round(dish_gain_dbi(diameter_m, frequency_mhz), 1), "from the diameter"
    band = band_of(frequency_mhz)
    return band.gain_dbi, f"typical of the {band.name} band"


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
