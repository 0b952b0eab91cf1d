"""What only a column's cells can tell: tilts under "Elevation", and a table with one row for each end."""

from collections import Counter

from fairhaul.formats.reading.column import TILT_NOTE, Column, Rank, by_field
from fairhaul.formats.reading.headers import Meaning, header_tokens, says_link
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.reading.quantities import LOCATING, QUANTITIES
from fairhaul.formats.reading.table import Table, cell_text
from fairhaul.formats.reading.values import END_LABELS, ROLES
from fairhaul.schema.validation.wording import shown

_STEEPEST_TILT_DEG = 20.0
"""Hardly any hop is steeper, and hardly any network lies wholly within so many metres of sea level."""
_GROUND_WORDS = {"ground", "site", "asl", "amsl", "masl", "alt", "altitude"}


def _texts(table: Table, column: Column) -> list[str]:
    return [text for cell in table.sample(column.index) if (text := cell_text(cell).strip().lower())]


def drop_tilts(table: Table, columns: list[Column], journal: Journal) -> None:
    """An "Elevation" with no unit is the ground's level in most files, and the antenna's tilt in some."""
    doubtful = [
        column
        for column in columns
        if column.meaning and column.meaning.quantity == "ground_m" and column.meaning.unit is None
        if column.rank == Rank.RECOGNISED and _GROUND_WORDS.isdisjoint(header_tokens(column.header))
    ]
    has_azimuth = any(quantity == "azimuth_deg" for _, quantity in by_field(columns))
    texts = [text for column in doubtful for text in _texts(table, column)]
    numbers = [number for text in texts if (number := plain_number(text)) is not None]
    is_small = bool(numbers) and max(map(abs, numbers)) <= _STEEPEST_TILT_DEG
    for column in doubtful:
        if (is_small and has_azimuth) or any(text.endswith(("°", "deg")) for text in texts):
            column.ignore(TILT_NOTE)
            journal.warn("Elevations that look like antenna tilts were not read as ground levels", shown(column.header))
        elif is_small and min(numbers) < 0:
            message = "Elevations were read as ground levels; if they are antenna tilts, map them to 'ignore'"
            journal.warn(message, shown(column.header))


def lists_ends(table: Table, columns: list[Column]) -> bool:
    """Each row has one place, and most rows share the id of their link with another."""
    label = _end_label(table, columns)
    groups = by_field([column for column in columns if column is not label])
    places = {end for end, quantity in groups if quantity in LOCATING and (end or quantity not in ("id", "name"))}
    if not places or "b" in places:
        return False
    has_radio = label is not None or any(quantity == "frequency_mhz" for _, quantity in groups)
    for column in [*groups.get((None, "id"), []), *groups.get((None, "name"), [])]:
        counts = Counter(_texts(table, column)).values()
        if (has_radio or says_link(column.header)) and 2 * sum(count for count in counts if count > 1) > sum(counts):
            return True
    return False


def _end_label(table: Table, columns: list[Column]) -> Column | None:
    """A column such as "End", which holds A or B. Beside "Start" it names sites, whatever they are called."""
    if any(end == "a" and quantity in LOCATING for end, quantity in by_field(columns)):
        return None
    for column in columns:
        tokens = header_tokens(column.header) if column.rank != Rank.MAPPED else []
        if tokens[-1:] in (["end"], ["side"]) and set(_texts(table, column)) <= END_LABELS.keys():
            return column
    return None


def settle_one_end(table: Table, columns: list[Column]) -> None:
    """In a table of ends, all that belongs to an end is this row's end's, which is A."""
    if label := _end_label(table, columns):
        label.meaning = Meaning("end_label")
    groups = by_field(columns)
    has_site_name = any(end and quantity in ("id", "name") for end, quantity in groups) or (None, "site") in groups
    for column in columns:
        meaning = column.meaning
        if meaning is None:
            if column.is_overlooked and {ROLES.get(text) for text in _texts(table, column)} == set(ROLES.values()):
                column.meaning = Meaning("role")
        elif meaning.end is None and meaning.quantity in ("id", "name"):
            is_beside_link = any(other is not column and says_link(other.header) for other in _labels(columns))
            if is_beside_link and not has_site_name and not says_link(column.header):
                column.set_end("a")
        elif QUANTITIES[meaning.quantity].per_end and (meaning.end, meaning.quantity) != ("b", "frequency_mhz"):
            column.set_end("a")


def _labels(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.meaning and column.meaning.quantity in ("id", "name")]
