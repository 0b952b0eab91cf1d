"""One cell as a value of its column's quantity. A cell that is none raises `ValueError` with the reason."""

import math
import re
from statistics import median
from typing import Any, NamedTuple

from fairhaul.formats.guard import unguard
from fairhaul.formats.reading.angles import read_angle, read_position
from fairhaul.formats.reading.headers import LONGITUDE_FIRST
from fairhaul.formats.reading.numbers import readings, split_unit
from fairhaul.formats.reading.quantities import FREQUENCY, POWER, Quantity
from fairhaul.formats.reading.table import Cell, cell_text
from fairhaul.formats.text import tidy
from fairhaul.schema.validation import load_json
from fairhaul.schema.validation.wording import shown

LONGEST_NAME = 200
WHOLE_NUMBER = "0|[1-9][0-9]{0,9}"
_BLANKS = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "n.a.", "null", "none", "nan", "unknown", "tbd", "\\n"}
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "t", "wahr", "vrai", "ja"), True),
    **dict.fromkeys(("false", "no", "n", "0", "f", "falsch", "faux", "nein"), False),
}
_POLARIZATIONS = {
    **dict.fromkeys(("h", "hor", "horiz", "horizontal", "hpol"), "horizontal"),
    **dict.fromkeys(("v", "ver", "vert", "vertical", "vpol"), "vertical"),
    **dict.fromkeys(("dual", "hv", "vh", "xpic", "ccdp", "both"), "dual"),
    "notspecified": None,
}
_UNIT_SPELLINGS = {"°": "deg", "mbit/s": "mbps", "gbit/s": "gbps", "feet": "ft"}


class Notation(NamedTuple):
    """How a column is written."""

    quantity: Quantity
    unit: str | None
    decimal_mark: str | None


def read_cell(cell: Cell, notation: Notation) -> Any:
    """None for a blank."""
    kind = notation.quantity.kind
    if kind == "name":
        return _name(cell)
    if kind == "beam":
        text = cell_text(cell).strip()
        if number := re.fullmatch(f"('?)({WHOLE_NUMBER})", text):
            return number[2] if number[1] else int(number[2])
        return _name(cell)
    text = tidy(cell_text(cell))
    if text.lower() in _BLANKS:
        return None
    match kind:
        case "angle":
            angle = _finite(cell) if isinstance(cell, float) else read_angle(text, notation.quantity.name)
            return -abs(angle) if notation.unit in ("deg west", "deg south") else angle
        case "position":
            return read_position(text, notation.unit == LONGITUDE_FIRST)
        case "flag":
            return _one_of(_FLAGS, text.lower(), f"{shown(text)} is neither yes nor no")
        case "polarization":
            word = re.sub(r"[\W_]", "", text.lower())
            return _one_of(_POLARIZATIONS, word, f"{shown(text)} is not a polarisation: write H, V or dual")
    if kind == "json" or (kind == "number_or_json" and text.startswith("[")):
        return load_json(text)
    return _number(cell if isinstance(cell, float) else text, notation)


def _name(cell: Cell) -> str | None:
    name = unguard(cell_text(cell))
    if len(name) > LONGEST_NAME:
        raise ValueError(f"{shown(name)} has {len(name)} characters; a name may have {LONGEST_NAME}")
    return name or None


def _one_of(choices: dict[str, Any], word: str, complaint: str) -> Any:
    if word not in choices:
        raise ValueError(complaint)
    return choices[word]


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{shown(value)} is not a finite number")
    return value


def _number(cell: Cell, notation: Notation) -> float:
    quantity = notation.quantity
    written, unit = _written(cell, notation)
    convert = quantity.units[unit] if unit else float
    values = [value for value in map(convert, map(_finite, written)) if quantity.low <= value <= quantity.high]
    if len(values) > 1:
        raise ValueError(f"{shown(cell)} could be {shown(written[0])} or {shown(written[1])}: write one of those")
    if not values:
        own_unit = f" {next(iter(quantity.units))}" if quantity.units else ""
        limits = f"{shown(float(quantity.low))} to {shown(float(quantity.high))}{own_unit}"
        raise ValueError(
            f"{shown(written[0])} {unit or ''}".strip() + f" is outside {limits}{_hint(written[0], quantity)}"
        )
    return _finite(values[0])


def _written(cell: Cell, notation: Notation) -> tuple[list[float], str | None]:
    """The number as it stands, and its unit: its own, or else the column's."""
    if isinstance(cell, float):
        return [cell], notation.unit
    digits, word = split_unit(cell) or ("", "")
    values = readings(digits, notation.decimal_mark)
    units = {unit.lower(): unit for unit in notation.quantity.units}
    unit = units.get(_UNIT_SPELLINGS.get(word.lower(), word.lower())) if word else notation.unit
    if not values or (word and not unit):
        raise ValueError(f"{shown(cell)} is not a number" + (f" of {notation.unit}" if notation.unit else ""))
    return values, unit


def _hint(value: float, quantity: Quantity) -> str:
    unit = _frequency_unit(value, quantity) if quantity.name == "frequency_mhz" else None
    return f"; it looks like {unit}" if unit else ""


def _frequency_unit(value: float, quantity: Quantity) -> str | None:
    return next((unit for unit, convert in FREQUENCY.items() if quantity.low <= convert(value) <= quantity.high), None)


def unit_from_size(cells: list[Cell], notation: Notation) -> tuple[str | None, bool]:
    """The unit of a column whose header states none, and whether that is a guess that the user should hear of.

    Raises `ValueError` where the numbers fit two units equally well.
    """
    quantity = notation.quantity
    own_unit = next(iter(quantity.units), None)
    bare = [number for cell in cells if (number := _bare_number(cell, notation.decimal_mark)) is not None]
    if not bare:
        return own_unit, False
    typical = median(bare)
    if quantity.name == "frequency_mhz":
        return _frequency_unit(typical, quantity) or own_unit, True
    if quantity.name == "bandwidth_mhz":
        return ("Hz" if typical >= 1e6 else "kHz" if typical > 2500 else "MHz"), True
    if quantity.name == "length_m":
        return ("km" if typical < 100 else "m"), False
    if quantity.units is POWER:
        if typical <= 0:
            raise ValueError(f"values such as {shown(typical)} could be dBm or dBW: put the unit in the header")
        return "dBm", True
    return own_unit, False


def _bare_number(cell: Cell, decimal_mark: str | None) -> float | None:
    if isinstance(cell, float):
        return cell
    digits, word = split_unit(tidy(cell)) or ("", "")
    return None if word else next(iter(readings(digits, decimal_mark)), None)
