"""Sheets of an OpenDocument spreadsheet.

A few bytes can repeat a cell a billion times, so the sheets are measured as they are read.
"""

from contextlib import suppress
from xml.parsers import expat

from fairhaul.formats import limits
from fairhaul.formats.reading.archive import Archive
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, check_size
from fairhaul.formats.reading.workbook import ERROR_CELLS, Sheet
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

_CELLS = ("table-cell", "covered-table-cell")
_NUMBERS = ("float", "percentage", "currency")
_NOT_CELL_TEXT = ("annotation", "frame", "shapes")


def ods_sheets(archive: Archive, journal: Journal) -> list[Sheet]:
    if b"opendocument.spreadsheet" not in archive.read("mimetype"):
        raise refusal("the file is an OpenDocument, but not a spreadsheet")
    content = _Content(archive.max_unpacked_bytes, journal)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = content.characters, _refuse_doctype
    try:
        parser.Parse(archive.read("content.xml"), True)
    except (expat.ExpatError, LookupError) as error:
        raise refusal(f"the spreadsheet is damaged, or has a password: {error}") from None
    return content.sheets


def _refuse_doctype(*_: object) -> None:
    raise refusal("the spreadsheet has a document type declaration, which is not read")


def _count(attributes: dict[str, str], name: str) -> int:
    text = attributes.get(name, "1")
    if not (text.isascii() and text.isdigit() and len(text) <= 12):
        raise refusal(f"the spreadsheet is damaged: {shown(text)} is not a count")
    return int(text)


class _Content:
    """Blank rows and cells are only counted, until a value follows them."""

    def __init__(self, max_characters: int, journal: Journal) -> None:
        self.sheets: list[Sheet] = []
        self._max_characters, self._journal = max_characters, journal
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._table: dict[str, str] = {}
        self._grid: list[list[Cell]] = []
        self._merged: list[tuple[int, int, int]] = []
        self._row: list[Cell] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._depth = self._skipped_from = self._paragraphs = self._characters = self._cells = 0
        self._row_number = self._row_repeats = self._column = self._width = 0

    def start(self, tag: str, raw: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.MAX_XML_DEPTH:
            raise refusal(f"the spreadsheet is nested more than {limits.MAX_XML_DEPTH} deep")
        tag, attributes = tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in raw.items()}
        if self._skipped_from or tag in _NOT_CELL_TEXT:
            self._skipped_from = self._skipped_from or self._depth
        elif tag in _CELLS:
            self._cell, self._text = attributes, []
        elif tag in ("p", "s", "tab", "line-break"):
            self._paragraphs += tag == "p"
            self._text.append(" ")
        elif tag == "table-row":
            self._row, self._column, self._row_repeats = [], 0, _count(attributes, "number-rows-repeated")
        elif tag == "table":
            self._table, self._grid, self._merged, self._row_number, self._width = attributes, [], [], 0, 0
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)

    def characters(self, text: str) -> None:
        if self._paragraphs and not self._skipped_from:
            self._text.append(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._skipped_from:
            self._skipped_from = 0 if self._skipped_from == self._depth else self._skipped_from
        elif tag == "p":
            self._paragraphs -= 1
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            if self._row:
                self._grid += ([] for _ in range(self._row_number - len(self._grid)))
                self._grid += (list(self._row) for _ in range(self._row_repeats))
            self._row, self._row_number = [], self._row_number + self._row_repeats
        elif tag == "table":
            self._end_table()
        self._depth -= 1

    def _value(self) -> Cell:
        kind = self._cell.get("value-type")
        if kind == "error":
            self._journal.warn(ERROR_CELLS, f"row {self._row_number + 1}")
            return ""
        if kind in _NUMBERS:
            with suppress(ValueError):
                return float(self._cell.get("value", ""))
        return self._cell.get("boolean-value") or self._cell.get("date-value") or "".join(self._text).strip()

    def _end_cell(self) -> None:
        value, repeats = self._value(), _count(self._cell, "number-columns-repeated")
        if value != "" and repeats and self._row_repeats:
            self._width = max(self._width, self._column + repeats)
            check_size(self._row_number + self._row_repeats, self._width, f"sheet {shown(self._name)}", self._cells)
            self._characters += len(value) * repeats * self._row_repeats if isinstance(value, str) else 0
            if self._characters > self._max_characters:
                raise refusal(f"the workbook's cells hold more than {self._max_characters:,} characters")
            self._row += [""] * (self._column - len(self._row)) + [value] * repeats
            if (span := _count(self._cell, "number-rows-spanned")) > 1:
                self._merged.append((self._row_number, self._row_number + span - 1, self._column))
        self._column += repeats

    @property
    def _name(self) -> str:
        return self._table.get("name") or f"Sheet{len(self.sheets) + 1}"

    def _end_table(self) -> None:
        for row in self._grid:
            row += [""] * (self._width - len(row))
        self._cells += len(self._grid) * self._width
        is_hidden = self._table.get("style-name") in self._hidden_styles
        self.sheets.append(Sheet(self._name, is_hidden, self._grid, self._merged))
        self._grid, self._merged = [], []
