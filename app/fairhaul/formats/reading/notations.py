"""How each column is written: its unit, its decimal mark, and the order of a position."""

from contextlib import suppress
from dataclasses import replace
from statistics import median

from fairhaul.formats.reading.angles import position_array
from fairhaul.formats.reading.column import Column
from fairhaul.formats.reading.headers import LATITUDE_FIRST, LONGITUDE_FIRST
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.numbers import decimal_mark, readings, split_unit
from fairhaul.formats.reading.quantities import (
    FREQUENCIES,
    HIGHEST_OF_A_LINK,
    NEVER_ZERO,
    POWER,
    QUANTITIES,
    TUNING_RANGE,
)
from fairhaul.formats.reading.table import Cell, Table, cell_text
from fairhaul.formats.reading.values import Notation, channel_texts, frequency_unit
from fairhaul.formats.text import tidy
from fairhaul.schema.validation.wording import shown

UNREAD_ALTITUDES = "Altitudes that could be ground or antenna were not read; state ground_m and height_m instead"


def notations(table: Table, columns: list[Column], of_radios: bool, journal: Journal) -> list[Notation]:
    """One for each column, all of which have a meaning. `of_radios` marks a list of real links, not an export."""
    quantities = [QUANTITIES[column.meaning.quantity] for column in columns if column.meaning]
    samples = [table.sample(column.index) for column in columns]
    numeric = (sample for sample, each in zip(samples, quantities, strict=True) if each.kind in ("number", "angle"))
    table_mark = decimal_mark(cell for sample in numeric for cell in sample)
    highest = dict(HIGHEST_OF_A_LINK)
    if any(quantity.name == "passive_repeater" for quantity in quantities):
        highest["antenna_gain_dbi"] = QUANTITIES["reflector_gain_db"].high
    found = []
    for column, quantity, sample in zip(columns, quantities, samples, strict=True):
        assert column.meaning is not None
        if of_radios and quantity.name in highest:
            quantity = replace(quantity, high=highest[quantity.name])
        notation = Notation(quantity, column.meaning.unit, decimal_mark(sample) or table_mark, of_radios)
        if quantity.name in ("easting", "northing"):
            notation = notation._replace(unit=None)  # The coordinate system has its own unit.
        elif quantity.kind == "position":
            notation = notation._replace(unit=_order(column, sample, journal))
        elif notation.unit is None and quantity.units and quantity.kind != "band":
            notation = notation._replace(unit=_unstated_unit(table, column, sample, notation, journal))
        found.append(notation)
    return found


def _order(column: Column, sample: list[Cell], journal: Journal) -> str | None:
    """Unless the header says otherwise, an array has GeoJSON's order, longitude first, where its numbers allow it."""
    assert column.meaning is not None
    arrays = [array for cell in sample if (array := position_array(cell_text(cell)))]
    if any(array[2:] not in ([], [0]) for array in arrays):
        journal.warn(UNREAD_ALTITUDES, shown(column.header))
    if column.meaning.unit or not arrays:
        return column.meaning.unit
    first, second = (max(abs(array[axis]) for array in arrays) for axis in (0, 1))
    order = LATITUDE_FIRST if first <= 90 < second else LONGITUDE_FIRST
    column.meaning = column.meaning._replace(unit=order)
    if order == LATITUDE_FIRST:
        journal.warn("Arrays were read as [latitude, longitude], which their numbers show", shown(column.header))
    elif first <= 90:
        other = column.meaning.field.replace("position", "lat_lon")
        message = "Arrays were read as [longitude, latitude], the order of GeoJSON"
        journal.warn(message, f"{shown(column.header)} (map it to {other} for the other order)")
    return order


def _unstated_unit(
    table: Table, column: Column, sample: list[Cell], notation: Notation, journal: Journal
) -> str | None:
    assert column.meaning is not None
    try:
        unit, is_guess = _unit_from_size(sample, notation)
    except ValueError as error:
        journal.file_faults.append(table.header_place.fault(str(error), column.header))
        return None
    column.meaning = column.meaning._replace(unit=unit)
    if notation.quantity.kind == "number":
        column.note = "the header states no unit"
    if is_guess:
        journal.warn("Units were told from the size of the values", f"{shown(column.header)} in {unit}")
    return unit


def _unit_from_size(cells: list[Cell], notation: Notation) -> tuple[str | None, bool]:
    """The unit of a column whose header states none, and whether that is a guess that the user should hear of.

    Raises `ValueError` where the numbers fit two units equally well.
    """
    quantity = notation.quantity
    own_unit = next(iter(quantity.units), None)
    bare = [number for cell in cells if (number := _bare_number(cell, notation)) is not None]
    bare = [number for number in bare if number or quantity.name not in NEVER_ZERO]
    if not bare:
        return own_unit, False
    typical = median(bare)
    if quantity.name in FREQUENCIES | TUNING_RANGE:
        return frequency_unit(typical, quantity) or own_unit, True
    if quantity.name == "bandwidth_mhz":
        return ("Hz" if typical >= 1e6 else "kHz" if typical > 2500 else "MHz"), True
    if quantity.name == "length_m":
        return ("km" if typical < 100 else "m"), False
    if quantity.units is POWER:
        if typical <= 0:
            raise ValueError(f"values such as {shown(typical)} could be dBm or dBW: put the unit in the header")
        return "dBm", True
    return own_unit, False


def _bare_number(cell: Cell, notation: Notation) -> float | None:
    if isinstance(cell, float):
        return cell
    text = tidy(cell)
    if notation.takes_lists:
        with suppress(IndexError):
            text = channel_texts(text)[0][0]
    digits, word = split_unit(text) or ("", "")
    return None if word else next(iter(readings(digits, notation.decimal_mark)), None)
