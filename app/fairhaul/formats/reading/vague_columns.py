"""Columns whose header only hints at a meaning, such as "Type" or "Channel", and whose cells then tell it."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from fairhaul.formats.reading.column import Column, Rank
from fairhaul.formats.reading.headers import Meaning, header_words, meaning_as
from fairhaul.formats.reading.numbers import plain_number, split_unit
from fairhaul.formats.reading.quantities import LENGTH, LOCATING, NAMING
from fairhaul.formats.reading.register_words import (
    IN_SERVICE,
    emission_width_mhz,
    says_cable,
    says_radio,
    says_reflector,
    status_in,
)
from fairhaul.formats.reading.table import Table
from fairhaul.formats.reading.values import FLAGS, is_blank
from fairhaul.radio.wifi import centre_at_5_ghz_mhz

_Texts = Collection[str]
_KIND = r"\b(type|kind|class|category|role|function)"
_OF_THE_LINK = r"^(?!.*\b(site|[abz12])\b).*\b"
_HEMISPHERES = {"lat": {"n", "s", "north", "south"}, "lon": {"e", "w", "east", "west"}}
_HEMISPHERE_HEADER = re.compile(r"^$|lat|lon|lng|hemi|dir|\b(n ?s|e ?w|s ?n|w ?e|north|south|east|west|ref)\b")
_LARGEST_DISH_M = 5.0


def _has_cables(texts: _Texts) -> bool:
    """Ethernet is a cable only beside radio. Elsewhere it may be what a radio carries."""
    cables = set(filter(says_cable, texts))
    return bool(cables - {"ethernet"}) or (bool(cables) and any(map(says_radio, texts)))


def _is_dish_size(text: str) -> bool:
    digits, unit = split_unit(text) or ("", "")
    size = plain_number(digits)
    return size is not None and (unit in LENGTH or (not unit and size <= _LARGEST_DISH_M))


def _is_wifi_channel(text: str) -> bool:
    return centre_at_5_ghz_mhz(plain_number(text) or 0) is not None


class _Hint(NamedTuple):
    quantity: str
    header: str
    """A pattern for the header's words."""
    fits: Callable[[_Texts], bool]
    unless: str | None = None
    """A quantity whose column makes this one needless."""


_HINTS = (
    _Hint("status", _OF_THE_LINK + "status", lambda texts: any(map(status_in, texts))),
    _Hint("status", _OF_THE_LINK + "(state|phase|stage)", lambda texts: any(t[2:] and status_in(t) for t in texts)),
    _Hint("in_service", r"^(is )?(active|live|on air|operational)$", lambda texts: FLAGS.keys() >= set(texts)),
    _Hint("expiry", r"expir|valid ?(until|till|to|thr)|licen[cs]e ?end", lambda texts: True),
    _Hint("passive_repeater", _KIND, lambda texts: any(map(says_reflector, texts))),
    _Hint("medium", _KIND + r"|medi(um|a)\b|\btech|transport|transmission|connection", _has_cables),
    _Hint("emission", r"emis|designat", lambda texts: any(map(emission_width_mhz, texts))),
    _Hint("antenna_diameter_m", r"^(\w+ )?(site )?dish( \w+)?$", lambda texts: all(map(_is_dish_size, texts))),
    _Hint(
        "wifi_channel",
        r"^(wi ?fi )?ch(an|annel)?( (no|nr|number))?$",
        lambda texts: 2 * sum(map(_is_wifi_channel, texts)) > len(texts),
        unless="frequency_mhz",
    ),
)


def settle_vague_columns(table: Table, columns: list[Column]) -> None:
    stated = {column.meaning.quantity for column in columns if column.meaning}
    for column in columns:
        if column.is_overlooked and not table.is_headerless:
            column.meaning = _hemisphere(table, column, columns) or _hinted(table, column, stated)
        if column.meaning == Meaning("status") and column.rank == Rank.RECOGNISED:
            # Of several such columns, one that takes links out of service is read.
            is_telling = not {IN_SERVICE, None}.issuperset(map(status_in, _texts(table, column)))
            column.rank = Rank.RECOGNISED if is_telling else Rank.VAGUE


def _texts(table: Table, column: Column) -> set[str]:
    return {text for text in table.distinct_texts(column.index) if not is_blank(text)}


def _hinted(table: Table, column: Column, stated: set[str]) -> Meaning | None:
    words = header_words(column.header)
    hints = [hint for hint in _HINTS if hint.unless not in stated and re.search(hint.header, words)]
    texts = _texts(table, column) if hints else None
    return next((meaning_as(hint.quantity, column.header) for hint in hints if texts and hint.fits(texts)), None)


def _hemisphere(table: Table, column: Column, columns: list[Column]) -> Meaning | None:
    """It belongs to the end that its header names, or else to the nearest column of its axis, by choice to the left."""
    if not _HEMISPHERE_HEADER.search(header_words(column.header)) or not (texts := _texts(table, column)):
        return None
    for axis, letters in _HEMISPHERES.items():
        ends = {other.index: other.meaning.end for other in columns if other.meaning and other.meaning.quantity == axis}
        if ends and texts <= letters and (meaning := meaning_as(f"{axis}_hemisphere", column.header)):
            nearest = min(ends, key=lambda index: (abs(index - column.index) > 1, index > column.index, -index))
            return meaning._replace(end=meaning.end or ends[nearest])
    return None


def name_sites_by_elements(columns: list[Column]) -> None:
    """Where an end has no site, its network element ("Source NE") names it. Elements at one position share a site."""
    for column in [column for column in columns if "ne" in header_words(column.header).split()]:
        if column.meaning and column.meaning.quantity == "device" and column.rank == Rank.RECOGNISED:
            end = column.meaning.end
            stated = {other.meaning.quantity for other in columns if other.meaning and other.meaning.end == end}
            if end and stated.isdisjoint({*NAMING, "place_name"}):
                meaning = Meaning("place_name" if stated & LOCATING else "site", end)
                columns.append(Column(column.index, column.header, meaning, column.rank, "it names the site too"))
