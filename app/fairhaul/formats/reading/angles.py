"""Latitudes and longitudes: decimal degrees, or degrees, minutes and seconds."""

import re

from fairhaul.formats.reading.numbers import plain_number, readings, split_unit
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
_LETTER_FOR_DEGREE = re.compile(r"^([0-9]{1,3}) ?([NSEW]) ?(?=[0-9]{1,2} ?[^0-9.,])(.*)", re.IGNORECASE)
"""As in 19E30'15"."""
_ARRAY = re.compile(r"\[[^\[\]]{1,200}\]")
_WELL_KNOWN_TEXT = re.compile(r"POINT ?Z? ?\( ?(\S+) (\S+)(?: \S+)? ?\)", re.IGNORECASE)
_LONGEST = 60


def read_angle(text: str, axis: str) -> float:
    """Degrees north or east. A plain number of any size passes, since it may be a projected coordinate."""
    if _DECIMAL.fullmatch(text):
        return float(text)
    if (plain := split_unit(text)) and plain[1] in ("", "°", "deg") and (values := readings(plain[0], None)):
        return values[0]
    usual = _LETTER_FOR_DEGREE.sub(r"\1°\3\2", _without_second_letter(text))
    lettered = _LETTERED.fullmatch(usual.upper().replace("−", "-"))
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


def states_hemisphere(text: str) -> bool:
    """By a letter or a plus sign, either of which outranks the hemisphere in a header."""
    return bool(re.search(r"^\+|(?<![A-Z])[NSEW](?![A-Z])", _without_second_letter(text).upper()))


def position_array(text: str) -> list[float] | None:
    """The numbers of a JSON array such as [14.4, 50.1] or [14.4, 50.1, 230]."""
    if not _ARRAY.fullmatch(text):
        return None
    numbers = [plain_number(part.strip('" ')) for part in text[1:-1].split(",")]
    return [each for each in numbers if each is not None] if None not in numbers and len(numbers) in (2, 3) else None


def _without_second_letter(text: str) -> str:
    """In 57d42m13s the s is for seconds, not south."""
    return re.sub(r"(?<=[0-9])(m ?[0-9.,]+)s", r"\1", text[:_LONGEST])


def read_position(text: str, longitude_first: bool = False) -> tuple[float, float]:
    """A latitude and a longitude in one cell."""
    if array := position_array(text):
        return (array[1], array[0]) if longitude_first else (array[0], array[1])
    if point := _WELL_KNOWN_TEXT.fullmatch(text[: 2 * _LONGEST]):
        return read_angle(point[2], "lat"), read_angle(point[1], "lon")
    bare = text.strip("()[] ")[: 2 * _LONGEST]
    for separator in (r"[;/]", r", ", r"(?<=[NSns]),? ?(?=[0-9])(?=.*[EWew]$)", r" (?=[EW] ?[0-9])", r" ", r","):
        parts = [part.strip() for part in re.split(separator, bare)]
        if len(parts) == 2:
            if letter := re.search("(?<![A-Za-z])[NEW](?![A-Za-z])", parts[0]):
                longitude_first = letter[0] != "N"
            lat, lon = reversed(parts) if longitude_first else parts
            return read_angle(lat, "lat"), read_angle(lon, "lon")
    raise ValueError(f"{shown(text)} is not a latitude and a longitude, such as 57.7037, 11.9951")
