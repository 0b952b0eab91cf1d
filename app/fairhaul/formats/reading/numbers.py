"""Numbers as people write them: either decimal mark, grouped digits, a unit after them."""

import re
from collections.abc import Iterable

from fairhaul.formats.reading.table import Cell

_FULL_WIDTH = {0xFEE0 + code: code for code in range(ord("!"), ord("~") + 1)}
_AS_ASCII = _FULL_WIDTH | dict.fromkeys(map(ord, "−–\u2012\u2011"), ord("-"))
_NUMBER = re.compile(r"'?([+-]?[0-9.,][0-9.,' ’]{0,40}?(?:[eE][+-]?[0-9]{1,3})?) ?([A-Za-z°/]*|[\"″”′])")
_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE])")
_FRACTION = re.compile(r"([.,])[0-9]+(?![0-9.,])")


def split_unit(text: str) -> tuple[str, str] | None:
    """The digits of a number, and any word after them."""
    match = _NUMBER.fullmatch(text.translate(_AS_ASCII))
    return (match[1], match[2]) if match else None


def readings(digits: str, decimal_mark: str | None) -> list[float]:
    """What the digits may mean. Only the likes of 1,234 have two readings, and only if the decimal mark is unknown."""
    if either := _EITHER_WAY.fullmatch(digits):
        fraction, whole = float(digits.replace(",", ".")), float(digits.replace(either[1], ""))
        if decimal_mark is None and either[1] == ",":
            return [fraction, whole]
        return [fraction if either[1] == (decimal_mark or ".") else whole]
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    return [float(digits)] if _PLAIN.fullmatch(digits) else []


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that every telling cell agrees on."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and not _EITHER_WAY.match(cell := cell.strip()):
            fraction = _FRACTION.search(cell)
            if fraction and cell.count(fraction[1]) == 1:
                marks.add(fraction[1])
    return marks.pop() if len(marks) == 1 else None


def plain_number(text: str) -> float | None:
    """A number of modest size with either decimal mark and no grouping."""
    digits = text.strip().translate(_AS_ASCII).replace(",", ".")
    return float(digits) if len(digits) < 40 and _PLAIN.fullmatch(digits) and abs(float(digits)) < 1e9 else None
