"""One cell as a value of its column's quantity. A cell that is none raises `ValueError` with the reason."""

import math
import re
from contextlib import suppress
from typing import Any, NamedTuple

from fairhaul.formats.guard import unguard
from fairhaul.formats.reading.angles import read_angle, read_position, states_hemisphere
from fairhaul.formats.reading.headers import LONGITUDE_FIRST
from fairhaul.formats.reading.numbers import readings, split_unit
from fairhaul.formats.reading.quantities import FREQUENCIES, FREQUENCY, NEVER_ZERO, Quantity
from fairhaul.formats.reading.register_words import emission_width_mhz, latest_date, says_cable, says_reflector
from fairhaul.formats.reading.table import Cell, cell_text
from fairhaul.formats.text import tidy
from fairhaul.radio.bands import band_named, band_of
from fairhaul.schema.validation import load_json
from fairhaul.schema.validation.wording import shown

LONGEST_NAME = 200
WHOLE_NUMBER = "0|[1-9][0-9]{0,9}"
_BLANKS = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "n.a.", "null", "none", "nan", "unknown", "tbd", "\\n"}
FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "t", "wahr", "vrai", "ja"), True),
    **dict.fromkeys(("false", "no", "n", "0", "f", "falsch", "faux", "nein"), False),
}
_POLARIZATIONS = {
    **dict.fromkeys(("h", "hor", "horiz", "horizontal", "hpol"), "horizontal"),
    **dict.fromkeys(("v", "ver", "vert", "vertical", "vpol"), "vertical"),
    **dict.fromkeys(("dual", "hv", "vh", "xpic", "ccdp", "both"), "dual"),
    "notspecified": None,
}
_UNIT_SPELLINGS = {"°": "deg", "mbit/s": "mbps", "gbit/s": "gbps", "feet": "ft", "foot": "ft", "′": "ft"}
_UNIT_SPELLINGS |= dict.fromkeys(("inch", "inches", '"', "″", "”"), "in")
_OTHER_POLARIZATIONS = re.compile(r"s|slant(45)?|45|135|c|circ(ular)?|[lr](hcp?|cp?)?|c[lr]|e|elliptical")
ROLES = {
    **dict.fromkeys(("t", "tx", "transmit", "transmitter"), "sends"),
    **dict.fromkeys(("r", "rx", "receive", "receiver"), "receives"),
}
END_LABELS = {"0": 0, "1": 1, "2": 2, "a": 0, "b": 1, "z": 1, "near": 0, "far": 1, "local": 0, "remote": 1}
"""The lower is end A."""
_DUPLEX = {"tdd": "tdd", "time division": "tdd", "fdd": "fdd", "frequency division": "fdd"}
_WORDS: dict[str, tuple[dict[str, Any], str]] = {
    "role": (ROLES, "T nor R"),
    "end_label": (END_LABELS, "A nor B"),
    "duplex": (_DUPLEX, "TDD nor FDD"),
    "tdd": ({word: "tdd" if is_set else None for word, is_set in FLAGS.items()} | _DUPLEX, "yes nor no"),
}
_LOWEST_UHF_MHZ = 400.0
_SIMPLE_NUMBER = re.compile(r"-?[0-9]{1,9}\.[0-9]{4,20}")
_CHANNEL_SEPARATOR = re.compile(r"[;|/]|, |(?<=['\"]),")
_POLARISED_CHANNEL = re.compile(r"(.*(?:[0-9]|Hz)) ?\(?([HV])\)?", re.IGNORECASE)
_MOST_CHANNELS = 64
_ZERO = re.compile(r"0+([.,]0*)?( ?[A-Za-z]{1,3})?")
_WHOLE_GHZ = re.compile(r"([0-9]{1,2}) ?(g|ghz)?( band)?", re.IGNORECASE)
UHF, CABLE = "Left out as UHF links, under 900 MHz", "Left out as cables or tunnels, which are no radio links"


class UnusedValueError(ValueError):
    """The cell is sound, but planning has no use for it. The message is the warning."""


class NotMicrowaveError(ValueError):
    """The cell shows that its row is no microwave link."""

    def __init__(self, detail: str, reason: str) -> None:
        super().__init__(detail)
        self.reason = reason


class NamedBand(NamedTuple):
    """A cell such as "23 GHz" among frequencies. Only beside another frequency is it a channel."""

    name: str
    frequency_mhz: float | None


class Channels(tuple[tuple[float, str | None], ...]):
    """The frequencies of a cell that lists several, or that adds a polarisation to one."""


class Notation(NamedTuple):
    """How a column is written."""

    quantity: Quantity
    unit: str | None
    decimal_mark: str | None
    of_radios: bool = False
    """The table lists real links. An export's cells are read exactly as they stand."""

    @property
    def takes_lists(self) -> bool:
        return self.of_radios and self.quantity.name in FREQUENCIES


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def read_cell(cell: Cell, notation: Notation) -> Any:
    """None for a blank."""
    kind = notation.quantity.kind
    if kind == "name":
        return _name(cell)
    if kind == "angle" and notation.unit == "deg" and isinstance(cell, str) and _SIMPLE_NUMBER.fullmatch(cell):
        return float(cell)  # Most cells of a large file that are not repeats.
    if kind == "beam":
        text = cell_text(cell).strip()
        if number := re.fullmatch(f"('?)({WHOLE_NUMBER})", text):
            return number[2] if number[1] else int(number[2])
        return _name(cell)
    text = tidy(cell_text(cell))
    if is_blank(text):
        return None
    if notation.of_radios and notation.quantity.name in NEVER_ZERO and _ZERO.fullmatch(text):
        raise UnusedValueError(f"A 0 for {notation.quantity.name} was read as not known")
    if (notation.takes_lists or kind == "band") and says_cable(text):
        raise NotMicrowaveError(f"{shown(text)} is no radio link", CABLE)
    match kind:
        case "angle":
            angle = _finite(cell) if isinstance(cell, float) else read_angle(text, notation.quantity.name)
            is_negative = notation.unit in ("deg west", "deg south") and not states_hemisphere(text)
            return -abs(angle) if is_negative else angle
        case "position":
            return read_position(text, notation.unit == LONGITUDE_FIRST)
        case "flag":
            return _one_of(FLAGS, text.lower(), f"{shown(text)} is neither yes nor no")
        case "polarization":
            word = re.sub(r"[\W_]", "", text.lower())
            if _OTHER_POLARIZATIONS.fullmatch(word):
                raise UnusedValueError("Slant and circular polarisations were read as not known")
            return _one_of(_POLARIZATIONS, word, f"{shown(text)} is not a polarisation: write H, V or dual")
        case "word":
            words, expected = _WORDS[notation.quantity.name]
            return _one_of(words, text.lower(), f"{shown(text)} is neither {expected}")
        case "band":
            return _band(text)
        case "range":
            limits = [part.strip() for part in re.split(r"[-–;/]|, |\.\.+|\bto\b", text.strip("[]"))]
            if len(limits) != 2:
                raise ValueError(f"{shown(text)} is not a range such as 17700-18140")
            return [_number(limit, notation) for limit in limits]
        case "date":
            return latest_date(text)
        case "reflector":
            return says_reflector(text) or FLAGS.get(text.lower())
        case "emission":
            if width_mhz := emission_width_mhz(text):
                return width_mhz
            raise ValueError(f"{shown(text)} is not an emission designator such as 28M0D7W")
    if notation.quantity.name == "bandwidth_mhz" and (width_mhz := emission_width_mhz(text)):
        return width_mhz
    if notation.takes_lists and (band := _named_band(text, notation.unit)):
        return band
    if notation.takes_lists and (channels := channel_texts(text)) != [(text, None)]:
        return Channels((_number(each, notation), plane) for each, plane in _few(channels)) or None
    if kind == "json" or (kind == "number_or_json" and text.startswith("[")):
        return load_json(text)
    return _number(cell if isinstance(cell, float) else text, notation)


def channel_texts(text: str) -> list[tuple[str, str | None]]:
    """The frequencies in a cell such as "['11245', '11325']" or "17755V; 17810H", each with its polarisation."""
    found = []
    for part in _CHANNEL_SEPARATOR.split(text.strip("[]{}"), _MOST_CHANNELS):
        part = part.strip("'\" ")
        if polarised := _POLARISED_CHANNEL.fullmatch(part):
            found.append((polarised[1], _POLARIZATIONS[polarised[2].lower()]))
        elif part:
            found.append((part, None))
    return found


def _few(channels: list[tuple[str, str | None]]) -> list[tuple[str, str | None]]:
    if len(channels) > _MOST_CHANNELS:
        raise ValueError(f"the cell lists more than {_MOST_CHANNELS} frequencies")
    return channels


def _named_band(text: str, unit: str | None) -> NamedBand | None:
    """No raster has a channel on the whole gigahertz that a band is named after."""
    if whole := _WHOLE_GHZ.fullmatch(text):
        band = band_named(f"{whole[1]}ghz") if whole[2] or unit == "GHz" else None
        return NamedBand(band.name, 1000.0 * int(whole[1])) if band else None
    if text[0].isalpha():
        with suppress(ValueError):
            return NamedBand(_band(text), None)
    return None


def _band(text: str) -> str:
    """By its name, as in "L6" or "E band", or by a frequency in it."""
    spellings = (text, f"{text}ghz", f"{text}hz", text.replace(" ", "-"), f"{text}-band")
    if band := next(filter(None, map(band_named, spellings)), None):
        return band.name
    digits, _ = split_unit(text) or ("", "")
    for frequency_mhz in (number * scale for number in readings(digits, None) for scale in (1000, 1)):
        if band_of(frequency_mhz).holds(frequency_mhz):
            return band_of(frequency_mhz).name
    raise ValueError(f"{shown(text)} is not a band such as 23 GHz")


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
        detail = f"{shown(written[0])} {unit or ''}".strip() + f" is outside {limits}{_hint(written[0], quantity)}"
        is_uhf = quantity.name in FREQUENCIES and _LOWEST_UHF_MHZ <= convert(written[0]) < quantity.low
        raise NotMicrowaveError(detail, UHF) if is_uhf else ValueError(detail)
    return _finite(values[0])


def _written(cell: Cell, notation: Notation) -> tuple[list[float], str | None]:
    """The number as it stands, and its unit: its own, or else the column's."""
    if isinstance(cell, float):
        return [cell], notation.unit
    digits, word = split_unit(re.sub(r"(?<=[0-9]) ?['’]$", "′", cell.replace("''", '"'))) or ("", "")
    values = readings(digits, notation.decimal_mark)
    units = {unit.lower(): unit for unit in notation.quantity.units}
    unit = units.get(_UNIT_SPELLINGS.get(word.lower(), word.lower())) if word else notation.unit
    if values and word and not unit and units:
        raise ValueError(f"{shown(cell)} is in no known unit: use one of {', '.join(units.values())}")
    if not values or (word and not unit):
        raise ValueError(f"{shown(cell)} is not a number" + (f" of {notation.unit}" if notation.unit else ""))
    return values, unit


def _hint(value: float, quantity: Quantity) -> str:
    if quantity.name == "antenna_diameter_m" and value > quantity.high:
        return "; if it is in inches, feet or centimetres, put the unit in the header"
    unit = frequency_unit(value, quantity) if quantity.name in FREQUENCIES else None
    return f"; it looks like {unit}" if unit else ""


def frequency_unit(value: float, quantity: Quantity) -> str | None:
    return next((unit for unit, convert in FREQUENCY.items() if quantity.low <= convert(value) <= quantity.high), None)
