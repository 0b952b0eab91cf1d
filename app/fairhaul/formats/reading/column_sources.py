"""A first meaning for each column: from the user's mapping, a known layout, or its header."""

from fairhaul.errors import Fault
from fairhaul.formats.reading.column import RESULT_NOTE, Column, Rank
from fairhaul.formats.reading.header_row import column_number
from fairhaul.formats.reading.header_units import in_unknown_unit, other_unit, stated_unit
from fairhaul.formats.reading.headers import FIELDS, Meaning, header_key, read_header, settle_ends
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.layouts import Layout, matching
from fairhaul.formats.reading.quantities import QUANTITIES, RESULTS
from fairhaul.formats.reading.table import Table
from fairhaul.formats.reading.vague_columns import name_sites_by_elements, settle_vague_columns
from fairhaul.schema.validation.wording import Suggester, pointer, shown

IGNORE = "ignore"
_RESULT_HEADERS = {f"{prefix}{name}" for name in RESULTS for prefix in ("", "a_to_b_", "b_to_a_")}
_VAGUE_HEADERS = {
    *("id", "name", "label", "ref", "reference", "code", "location"),
    *("source", "target", "sink", "start", "end"),
}


def mapping_faults(mapping: dict[str, str], tables: list[Table], journal: Journal) -> list[Fault]:
    present = {header_key(header): header for table in tables for header in table.headers}
    width = max((len(table.headers) for table in tables), default=0)
    faults = []
    for header, target in mapping.items():
        place = pointer(["columns", header])
        is_there = header_key(header) in present or 0 < (column_number(header) or 0) <= width
        if not is_there and target == IGNORE:
            journal.warn("Columns that are mapped to 'ignore' are not in the file", shown(header))
        elif not is_there and column_number(header) is not None:
            faults.append(Fault(place, f"the file has no column {shown(header)}: they run from 1 to {width}"))
        elif not is_there:
            hint = Suggester(present.values()).hint(header) or "; the mapping runs from a header to a field"
            faults.append(Fault(place, f"the file has no column {shown(header)}{hint}"))
        elif target != IGNORE and read_header(target) is None:
            faults.append(Fault(place, f"there is no field {shown(target)}{Suggester(FIELDS).hint(target)}"))
    return faults


def first_columns(table: Table, mapping: dict[str, str], layout: Layout | None) -> list[Column]:
    targets, settled = _targets(table.headers, mapping), _left_out(table.headers, layout) | table.folded
    columns = []
    for index, header in enumerate(table.headers):
        if index < table.geometry_columns:
            column = Column(index, header, read_header(header), Rank.GEOMETRY, "from the feature itself")
        elif index in targets:
            column = Column(index, header, _mapped(header, targets[index]), Rank.MAPPED, "as mapped")
        elif table.is_headerless:
            example = next((f"such as {shown(cell)}" for cell in table.sample(index)), None)
            column = Column(index, header, None, Rank.RECOGNISED, example)
        elif index in settled:
            column = Column(index, header, None, Rank.LAYOUT, settled[index])
        elif layout and (field := layout.field_of(header)):
            column = Column(index, header, _mapped(header, field, assume_unit="(" in field), Rank.LAYOUT)
        else:
            column = _by_header(index, header)
        if column.meaning and not column.unknown_unit:
            column.unknown_unit = other_unit(header, QUANTITIES[column.meaning.quantity])
        columns.append(column)
    settle_vague_columns(table, columns)
    name_sites_by_elements(columns)
    for column, meaning in zip(columns, settle_ends([column.meaning for column in columns]), strict=True):
        column.meaning = meaning
    return columns


def _targets(headers: list[str], mapping: dict[str, str]) -> dict[int, str]:
    """A number in the mapping counts columns from 1, unless a header is that number."""
    keys = [header_key(header) for header in headers]
    by_key = {header_key(header): target for header, target in mapping.items()}
    named = {index: by_key[key] for index, key in enumerate(keys) if key in by_key}
    numbers = {column_number(key): target for key, target in by_key.items() if key not in keys}
    return named | {number - 1: target for number, target in numbers.items() if number}


def _left_out(headers: list[str], layout: Layout | None) -> dict[int, str]:
    if layout is None:
        return {}
    notes = dict.fromkeys(matching(headers, layout.unused), "planning has no use for it")
    for winner, losers in layout.replaces.items():
        for index in matching(headers, [winner])[:1]:
            notes |= dict.fromkeys(matching(headers, losers), f"{shown(headers[index])} is read instead")
    return notes


def _by_header(index: int, header: str) -> Column:
    if header.lower() in _RESULT_HEADERS or header.lower().startswith(("work_kinds", "work_needs", "work_before_")):
        return Column(index, header, None, Rank.RECOGNISED, RESULT_NOTE)
    meaning = read_header(header)
    if meaning is None and (unknown := in_unknown_unit(header)):
        return Column(index, header, unknown[0], Rank.VAGUE, unknown_unit=unknown[1])
    return Column(index, header, meaning, Rank.VAGUE if header_key(header) in _VAGUE_HEADERS else Rank.RECOGNISED)


def _mapped(header: str, target: str, assume_unit: bool = True) -> Meaning | None:
    """A unit in the file's own header holds, whatever unit the field's name ends in."""
    meaning = None if target == IGNORE else read_header(target)
    if meaning is None:
        return None
    stated = stated_unit(header, QUANTITIES[meaning.quantity])
    return meaning._replace(unit=stated or (meaning.unit if assume_unit else None))
