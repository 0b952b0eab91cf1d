"""Measures a workbook before it is loaded.

The loader fills the whole rectangle around a sheet's cells and copies a shared string into each cell that uses it,
so a few hundred bytes could ask it for terabytes.
"""

import io
import re
import zipfile
from collections import Counter
from functools import lru_cache
from xml.parsers import expat

from fairhaul.formats import limits
from fairhaul.formats.reading.archive import Archive
from fairhaul.formats.reading.table import check_size
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

_CELL = re.compile(r"([A-Za-z]{1,9})([0-9]{1,12})")


def measured_workbook(archive: Archive) -> tuple[io.BytesIO, list[str]]:
    """A copy with only the parts that were measured, and the cells with errors, which the loader gives as blanks."""
    census = _Census()
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.names:
            if name.lower().endswith((".xml", ".rels")):
                part = archive.read(name)
                census.scan(name, part)
                target.writestr(name, part)
    if census.copied_characters() > archive.max_unpacked_bytes:
        raise refusal(f"the workbook's cells hold more than {archive.max_unpacked_bytes:,} characters")
    copy.seek(0)
    return copy, census.error_cells


@lru_cache(maxsize=20_000)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class _Census:
    """Cells that have only a style, such as a column coloured to the bottom, cost nothing and do not count."""

    def __init__(self) -> None:
        self.error_cells: list[str] = []
        self._string_lengths: list[int] = []
        self._string_uses: Counter[int] = Counter()
        self._cells = self._depth = self._row = self._column = self._rows = self._columns = 0
        self._text = ""
        self._in_string = self._in_shared_cell = False

    def scan(self, name: str, part: bytes) -> None:
        self._row = self._column = self._rows = self._columns = 0
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        try:
            parser.Parse(part, True)
        except (expat.ExpatError, LookupError, ValueError, _DamageError) as error:
            raise refusal(f"{shown(name)} in the workbook is damaged: {error}") from None
        check_size(self._rows, self._columns, f"the sheet in {shown(name)}", self._cells)
        self._cells += self._rows * self._columns

    def copied_characters(self) -> int:
        return sum(length * self._string_uses[index] for index, length in enumerate(self._string_lengths))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.MAX_XML_DEPTH:
            raise _DamageError(f"it is nested more than {limits.MAX_XML_DEPTH} deep")
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._move_to(attributes.get("r"))
            self._in_shared_cell = attributes.get("t") == "s"
            if attributes.get("t") == "e" and len(self.error_cells) < limits.MAX_LISTED_FAULTS:
                self.error_cells.append(attributes.get("r", f"row {self._row}"))
        elif tag in ("v", "is"):
            self._text = ""
            self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
        elif tag == "row":
            self._row, self._column = _count(attributes["r"]) if "r" in attributes else self._row + 1, 0
        elif tag == "si":
            self._in_string = True
            self._string_lengths.append(0)
        if (tag == "si" and len(self._string_lengths) > limits.MAX_CELLS) or (
            tag == "sst" and _count(attributes.get("uniqueCount", "0")) > limits.MAX_CELLS
        ):
            raise _DamageError(f"it claims more than {limits.MAX_CELLS:,} strings")

    def _move_to(self, reference: str | None) -> None:
        if reference is None:
            self._column += 1
        elif cell := _CELL.fullmatch(reference):
            self._column, self._row = _column_number(cell[1]), int(cell[2])
        else:
            raise _DamageError(f"{shown(reference)} is not a cell")

    def _characters(self, text: str) -> None:
        if self._in_string:
            self._string_lengths[-1] += len(text)
        elif self._in_shared_cell:
            self._text = (self._text + text)[:20]

    def _end(self, tag: str) -> None:
        self._depth -= 1
        tag = tag.rpartition(":")[2]
        if tag == "v" and self._in_shared_cell:
            self._string_uses[_count(self._text or "0")] += 1
        elif tag == "si":
            self._in_string = False

    def _refuse_doctype(self, *_: object) -> None:
        raise _DamageError("it has a document type declaration")


class _DamageError(Exception):
    pass


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 12):
        raise _DamageError(f"{shown(text)} is not a count")
    return int(text)
