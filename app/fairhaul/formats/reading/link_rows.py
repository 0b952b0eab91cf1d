"""Brings each row of links to one form: one channel, with each frequency at the end that sends it."""

from fairhaul.formats.reading.headers import says_one_direction
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.quantities import HIGHEST_OF_A_LINK
from fairhaul.formats.reading.row import FREQUENCY, Row, Values
from fairhaul.formats.reading.spacings import Spacings
from fairhaul.formats.reading.values import Channels, NamedBand
from fairhaul.radio.bands import band_of
from fairhaul.radio.rasters import ON_RASTER_MHZ, duplex_spacings_mhz
from fairhaul.radio.wifi import centre_at_5_ghz_mhz

_RECEIVED, _GAIN = "received_mhz", "antenna_gain_dbi"


class _ContradictionError(Exception):
    """Carries the cause, and the end and quantity of the column to point to."""


def channel_rows(row: Row, journal: Journal) -> list[Row]:
    """A row for each channel that this one lists. None if it contradicts itself."""
    try:
        if FREQUENCY in row.own:
            row.a.setdefault(FREQUENCY, row.own.pop(FREQUENCY))
        if "tdd" in row.own:
            row.own.setdefault("duplex", row.own.pop("tdd"))
        if "emission" in row.own:
            row.own.setdefault("bandwidth_mhz", row.own.pop("emission"))
        if "wifi_channel" in row.own:
            _take_wifi_channel(row, journal)
        _take_band_names(row, journal)
        if _RECEIVED in row.a or _RECEIVED in row.b:
            _take_received(row)
        if isinstance(row.a.get(FREQUENCY), Channels) and FREQUENCY not in row.b:
            _part_pairs(row)
        if row.source.marks_reflectors:
            _take_reflector_gains(row)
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


def _take_wifi_channel(row: Row, journal: Journal) -> None:
    number = row.own.pop("wifi_channel")
    if row.frequency_mhz:
        return
    centre_mhz = centre_at_5_ghz_mhz(number, row.own.get("bandwidth_mhz", 20))
    if centre_mhz is None or row.own.get("band", "5ghz") != "5ghz":
        journal.warn("Channel numbers that are not those of Wi-Fi at 5 GHz were left out; give the frequency", row)
        return
    row.a[FREQUENCY] = float(centre_mhz)
    row.assumed += (("current.a_to_b_mhz", "that of its channel number", "the channels of Wi-Fi at 5 GHz"),)
    journal.warn("Channel numbers were read as those of Wi-Fi at 5 GHz", row)


def _take_band_names(row: Row, journal: Journal) -> None:
    cells = [(values, key) for values in (row.a, row.b) for key in (FREQUENCY, _RECEIVED) if key in values]
    named = [(values, key) for values, key in cells if isinstance(values[key], NamedBand)]
    if not named:
        return
    if len(named) == len(cells) and len({values[key].name for values, key in named}) == 1:
        for values, key in named:
            row.own["band"] = values.pop(key).name
        journal.warn("Frequencies such as 23 GHz were read as the name of a band, and not as a channel", row)
        return
    for values, key in named:
        if values[key].frequency_mhz is None:
            raise _ContradictionError("one direction has a frequency, and the other only a band", "a", FREQUENCY)
        values[key] = values[key].frequency_mhz


def _part_pairs(row: Row) -> None:
    """Under a header that names no direction, "18140; 19150" is one hop's two directions, and not two hops."""
    listed: Channels = row.a[FREQUENCY]
    if len(listed) % 2 or says_one_direction(row.source.header("a", FREQUENCY) or "") or row.source.row_meaning:
        return
    ordered_mhz, half = sorted(frequency_mhz for frequency_mhz, _ in listed), len(listed) // 2
    low_mhz, high_mhz, band = ordered_mhz[:half], ordered_mhz[half:], band_of(ordered_mhz[0])
    spacings_mhz = duplex_spacings_mhz(band)
    is_far = half == 1 and high_mhz[0] - low_mhz[0] > min(spacings_mhz, default=2 * band.width_mhz)
    if band.tdd or row.own.get("duplex") == "tdd" or band_of(ordered_mhz[-1]) is not band:
        return
    if is_far or len(Spacings(()).partners(low_mhz, high_mhz, guess=False)) == half:
        ordered = sorted(listed, key=lambda channel: channel[0])
        low, high = Channels(ordered[:half]), Channels(ordered[half:])
        row.a[FREQUENCY], row.b[FREQUENCY] = (low, high) if listed[0] in low else (high, low)
        row.assumed += (("current.a_to_b_mhz", "the first of its list", "the file does not say which end sends it"),)


def _take_reflector_gains(row: Row) -> None:
    """No dish has such a gain, but a flat reflector does: it counts the way in and the way out together."""
    for end, values in (("a", row.a), ("b", row.b), (None, row.own)):
        if values.get(_GAIN, 0) > HIGHEST_OF_A_LINK[_GAIN]:
            if not values.get("passive_repeater"):
                raise _ContradictionError(f"only a passive repeater has a gain of {values[_GAIN]:g} dB", end, _GAIN)
            values.setdefault("reflector_gain_db", values.pop(_GAIN))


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
