"""Says which columns were ignored, and which of those look as if they mattered."""

import re
from typing import NamedTuple

from fairhaul.formats.reading.column import Column
from fairhaul.formats.reading.headers import header_words, meaning_as
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.reading.table import Table, cell_text
from fairhaul.radio.rasters import rasters_holding
from fairhaul.schema.validation.wording import shown

_LOOKED_AT = 20


class _Loss(NamedTuple):
    quantities: tuple[str, ...]
    """A table with one of these lacks nothing. The first is the field to map the column to."""
    header: str
    """A pattern for the header's words."""
    cells: str | None = None
    """A pattern that all cells fit, whatever the header."""


_LOSSES = (
    _Loss(("lat_hemisphere",), r"hemisph", r"[ns]|north|south"),
    _Loss(("lon_hemisphere",), r"hemisph", r"[ew]|east|west"),
    _Loss(("bandwidth_mhz", "emission"), r"((band ?|\b)width|\bbw\b)(?!.*bps)|emission"),
    _Loss(("frequency_mhz", "received_mhz", "wifi_channel"), r"freq|\b[mg]hz\b|\bchan(nel)?\b"),
    _Loss(("polarization", "fixed_polarization"), r"\bpol(ar|\b)", r"[hv]|horizontal|vertical"),
    _Loss(("antenna_gain_dbi", "antenna_diameter_m"), r"gain|\bdbi\b"),
    _Loss(("antenna_diameter_m", "antenna_gain_dbi"), r"dish|diam|\bantenna (\w+ )?(m|ft|cm)$"),
    _Loss(("tx_power_dbw", "eirp_dbw"), r"^(?!.*\b(rx|rsl|receive|thresh)).*(power|\be?i?rp\b|\b(dbm|dbw|atpc|tsl)\b)"),
    _Loss(("height_m", "site_height_m", "antenna_altitude_m"), r"height|\bagl\b"),
    _Loss(("status", "in_service"), r"status|cancel|terminat"),
    _Loss(("passive_repeater",), r"passive|reflector|repeater"),
)


def warn_of_ignored(table: Table, columns: list[Column], holds_links: bool, journal: Journal) -> None:
    read = {(column.meaning.end, column.meaning.quantity) for column in columns if column.meaning}
    for column in (column for column in columns if column.is_overlooked):
        name = shown(column.header) if column.header else f"number {column.index + 1}"
        journal.warn("Ignored columns", name)
        if holds_links and (field := _likely_field(table, column, read)):
            advice = f"map it to {field} if it holds that"
            if field == "frequency_mhz" and "chan" in column.header.lower():
                advice = "channel numbers are read only for Wi-Fi at 5 GHz, so add a column of frequencies"
            column.note = column.note or advice
            journal.warn("Some ignored columns look as if they matter", f"{name} ({advice})")


def _likely_field(table: Table, column: Column, read: set[tuple[str | None, str]]) -> str | None:
    texts = [cell_text(cell).strip().lower() for cell in table.sample(column.index)[:_LOOKED_AT]]
    if not texts:
        return None
    words = "frequency" if all(map(_is_on_a_raster, texts)) else header_words(column.header)
    for quantities, header, cells in _LOSSES:
        if re.search(header, words) or (cells and all(re.fullmatch(cells, text) for text in texts)):
            meaning = meaning_as(quantities[0], column.header)
            end = meaning.end if meaning and meaning.end in ("a", "b") else None
            lacks = not any(each in quantities and (None in (at, end) or at == end) for at, each in read)
            return meaning._replace(end=end).field if meaning and lacks else None
    return None


def _is_on_a_raster(text: str) -> bool:
    return bool(rasters_holding(plain_number(text) or 0.0))
