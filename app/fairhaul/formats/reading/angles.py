"""Latitudes and longitudes: decimal degrees, or degrees, minutes and seconds."""

import re

from fairhaul.formats.reading.numbers import readings, split_unit
from fairhaul.schema.validation.wording import shown

_HEMISPHERES = {"lat": "NS", "lon": "EW"}
_DECIMAL = re.compile(r"-?[0-9]{1,9}\.[0-9]+")
_LETTERED = re.compile(r"([NSEW])? ?(.*?) ?([NSEW])?")
_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_DEGREE, _MINUTE = "°º˚", "'′’\u2018\u00b4"
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?({_PART})(?:(?: ?[{_DEGREE}D:-] ?| )({_PART})(?:(?: ?[{_MINUTE}M:-] ?| )({_PART}))?)?"
    rf" ?[{_DEGREE}{_MINUTE}\"″”“]{{0,2}}"
)
_PACKED = re.compile(r"()([0-9]{2,3})([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?)")
_LONGEST = 60


def read_angle(text: str, axis: str) -> float:
    """Degrees north or east. A plain number of any size passes, since it may be a projected coordinate."""
    if _DECIMAL.fullmatch(text):
        return float(text)
    if (plain := split_unit(text)) and plain[1] in ("", "°", "deg") and (values := readings(plain[0], None)):
        return values[0]
    lettered = _LETTERED.fullmatch(_without_second_letter(text)[:_LONGEST].upper().replace("−", "-"))
    assert lettered is not None
    before, body, after = lettered.groups()
    letter = before or after
    match = _SEXAGESIMAL.fullmatch(body) or (letter and _PACKED.fullmatch(body))
    if not match or (before and after) or len(text) > _LONGEST:
        raise ValueError(f"{shown(text)} is not an angle such as 57.7037 or 57°42'13.2\"N")
    if letter and letter not in _HEMISPHERES[axis]:
        name = "latitude" if axis == "lat" else "longitude"
        raise ValueError(f"{shown(text)} is not a {name}: are latitude and longitude swapped?")
    sign, *written = match.groups()
    parts = [float(part.replace(",", ".")) for part in written if part is not None]
    if any(part > 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError(f"{shown(text)} has impossible minutes or seconds")
    if sign == "-" and letter in ("N", "E"):
        raise ValueError(f"{shown(text)} has both a minus sign and {letter}")
    size = round(sum(part / 60**place for place, part in enumerate(parts)), 9)
    return -size if sign == "-" or letter in ("S", "W") else size


def _without_second_letter(text: str) -> str:
    """In 57d42m13s the s is for seconds, not south."""
    return re.sub(r"(?<=[0-9])(m ?[0-9.,]+)s", r"\1", text[:_LONGEST])


def read_position(text: str, longitude_first: bool = False) -> tuple[float, float]:
    """A latitude and a longitude in one cell."""
    bare = text.strip("()[] ")[: 2 * _LONGEST]
    for separator in (r"[;/]", r", ", r"(?<=[NSns]),? ?(?=[0-9])(?=.*[EWew]$)", r" (?=[EW] ?[0-9])", r" ", r","):
        parts = [part.strip() for part in re.split(separator, bare)]
        if len(parts) == 2:
            lat, lon = reversed(parts) if longitude_first else parts
            return read_angle(lat, "lat"), read_angle(lon, "lon")
    raise ValueError(f"{shown(text)} is not a latitude and a longitude, such as 57.7037, 11.9951")
