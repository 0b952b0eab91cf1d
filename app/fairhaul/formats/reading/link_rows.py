"""Brings each row of links to one form: one channel, with each frequency at the end that sends it."""

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.row import FREQUENCY, Row, Values
from fairhaul.formats.reading.values import Channels
from fairhaul.radio.bands import band_of
from fairhaul.radio.rasters import ON_RASTER_MHZ

_RECEIVED = "received_mhz"


class _ContradictionError(Exception):
    """Carries the cause, and the end and quantity of the column to point to."""


def channel_rows(row: Row, journal: Journal) -> list[Row]:
    """A row for each channel that this one lists. None if it contradicts itself."""
    try:
        if FREQUENCY in row.own:
            row.a.setdefault(FREQUENCY, row.own.pop(FREQUENCY))
        if "tdd" in row.own:
            row.own.setdefault("duplex", row.own.pop("tdd"))
        if _RECEIVED in row.a or _RECEIVED in row.b:
            _take_received(row)
        rows = _one_for_each_channel(row)
        for each in rows:
            _settle_polarization(each)
            _check_channel(each)
            if "antenna_altitude_m" in each.a or "antenna_altitude_m" in each.b:
                _settle_altitudes(each, journal)
    except _ContradictionError as error:
        detail, end, quantity = error.args
        journal.reject(row.place, detail, row.source.header(end, quantity) or row.source.header("a", quantity))
        return []
    return rows


def _listed(value: Channels | float) -> list[tuple[float, str | None]]:
    return list(value) if isinstance(value, Channels) else [(value, None)]


def _take_received(row: Row) -> None:
    for end, receiver, sender in (("a", row.a, row.b), ("b", row.b, row.a)):
        if (received := receiver.pop(_RECEIVED, None)) is None:
            continue
        sender.setdefault(FREQUENCY, received)
        sent_mhz, heard_mhz = ([mhz for mhz, _ in _listed(each)] for each in (sender[FREQUENCY], received))
        if len(sent_mhz) != len(heard_mhz) or any(
            abs(a - b) > ON_RASTER_MHZ for a, b in zip(sent_mhz, heard_mhz, strict=True)
        ):
            heard, sent = (", ".join(f"{mhz:.9g}" for mhz in each) for each in (heard_mhz, sent_mhz))
            detail = f"end {end.upper()} receives {heard} MHz, but the other end sends {sent} MHz"
            raise _ContradictionError(detail, end, _RECEIVED)


def _one_for_each_channel(row: Row) -> list[Row]:
    if not isinstance(row.a.get(FREQUENCY), Channels) and not isinstance(row.b.get(FREQUENCY), Channels):
        return [row]
    lists = {end: _listed(values[FREQUENCY]) for end, values in (("a", row.a), ("b", row.b)) if FREQUENCY in values}
    if len(set(map(len, lists.values()))) > 1:
        detail = f"the row lists {len(lists['a'])} frequencies one way and {len(lists['b'])} the other"
        raise _ContradictionError(detail, "b", FREQUENCY)
    rows = []
    for channels in zip(*lists.values(), strict=True):
        rows.append(row.copy())
        for end, (frequency_mhz, polarization) in zip(lists, channels, strict=True):
            values: Values = getattr(rows[-1], end)
            values[FREQUENCY] = frequency_mhz
            if polarization:  # The cell outranks the row's column.
                values["polarization"] = polarization
                rows[-1].own.pop("polarization", None)
    return rows


def _settle_polarization(row: Row) -> None:
    for values in (row.a, row.b):
        if "polarization" in values and row.own.setdefault("polarization", values["polarization"]) != (
            stated := values.pop("polarization")
        ):
            both = " and ".join(sorted((stated, row.own["polarization"])))
            raise _ContradictionError(f"the ends are polarised {both}; a hop has one polarisation", "b", "polarization")


def _check_channel(row: Row) -> None:
    if row.source.is_export:
        return
    if row.own.get("duplex") == "tdd" and row.has_both_frequencies:
        there_mhz, back_mhz = row.a[FREQUENCY], row.b[FREQUENCY]
        if abs(there_mhz - back_mhz) > ON_RASTER_MHZ:
            detail = f"a TDD link has one frequency, but this one has {there_mhz:.9g} and {back_mhz:.9g} MHz"
            raise _ContradictionError(detail, None, "duplex")
    if (width_mhz := row.own.get("bandwidth_mhz")) and (frequency_mhz := row.frequency_mhz):
        band = band_of(frequency_mhz)
        if band.holds(frequency_mhz) and width_mhz > band.high_mhz - band.low_mhz:
            detail = f"a channel of {width_mhz:g} MHz is wider than the whole {band.name} band: check the unit"
            raise _ContradictionError(detail, None, "bandwidth_mhz")


def _settle_altitudes(row: Row, journal: Journal) -> None:
    """An antenna's altitude above the sea gives its height, or the ground's level, from the other of the two."""
    for end, values in (("a", row.a), ("b", row.b)):
        if (altitude_m := values.pop("antenna_altitude_m", None)) is None:
            continue
        if "ground_m" not in values:
            values["ground_m"] = round(altitude_m - values.get("height_m", 0.0), 6)
            if "height_m" not in values:
                journal.warn("With no ground level beside it, an antenna's altitude was read as the ground's.")
        elif altitude_m >= values["ground_m"]:
            values.setdefault("height_m", round(altitude_m - values["ground_m"], 6))
        else:
            detail = f"the antenna is at {altitude_m:g} m, under the ground at {values['ground_m']:g} m"
            raise _ContradictionError(detail, end, "antenna_altitude_m")
